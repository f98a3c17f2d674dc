"""The neural preset's network in PyTorch, and the scorers that use its output.

Only `interface` and `scorers` can be imported without the extra `neural`.
"""
