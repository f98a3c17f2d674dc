"""Figures for papers: LaTeX source, PNG and PDF, of sentences, subtrees and matches."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import FIXTURES, compiled_latex, conllu_of, needs_latex, parse

import treeconv
from treeconv import Tree, TreeconvError

SPECIAL = ["\\input{x}", "$&%#_^~{", "a,b=[c]", "--", '<"|>', "*", "TGF-β≥2", "łódź"]
TRACED = "(S (NP-SBJ-1 (N it)) (VP (V fell) (NP (-NONE- *-1))))"


def sentences_of(words):
    (tree,) = parse("(S (NP " + " ".join(f"($ {word})" for word in words) + ") (V v))")
    labels = [word.replace(" ", "") for word in words]
    return tree, parse(conllu_of([0] + [1] * (len(words) - 1), labels, words))[0]


def test_forest_has_a_line_for_each_node_and_an_arrow_for_each_trace():
    assert treeconv.draw(Tree(TRACED), "forest").splitlines()[7:-2] == [
        *("  [S", "    [NP-SBJ-1, name=n2", "      [N [it]]]", "    [VP", "      [V [fell]]"),
        *("      [NP", "        [-NONE- [*-1, name=n1]]]]]"),
        r"  \draw[->, dashed] (n1) to[out=south west, in=south] (n2);",
    ]


def test_forest_keeps_the_words_of_a_discontinuous_tree_in_order():
    source = treeconv.draw(parse("(S (VP (N 0=what) (V 2=do)) (M 1=can))")[0], "forest")
    places = {word: int(x) for word, x in re.findall(r"\[([a-z]+), at=(\d+)", source)}
    assert sorted(places, key=places.get) == ["what", "can", "do"]


def test_tikz_dependency_has_each_arc():
    (sentence,) = parse(conllu_of([2, 0, 2], ["a", "root", "b"]))
    source = treeconv.draw(sentence, "tikz-dependency")
    assert re.findall(r"\\dep(\w+)\[.*?\](.*)", source) == [
        *(("edge", "{2}{1}{a}"), ("root", "{2}{root}"), ("edge", "{2}{3}{b}"))
    ]
    with pytest.raises(TreeconvError, match="use forest"):
        treeconv.draw(Tree(TRACED), "tikz-dependency")
    assert r"\depedge" in treeconv.draw(Tree(TRACED), "tikz-dependency", encoded=True)


@pytest.mark.slow
@needs_latex
@pytest.mark.parametrize("style", ["latex", "forest", "tikz-dependency"])
@pytest.mark.parametrize(
    ("words", "engine"),
    [
        (SPECIAL, "pdflatex"),
        ([*SPECIAL, "привет", "Ελλάδα", "日本語", "مرحبا"], "xelatex"),
    ],
    ids=["latin", "other scripts"],
)
def test_latex_compiles_with_the_engine_that_it_names(style, words, engine, tmp_path):
    tree, arcs = sentences_of(words)
    german = [t for t in treeconv.read(FIXTURES / "german.export") if not t.is_continuous][:2]
    figures = [arcs] if style == "tikz-dependency" else [tree, arcs, Tree(TRACED), *german]
    source = treeconv.draw(figures, style)
    assert f"% !TEX program = {engine}\n" in source
    assert "\\input" not in source
    assert compiled_latex(source, tmp_path) == []


def test_png_and_pdf(cli):
    path = FIXTURES / "english.mrg"
    for name, start in ("tree.png", b"\x89PNG"), ("tree.pdf", b"%PDF"):
        assert cli("show", path, "-n", "3", "-o", name) == (0, "", "")
        assert Path(name).read_bytes().startswith(start)
    tree = [*treeconv.read(path)][2]
    assert Path("tree.png").read_bytes() == treeconv.draw(tree, "png")
    width = int(re.search(r'width="(\d+)"', treeconv.draw(tree, "svg"))[1])
    assert int.from_bytes(Path("tree.png").read_bytes()[16:20]) == 3 * width
    script = "import sys; sys.modules['vl_convert'] = None; import treeconv.cli as c; c.main()"
    result = subprocess.run(
        [sys.executable, "-c", script, "show", path, "-o", "x.png"], capture_output=True
    )
    assert (result.returncode, b"treeconv[figures]" in result.stderr) == (2, True)


def test_subtrees_and_the_matches_of_a_search(cli):
    path = FIXTURES / "english.mrg"
    third = [*treeconv.read(path)][2]
    assert (
        cli("show", path, "-n", "3", "--match", "VP").out
        == f"{treeconv.draw(third.root.children[0].children[1])}\n"
    )
    result = cli("show", path, "--match", "SBAR", "--limit", "3", "--to", "forest")
    assert (result.out.count("[SBAR"), "only the first 3" in result.err) == (3, True)
    matches = [*treeconv.search("SBAR", path)][:3]
    assert treeconv.draw(matches, "forest") + "\n" == result.out
    assert treeconv.draw(matches, "svg").count(">SBAR<") == 3
    assert "nothing fits" in cli("show", path, "--match", "NONE").err
    (sentence,) = parse(conllu_of([2, 0, 4, 2], [*"abcd"]))
    assert treeconv.draw(sentence.nodes[3]) == treeconv.draw(
        parse(conllu_of([2, 0], "cd", ["w3", "w4"]))[0]
    )
