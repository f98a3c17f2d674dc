"""Inserting, moving, splitting, joining and building in phrase structure."""

import pytest
from helpers import DIALECTS, FIXTURES, parse, text_of

import treeconv
from treeconv import Notes, SentenceError, Tree, TreeconvError

PLAIN = "(S (NP (DT the) (NN dog)) (VP (VBD barked)))"
MOVED = "(S (NP-1 (N it)) (VP (V was) (VP (V seen) (NP (-NONE- *-1)))))"
EXPORT = """#BOS 7
Das\t--\tPDS\t--\tOA\t500
hat\t--\tVAFIN\t--\tHD\t501
er\t--\tPPER\t--\tSB\t501\tSB\t500
gesagt\t--\tVVPP\t--\tHD\t500
#500\t--\tVP\t--\tOC\t501
#501\t--\tS\t--\t--\t0
#EOS 7
"""


def find(tree, pattern):
    return next(treeconv.search(pattern, tree)).node


@pytest.mark.parametrize(
    ("index", "words"),
    [(0, "x the dog"), (1, "the x dog"), (-1, "the x dog"), (2, "the dog x"), (9, "the dog x")],
)
def test_an_index_counts_as_in_a_list(index, words):
    phrase = find(Tree(PLAIN), "NP")
    assert phrase.insert(index, "(JJ x)").parent == phrase
    assert phrase.text == words


def test_nodes_are_inserted_beside_others_and_stay_valid():
    tree = Tree(PLAIN)
    verb, noun = find(tree, "VBD"), find(tree, "NN")
    trace = verb.insert_after("(NP (-NONE- *))")
    verb.insert_before(Tree("( (ADVP (RB just)) )"))
    noun.insert_before(find(Tree("(X (JJ old))"), "JJ"))
    assert str(tree) == (
        "(S (NP (DT the) (JJ old) (NN dog)) (VP (ADVP (RB just)) (VBD barked) (NP (-NONE- *))))"
    )
    assert (noun.word, verb.word_positions, trace.children[0].kind) == ("dog", [4], "empty")


def test_a_copy_outlives_its_source():
    tree = Tree(PLAIN)
    for word in "abc":
        find(tree, "NP").insert(0, Tree(f"(JJ {word * 50})"))
    assert tree.words[:3] == ["c" * 50, "b" * 50, "a" * 50]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda t: find(t, "NN").insert(0, "(X y)"), "cannot have children"),
        (lambda t: t.root.insert_before("(X y)"), "root has no sisters"),
        (lambda t: find(t, "NP").insert("(X y)", 0), "index comes first"),
        (lambda t: find(t, "NP").insert(0, "dog"), "expected a tree"),
        (lambda t: find(t, "NP").insert(0, "( (A a) (B b) )"), "2 nodes beneath its root"),
        (lambda t: find(t, "S").move_to(find(t, "NP")), "beneath itself"),
        (lambda t: find(t, "VBD").move_before(find(t, "DT")), "left without children"),
        (lambda t: find(t, "DT").move_after(Tree(PLAIN).leaves[0]), "another tree"),
        (lambda t: find(t, "NP").split("a", "b"), "only a word"),
        (lambda t: find(t, "NN").split("a", ""), "none is empty"),
        (lambda t: find(t, "DT").join(find(t, "VBD")), "not the word after"),
        (lambda t: t.reorder([0, 0, 1]), "each of the leaves"),
        (lambda t: t.reorder([[], 1, 2]), "each of the leaves"),
        (lambda t: t.split(3), "without words"),
        (lambda t: t.root.coindex(find(t, "NP")), "can have no index"),
        (lambda t: find(t, "NP").remove_secondary("SB", find(t, "VP")), "no secondary edge"),
    ],
)
def test_a_refused_edit_changes_nothing(edit, cause):
    tree = Tree(PLAIN)
    with pytest.raises(TreeconvError, match=cause):
        edit(tree)
    assert tree == Tree(PLAIN)


def test_a_typed_index_joins_its_chain_unless_it_has_its_own():
    tree, notes = Tree(MOVED), Notes()
    find(tree, "V < was").insert_after("(NP (-NONE- *-1))")
    new = find(tree, "S").insert(2, "(S (NP-1 (N a)) (NP (-NONE- *T*-1)))", notes=notes)
    assert str(tree).count("*-1") == 2
    assert str(new) == "(S (NP-2 (N a)) (NP (-NONE- *T*-2)))"
    assert notes.counts == {"indices renumbered, as theirs was taken": 2}


