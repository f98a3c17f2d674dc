"""Tregex patterns: their language, the view of a sentence that they see, and matching."""
