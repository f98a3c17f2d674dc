"""Give a parse the words of its gold sentence. Only those words are looked at, never its tree."""

from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from treeconv.eval.lenient.bracket_repair import NO_TAG
from treeconv.eval.lenient.candidates import Repair
from treeconv.eval.lenient.matching import word_key
from treeconv.notes import Notes
from treeconv.trees.comparison_keys import comparison_key
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree


class _Alignment(NamedTuple):
    sources: list[int | None]  # for each gold word, the parse's word that stands for it
    pieces: set[int]  # the missing gold words that the parse has joined to the one before


def _aligned(wanted: Sequence[str], given: Sequence[str], repairs: Counter[Repair]) -> _Alignment:
    """Align the common words. Between those, words pair off from the left."""
    ours, theirs = [*map(word_key, wanted)], [*map(word_key, given)]
    alignment = _Alignment([None] * len(wanted), set())
    for _, start, end, first, last in SequenceMatcher(None, ours, theirs, False).get_opcodes():
        size = min(end - start, last - first)
        alignment.sources[start : start + size] = range(first, first + size)
        if size and "".join(ours[start:end]) == "".join(theirs[first:last]):
            alignment.pieces.update(range(start + size, end))
        repairs[Repair.MISSING] += end - start - size
        repairs[Repair.EXTRA] += last - first - size
        repairs[Repair.CHANGED] += sum(
            comparison_key(wanted[start + i]) != comparison_key(given[first + i])
            for i in range(size)
        )
    return alignment


def _parent_between(left: Node | None, right: Node | None, tree: Tree) -> Node:
    """Return the lowest phrase above both neighbours, or at an edge the top phrase."""
    if left is not None and right is not None:
        above = {*right.ancestors}
        return next(node for node in left.ancestors if node in above)
    top, *others = tree.root.children
    return tree.root if others or top.kind != "phrase" else top


def tree_with_words(parse: Tree, words: Sequence[str], repairs: Counter[Repair]) -> Tree:
    """Return a tree with these words."""
    if parse.words == words:
        return parse
    sources, pieces = _aligned(words, parse.words, repairs)
    tree, unheard = parse.copy(), Notes()
    old = [leaf for leaf in tree.leaves if leaf.kind == "word"]
    kept = [None if source is None else old[source] for source in sources]
    for leaf in {*old} - {*kept}:
        leaf.delete(notes=unheard)
    left = None
    for place, (word, node) in enumerate(zip(words, kept, strict=True)):
        if node is None:
            right = next((each for each in kept[place:] if each is not None), None)
            parent = _parent_between(left, right, tree)
            if left is not None:
                node = left.insert_after(Tree(NO_TAG, "_"), notes=unheard)
            else:
                assert right is not None
                node = right.insert_before(Tree(NO_TAG, "_"), notes=unheard)
            if place not in pieces:
                node.reattach(parent)
        if node.word != word:
            tree._set_word(node._entry, word)
        left = node
    return tree


def arcs_with_words(
    parse: DependencyTree, words: Sequence[str], repairs: Counter[Repair]
) -> DependencyTree:
    """Return a sentence with these words. One that was missing has no head, and so a wrong one."""
    if parse.words == words:
        return parse.copy()
    sources = _aligned(words, parse.words, repairs).sources
    numbers = {source + 1: n for n, source in enumerate(sources, 1) if source is not None} | {0: 0}
    sentence = parse.copy()
    sentence._keep_words([0 if source is None else source + 1 for source in sources])
    for number, (word, head) in enumerate(zip(words, sentence.heads, strict=True), 1):
        sentence._set_cell(number, "form", word)
        sentence._set_head(number, -1 if head is None else numbers.get(head, -1))
        if sources != [*range(len(parse))]:
            sentence._set_cell(number, "deps", "_")
    return sentence
