"""Analyse the errors of the sentences that a scorer sees, and sum them."""

import os
from collections import Counter
from collections.abc import Sequence

from treeconv.eval.conventions import Conventions
from treeconv.eval.error_types.arc_errors import ROOT, Arcs, arc_errors
from treeconv.eval.error_types.bracket_errors import bracket_errors
from treeconv.eval.error_types.classes import read_classes
from treeconv.eval.error_types.errors import FAILED, OTHER, ParseError
from treeconv.eval.pruned_trees import PrunedTree
from treeconv.trees.dependencies import DependencyTree


def _arcs_of(sentences: Sequence[DependencyTree]) -> Arcs:
    """Return the arcs of some sentences, with their words numbered through."""
    heads: list[int | None] = []
    for sentence in sentences:
        start, size = len(heads), len(sentence)
        heads += [
            None if head is None or head > size else start + head - 1 if head else ROOT
            for head in sentence.heads
        ]
    return Arcs(heads, [label for sentence in sentences for label in sentence.labels])


def _only_among(errors: list[ParseError], missed: set[int], spurious: set[int]) -> list[ParseError]:
    """Return the errors that have made these nodes wrong, each at the cost of those alone."""
    kept, missed, spurious = [], {*missed}, {*spurious}
    for error in errors:
        gold, predicted = missed.intersection(error.gold), spurious.intersection(error.predicted)
        missed, spurious = missed - gold, spurious - predicted
        kept.append(ParseError(error.type, len(gold) + len(predicted), [*gold], [*predicted]))
    kept.append(ParseError(OTHER, len(missed) + len(spurious), [*missed], [*spurious]))
    return [error for error in kept if error.cost]


class ErrorAnalysis:
    """Finds the errors of each sentence. `path` names a user's file of classes."""

    def __init__(self, has_phrases: bool, path: str | os.PathLike[str] | None) -> None:
        self.unit = "brackets" if has_phrases else "arcs"
        self.classes = read_classes("categories" if has_phrases else "relations", path)
        self.errors: Counter[str] = Counter()
        self.costs: Counter[str] = Counter()

    def _summed(self, errors: list[ParseError]) -> list[ParseError]:
        for error in errors:
            self.errors[error.type] += 1
            self.costs[error.type] += error.cost
        return errors

    def _failure(self, missed: set[int]) -> list[ParseError]:
        return self._summed([ParseError(FAILED, len(missed), sorted(missed), [])] if missed else [])

    def add_trees(
        self,
        gold: PrunedTree,
        predicted: PrunedTree | None,
        conventions: Conventions,
        unmatched: tuple[set[int], set[int]],
    ) -> list[ParseError]:
        """Return the errors of a parse, whose wrong nodes are `unmatched`."""
        if predicted is None or not any(unmatched):
            return self._failure(unmatched[0])
        errors = bracket_errors(gold, predicted, conventions.labeled, self.classes)
        return self._summed(_only_among(errors, *unmatched) if conventions.disc_only else errors)

    def add_arcs(
        self, gold: DependencyTree, predicted: DependencyTree | None, wrong: set[int]
    ) -> list[ParseError]:
        """Return the errors of a parse with the same words, of which some are `wrong`."""
        if predicted is None or not wrong:
            return self._failure(wrong)
        return self._summed(
            arc_errors(_arcs_of([gold]), _arcs_of([predicted]), wrong, self.classes)
        )

    def add_aligned_arcs(
        self,
        gold: list[DependencyTree],
        predicted: list[DependencyTree],
        pairs: list[tuple[int, int]] | None,
    ) -> None:
        """Add the errors of a block of the UD scorer, which compares labels without subtypes."""
        ours, theirs = _arcs_of(gold), _arcs_of(predicted)
        size = len(ours.heads)
        if not predicted:
            self._failure({*range(size)})
            return
        pairs = [(word, word) for word in range(size)] if pairs is None else pairs
        in_gold: dict[int | None, int] = {ROOT: ROOT}
        in_gold.update((partner, word) for word, partner in pairs)
        heads: list[int | None] = [None] * size
        labels: list[str | None] = [None] * size
        wrong = {*range(size)}
        for word, partner in pairs:
            heads[word], labels[word] = in_gold.get(theirs.heads[partner]), theirs.labels[partner]
            relations = {
                str(label).partition(":")[0] for label in (ours.labels[word], labels[word])
            }
            if heads[word] == ours.heads[word] and len(relations) == 1:
                wrong.remove(word)
        self._summed(arc_errors(ours, Arcs(heads, labels), wrong, self.classes))

    def scores(self) -> dict[str, dict[str, dict[str, int]]]:
        """Return `by_error`, with the costliest type first, and the errors without a type last."""
        names = sorted(self.costs, key=lambda name: (name == OTHER, -self.costs[name], name))
        sums = {name: {"errors": self.errors[name], self.unit: self.costs[name]} for name in names}
        return {"by_error": sums}
