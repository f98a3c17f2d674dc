"""Score empty elements, their antecedents and secondary edges (Johnson 2002).

Places are counted in overt words, or in characters where the two sides' tokens differ.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from treeconv.eval.scores import Scores, breakdown, retrieval
from treeconv.trees.comparison_keys import comparison_key
from treeconv.trees.empties import empty_elements, extents, secondary_edges
from treeconv.trees.phrases import Tree

METRICS = ("empty", "antecedent", "secondary")


class Link(NamedTuple):
    """One empty element or secondary edge, as a metric counts it.

    `start` is the leaf or the child, and `end` its antecedent or parent.
    """

    metric: str
    name: str  # in the breakdown
    facts: Hashable  # that must agree, beside the name
    start: int
    end: int | None


def _runs(positions: Iterable[int], places: Sequence[int]) -> tuple[int, ...]:
    """Return where each unbroken stretch of these words begins and ends."""
    bounds: list[int] = []
    for start, end in ((places[i], places[i + 1]) for i in positions):
        if bounds and bounds[-1] == start:
            bounds[-1] = end
        elif start < end:
            bounds += start, end
    return tuple(bounds)


def links_in(tree: Tree, places: Sequence[int] | None = None) -> list[Link]:
    """List a tree's links. `places` says where each word begins, and the last one ends."""
    empties, edges = empty_elements(tree), secondary_edges(tree)
    if not (empties or edges):
        return []
    places = places or range(len(tree) + 1)
    named = {element.antecedent for element in empties if element.antecedent is not None}
    named.update(node for child, _, parent in edges for node in (child, parent))
    nodes: dict[int | None, tuple[str, tuple[int, ...]]] = {
        node: (category if node else "", _runs(positions, places))
        for node, (category, positions) in extents(tree, named).items()
    }
    found = []
    for leaf, position, kind, category, antecedent, _ in empties:
        name, place = f"{category} {kind}".lstrip(), places[position]
        found.append(Link("empty", name, place, leaf, None))
        found.append(Link("antecedent", name, (place, nodes.get(antecedent)), leaf, antecedent))
    for child, function, parent in edges:
        found.append(Link("secondary", function, (nodes[child][1], nodes[parent]), child, parent))
    return found


def _by_characters(trees: Iterable[Tree]) -> Iterator[Link]:
    places = [0]
    for tree in trees:
        places = [*accumulate(map(len, map(comparison_key, tree.words)), initial=places[-1])]
        yield from links_in(tree, places)


def _with_match_flags(ours: Iterable[Link], theirs: Iterable[Link]) -> Iterator[tuple[Link, bool]]:
    """Yield each of `ours`, and whether one of `theirs` is left to match it."""
    spare = Counter(link[:3] for link in theirs)
    for link in ours:
        spare[link[:3]] -= 1
        yield link, spare[link[:3]] >= 0


def compared(gold: Tree, predicted: Tree | None) -> list[list[tuple[Link, bool]]]:
    """Return the links of two trees over the same words, each with whether it counts as right."""
    ours, theirs = links_in(gold), [] if predicted is None else links_in(predicted)
    return [[*_with_match_flags(ours, theirs)], [*_with_match_flags(theirs, ours)]]


class LinkScorer:
    """Counts the empty elements, antecedents and secondary edges that are found and missed."""

    def __init__(self) -> None:
        # By metric and name.
        self.gold, self.predicted, self.missed = (Counter[tuple[str, str]]() for _ in range(3))

    def add(self, gold: Tree, predicted: Tree | None) -> None:
        if predicted is not None and (theirs := links_in(predicted)):
            self._count(links_in(gold), theirs)
            return
        # A parser that predicts none is scored without finding any node's words.
        names = [("secondary", function) for _, function, _ in secondary_edges(gold)]
        for element in empty_elements(gold):
            name = f"{element.category} {element.kind}".lstrip()
            names += ("empty", name), ("antecedent", name)
        if names:
            self.gold.update(names)
            self.missed.update(names)

    def add_aligned(self, gold: list[Tree], predicted: list[Tree]) -> None:
        """Score a block of sentences that have the same characters, but other tokens."""
        self._count([*_by_characters(gold)], [*_by_characters(predicted)])

    def _count(self, gold: list[Link], predicted: list[Link]) -> None:
        self.gold.update(link[:2] for link in gold)
        self.predicted.update(link[:2] for link in predicted)
        self.missed.update(
            link[:2] for link, right in _with_match_flags(gold, predicted) if not right
        )

    def scores(self) -> Scores:
        """Return the scores. A metric for which nothing was predicted has no value."""
        scores = Scores()
        for metric in METRICS:
            keys = [key for key in self.gold + self.predicted if key[0] == metric]
            table = {
                key[1]: (self.gold[key] - self.missed[key], self.gold[key], self.predicted[key])
                for key in keys * any(self.predicted[key] for key in keys)
            }
            total = (sum(row[i] for row in table.values()) for i in range(3))
            scores |= {f"{metric}_{name}": value for name, value in retrieval(*total).items()}
            scores[f"by_{metric}"] = breakdown(table)
        return scores
