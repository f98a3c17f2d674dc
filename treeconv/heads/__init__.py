"""Head rules: applying them, and choosing or inducing those that suit a treebank."""
