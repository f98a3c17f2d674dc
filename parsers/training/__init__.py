"""Train a model on a treebank."""
