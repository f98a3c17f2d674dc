"""Phrase structure as dependencies with complex labels, and back."""
