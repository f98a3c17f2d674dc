"""Restore empty elements, their antecedents and secondary edges to a finished tree."""