def test_a_copy_links_to_nothing_that_its_original_did_not_link_to():
    tree, other, notes = Tree(MOVED), Tree(MOVED), Notes()
    top, trace, subject = find(tree, "S"), find(tree, "NP < -NONE-"), find(tree, "NP-1")
    assert str(top.insert(9, trace, notes=notes)) == "(NP (-NONE- *-1))"
    assert str(top.insert(9, subject, notes=notes)) == "(NP (N it))"
    assert str(top.insert(9, find(other, "NP < -NONE-"), notes=notes)) == "(NP (-NONE- *))"
    assert str(top.insert(9, other, notes=notes)) == MOVED.replace("-1", "-2")
    assert treeconv.check(tree) == []


def test_replacing_an_antecedent():
    tree, notes = Tree(MOVED), Notes()
    find(tree, "NP-1").replace("(NP-1 (N she))", notes=notes)
    assert (str(tree), notes.counts) == (MOVED.replace("N it", "N she"), {})
    find(tree, "NP-1").replace("(NP (N he))", notes=notes)
    assert str(tree) == MOVED.replace("N it", "N he").replace("-1", "")
    assert sum(notes.counts.values()) == 1


def test_a_part_that_replaces_its_whole_stays_the_same_node():
    tree = Tree("(S (NP (NP-1 (N a)) (PP (P b))) (VP (NP (-NONE- *-1))))")
    part = find(tree, "NP-1")
    assert part.parent.replace(part) == part
    assert str(tree) == "(S (NP-1 (N a)) (VP (NP (-NONE- *-1))))"


def test_coindexing_reuses_an_index_or_takes_a_free_one():
    tree = Tree(MOVED)
    subject, verb = find(tree, "NP-1"), find(tree, "V < was")
    first, second = (verb.insert_after("(NP (-NONE- *T*))").children[0] for _ in range(2))
    assert (subject.coindex(first), find(tree, "S").coindex(second)) == (1, 2)
    assert (first.word, second.word, find(tree, "@S").label) == ("*T*-1", "*T*-2", "S-2")
    subject.coindex(second, notes=(notes := Notes()))
    assert (second.word, find(tree, "@S").label, len(notes.counts)) == ("*T*-1", "S", 1)


def test_moves_take_the_words_along():
    tree = Tree(PLAIN)
    find(tree, "DT").move_after(find(tree, "VBD"))
    find(tree, "VP").move_to(find(tree, "S"), 0)
    assert str(tree) == "(S (VP (VBD barked) (DT the)) (NP (NN dog)))"
    tree.reorder([0, 2, 1])
    assert str(tree) == "(S (VP (VBD 0=barked) (DT 2=the)) (NP (NN 1=dog)))"
    tree.reorder(tree.leaves[::-1])
    assert tree.words == ["the", "dog", "barked"]


def test_edits_of_a_discontinuous_tree_in_export():
    (tree,) = parse(EXPORT)
    subject, phrase = find(tree, "PPER"), find(tree, "VP")
    phrase.insert(1, "(ADV-MO nie)")
    subject.remove_secondary("SB", phrase)
    subject.replace("(NP (ART-NK der) (NN-NK Mann))").add_secondary("SBP", phrase)
    assert text_of(tree, "export").replace("\t--", "").split("\n")[1:-2] == [
        *("Das\tPDS\tOA\t500", "hat\tVAFIN\tHD\t501", "der\tART\tNK\t502", "Mann\tNN\tNK\t502"),
        *("nie\tADV\tMO\t500", "gesagt\tVVPP\tHD\t500", "#500\tVP\tOC\t501", "#501\tS\t0"),
        "#502\tNP\tSB\t501\tSBP\t500",
    ]


@pytest.mark.parametrize("path", [DIALECTS / "12.xml", FIXTURES / "german.xml"])
def test_new_nodes_in_xml_have_ids_of_their_own(path):
    tree = next(treeconv.read(path))
    phrase = tree.leaves[0].parent
    phrase.insert(0, "(np (det de) (n man))").add_secondary("su", phrase.parent)
    tree.root.insert(0, phrase)
    text = text_of(tree, tree.format)
    ids = [part.partition('"')[0] for part in text.split(' id="')[1:]]
    assert len(ids) == len({*ids}) > len(tree.nodes) - 1
    assert parse(text)[0].words == tree.words


def test_a_string_is_read_in_the_dialect_of_its_new_tree():
    tree = Tree("( (IP (N hestur-hestur) (V kom-koma)) (ID a.1))")
    new = find(tree, "IP").insert(0, "(CP (C 0) (CODE {x}) (NP-SBJ *pro*))")
    assert [leaf.kind for leaf in new.children] == ["empty"] * 3
    assert parse(text_of(tree, "penn"))[0].words == tree.words
    with pytest.raises(SentenceError, match="only beneath the tag -NONE-"):
        parse(EXPORT)[0].root.insert(0, new)


