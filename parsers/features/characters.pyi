"""Its contents are for compiled modules alone."""
