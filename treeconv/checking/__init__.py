"""Find probable annotation errors in a treebank."""
