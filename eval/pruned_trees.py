"""A tree as the bracket scorer sees it, for the measures that need more than its brackets."""

from typing import NamedTuple


class PrunedTree(NamedTuple):
    """A tree without deleted words and phrases. Each list has an item for each node.

    The nodes are in postorder, with sisters ordered by their first words. The last one is the root
    wrapper, whose label is empty.
    """

    labels: list[str]  # categories and tags, as the conventions compare them
    parents: list[int]
    words: list[int]  # the number of a leaf among the kept words, or -1 for a phrase
    entries: list[int]  # the node's index in the original tree
