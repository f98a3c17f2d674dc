"""What the restorer learns from, and how."""
