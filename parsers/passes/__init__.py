"""The steps before and after the search, such as tagging and labelling. Each is a `base.Pass`."""
