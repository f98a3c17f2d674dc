"""What runs before and after the search, a file each, behind the interface of `base.Pass`."""