def test_a_copy_within_a_treebank_keeps_what_its_dialect_holds():
    plain, annotated = parse("(S (N a))\n(S (N b (lemma c)))\n")
    plain.leaves[0].insert_after(annotated.leaves[0])
    assert text_of(plain, "penn") == "(S (N a) (N b (lemma c)))\n"


def test_splitting_and_joining_words_keeps_their_offsets():
    tree = Tree("(S (MD cannot) (NP (NN ice)) (NP (NN cream)))")
    tree._set_offsets([(0, 6), (7, 10), (11, 16)])
    modal, ice, cream = tree.leaves
    modal.split("can", "not")[1].category = "RB"
    ice.join(cream, "ice cream")
    assert str(tree) == "(S (MD can) (RB not) (NP (NN ice cream)))"
    assert tree.offsets == [(0, 3), (3, 6), (7, 16)]
    ice.insert_before("(X (-NONE- *))")
    assert tree.offsets
    ice.insert_before("(DT the)")
    assert tree.offsets is None


def test_joined_words_keep_a_joined_lemma():
    tree = Tree("( (IP (P a-á) (N b-bb) (V c-cc)) (ID a.1))")
    tree.leaves[0].join(tree.leaves[1])
    assert (tree.leaves[0].word, tree.leaves[0].lemma) == ("ab-á", "á")


def test_a_sentence_is_split_and_joined():
    text = "( (IP (IP (NP-1 (N a)) (. .)) (IP (NP-SBJ *T*-1) (V b))) (ID s.1))"
    first, second = Tree(text).split(2, notes=(notes := Notes()))
    assert str(first) == "( (IP (IP (NP (N a)) (. .))) (ID s.1) )"
    assert (str(second), second.id) == ("( (IP (IP (NP-SBJ *T*) (V b))) (ID s.1-2) )", "s.1-2")
    assert sum(notes.counts.values()) == 2
    joined = first.join(second, notes=notes)
    assert str(joined) == "( (IP (IP (NP (N a)) (. .))) (IP (IP (NP-SBJ *T*) (V b))) (ID s.1) )"
    twice = Tree(MOVED).join(Tree(MOVED), notes=notes)
    assert str(twice) == f"( {MOVED} {MOVED.replace('-1', '-2')} )"


def test_splitting_counts_the_secondary_edges_between_the_parts():
    (tree,), notes = parse(EXPORT), Notes()
    assert [part.words for part in tree.split(1, notes=notes)] == [["Das"], tree.words[1:]]
    assert notes.counts == {}
    tree.split(3, notes=notes)[0].join(tree, notes=Notes())
    tree.leaves[0].add_secondary("X", tree.insert_phrase("Y", tree.leaves[3]))
    tree.split(3, notes=notes)
    assert notes.counts == {"secondary edges removed between the parts": 1}


def test_a_tree_is_built_from_its_parts():
    subject = Tree("NP", Tree("DT", "the"), "(NN dog)")
    tree = Tree("S", [subject, find(Tree(PLAIN), "VP")])
    assert tree == Tree(PLAIN)
    assert str(Tree("ROOT", tree, Tree("-LRB-", "("))) == f"(ROOT {PLAIN} (-LRB- -LRB-))"
    assert Tree("NP-SBJ-1", Tree("-NONE-", "*")).root.children[0].function == "SBJ"
    with pytest.raises(TypeError, match="needs a tag of its own"):
        Tree("NP", "the", "dog")


def test_a_discontinuous_tree_is_built_from_spans():
    phrases = [("VP-OC", [0, 3]), ("S", range(4)), ("NP", [0]), ("N", [0])]
    tree = Tree.from_spans(["Das", "hat", "er", "gesagt"], ["P", "V", "P", "V"], phrases)
    assert str(tree) == "(S (VP-OC (NP (N (P 0=Das))) (V 3=gesagt)) (V 1=hat) (P 2=er))"
    assert str(parse(text_of(tree, None))[0]) == str(tree)
    assert parse(text_of(tree, "export"))[0].words == tree.words
    with pytest.raises(TreeconvError, match=r"B over \[1, 2\] crosses A"):
        Tree.from_spans(["a", "b", "c"], ["T"] * 3, [("A", [0, 1]), ("B", [1, 2])])
    with pytest.raises(TreeconvError, match="positions from 0 to 0"):
        Tree.from_spans(["a"], ["T"], [("A", [1])])
