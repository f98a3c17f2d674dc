"""Sentences as the documents of spaCy, and back. That library is imported only when it is used."""
