"""Edits of phrase structure keep all else, and what is written says them or counts their loss."""

import io
import random
import sys

import pytest
import strategies
from edits import edit_tree, facts
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, Tree, TreeconvError
from treeconv.trees import editing

TEXT = "(S (NP-SBJ-1 (DT the) (NN dog)) (VP (VBD ran) (NP (-NONE- *-1)) (ADVP (RB away))) (. .))"
PATHS = [*sorted(DIALECTS.iterdir()), *(FIXTURES / n for n in ("german.xml", "johan.export"))]
TREEBANKS = [p for p in PATHS if next(treeconv.read(p, notes=Notes())).format in PHRASE_FORMATS]


def find(tree, label):
    return next(node for node in tree.walk() if label in (node.label, node.word))


def test_relabelling():
    tree = Tree(TEXT)
    find(tree, "NP-SBJ-1").function = ""
    find(tree, "ADVP").label = "PP-DIR-TMP=2"
    find(tree, "dog").word, find(tree, "ran").category = "cat (old)", "VBN"
    assert (find(tree, "away").parent.function, find(tree, "away").parent.index) == (
        "DIR-TMP",
        "=2",
    )
    assert str(tree) == (
        "(S (NP-1 (DT the) (NN cat -LRB-old-RRB-)) "
        "(VP (VBN ran) (NP (-NONE- *-1)) (PP-DIR-TMP=2 (RB away))) (. .))"
    )


def test_a_word_becomes_an_empty_element_and_back():
    tree = Tree(TEXT)
    find(tree, "the").category = "-NONE-"
    find(tree, "*-1").category = "PRP"
    assert (tree.words, len(tree)) == (["dog", "ran", "*-1", "away", "."], 5)


def test_structural_edits_leave_other_nodes_valid():
    tree = Tree(TEXT)
    adverb, verbs, trace = find(tree, "ADVP"), find(tree, "VP"), find(tree, "*-1")
    held = {adverb}
    trace.delete(notes=Notes())
    assert str(verbs) == "(VP (VBD ran) (ADVP (RB away)))"
    adverb.parent = verbs.parent
    new = tree.insert_phrase("X-FN", [verbs, adverb])
    verbs.splice_out()
    assert str(tree) == "(S (NP-SBJ (DT the) (NN dog)) (X-FN (VBD ran) (ADVP (RB away))) (. .))"
    assert (new.children[1] in held, trace.is_removed, new.is_removed) == (True, True, False)
    with pytest.raises(TreeconvError, match="has been removed"):
        verbs.category = "Y"


def test_a_loop_may_delete():
    tree = Tree(TEXT)
    for node in tree.walk():
        if node.category == "NP":
            node.delete()
    assert str(tree) == "(S (VP (VBD ran) (ADVP (RB away))) (. .))"


def test_edits_make_and_close_gaps():
    tree = Tree(TEXT)
    new = tree.insert_phrase("X", [find(tree, "NP-SBJ-1"), find(tree, ".")])
    assert (new.words, tree.is_continuous) == (["the", "dog", "."], False)
    with pytest.raises(TreeconvError, match="discontinuous"):
        text_of(tree, "penn")
    find(tree, "VP").reattach(new)
    assert tree.is_continuous


def test_copies_and_encodings_are_not_touched():
    tree = Tree(TEXT)
    other, encoded = tree.copy(), treeconv.encode(tree)
    assert tree.root.head.word == "ran"
    find(tree, "VP").delete()
    find(tree, "dog").word = "cat"
    assert str(other) == str(treeconv.decode(encoded)) == TEXT
    assert tree.root.head.word == "cat"


