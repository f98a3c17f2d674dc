"""Inserting, moving, splitting and joining in dependency trees, with all that depends on it."""

import pytest
from helpers import DIALECTS, FIXTURES, is_valid_ud, text_of

import treeconv
from treeconv import DependencyTree, Notes, TreeconvError

OWLS, BIRD = treeconv.read(DIALECTS / "coreference.conllu")
SHORT = DependencyTree.fromstring("""
    # sent_id = s
    # text = Dogs cannot bark.
    1 Dogs _ NOUN _ _ 3 nsubj _ _
    2 cannot _ AUX _ _ 3 aux _ _
    3 bark _ VERB _ _ 0 root _ SpaceAfter=No
    4 . _ PUNCT _ _ 3 punct _ _
""")


def text(sentence):
    return next(line for line in sentence.comments if line.startswith("# text"))[9:]


def word(sentence, form):
    return next(each for each in sentence.nodes if each.form == form)


def is_valid(*sentences):
    for each in (node for sentence in sentences for node in sentence.nodes):
        each.upos = each.upos or "X"
    return is_valid_ud(text_of(sentences, "conllu"), coreference=True)


def test_a_new_word_renumbers_the_rest_and_enters_the_text():
    sentence = SHORT.copy()
    dogs, _, bark, _ = sentence.nodes
    new = dogs.insert_before("Old", label="amod")
    bark.insert_after("loudly")
    dogs.insert_after(",", head=bark, label="punct")
    assert text(sentence) == "Old Dogs, cannot bark loudly."
    assert sentence.heads == [2, 5, 5, 5, 0, 5, 5]
    assert (new.number, new.head, bark.number, sentence.labels[5]) == (1, dogs, 5, "dep")
    assert is_valid(sentence)


def test_a_new_word_joins_the_enhanced_graph_and_the_mentions_around_it():
    sentence = OWLS.copy()
    new = word(sentence, "old").insert_before("very", label="advmod")
    assert new.deps == "5:advmod"
    assert sentence.nodes[0].misc == "Entity=(e1-animal-6(e2-person-2"
    assert word(sentence, "cat").deps == "17.1:nsubj"
    assert is_valid(sentence)


def test_a_subtree_is_copied_without_its_links_to_its_document():
    sentence, notes = SHORT.copy(), Notes()
    top = word(sentence, "bark").insert_after(word(OWLS, "owl"), label="obj", notes=notes)
    assert text(sentence) == "Dogs cannot bark The farmer's old owl."
    assert (top.form, top.deps, top.misc) == ("owl", "", "SpaceAfter=No")
    assert [(form, len(words)) for form, words in sentence.multiword_tokens] == [("farmer's", 2)]
    assert notes.counts == {"Entity values left out of the copied words' MISC": 3}
    assert is_valid(sentence)


def test_a_replacement_takes_over_the_arcs_and_the_mention():
    sentence = OWLS.copy()
    new = word(sentence, "rats").replace(
        DependencyTree(["small", "mice"], None, [2, 0], ["amod", "root"])
    )
    assert text(sentence).endswith("the cat small mice.")
    assert (new.head.form, new.label, new.deps) == ("cat", "orphan", "16.1:obj")
    assert [each.misc for each in sentence.nodes[-3:-1]] == [
        *("Entity=(e5-animal-2", "Entity=e5)|SpaceAfter=No")
    ]
    assert is_valid(sentence)


def test_a_move_keeps_the_arcs_and_respaces_the_text():
    sentence = OWLS.copy()
    word(sentence, "mice").move_before(word(sentence, "ca"))
    assert text(sentence) == "The farmer's old owl (not mice) can't hunt, nor the cat rats."
    assert word(sentence, "mice").head.form == "hunt"
    assert is_valid(sentence)
    sentence = SHORT.copy()
    sentence.reorder([1, 0, 2, 3])
    assert (text(sentence), sentence.heads) == ("cannot Dogs bark.", [3, 3, 0, 3])


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda s: word(s, "ca").insert_after("x"), "inside a multiword token"),
        (lambda s: word(s, "n't").move_after(word(s, "hunt")), "token would be torn apart"),
        (lambda s: word(s, "old").move_after(word(s, "hunt")), "mention of e1 would be torn"),
        (lambda s: word(s, "owl").move_after(word(s, "old")), "with all beneath it"),
        (lambda s: word(s, "ca").replace("x"), "part of a multiword token"),
        (lambda s: word(s, "n't").join(word(s, "hunt")), "different tokens"),
        (lambda s: word(s, "old").insert_after("x", label="a b"), "a label is one word"),
        (lambda s: word(s, "old").remove_secondary("amod", word(s, "owl")), "add another first"),
        (lambda s: word(s, "old").add_secondary("x", "3.1"), "no empty node 3.1"),
        (lambda s: s.add_multiword_token("x", s.nodes[:2]), "in no other"),
        (lambda s: s.remove_multiword_token(s.nodes[0]), "in no multiword token"),
        (lambda s: s.split(3), "mention of e1 would be torn"),
        (lambda s: s.split(6), "inside a multiword token"),
        (lambda s: s.join(OWLS), "begins a document"),
    ],
)
def test_a_refused_edit_changes_nothing(edit, cause):
    sentence = OWLS.copy()
    with pytest.raises(TreeconvError, match=cause):
        edit(sentence)
    assert sentence == OWLS


