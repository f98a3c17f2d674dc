"""Train the restorer of empty elements and secondary edges."""
