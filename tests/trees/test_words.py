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
    assert read.rows[4][2:] == ("_", "ADJ", "_", "_", "2", "advmod", "2:advmod", "_")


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
    assert columns(sentence, 0, 6, 8) == ["1 0 0:root", "2 1 1:case", "2.1 _ 1:conj", "3 1 1:punct"]
    assert notes.counts == {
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


def spaced(text, *tokens):
    """A flat sentence. A token that ends in `~` has no space behind it."""
    rows = (
        f"{i}\t{token.rstrip('~')}\t_\tX\t_\t_\t{int(i > 1)}\t{'dep' if i > 1 else 'root'}\t_\t"
        + ("SpaceAfter=No" if token.endswith("~") else "_")
        for i, token in enumerate(tokens, 1)
    )
    return parse("\n".join([f"# text = {text}", *rows]))[0]


@pytest.mark.parametrize(
    ("text", "tokens", "number", "expected", "tight"),
    [
        ("Yes, owls", "Yes~ , owls", 2, "Yes owls", []),
        ("a (b c", "a (~ b c", 2, "a b c", []),
        ("a b.", "a b~ .", 3, "a b", []),
        ("a-b c", "a~ -~ b c", 2, "a b c", []),
        ("我很好", "我~ 很~ 好~", 2, "我好", [1, 2]),
        ("Yes,  owls, too", "Yes , owls , too", 2, "Yes  owls, too", []),
    ],
)
def test_spacing_follows_a_removal(text, tokens, number, expected, tight):
    sentence = spaced(text, *tokens.split())
    sentence.nodes[number - 1].delete()
    assert sentence.comments == [f"# text = {expected}"]
    assert [word.number for word in sentence.nodes if word.misc] == tight


def test_the_text_follows_assignments_wherever_it_is_read():
    sentence = spaced("a  b c", "a", "b", "c")
    sentence.nodes[0].form, sentence.nodes[1].misc = "x", "SpaceAfter=No"
    assert "# text = x  bc\n" in text_of(sentence, "conllu")
    sentence.nodes[2].form = "y"
    assert pickle.loads(pickle.dumps(sentence)).comments == ["# text = x  by"]


def test_a_text_that_cannot_follow_is_reported():
    sentence = spaced("Something else", "a", "b")
    with pytest.warns(UserWarning, match="did not match the tokens"):
        sentence.nodes[1].delete()


def test_a_dissolved_token_leaves_its_spacing(sentence):
    sentence.nodes[2].delete(notes=Notes())
    assert sentence.comments[2] == "# text = Er geht dem alten Haus."


def test_splicing_out_a_root_leaves_one_root_or_is_refused(sentence):
    with pytest.raises(TreeconvError, match="would leave 3 roots"):
        sentence.root.splice_out()
    sentence.nodes[0].head = sentence.nodes[6].head = sentence.nodes[5]
    sentence.root.splice_out()
    assert columns(sentence, 0, 6, 7, 8)[-3:] == [
        "4.1 _ _ 5:conj",
        "5 0 root 0:root",
        "6 5 punct 5:punct",
    ]


def test_an_empty_node_goes_with_the_subtree_that_it_hangs_from(sentence):
    edited = DependencyTree.fromstring(TEXT.replace("2:conj", "6:conj"))
    edited.nodes[5].delete(notes=Notes())
    assert columns(edited, 0, 8) == ["1 2:nsubj", "2 0:root", "3 2:punct"]


def test_deps_may_name_only_what_exists(sentence):
    for deps, message in ("9:x", "outside the sentence"), ("2.1:x", "no empty node"):
        with pytest.raises(TreeconvError, match=message):
            sentence.root.deps = deps
    sentence.nodes[0].deps = "5.1:obj"


COREFERENCE = """
# global.Entity = eid-etype-head
1 The  _ DET  _ _ 3 det   _ Entity=(e1-animal-3|Bridge=e0<e1
2 old  _ ADJ  _ _ 3 amod  _ CxnElt=3:Name.Part
3 owl  _ NOUN _ _ 5 nsubj _ Entity=(e2-animal-1)
4 here _ ADV  _ _ 3 amod  _ Entity=e1)
5 sang _ VERB _ _ 0 root  _ _
"""


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ([1], ["Bridge=e0<e1|CxnElt=2:Name.Part|Entity=(e1-animal-2",
               "Entity=(e2-animal-1)", "Entity=e1)"]),
        ([4], ["Entity=(e1-animal-3|Bridge=e0<e1", "CxnElt=3:Name.Part",
               "Entity=(e2-animal-1)e1)"]),
        ([3], ["Entity=(e1-animal-1|Bridge=e0<e1", "", "Entity=e1)"]),
        ([4, 2, 1], ["Entity=(e2-animal-1)"]),
    ],
)  # fmt: skip
def test_coreference_brackets_follow_a_removal(numbers, expected):
    sentence = DependencyTree.fromstring(COREFERENCE)
    for number in numbers:
        sentence.nodes[number - 1].splice_out(notes=Notes())
    assert [word.misc for word in sentence.nodes[:-1]] == expected


def test_a_mention_that_goes_on_in_the_next_sentence_keeps_its_opening():
    sentence = DependencyTree.fromstring("1 a _ X _ _ 0 root _ _\n2 b _ X _ _ 1 dep _ Entity=(e1")
    with pytest.raises(TreeconvError, match="e1 would lose a part"):
        sentence.nodes[1].delete()
    assert sentence.words == ["a", "b"]
