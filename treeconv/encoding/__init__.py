"""Encode phrase structure as dependency trees with complex labels, and decode it again."""
