"""Scorers: brackets, attachments, the UD metrics, EVALB mode and significance."""
