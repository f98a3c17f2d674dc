"""The base classes and the helpers that the readers and writers of several formats share."""
