"""Line up phrase structure whose tokens or sentence boundaries differ, by its characters.

A block is the shortest run of sentences that ends at the same character in both files. Its words
are cut at the boundaries of both tokenizations, so that the two sides have the same leaves.
"""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate, pairwise, takewhile
from operator import eq
from typing import NamedTuple
from unicodedata import normalize

from treeconv.errors import InputError
from treeconv.eval.pairing import Side, difference, mismatch
from treeconv.trees.comparison_keys import comparison_key
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

_COMPARED = 80  # characters


class Block(NamedTuple):
    gold: list[Tree]
    predicted: list[Tree]


class Joined(NamedTuple):
    """A block of sentences as one gold tree and one predicted tree over the same leaves."""

    gold: Tree
    predicted: Tree
    sizes: list[int]  # how many leaves each gold word has become
    tags: list[str | None]  # for each, that of the predicted word with the same characters
    same_sentences: int


def _text(tree: Tree) -> str:
    return "".join(map(comparison_key, tree.words))


def _ends(texts: Iterable[str]) -> list[int]:
    return [*accumulate(map(len, texts), initial=0)]


def _words(trees: list[Tree]) -> list[str]:
    return [word for tree in trees for word in tree.words]


def block_from(
    gold: Side[Tree], predicted: Side[Tree], gold_side: Tree, predicted_side: Tree
) -> Block | None:
    """Read the block that begins with these two sentences.

    If they do not begin the same text, return None and leave both sides as they were.
    """
    with gold.tentatively() as keep_gold, predicted.tentatively() as keep_predicted:
        block, agrees = _read_block(gold, predicted, gold_side, predicted_side)
        if agrees:
            keep_gold()
            keep_predicted()
    return block if agrees else None


def _read_block(
    gold: Side[Tree], predicted: Side[Tree], gold_side: Tree, predicted_side: Tree
) -> tuple[Block, bool]:
    """Read a block as far as the characters agree. Return it, and whether they agree to its end."""
    block, rests = Block([gold_side], [predicted_side]), [_text(gold_side), _text(predicted_side)]
    while True:
        common = min(map(len, rests))
        if rests[0][:common] != rests[1][:common]:
            return block, False
        rests = [rest[common:] for rest in rests]
        if not any(rests):
            return block, True
        behind = int(bool(rests[0]))
        if (following := (gold, predicted)[behind].next()) is None:
            return block, False
        block[behind].append(following)
        rests[behind] = _text(following)


def other_text(
    gold: Side[Tree], predicted: Side[Tree], gold_side: Tree, predicted_side: Tree
) -> InputError:
    """Return the error that names the first words whose characters differ, and not merely their
    boundaries.
    """
    from difflib import SequenceMatcher

    block, _ = _read_block(gold, predicted, gold_side, predicted_side)
    words = [*map(_words, block)]
    texts = [[*map(comparison_key, side)] for side in words]
    agreed = sum(takewhile(bool, map(eq, *map("".join, texts))))
    ends = [*map(_ends, texts)]
    start = max(end for end in {*ends[0]} & {*ends[1]} if end <= agreed)
    a, b = (side[at.index(start) :] for side, at in zip(words, ends, strict=True))
    read = len(block.gold)
    # If the next sentence has been read in vain, the one before has ended too early or too late.
    is_alike = SequenceMatcher(None, "".join(a)[:_COMPARED], "".join(b)[:_COMPARED]).ratio() > 0.5
    for side in () if is_alike else block:
        if len(side) > 1 and sum(len(_text(tree)) for tree in side[:-1]) >= start:
            side.pop()
            a, b = (_words(trees)[at.index(start) :] for trees, at in zip(block, ends, strict=True))
            break
    return mismatch(
        *(gold, predicted, block.gold[-1], block.predicted[-1]),
        first_difference=difference(a, b),
        read_ahead=read - len(block.gold),
    )


def _one_tree(trees: list[Tree], text: str, cuts: list[int]) -> Tree:
    """Join trees into one whose words are cut at `cuts`, without empty elements and invisible
    words.
    """
    joined, leaves, at = Tree(), [], 0
    for tree in trees:
        words = [leaf for leaf in tree.leaves if leaf.kind == "word" and comparison_key(leaf.word)]
        kept: set[Node | None] = {word.parent for word in words}
        for node in tree.nodes:
            if node in kept:
                kept.add(node.parent)
        places: dict[Node | None, int] = {tree.root: 0}
        for node in reversed(tree.nodes[:-1]):
            if node in kept:
                places[node] = joined._add(places[node.parent])
                joined._set(places[node], node.category, node.function)
        for word in words:
            end = bisect_left(cuts, cuts[at] + len(comparison_key(word.word)))
            for start, stop in pairwise(cuts[at : end + 1]):
                part = word.word if end == at + 1 else normalize("NFC", text[start:stop])
                leaves.append(joined._add(places[word.parent], part))
                joined._set(leaves[-1], word.category)
            at = end
    joined.id, joined.file, joined.line = trees[0].id, trees[0].file, trees[0].line
    joined._finish(leaves)
    return joined


def joined(block: Block) -> Joined:
    """Return a block as two trees whose leaves are cut at the word boundaries of both sides."""
    text = "".join(map(_text, block.gold))
    gold_side, predicted_side = (_ends(map(comparison_key, _words(side))) for side in block)
    cuts = sorted({*gold_side, *predicted_side})
    sizes = [
        bisect_left(cuts, end) - bisect_left(cuts, start) for start, end in pairwise(gold_side)
    ]
    tags = (tag for tree in block.predicted for tag in tree.tags)
    tag_of = dict(zip(pairwise(predicted_side), tags, strict=True))
    gold_spans, predicted_spans = ({*pairwise(_ends(map(_text, side)))} for side in block)
    return Joined(
        *(_one_tree(block.gold, text, cuts), _one_tree(block.predicted, text, cuts), sizes),
        *([*map(tag_of.get, pairwise(gold_side))], len(gold_spans & predicted_spans)),
    )
