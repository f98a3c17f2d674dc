"""Describe a treebank."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from treeconv.encoding.codec import Encoder
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.eval.scores import percent
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.reading import peek
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.names import SCHEMES
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.measures import measure_arcs, measure_phrases
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class _Arcs:
    """Counts the labels and the non-projective arcs of dependency trees."""

    def __init__(self) -> None:
        self.labels: set[str] = set()
        self.words = self.arcs = self.sentences = 0

    def add(self, sentence: DependencyTree) -> None:
        crossing = sentence._nonprojective_arcs()
        self.labels.update(sentence.labels)
        self.words += len(sentence)
        self.arcs += crossing
        self.sentences += crossing > 0

    def result(self) -> dict[str, Any]:
        return {
            "labels": len(self.labels),
            "non_projective_arcs": self.arcs,
            "non_projective_arcs_percent": percent(self.arcs, self.words),
            "non_projective_sentences": self.sentences,
        }


class _Sizes:
    """Counts the words, tags, depths and gap degrees of sentences."""

    def __init__(self) -> None:
        self.words = self.longest = self.deepest = 0
        self.tags: set[str] = set()
        self.degrees: Counter[int] = Counter()

    def add(self, sentence: Sentence, depth: int, degree: int) -> None:
        self.words += len(sentence)
        self.longest, self.deepest = max(self.longest, len(sentence)), max(self.deepest, depth)
        self.tags.update(sentence.tags)
        self.degrees[degree] += 1

    def result(self) -> dict[str, Any]:
        return {
            "sentences": self.degrees.total(),
            "words": self.words,
            "longest": self.longest,
            "deepest": self.deepest,
            "tags": len(self.tags - {""}),
            "gap_degree": max(self.degrees, default=0),
            "sentences_by_gap_degree": {str(d): self.degrees[d] for d in sorted(self.degrees)},
        }


def describe(sentences: Iterable[Sentence], heads: Heads) -> dict[str, Any]:
    """Return the statistics that `treeconv stats` prints."""
    first, sentences = peek(sentences)
    sizes = _Sizes()
    if not isinstance(first, Tree):
        arcs = _Arcs()
        for sentence in only_dependencies(sentences):
            sizes.add(sentence, *measure_arcs(sentence))
            arcs.add(sentence)
        return (
            {"format": None if first is None else first._file_format, "dialect": None}
            | sizes.result()
            | arcs.result()
        )
    rules, trees = head_rules(heads, only_phrases(sentences))
    schemes = {scheme: (Encoder(rules, scheme), _Arcs()) for scheme in SCHEMES}
    names = ("discontinuous_phrases", "phrases", "empty_elements", "secondary_edges")
    totals = dict.fromkeys(names, 0)
    dialects: set[str] = set()
    for tree in trees:
        dialects |= tree._document.dialects if tree._document else set()
        depth, degree, *counts = measure_phrases(tree)
        sizes.add(tree, depth, degree)
        totals = {name: totals[name] + count for name, count in zip(names, counts, strict=True)}
        for encoder, arcs in schemes.values():
            arcs.add(encoder.encode(tree))
    is_brackets = first._traits.is_bracketed
    dialect = ", ".join(sorted(dialects)) or ("plain" if is_brackets else None)
    return {"format": first._file_format, "dialect": dialect} | sizes.result() | totals | {
        "head_rules": rules.name,
        "head_choices": rules.choices // len(SCHEMES),
        "head_fallbacks": rules.fallbacks // len(SCHEMES),
        "schemes": {scheme: arcs.result() for scheme, (_, arcs) in schemes.items()},
    }  # fmt: skip


@type_checked
def stats(
    treebank: Treebank, *, heads: Heads = "auto", notes: Notes | None = None
) -> dict[str, Any]:
    """Describe a treebank: its sizes, gap degrees, non-projectivity and numbers of labels.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        A dictionary with the keys of `treeconv stats --json`.

    Raises:
        InputError: A file is unreadable or malformed.

    Example:
        >>> treeconv.stats("german.export")["discontinuous_phrases"]
        155
    """
    with noting(notes) as notes:
        return describe(sentences_in(treebank, notes), heads)