REFUSED = {
    "beneath itself": lambda t: find(t, "VP").reattach(find(t, "ADVP")),
    "cannot go beneath": lambda t: t.root.reattach(find(t, "VP")),
    "cannot have children": lambda t: find(t, "ADVP").reattach(find(t, "dog")),
    "left without children": lambda t: find(t, "away").reattach(find(t, "VP")),
    "another tree": lambda t: find(t, "ADVP").reattach(find(t.copy(), "S")),
    "expected a Node": lambda t: setattr(find(t, "VP"), "parent", None),
    "nothing would be left": lambda t: find(t, "S").delete(),
    "a leaf cannot": lambda t: find(t, "dog").splice_out(),
    "the root cannot": lambda t: t.root.splice_out(),
    "of one parent": lambda t: t.insert_phrase("X", [find(t, "dog"), find(t, "ran")]),
    "one or more": lambda t: t.insert_phrase("X", []),
    "needs a category": lambda t: t.insert_phrase("", find(t, "dog")),
    "cannot be empty": lambda t: setattr(find(t, "VP"), "label", ""),
    "no word of its own": lambda t: setattr(find(t, "VP"), "word", "x"),
    "an index looks like": lambda t: setattr(find(t, "VP"), "index", "1"),
    "only a wrapper": lambda t: setattr(t.root, "category", "S"),
    "must be a string": lambda t: setattr(find(t, "VP"), "category", 5),
    "one line": lambda t: setattr(t, "id", "a\nb"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_an_edit_that_would_break_the_tree_changes_nothing(message):
    tree = Tree(TEXT)
    with pytest.raises(TreeconvError, match=message):
        REFUSED[message](tree)
    assert tree == Tree(TEXT)


def test_secondary_edges_stay_unless_their_node_goes():
    tree = next(treeconv.read(DIALECTS / "three.export"))
    find(tree, "ja").delete()
    assert [(f, p.category) for f, p in find(tree, "geredet").secondary] == [("OC", "S")]
    assert "#501\tVP\t--\tOC\t500\n#500\tS" in text_of(tree, "export")
    with pytest.warns(UserWarning, match="secondary edges removed with their nodes: 1"):
        find(tree, "S").splice_out()
    assert find(tree, "geredet").secondary == []


def written_and_read(sentences, notes):
    text = text_of(sentences, sentences[0].format, notes)
    return list(treeconv.read(io.StringIO(text), notes=Notes()))


LOSSES = {
    "function": "functions of single words dropped",
    "lemma": "lemmas dropped",
    "morph": "morphology values dropped",
    "index": "co-indices dropped",
    "id": "sentence ids dropped",
}


@pytest.mark.parametrize("path", TREEBANKS, ids=lambda path: path.name)
@pytest.mark.parametrize("field", ["category", "function", "word", "lemma", "morph", "index", "id"])
def test_no_assignment_is_lost_in_silence(path, field):
    originals = list(treeconv.read(path, notes=Notes()))[:3]
    value = {"index": "-77", "id": "77"}.get(field, "Qq")
    tried = 0
    for number, original in enumerate(originals):
        for place, node in enumerate([original] if field == "id" else original.nodes[:-1]):
            if field != "id" and (
                not node.words or node.kind == {"word": "phrase", "index": "word"}.get(field)
            ):
                continue
            sentences, notes = [sentence.copy() for sentence in originals], Notes()
            tree = sentences[number]
            setattr(tree if field == "id" else tree.nodes[place], field, value)
            read = written_and_read(sentences, notes)[number]
            seen = read.id if field == "id" else getattr(read.nodes[place], field)
            losses = [
                n for what, n in notes.counts.items() if what.startswith(LOSSES.get(field, "?"))
            ]
            assert losses == ([] if seen == value else [1]), (number, node, seen)
            tried += 1
    assert tried


@pytest.mark.sanitize
@given(strategies.trees(), st.integers(0, 1000))
def test_any_edits_leave_a_sound_tree(tree, seed):
    rng, nodes = random.Random(seed), tree.nodes
    values = [(node.kind, node.category) for node in nodes]
    for _ in range(6):
        edit_tree(tree, rng, values=False)
    assert {*tree.leaves} == {node for node in tree.nodes[:-1] if not node.children}
    for node, was in zip(nodes, values, strict=True):
        assert node.is_removed or (node.kind, node.category) == was
    assert facts(parse(text_of(tree, "tiger"))[0]) == facts(tree)


def test_a_new_id_goes_where_a_bracket_file_has_it():
    numbered, historical = Tree("15\t(S (N a))"), Tree("( (IP (N a)) (ID old.1))")
    numbered.id = historical.id = "x"
    assert text_of(numbered, "penn") == "x\t(S (N a))\n"
    assert str(historical) == "( (IP (N a)) (ID x) )"


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda t: find(t, "NP-SBJ-1").delete(), "(S (VP (VBD ran) (NP (-NONE- *))"),
        (lambda t: find(t, "NP-SBJ-1").splice_out(),
         "(S (DT the) (NN dog) (VP (VBD ran) (NP (-NONE- *))"),
        (lambda t: find(t, "*-1").delete(), "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD ran) (ADVP"),
        (lambda t: setattr(find(t, "NP-SBJ-1"), "label", "NP"),
         "(NN dog)) (VP (VBD ran) (NP (-NONE- *))"),
        (lambda t: setattr(find(t, "NP-SBJ-1"), "index", "-7"), "(VBD ran) (NP (-NONE- *-7))"),
    ],
)  # fmt: skip
def test_indices_follow_an_edit(edit, expected):
    tree = Tree(TEXT)
    with pytest.warns(UserWarning, match="^indices re.*: 1$"):
        edit(tree)
    assert expected in str(tree)


def test_an_index_can_move_in_two_steps():
    tree = Tree(TEXT)
    find(tree, "NP-SBJ-1").splice_out(notes=Notes())
    tree.insert_phrase("NP-1", find(tree, "dog"))
    assert str(tree).startswith("(S (DT the) (NP-1 (NN dog)) (VP (VBD ran) (NP (-NONE- *-1))")


