"""Edits of phrase structure keep all else, and what is written says them or counts their loss."""

import io
import random

import pytest
import strategies
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, Tree, TreeconvError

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
    trace.delete()
    assert str(verbs) == "(VP (VBD ran) (ADVP (RB away)))"
    adverb.parent = verbs.parent
    new = tree.insert_phrase("X-FN", [verbs, adverb])
    verbs.splice_out()
    assert str(tree) == "(S (NP-SBJ-1 (DT the) (NN dog)) (X-FN (VBD ran) (ADVP (RB away))) (. .))"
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


def facts(tree):
    """All that an edit could change, but for ids."""
    place = {node: i for i, node in enumerate(tree.nodes)}
    return [
        (
            *(node.label if node.parent else "", node.word, node.lemma, node.morph),
            *(place.get(node.parent), node.positions),
            sorted((function, place[parent]) for function, parent in node.secondary),
        )
        for node in tree.nodes
    ]


def written_and_read(sentences, notes):
    text = text_of(sentences, sentences[0].format, notes)
    return list(treeconv.read(io.StringIO(text), notes=Notes()))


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
            sentences, notes = [own.copy() for own in originals], Notes()
            tree = sentences[number]
            setattr(tree if field == "id" else tree.nodes[place], field, value)
            read = written_and_read(sentences, notes)[number]
            seen = read.id if field == "id" else getattr(read.nodes[place], field)
            assert value in (seen, seen and seen.strip()) or notes.counts, (number, node)
            tried += 1
    assert tried


def edit_by_chance(tree, rng):
    node, other = rng.choice(tree.nodes), rng.choice(tree.nodes)
    sisters = node.parent.children if node.parent else []
    edits = [
        lambda: node.delete(notes=Notes()),
        lambda: node.splice_out(notes=Notes()),
        lambda: node.reattach(other),
        lambda: tree.insert_phrase("NEW", rng.sample(sisters, rng.randint(0, len(sisters)))),
    ]
    before = tree.copy()
    try:
        rng.choice(edits)()
    except TreeconvError:
        assert tree == before


@pytest.mark.parametrize("path", TREEBANKS, ids=lambda path: path.name)
def test_edited_trees_come_back_from_their_own_format(path):
    rng, checked = random.Random(1), 0
    for original in list(treeconv.read(path, notes=Notes()))[:5] * 12:
        tree = original.copy()
        for _ in range(3):
            edit_by_chance(tree, rng)
        assert facts(treeconv.decode(treeconv.encode(tree))) == facts(tree)
        if tree.format not in ("penn", "discbracket") and len(tree):
            assert facts(written_and_read([tree], Notes())[0]) == facts(tree)
        checked += tree != original
    assert checked > 5


@pytest.mark.sanitize
@given(strategies.trees(), st.integers(0, 1000))
def test_any_edits_leave_a_sound_tree(tree, seed):
    rng, leaves, nodes = random.Random(seed), tree.leaves, tree.nodes
    labels = [node.label for node in nodes]
    for _ in range(6):
        edit_by_chance(tree, rng)
    assert [leaf for leaf in leaves if not leaf.is_removed] == tree.leaves
    assert all(
        node.is_removed or node.label == was for node, was in zip(nodes, labels, strict=True)
    )
    assert facts(parse(text_of(tree, "tiger"))[0]) == facts(tree)


def test_a_new_id_goes_where_a_bracket_file_has_it():
    numbered, historical = Tree("15\t(S (N a))"), Tree("( (IP (N a)) (ID old.1))")
    numbered.id = historical.id = "x"
    assert text_of(numbered, "penn") == "x\t(S (N a))\n"
    assert str(historical) == "( (IP (N a)) (ID x) )"