def test_an_encoded_tree_gets_no_new_words():
    encoded = treeconv.encode(next(treeconv.read(FIXTURES / "johan.export")))
    with pytest.raises(TreeconvError, match="decode it"):
        encoded.nodes[0].insert_after("x")


@pytest.mark.parametrize("as_token", [False, True])
def test_splitting_a_word_and_joining_it_again(as_token):
    sentence = SHORT.copy()
    sentence._set_offsets([(0, 4), (5, 11), (12, 16), (16, 17)])
    can, negation = word(sentence, "cannot").split("can", "not", label="advmod", as_token=as_token)
    assert (text(sentence), sentence.heads) == (text(SHORT), [4, 4, 2, 0, 4])
    assert sentence.multiword_tokens == [("cannot", [can, negation])] * as_token
    assert sentence.offsets[1:3] == ([(5, 11)] * 2 if as_token else [(5, 8), (8, 11)])
    assert is_valid(sentence)
    can.join(negation)
    assert (sentence, sentence.offsets[1]) == (SHORT, (5, 11))


def test_a_joined_word_takes_the_higher_arc():
    sentence = OWLS.copy()
    old = word(sentence, "old")
    old.join(word(sentence, "owl"))
    assert (old.form, old.label, old.deps, old.misc) == (
        "old owl",
        "nsubj",
        "7:nsubj",
        "Entity=e1)",
    )
    assert word(sentence, "farmer").head == old
    assert (text(sentence), sentence.nodes[0].misc[:19]) == (text(OWLS), "Entity=(e1-animal-4")


def test_multiword_tokens_are_added_and_removed():
    sentence = SHORT.copy()
    sentence.add_multiword_token("can'tbark", sentence.nodes[1:3])
    assert (text(sentence), is_valid(sentence)) == ("Dogs can'tbark.", True)
    sentence.remove_multiword_token(sentence.nodes[2])
    assert sentence == SHORT


def test_enhanced_arcs_and_empty_nodes():
    sentence, notes = SHORT.copy(), Notes()
    dogs, modal, bark, _ = sentence.nodes
    id = sentence.insert_empty_node(bark, "bite", bark, "conj")
    dogs.add_secondary("nsubj", id)
    dogs.add_secondary("nsubj", modal)
    assert (id, dogs.deps, bark.deps) == ("3.1", "2:nsubj|3:nsubj|3.1:nsubj", "0:root")
    assert dogs.secondary == [("nsubj", modal), ("nsubj", "3.1")]
    assert is_valid(sentence)
    dogs.remove_secondary("nsubj", modal)
    sentence.remove_empty_node(id, notes=notes)
    assert (dogs.deps, notes.counts) == ("3:nsubj", {"arcs in DEPS removed with their heads": 1})


def test_a_sentence_is_split_and_joined():
    first, second = OWLS.split(13, notes=(notes := Notes()))
    assert text(first) == "The farmer's old owl can't hunt (not mice),"
    assert second.comments == ["# sent_id = owls-1-2", "# text = nor the cat rats."]
    assert (second.heads, second.labels[2]) == ([3, 3, 0, 3, 3], "root")
    assert notes.counts["words attached to a root, as their heads are in the other sentence"] == 2
    assert is_valid(first, second)
    joined = OWLS.join(BIRD, notes=notes)
    assert (joined.id, text(joined)) == (OWLS.id, f"{text(OWLS)} {text(BIRD)}")
    assert (word(joined, "flew").deps, word(joined, "that").deps) == ("8:parataxis", "20:ref")
    assert is_valid(joined)
    assert joined.split(len(OWLS), notes=notes)[1].rows == BIRD.rows


def test_text_without_spaces_gets_none():
    sentence = DependencyTree.fromstring("""
        # text = 我来了
        1 我 _ PRON _ _ 2 nsubj _ SpaceAfter=No
        2 来 _ VERB _ _ 0 root _ SpaceAfter=No
        3 了 _ AUX _ _ 2 aux _ SpaceAfter=No
    """)
    sentence.nodes[1].insert_before("也")
    assert text(sentence) == "我也来了"
    assert {each.misc for each in sentence.nodes} == {"SpaceAfter=No"}
