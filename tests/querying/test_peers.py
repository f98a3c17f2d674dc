"""Generated patterns find the same nodes as they do in nltk.tgrep and in pytregex."""

import random

import nltk
import pytest
from helpers import FIXTURES, SHARED, needs_shared
from nltk import tgrep
from pytregex.exceptions import ParseException
from pytregex.tregex import TregexPattern

import treeconv

pytestmark = pytest.mark.filterwarnings("ignore:::nltk.tgrep")
SHARED_RELATIONS = (
    "< > << >> <, >, <- >- <: >: <2 >2 <-2 >-2 <<, >>, <<: >>: $ $. $, $.. $,, . , .. ,,"
)
FURTHER = "<<- >>- $+ $- $++ $-- == <= <<< <+(VP) >+(/^[SV]/) .+(NP) ,+(DT|NN)"
LABELS = "NP VP S PP NN DT IN the NP|VP NN|JJ|DT /^NP/ /^V/ /^[A-Z]+$/ /-SBJ/ __ __ __"


def pattern(rng, relations, labels, depth=2):
    def condition():
        other = rng.choice(labels)
        if depth > 1 and rng.random() < 0.4:
            other = f"({pattern(rng, relations, labels, depth - 1)})"
        if rng.random() < 0.25:  # without brackets, pytregex would negate what follows too
            return f"[!{rng.choice(relations)} {other}]"
        return f"{rng.choice(relations)} {other}"

    parts = [condition() for _ in range(rng.choice([1, 1, 2]))]
    if rng.random() < 0.2:
        parts.append(f"[{condition()} | {condition()}]")
    return " ".join([rng.choice(labels), *parts])


def ours(text, trees):
    return [(m.sentence.number, m.node.positions) for m in treeconv.search(text, trees)]


def unwrapped(path, count):
    """pytregex would take a wrapper off."""
    lines = [str(tree.root.children[0]) for tree in list(treeconv.read(path))[:count]]
    trees = [treeconv.Tree(line) for line in lines]
    for number, tree in enumerate(trees):
        tree.number = number
    return lines, trees


def by_tgrep(text, trees):
    """It sees words as strings without parents, so they are made nodes."""
    found = []
    for number, (tree, positions) in enumerate(
        zip(trees, tgrep.tgrep_positions(text, trees), strict=True)
    ):
        leaves = [position for position in tree.treepositions() if not len(tree[position])]
        found += [
            (number, [i for i, leaf in enumerate(leaves) if leaf[: len(position)] == position])
            for position in positions
        ]
    return found


SOURCES = [
    pytest.param(FIXTURES / "english.mrg", 8, 120, id="fixture"),
    pytest.param(
        SHARED / "corpora/craft/dev.mrg",
        15,
        300,
        id="craft",
        marks=[needs_shared, pytest.mark.slow],
    ),
]


@pytest.mark.parametrize(("path", "sentences", "patterns"), SOURCES)
def test_against_tgrep(path, sentences, patterns):
    lines, trees = unwrapped(path, sentences)
    theirs = [
        nltk.ParentedTree.fromstring(line, read_leaf=lambda w: nltk.ParentedTree(w, []))
        for line in lines
    ]
    rng, with_matches = random.Random(1), 0
    for _ in range(patterns):
        text = pattern(rng, SHARED_RELATIONS.split(), LABELS.split())
        expected = by_tgrep(text, theirs)
        assert ours(text, trees) == expected, text
        with_matches += bool(expected)
    assert with_matches > patterns / 3


def by_pytregex(text, lines):
    """None for the few patterns that it cannot read."""
    try:
        found = {id(node): node for node in TregexPattern(text).findall("\n".join(lines))}
    except ParseException:
        return None
    return sorted((node.leftEdge(), node.rightEdge()) for node in found.values())


@pytest.mark.parametrize(("path", "sentences", "patterns"), SOURCES)
def test_against_pytregex(path, sentences, patterns):
    """Not `!A|B`: unlike Tregex, it finds B with that."""
    lines, trees = unwrapped(path, sentences)
    rng, with_matches = random.Random(2), 0
    relations, labels = f"{SHARED_RELATIONS} {FURTHER}".split(), f"{LABELS} @NP !NP !@S".split()
    for _ in range(patterns):
        text = pattern(rng, relations, labels)
        if (expected := by_pytregex(text, lines)) is not None:
            assert sorted((span[0], span[-1] + 1) for _, span in ours(text, trees)) == expected, (
                text
            )
            with_matches += bool(expected)
    assert with_matches > patterns / 3
