"""Formats that other packages add, through the entry point group `treeconv.formats`.

docs/guides/plugins.md describes what such a package provides.
"""
