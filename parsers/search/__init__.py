"""Ways to find a good sequence of moves, all behind the interface of `greedy.Search`."""
