"""The pass of `parse --valid`, which makes a parse obey the rules of Universal Dependencies."""
