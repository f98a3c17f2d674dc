"""A broken tree costs that tree, and no other."""

import random
import re
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, parse
from hypothesis import given, settings
from hypothesis import strategies as st

from treeconv import Notes
from treeconv.formats.io.reading import SKIPPED

WRAPPED = (FIXTURES / "english.mrg").read_text().splitlines()[:60]
STYLES = {
    "unlabelled wrapper": lambda tree, number: tree,
    "labelled wrapper": lambda tree, number: "(ROOT" + tree[1:],
    "no wrapper": lambda tree, number: tree[2:-2],
    "with an id": lambda tree, number: f"{tree[:-2]} (ID T.{number}))",
    "numbered": lambda tree, number: f"{number}\t{tree[2:-2]}",
}


def spread(tree):
    """A line for each phrase, indented by its depth."""

    def indented(phrase):
        above = tree[: phrase.start()]
        depth = above.count("(") - above.count(")")
        return " " if above == "(" else "\n" + "  " * depth

    return re.sub(r" (?=\([^\s()]+ \(|\(ID )", indented, tree)


def places(text, bracket):
    return [i for i, character in enumerate(text) if character == bracket]


def without(bracket):
    def breaking(text, rng):
        at = rng.choice(places(text, bracket))
        return text[:at] + text[at + 1 :]

    return breaking


def with_added(addition, bracket):
    def breaking(text, rng):
        at = rng.choice(places(text, bracket)[:-1]) + 1
        return text[:at] + addition + text[at:]

    return breaking


BREAKS = [
    without("("),
    without(")"),
    with_added("(", "("),
    with_added(")", ")"),
    with_added(" stray ", ")"),
    lambda text, rng: text[:-1],
    lambda text, rng: text + ")",
    lambda text, rng: text[: rng.randrange(text.index("(") + 1, len(text) - 1)],
]


def read_skipping(text):
    notes = Notes()
    return parse(text, "penn", skip_bad=True, notes=notes), notes.counts.get(SKIPPED)


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
@settings(max_examples=200)
@given(
    rng=st.randoms(use_true_random=True),
    breaking=st.sampled_from(BREAKS),
    is_spread=st.booleans(),
    between=st.sampled_from(["", "\n", "# tree {}\n"]),
    indents=st.sampled_from([[""], ["  "], ["", " ", "    ", "\t"]]),
)
def test_any_one_tree_is_broken(style, rng, breaking, is_spread, between, indents):
    if style == "no wrapper" and not between:  # only the indentation is left to tell trees by
        indents = indents[:1]
    trees = [STYLES[style](t, i) for i, t in enumerate(rng.sample(WRAPPED, rng.randint(2, 7)), 1)]
    texts = [spread(tree) if is_spread else tree for tree in trees]
    broken = rng.randrange(len(trees))
    texts[broken] = breaking(texts[broken], rng)
    lines = []
    for number, text in enumerate(texts):
        indent = rng.choice(indents)
        lines += [between.format(number), *(f"{indent}{line}\n" for line in text.split("\n"))]
    read, skipped = read_skipping("".join(lines))
    expected = [parse(tree)[0] for number, tree in enumerate(trees) if number != broken]
    assert list(map(str, read)) == list(map(str, expected))
    assert skipped == 1


@pytest.mark.parametrize("style", STYLES)
def test_faults_that_cancel_out_do_not_join_trees(style):
    rng = random.Random(1)
    trees = [STYLES[style](tree, number) for number, tree in enumerate(WRAPPED, 1)]
    texts = [*trees]
    broken = (10, 11, 20, 26, 40, 59)
    for number, breaking in zip(broken, [without(")"), with_added(")", ")")] * 3, strict=True):
        texts[number] = breaking(texts[number], rng)
    read, skipped = read_skipping("\n".join(texts))
    expected = parse("\n".join(t for number, t in enumerate(trees) if number not in broken))
    assert list(map(str, read)) == list(map(str, expected))
    assert skipped == len(broken)


def test_each_tree_keeps_its_own_comment(cli):
    text = "% a\n(S (N a)\n% b\n\n  (S (N b))\n% c\n\n  (S (N c))\n% d\n(S (N d))\n"
    result = cli("convert", "-", "--skip-bad", stdin=text)
    assert result.out == "% b\n(S (N b))\n% c\n(S (N c))\n% d\n(S (N d))\n"
    assert "comment lines dropped with broken sentences: 1" in result.err


@pytest.mark.parametrize(
    "line", ["(ROOT (N a)) (ROOT (N b) (ROOT (N c))", "(A (N a)) (B (N b) stray) (C (N c))"]
)
def test_trees_that_share_a_line_with_a_broken_one(line):
    read, skipped = read_skipping(line)
    assert ([tree.words for tree in read], skipped) == ([["a"], ["c"]], 1)


def test_a_sound_tree_may_have_no_indentation_and_blank_lines():
    text = "(S\n(NP (N a))\n(S (V b)))\n(S\n\n(S (V c))\n\n(S (V d))\n)\n"
    assert [tree.words for tree in parse(text)] == [["a", "b"], ["c", "d"]]


def test_an_empty_comment_node_does_not_absorb_an_extra_bracket():
    text = (DIALECTS / "annotated.gld").read_text("utf-8").replace("(lemma sofa)", "(lemma sofa))")
    read, skipped = read_skipping(text)
    assert ([tree.words for tree in read], skipped) == ([["Endir"]], 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<corpus><doc><p>Hello</p></doc></corpus>", "content but no sentence"),
        ("<text><p>Hello</p></text>", "this XML is not that of TIGER"),
        ("#FORMAT 4\n%% nothing else\n", "content but no sentence"),
        ("(S (N a)\n", "every sentence is broken"),
        ("/* never closed\n(S (N a))\n", "lacks its */"),
        (
            '<?xml version="1.0"?>\n<text><SENT><w cat="V">Va</w></SENT></text>',
            "French Treebank XML",
        ),
        ('<?xml version="1.0"?>\n<exml-doc><body/></exml-doc>', "ExportXML"),
        ('<corpus><sentence><word form="a" func="HD"/></sentence></corpus>', "ExportXML"),
        ("#begin document a\n1 Go go VB _\n", "a relative of CoNLL-2012"),
        ("ID=a.1 PARSER=GOLD\n(<T S 0 1> (<L S VB VB Go S>) )", "CCGbank"),
    ],
)
def test_a_file_that_gives_no_sentence_is_an_error_and_stays(cli, text, cause):
    Path("in.xml").write_text(text)
    result = cli("convert", "in.xml", "-o", "in.xml", "--skip-bad")
    assert result.code == 2
    assert cause in result.err.splitlines()[-1]
    assert Path("in.xml").read_text() == text
    assert cli("validate", "in.xml").code == 1


def test_an_empty_file_is_no_error(cli):
    assert cli("convert", "-", stdin="\n") == (0, "", "treeconv: <stdin> holds no sentence\n")
