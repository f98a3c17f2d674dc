"""The ways in which treebanks bend Penn brackets, a module for each.

Two are about the text, before brackets are counted: `line_numbers` and `parentheses`. The others
are subclasses of `base.Dialect`, and `catalogue` lists them.
"""
