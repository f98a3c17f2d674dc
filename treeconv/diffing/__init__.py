"""Compare two versions of a treebank as trees."""
