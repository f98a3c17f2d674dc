"""The two sentence types, `Tree` and `DependencyTree`, with their nodes, words and edits."""
