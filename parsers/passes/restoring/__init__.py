"""Restoring: empty elements, their antecedents and secondary edges, for a finished tree."""
