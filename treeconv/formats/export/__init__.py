"""The Negra export format."""