def test_a_chain_keeps_its_index_while_it_links_something():
    tree = Tree("(S (NP-1 (N a)) (NP-1 (-NONE- *T*)) (NP-1 (-NONE- *PRO*)) (X-2 b) (Y-2 c))")
    tree.leaves[-1].delete()  # tags that end in one number are no chain
    without_trace, without_antecedent = tree.copy(), tree.copy()
    without_trace.leaves[1].delete()
    without_antecedent.leaves[0].delete(notes=Notes())
    assert str(without_trace) == "(S (NP-1 (N a)) (NP-1 (-NONE- *PRO*)) (X-2 b))"
    assert str(without_antecedent) == "(S (NP (-NONE- *T*)) (NP (-NONE- *PRO*)) (X-2 b))"


HISTORICAL = "( (IP-MAT (NP-SBJ *pro*) (VBDI sat-sit) (ADV well-fed-well-feed)) (ID T,.1))"


def test_a_bare_trace_has_a_category_and_a_function():
    tree = Tree(HISTORICAL)
    trace = tree.leaves[0]
    assert (trace.category, trace.function, trace.label) == ("NP", "SBJ", "NP-SBJ")
    trace.function, trace.index = "OB1", "-2"
    assert (str(trace), trace.kind) == ("(NP-OB1-2 *pro*)", "empty")
    assert treeconv.decode(treeconv.encode(tree)).leaves[0].function == "OB1"


def test_a_bare_trace_becomes_a_word_and_back():
    tree = Tree(HISTORICAL)
    tree.leaves[0].word = "he"
    assert tree.words[0] == parse(text_of(tree, "export"))[0].words[0] == "he"
    tree.leaves[0].word = "*con*"
    assert (len(tree), tree.leaves[0].function) == (2, "SBJ")


def test_a_lemma_that_is_joined_to_its_word():
    tree = Tree(HISTORICAL)
    assert [leaf.lemma for leaf in tree.leaves] == ["", "sit", "well-feed", ""]
    tree.leaves[1].lemma = "set"
    assert parse(text_of(tree, "penn"))[0].words == ["sat-set", "well-fed-well-feed"]
    assert Tree("(NP (JJ well-fed) (NN x-ray))").leaves[0].lemma == ""


def test_metadata_stays_where_a_reader_knows_it():
    tree = Tree(HISTORICAL)
    with pytest.raises(TreeconvError, match=r"ID …. is metadata"):
        tree.insert_phrase("CP", tree.root.children)
    with pytest.raises(TreeconvError, match="can have no lemma"):
        tree.leaves[-1].lemma = "x"
    tree.leaves[-1].word = "T,.2"
    assert tree.id == "T,.2"
    tree.leaves[-1].delete()
    assert tree.id is None


def test_a_bar_in_a_lemma_among_features():
    tree = next(treeconv.read(DIALECTS / "features.mrg"))
    tree.leaves[0].lemma = "a|b"
    assert parse(text_of(tree, "penn")) == [tree]


def test_brackets_that_would_read_as_another_tree_are_not_written(tmp_path):
    (path := tmp_path / "tb.mrg").write_text("(S (NP (N a)) (V b))\n")
    (tree,) = treeconv.read(path)
    tree.root.children[0].category = "ROOT"
    with pytest.raises(treeconv.InputError, match="line 1, sentence 1: the edited tree would not"):
        treeconv.write(tree, path)
    assert path.read_text() == "(S (NP (N a)) (V b))\n"


def test_a_label_that_is_assigned_to_itself_stays():
    tree = Tree("#BOS 1\na\t--\tA-B\t--\tNK\t0\n#EOS 1")
    (word,) = tree.leaves
    word.label = word.label
    assert (word.category, word.function) == ("A-B", "NK")
    word.label = "A-B-HD"
    assert (word.category, word.function) == ("A-B", "HD")


def test_what_xml_says_of_the_nodes_follows():
    tiger = next(treeconv.read(DIALECTS / "extras.xml"))
    find(tiger, "S").splice_out(notes=Notes())
    find(tiger, "good").delete()
    written = text_of(tiger, "tiger")
    assert ("<match" in written, 'discontinuous="false"' in written) == (False, True)
    text = (DIALECTS / "12.xml").read_text().replace("<sentence>", '<sentence by="me">')
    alpino = Tree(text)
    find(alpino, "inf-vc").delete(notes=Notes())
    written = text_of(alpino, "alpino")
    assert ("index=" in written, '<sentence by="me">wil zij .<' in written) == (False, True)


def test_a_compiled_edit_runs_no_python_code():
    """Python code would let another thread copy the tree while it is half changed."""
    tree = next(treeconv.read(FIXTURES / "german.xml"))
    sisters, called = tree.root.children[0].children[:2], []
    sys.setprofile(lambda frame, event, _: event == "call" and called.append(frame.f_code))
    try:
        editing.splice_out(editing.insert_phrase(tree, sisters))
    finally:
        sys.setprofile(None)
    assert called == []
