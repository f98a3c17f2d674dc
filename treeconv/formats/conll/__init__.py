"""The CoNLL formats."""
