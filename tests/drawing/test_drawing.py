from pathlib import Path

from helpers import DIALECTS, FIXTURES, parse
from hypothesis import given
from lxml import etree
from strategies import trees

import treeconv
from treeconv.trees.empties import secondary_edges

HOSTILE = [
    "<script>document.title='x'</script>",
    "\\input{x}",
    "</script><!--",
    "$&%#_^~{",
    "\x1b[2J",
]


def test_crossing_branches_in_the_terminal():
    assert treeconv.draw(parse("(S (VP (N 0=what) (V 2=do)) (M 1=can))")[0]) == (
        "    S\n  ┌─┴──┐\n VP    │\n  ├────┼───┐\n  N    M   V\nwhat  can do"
    )


TRACED = "(S (NP-1 (N she)) (VP (V left) (NP (-NONE- *-1))))"


def test_a_trace_is_linked_to_its_antecedent():
    (tree,), (unlinked,) = parse(TRACED), parse(TRACED.replace("*-1", "*-2"))
    assert treeconv.draw(tree).splitlines()[-3:] == [
        " she left   *-1",
        "  ▲         │",
        "  └──NP-1───┘",
    ]
    assert "▲" not in treeconv.draw(unlinked)
    assert "*-1 stands for [NP she]" in treeconv.draw(tree, encoded=True)
    for style, mark in (("svg", "stroke-dasharray"), ("latex", "dashed")):
        assert [treeconv.draw(candidate, style).count(mark) for candidate in (tree, unlinked)] == [
            1,
            0,
        ]


def test_secondary_edges_are_drawn():
    tree = next(
        candidate
        for candidate in treeconv.read(FIXTURES / "german.export")
        if secondary_edges(candidate)
    )
    for style, mark in (("svg", "stroke-dasharray"), ("latex", "dashed")):
        assert treeconv.draw(tree, style).count(mark) == len(secondary_edges(tree))


def test_dependencies_in_the_terminal():
    sentence = treeconv.DependencyTree(["she", "slept"], ["N", "V"], [2, 0], ["subj", "root"])
    assert (
        treeconv.draw(sentence)
        == "      root\n        │\n ┌subj─┐│\n ▼     │▼\nshe   slept\n N      V"
    )


@given(tree=trees())
def test_every_word_and_category_is_drawn(tree):
    svg = etree.fromstring(treeconv.draw(tree, "svg", encoded=True))
    drawn = ["".join(text.split()) for text in svg.itertext("{*}text")]
    shown = "".join(treeconv.draw(tree).split())
    for node in tree.nodes:
        for text in ("".join(node.word.split()), "".join(node.category.split())):
            if text and "\x85" not in node.word + node.category:
                assert text in drawn
                assert text in shown


def test_words_stay_text():
    sentence = treeconv.DependencyTree(HOSTILE[:4], HOSTILE[:4], [0, 1, 1, 1], HOSTILE[:4])
    svg = etree.fromstring(sentence._repr_svg_())
    assert {etree.QName(element).localname for element in svg.iter()} == {
        "svg",
        "rect",
        "path",
        "text",
    }
    assert set(HOSTILE[:4]) <= set(svg.itertext())
    latex = treeconv.draw(sentence, "latex")
    assert "\\input" not in latex
    assert r"\textbackslash{}input\{x\}" in latex
    assert "\x1b" not in treeconv.draw(parse(f"(N {HOSTILE[4]})")[0])


def test_show_chooses_by_number_or_id(cli):
    path = DIALECTS / "extras.xml"
    assert cli("show", path, "-n", "2") == cli("show", path, "--id", "b") != cli("show", path)
    assert "is also HD of [AP Fish & chips good]" in cli("show", path).out
    assert "no sentence 3 in a treebank of 2" in cli("show", path, "-n", "3").err
    assert cli("show", path, "-o", "tree.tex").code == 0
    assert Path("tree.tex").read_text().startswith("\\documentclass")
    encoded = cli("encode", FIXTURES / "johan.export").out
    assert cli("show", "-", "--encoded", stdin=encoded) == cli(
        "show", FIXTURES / "johan.export", "--encoded"
    )
