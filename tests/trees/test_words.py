"""The words of dependency trees: their fields, and edits."""

import pickle

import pytest
from helpers import DIALECTS, FIXTURES, conllu_of, parse, text_of

import treeconv
from treeconv import DependencyTree, Notes, TreeconvError

TEXT = """
# newdoc
# sent_id = 1
# text = Er geht zum alten Haus.
1   Er    er    PRON  PPER _                  2 nsubj 2:nsubj|5.1:nsubj _
2   geht  gehen VERB  VV   Number=Sing|Person=3 0 root 0:root _
3-4 zum   _     _     _    _ _ _     _       _
3   zu    zu    ADP   _    _ 6 case  6:case  _
4   dem   der   DET   _    _ 6 det   6:det   _
5   alten alt   ADJ   _    _ 6 amod  6:amod  _
5.1 geht  gehen VERB  _    _ _ _     2:conj  _
6   Haus  Haus  NOUN  _    _ 2 obl   2:obl   SpaceAfter=No
7   .     .     PUNCT _    _ 2 punct 2:punct _
"""


@pytest.fixture
def sentence():
    return DependencyTree.fromstring(TEXT)


def columns(sentence, *places):
    rows = [line.split("\t") for line in str(sentence).splitlines() if line[0] != "#"]
    return [" ".join(row[place] for place in places) for row in rows]


def test_named_fields(sentence):
    verb, noun = sentence.root, sentence.nodes[5]
    assert (verb.number, verb.form, verb.lemma, verb.upos, verb.xpos) == (
        *(2, "geht", "gehen", "VERB", "VV"),
    )
    assert verb.features == {"Number": "Sing", "Person": "3"}
    assert (verb.head, noun.head, noun.label, noun.xpos) == (None, verb, "obl", "")
    assert [word.form for word in verb.children] == ["Er", "Haus", "."]
    assert (noun.text, noun.word_positions) == ("zu dem alten Haus", [2, 3, 4, 5])
    assert sentence.nodes[2].ancestors == [noun, verb]
    assert [word.number for word in sentence.walk()] == [2, 1, 6, 3, 4, 5, 7]
    assert pickle.loads(pickle.dumps(noun)).head.form == "geht"


def test_assignments_are_written(sentence):
    verb, adjective = sentence.root, sentence.nodes[4]
    verb.features["Mood"], adjective.form, adjective.lemma = "Ind", "neu\ten", ""
    del verb.features["Person"]
    adjective.head, adjective.label, sentence.id = verb, "advmod", "x"
    (read,) = parse(text_of(sentence, "conllu"))
    assert read.comments == [
        "# newdoc",
        "# sent_id = x",
        "# text = Er geht zum neu-U+0009-en Haus.",
    ]
    assert read.rows[1][5] == "Mood=Ind|Number=Sing"
    assert read.rows[4][2:] == ("_", "ADJ", "_", "_", "2", "advmod", "6:amod", "_")


def test_all_heads_labels_or_comments_at_once():
    sentence = DependencyTree(["a", "b"], None, [2, 0])
    sentence.heads, sentence.labels, sentence.id = [0, 1], ["root", "x"], "one"
    assert (
        str(sentence)
        == "# sent_id = one\n1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n2\tb\t_\t_\t_\t_\t1\tx\t_\t_\n"
    )
    sentence.comments = ["# sent_id = two", "# note"]
    assert sentence.id == "two"
    sentence.id = None
    assert sentence.comments == ["# note"]


def test_removing_a_word_renumbers_all_that_names_words(sentence):
    noun, notes = sentence.nodes[5], Notes()
    sentence.nodes[0].delete(notes=notes)
    sentence.nodes[3].splice_out(notes=notes)
    assert columns(sentence, 0, 1, 6, 8) == [
        *("1 geht 0 0:root", "2-3 zum _ _", "2 zu 4 4:case", "3 dem 4 4:det", "3.1 geht _ 1:conj"),
        *("4 Haus 1 1:obl", "5 . 1 1:punct"),
    ]
    assert (sentence.comments[2], noun.number, notes.counts) == ("# text = geht zum Haus.", 4, {})
    noun.splice_out(notes=notes)
    sentence.nodes[2].delete(notes=notes)
    assert columns(sentence, 0, 6, 8) == ["1 0 0:root", "2 1 _", "2.1 _ 1:conj", "3 1 1:punct"]
    assert notes.counts == {
        "arcs in DEPS removed with their heads": 2,
        "multiword tokens removed with a word of theirs": 1,
    }
    assert treeconv.validate(sentence).problems == []
    with pytest.raises(TreeconvError, match="has been removed"):
        noun.form = "x"


def test_deleting_takes_the_dependents_along(sentence):
    other = sentence.copy()
    sentence.nodes[5].delete(notes=Notes())
    assert (sentence.words, len(other)) == (["Er", "geht", "."], 7)


REFUSED = {
    "would make a cycle": lambda s: setattr(s.root, "head", s.nodes[2]),
    "cannot depend on word 2": lambda s: setattr(s.root, "head", 2),
    "outside the sentence": lambda s: setattr(s.root, "head", 8),
    "another sentence": lambda s: setattr(s.root, "head", s.copy().root),
    "must be a Word": lambda s: setattr(s.root, "head", "Er"),
    "in a cycle": lambda s: setattr(s, "heads", [2, 1, 0, 0, 0, 0, 0]),
    "7 words but 1 head$": lambda s: setattr(s, "heads", [0]),
    "no white space": lambda s: setattr(s, "labels", [*"abcdef", "g h"]),
    "cannot be empty": lambda s: setattr(s.root, "form", ""),
    "two strings": lambda s: s.root.features.update(A="b|c"),
    "begins with #": lambda s: setattr(s, "comments", ["note"]),
    "nothing would be left": lambda s: s.root.delete(),
}


@pytest.mark.parametrize("message", REFUSED)
def test_an_edit_that_would_break_the_tree_changes_nothing(sentence, message):
    with pytest.raises(TreeconvError, match=message):
        REFUSED[message](sentence)
    assert sentence == DependencyTree.fromstring(TEXT)


def test_a_parsers_cycle_can_be_walked_and_mended():
    (sentence,) = parse(conllu_of([2, 1, 0]))
    assert [word.number for word in sentence.walk()] == [3, 1, 2]
    assert sentence.nodes[0].words == ["w1", "w2"]
    sentence.nodes[0].head = 3
    assert treeconv.validate([sentence]).problems == []


@pytest.mark.parametrize("name", ["plus.conllup", "semantic.conll09", "corenlp.conll"])
def test_further_columns_keep_up_with_an_edit(name):
    sentence = next(treeconv.read(DIALECTS / name))
    sentence.nodes[0].form = "Qq"
    assert parse(text_of(sentence, sentence.format), sentence.format)[0].words[0] == "Qq"
    with pytest.raises(TreeconvError, match="convert it to CoNLL-U"):
        sentence.nodes[0].splice_out()


def test_an_encoded_sentence_takes_an_id_but_loses_no_word():
    encoded = treeconv.encode(next(treeconv.read(FIXTURES / "english.mrg")))
    encoded.id = "100%25"
    assert treeconv.decode(parse(text_of(encoded, "conllu"))[0]).id == "100%25"
    with pytest.raises(TreeconvError, match="decode it"):
        encoded.nodes[0].delete()
