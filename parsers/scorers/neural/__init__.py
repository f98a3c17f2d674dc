"""The neural preset's network in PyTorch, and the scorers that take its reading of a sentence.

Only `interface` and `scorers` can be imported without the extra `neural`.
"""
