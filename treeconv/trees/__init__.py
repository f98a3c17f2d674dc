"""The two sentence types and the text they hold."""
