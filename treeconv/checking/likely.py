"""Show each sentence's annotation to the tests that compare it with the rest of the treebank."""

from collections.abc import Iterator

from treeconv.checking.corpus import Corpus
from treeconv.checking.findings import Finding
from treeconv.checking.rare_labels import RareLabelFinder
from treeconv.checking.spans import labelled_spans
from treeconv.checking.variation import VariationFinder
from treeconv.trees.conllu_lines import DEPREL, FEATS, FORM, UPOS, XPOS
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class LikelyErrorFinder:
    """Collects the sentences of one kind of tree."""

    def __init__(self) -> None:
        self._corpus = Corpus()
        self._labels, self._variation = RareLabelFinder(self._corpus), VariationFinder(self._corpus)

    def add(self, sentence: Sentence) -> None:
        if isinstance(sentence, Tree):
            self._add_tree(sentence)
        elif isinstance(sentence, DependencyTree):
            self._add_dependencies(sentence)

    def _add_tree(self, tree: Tree) -> None:
        offset, add_label, add_nucleus = (
            self._corpus.add(tree),
            self._labels.add,
            self._variation.add,
        )
        has_edge_labels = not tree._traits.is_bracketed
        for kind, category, function, start, end, size, bearer in labelled_spans(tree):
            start, end = start + offset, end + offset
            if kind == "word":
                add_label("tag", category, bearer, start, end)
                add_nucleus("tag", start, 1, category)
                if has_edge_labels:
                    add_nucleus("relation", start, 1, function)
            elif category != "-NONE-":
                add_label("category", category, bearer, start, end)
            for part in function.split("-") if function else ():
                add_label("function", part, category, start, end)
            if kind == "phrase" and size:
                add_nucleus(
                    "phrase", start, end - start, f"{category}-{function}" if function else category
                )

    def _add_dependencies(self, tree: DependencyTree) -> None:
        offset, add_label, add_nucleus = (
            self._corpus.add(tree),
            self._labels.add,
            self._variation.add,
        )
        for start, (row, head) in enumerate(zip(tree.rows, tree.heads, strict=True), offset):
            form, relation, tags = row[FORM], row[DEPREL], row[UPOS : XPOS + 1]
            add_label("universal tag", tags[0], form, start, start + 1)
            add_label("tag", tags[1], form, start, start + 1)
            add_label("relation", relation, tags[0] + tags[1], start, start + 1)
            for feature in row[FEATS].split("|") if row[FEATS] != "_" else ():
                add_label("feature", feature, form, start, start + 1)
            add_nucleus("tag", start, 1, "/".join(tag for tag in tags if tag != "_"))
            add_nucleus("relation", start, 1, relation)
            if head and head <= len(tree):
                other = offset + head - 1
                arc = f"{relation} to the {'first' if other > start else 'last'} word"
                add_nucleus("arc", min(start, other), abs(other - start) + 1, arc)

    def findings(self) -> Iterator[Finding]:
        """Yield the rare labels, and the variation that is not due to one of them."""
        rare = [*self._labels.findings()]
        yield from (finding for finding, _ in rare)
        yield from self._variation.findings({span: finding.score or 0 for finding, span in rare})
