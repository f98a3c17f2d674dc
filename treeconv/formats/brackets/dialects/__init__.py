"""The dialects of Penn brackets that treebanks use, with a module for each.

Two concern the text before brackets are counted: `line_numbers` and `parentheses`. The others are
subclasses of `base.Dialect`, and `catalogue` lists them.
"""
