"""Get a parse for each gold sentence out of damaged output, such as a language model's."""
