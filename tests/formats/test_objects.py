import conllu
import nltk
import pytest
from helpers import DIALECTS, FIXTURES, parse

import treeconv


def test_nltk_trees():
    for tree in treeconv.read([FIXTURES / "english.mrg", DIALECTS / "layouts.mrg"]):
        assert str(treeconv.from_nltk(treeconv.to_nltk(tree))) == str(tree)
    theirs = nltk.Tree.fromstring("(S (NP-SBJ-1 (N a)) (V b))")
    ours = treeconv.from_nltk(theirs)
    assert (ours.root.children[0].children[0].function, treeconv.to_nltk(ours)) == ("SBJ", theirs)
    assert treeconv.from_nltk(nltk.Tree("NP", [("New York", "NNP"), ("(", "(")])).words == [
        "New York",
        "(",
    ]


def test_nltk_trees_survive_their_own_text():
    words = ["(", "f(x)", "New York", "a\xa0b", "a\u2028b", "\\", "-U+0020-", "-U+005C-", "a\tb"]
    cells = (word.replace("-U", "-U+002D-U").replace("\t", "&#9;") for word in words)
    terminals = "".join(f"<t id='t{i}' word='{cell}' pos='$('/>" for i, cell in enumerate(cells))
    (awkward,) = parse(f"<s id='1'><graph><terminals>{terminals}</terminals></graph></s>")
    assert awkward.words == words
    dialects = [DIALECTS / name for name in ("annotated.gld", "features.mrg", "suffixes.psd")]
    for tree in [awkward, *parse("( ( a) ( b))"), *treeconv.read(dialects)]:
        theirs = treeconv.to_nltk(tree, notes=treeconv.Notes())
        assert nltk.Tree.fromstring(str(theirs)) == theirs
        assert treeconv.from_nltk(theirs).words == tree.words


def test_what_nltk_trees_cannot_be():
    with pytest.raises(treeconv.TreeconvError, match="discontinuous"):
        treeconv.to_nltk(next(treeconv.read(DIALECTS / "gaps.discbracket")))
    with pytest.raises(treeconv.TreeconvError, match="no tag"):
        treeconv.from_nltk(nltk.Tree("S", ["a", "b"]))


def test_nltk_dependency_graphs():
    for sentence in [*treeconv.read(FIXTURES / "english.conllu")][:20]:
        rows = "\n".join("\t".join(row) for row in sentence.rows)
        ours, theirs = (
            treeconv.to_nltk(sentence),
            nltk.DependencyGraph(rows, top_relation_label="root"),
        )
        assert (ours.tree(), ours.to_conll(10)) == (theirs.tree(), theirs.to_conll(10))
        assert [row[:8] for row in treeconv.from_nltk(theirs).rows] == [
            row[:8] for row in sentence.rows
        ]


def test_conllu_token_lists():
    text = (FIXTURES / "english.conllu").read_text()
    for ours, theirs in zip(parse(text), conllu.parse(text), strict=True):
        assert treeconv.to_conllu(ours) == theirs
        assert str(treeconv.from_conllu(theirs)) == str(ours)


def test_without_notes_losses_become_warnings(tmp_path):
    with pytest.warns(UserWarning) as caught:
        treeconv.write(DIALECTS / "12.xml", tmp_path / "out.discbracket")
    assert "secondary edges dropped, which discbracket cannot hold: 1" in [
        str(w.message) for w in caught
    ]


@pytest.mark.parametrize("name", ["german.export", "english.conllu"])
def test_sentences_are_equal_if_they_say_the_same(name):
    first, again = (list(treeconv.read(FIXTURES / name))[:2] for _ in range(2))
    assert first == again
    assert first[0] != first[1]
    assert len({*first, *again}) == 2
