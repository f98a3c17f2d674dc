"""Alpino XML."""
