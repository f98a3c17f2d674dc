"""The tree edit distance and leaf-ancestor scores, as disco-dop defines them."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum, inf

from treeconv.eval.conventions import Conventions
from treeconv.eval.pruned_trees import PrunedTree
from treeconv.eval.tree_distance import TreeDistances

# The marks in a lineage where a phrase, or one of its unbroken stretches, begins or ends.
_BEGINS, _RESUMES, _ENDS, _PAUSES = range(4)


def _lineages(tree: PrunedTree) -> dict[int, list[str | int]]:
    """Return each word's ancestors from the top, with a mark at the highest of each boundary."""
    covered: list[set[int]] = [{word} if word >= 0 else set() for word in tree.words]
    for node, parent in enumerate(tree.parents[:-1]):
        covered[parent] |= covered[node]
    lineages: dict[int, list[str | int]] = {word: [] for word in covered[-1]}
    for node in reversed(range(len(covered) - 1)):
        if tree.words[node] >= 0:
            continue
        words = covered[node]
        first, last = min(words), max(words)
        for word in words:
            lineage = lineages[word]
            end, start = _ENDS if word == last else _PAUSES, _BEGINS if word == first else _RESUMES
            if word + 1 not in words and end not in lineage:
                lineage.append(end)
            lineage.append(tree.labels[node])
            if word - 1 not in words and start not in lineage:
                lineage.append(start)
    return lineages


def _similarity(gold: Sequence[object], predicted: Sequence[object]) -> float:
    """Return 1 minus the Levenshtein distance of two lineages over their summed lengths."""
    if gold == predicted:
        return 1
    row: list[int] = [*range(len(predicted) + 1)]
    for i, ours in enumerate(gold, 1):
        above, row = row, [i]
        for j, theirs in enumerate(predicted):
            row.append(min(above[j + 1] + 1, row[j] + 1, above[j] + (ours != theirs)))
    return 1 - row[-1] / (len(gold) + len(predicted))


def _edit_distance(gold: PrunedTree, predicted: PrunedTree) -> int:
    distances = TreeDistances()
    for tree in gold, predicted:
        distances.add([*zip(tree.labels, tree.words, strict=True)], tree.parents)
    return distances.between(0, 1)


class TreeMeasures:
    """Sums the measures that the conventions ask for."""

    def __init__(self, conventions: Conventions) -> None:
        self.conventions = conventions
        self.by_length: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))

    def add(self, gold: PrunedTree, predicted: PrunedTree | None, length: int) -> None:
        """Add one sentence. A failed parse, which is None, has nothing right."""
        if len(gold.labels) == 1:  # all its words are deleted
            return
        sums = self.by_length[length]
        sums["sentences"] += 1
        if self.conventions.ted:
            nodes = len(gold.labels) - 1
            sums["edits"] += _edit_distance(gold, predicted) if predicted else nodes
            sums["nodes"] += nodes + (len(predicted.labels) - 1 if predicted else 0)
        if self.conventions.la and predicted:
            ours, theirs = _lineages(gold), _lineages(predicted)
            total = fsum(_similarity(ours[word], theirs[word]) for word in ours)
            sums["similarity"] += total / len(ours)

    def scores(self, longest: float = inf) -> dict[str, float | None]:
        """Return the scores of the sentences up to a length."""
        sentences, edits, nodes, similarity = (
            fsum(sums[key] for length, sums in self.by_length.items() if length <= longest)
            for key in ("sentences", "edits", "nodes", "similarity")
        )
        found: dict[str, float | None] = {}
        if self.conventions.ted:
            found["ted"] = 100 * (1 - edits / nodes) if nodes else None
        if self.conventions.la:
            found["leaf_ancestor"] = 100 * similarity / sentences if sentences else None
        return found
