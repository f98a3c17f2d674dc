"""The algorithms that search for a good sequence of moves. Each is a `greedy.Search`."""
