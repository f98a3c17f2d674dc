from itertools import product
from xml.sax.saxutils import quoteattr

import nltk
import pytest
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, parse, structure, text_of
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from strategies import AWKWARD, trees

import treeconv
from treeconv import Notes

plain = st.sampled_from(["S", "NP", "$(", "a b", "#1", "%%", "é"])


@given(tree=trees(), format=st.sampled_from(["export", "tiger", "alpino"]))
def test_a_random_tree_survives_the_rich_formats(tree, format):
    (back,) = parse(text_of([tree], format), format)
    assert structure(back) == structure(tree)
    assert len(back._secondary_edges()) == len(tree._secondary_edges())


@given(tree=trees(plain, st.just("--")))
def test_a_random_tree_survives_discbracket(tree):
    assert structure(parse(text_of([tree], "discbracket"), "discbracket")[0]) == structure(tree)


@given(tree=trees(plain, st.just("--")))
def test_making_continuous_keeps_words_and_phrases(tree):
    (back,) = parse(text_of([tree], "penn", make_continuous=True), "penn")
    assert back.words == tree.words
    assert sorted(n.category for n in back.nodes[:-1]) == sorted(
        n.category for n in tree.nodes[:-1]
    )
    assert not tree.is_continuous or structure(back) == structure(tree)


@pytest.mark.parametrize("format", [*PHRASE_FORMATS, "conllu", "conllx"])
def test_awkward_words_survive(cli, format):
    words = [*AWKWARD, "", "--", "-U+0009-", "#500", "x"]
    terminals = "".join(
        f"<t id='{i}' word={quoteattr(word.replace('-U', '-U+002D-U'))} pos='N'/>"
        for i, word in enumerate(words)
    )
    source = f"<corpus><s id='1'><graph><terminals>{terminals}</terminals></graph></s></corpus>"
    assert cli("convert", "-", "--to", format, "-o", "out", stdin=source).code == 0
    (back,) = parse(cli("convert", "out", "--to", "tiger").out)
    assert back.words == words


@pytest.mark.parametrize(("source", "target"), [*product([*PHRASE_FORMATS, "conllu"], repeat=2)])
def test_every_pair_of_formats(cli, source, target):
    cli("convert", FIXTURES / "english.mrg", "--to", source, "-o", "first")
    assert cli("convert", "first", "--to", target, "-o", "second").code == 0
    assert treeconv.evaluate(FIXTURES / "english.mrg", "second").function_f1 == 100


def test_parentheses_are_spelled_for_other_tools():
    (tree,) = parse("#BOS 1\n(\t$(\t--\t--\t0\nf(x)\tNN\t--\t--\t0\n#EOS 1\n")
    theirs = nltk.Tree.fromstring(text_of([tree], "penn"))
    assert theirs.pos() == [("-LRB-", "$-LRB-"), ("f-LRB-x-RRB-", "NN")]


def test_a_gap_bound_for_brackets_names_its_sentence(cli):
    result = cli("convert", DIALECTS / "three.export", "--to", "penn")
    assert result.code == 2
    assert "line 2, sentence 7: the phrase VP is discontinuous" in result.err
    mended = cli("convert", DIALECTS / "three.export", "--to", "penn", "--make-continuous")
    assert mended.out.splitlines()[0] == (
        "( (S (PROAV Darüber) (VMFIN muss) (XY #) (VP-OC (VVPP geredet))) (DL (ITJ ja)) ($. .) )"
    )
    assert "nodes reattached to make trees continuous: 2" in mended.err


def test_what_the_target_cannot_hold_is_counted():
    notes = Notes()
    text_of(DIALECTS / "12.xml", "discbracket", notes)
    lost = {what.split(" dropped")[0]: times for what, times in notes.counts.items()}
    assert lost["secondary edges"] == lost["sentence ids"] == 1
    assert lost["lemmas"] == lost["morphology values"] == lost["functions of single words"] == 4
    notes = Notes()
    text_of(parse("(S (NP-1 (N a)) (NP (-NONE- *-1)))"), "export", notes)
    assert notes.counts == {"co-indices dropped, which export cannot hold": 1}


def test_conllx_says_what_it_drops(cli):
    result = cli("convert", DIALECTS / "rich.conllu", "--to", "conllx")
    assert result.out.startswith("1\tzu\tzu\tADP\t_\t_\t3\tcase\t_\t_\n")
    for what in ("comments", "multiword tokens", "empty nodes", "DEPS values", "MISC values"):
        assert f"{what} dropped" in result.err
    assert "PHEAD values dropped" in cli("convert", DIALECTS / "older.conll", "--to", "conllu").err


def test_plain_dependencies_are_no_phrase_structure(cli):
    result = cli("convert", FIXTURES / "english.conllu", "--to", "penn")
    assert result.code == 2
    assert "plain dependencies" in result.err


@pytest.mark.parametrize(
    ("what", "expected"),
    [
        ("empties", "(S (NP-SBJ-1 (N a)) (VP=2 (V b)))"),
        ("functions", "(S (NP-1 (N a)) (VP=2 (V b) (S (NP (-NONE- *-1)))))"),
        ("indices", "(S (NP-SBJ (N a)) (VP (V b) (S (NP (-NONE- *)))))"),
        ("empties,functions,indices", "(S (NP (N a)) (VP (V b)))"),
    ],
)
def test_strip(cli, what, expected):
    text = "(S (NP-SBJ-1 (N a)) (VP=2 (V b) (S (NP (-NONE- *-1)))))"
    assert cli("convert", "-", "--strip", what, stdin=text).out == expected + "\n"


def test_the_historical_dialect_has_silent_nodes():
    first, second = treeconv.read(DIALECTS / "historical.psd")
    assert (first.words, second.id) == ([], "TALE,.2")
    assert second.words == ["sá-sjá", "hest$-hestur", "$inn-hinn", "sem-sem", "svaf-sofa", ".-."]
    assert parse("(NP (CD 0) (SYM *))")[0].words == ["0", "*"]


def test_alpino_copies_are_secondary_edges():
    (tree,) = treeconv.read(DIALECTS / "12.xml")
    assert (tree.id, tree.words) == ("12", ["Thee", "wil", "zij", "drinken", "."])
    assert [(name, node.category) for name, node in tree.leaves[2].secondary] == [("su", "inf")]


def test_discbracket_with_the_words_behind_the_tree(cli):
    text = "(S (VP (V 0) (P 2)) (N 1))\tlook it up\n"
    assert parse(text)[0].words == ["look", "it", "up"]
    assert cli("convert", "-", stdin=text).out == text


def test_any_selection_of_xml_sentences_is_well_formed():
    sentences = [*treeconv.read([DIALECTS / "extras.xml", FIXTURES / "german.xml"])]
    for chosen in (sentences, sentences[1:], sentences[:1], sentences[::-1], []):
        root = etree.fromstring(text_of(chosen, "tiger").encode())
        assert [s.get("id") for s in root.iter("s")] == [tree.id for tree in chosen]


def test_stats(cli):
    counts = treeconv.stats(DIALECTS / "three.export")
    expected = {"sentences": 2, "words": 6, "phrases": 3, "secondary_edges": 1, "gap_degree": 1}
    assert {key: counts[key] for key in expected} == expected
    assert counts["discontinuous_phrases"] == 2
    assert counts["schemes"]["spine"]["non_projective_arcs"] == 2  # over "muss", and over "#"
    assert treeconv.stats(treeconv.DependencyTree([*"abc"], heads=[3, 0, 2]))["gap_degree"] == 1
    assert "head rules" in cli("stats", FIXTURES / "german.export").out
