"""Trees from strings, what their nodes tell, and copies and pickles of all that users hold."""

import copy
import json
import multiprocessing
import pickle

import pytest
import strategies
from helpers import DIALECTS, FIXTURES, SHARED, needs_shared, text_of
from hypothesis import given

import treeconv
from treeconv import DependencyTree, InputError, Notes, Tree, TreeconvError

TRACED = (
    "( (S (NP-SBJ-1 (DT the) (NN dog)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) "
    "(VP (TO to) (VP (VB bark))))) (. .)) )"
)
GAPPED = "(S (VP (PROAV 0=Darüber) (VVPP 2=geredet)) (VAFIN 1=wird))"
SAMPLES = sorted(DIALECTS.iterdir())


def test_a_tree_from_a_string():
    tree = Tree.fromstring(TRACED)
    assert (str(tree), tree.words) == (TRACED, ["the", "dog", "tried", "to", "bark", "."])
    assert Tree(TRACED) == tree == Tree.fromstring(TRACED.replace(" (VP", "\n    (VP"))
    assert not Tree.fromstring(GAPPED).is_continuous
    assert Tree.fromstring((FIXTURES / "johan.export").read_text()).words[0] == "Johan"
    assert len(Tree()) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a tree"),
        ("the dog", "expected a tree"),
        ("(S (N a)", "lacks a closing bracket"),
        ("(S (N a)) (S (N b))", "expected one sentence, found 2"),
        ("1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n", "DependencyTree.fromstring"),
        (b"(S (N a))", "expected a string, not bytes"),
    ],
)
def test_a_string_that_is_not_one_tree(text, message):
    for make in Tree, Tree.fromstring:
        with pytest.raises(TreeconvError, match=message):
            make(text)


def test_dependencies_from_a_string_that_was_typed():
    sentence = DependencyTree.fromstring(
        """
        # sent_id = a b
        1 Dogs dog  NOUN NNS Number=Plur 2 nsubj _ _
        2 bark bark VERB VBP _           0 root  _ _
        """
    )
    assert (sentence.id, sentence.heads) == ("a b", [2, 0])
    assert DependencyTree.fromstring(str(sentence)) == sentence
    with pytest.raises(TreeconvError, match=r"which Tree\.fromstring reads"):
        DependencyTree.fromstring(TRACED)
    with pytest.raises(InputError, match="line 1"):
        DependencyTree.fromstring("1 Dogs dog")


def test_words_and_their_positions_pass_over_traces():
    tree = Tree(TRACED)
    clause = [node for node in tree.walk() if node.category == "S"][1]
    assert (clause.positions, clause.word_positions) == ([3, 4, 5], [3, 4])
    assert (clause.words, clause.text) == (["to", "bark"], "to bark")
    assert str(clause) == "(S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB bark))))"
    assert [node.label for node in clause.ancestors] == ["VP", "S", ""]
    assert (clause.children[0].words, clause.children[0].head) == ([], None)


def test_a_phrase_with_a_gap():
    phrase = Tree(GAPPED).root.children[0].children[0]
    assert (phrase.word_positions, phrase.text) == ([0, 2], "Darüber geredet")
    assert not phrase.is_continuous
    assert str(phrase) == "(VP (PROAV Darüber) (VVPP geredet))"


def test_heads_follow_the_rules():
    tree = Tree(TRACED)
    top = tree.root.children[0]
    assert (tree.root.head.word, top.head_child.label) == ("tried", "VP")
    assert top.children[0].head.word == "dog"
    assert tree.leaves[0].head == tree.leaves[0]
    with pytest.raises(AttributeError, match="head rules"):
        top.head = tree.leaves[0]


def test_heads_by_the_users_rules(tmp_path):
    (tmp_path / "left").write_text("* left\n")
    assert Tree(TRACED).root.head_by(tmp_path / "left").word == "the"


@pytest.mark.parametrize("name", ["english.mrg", "german.export"])
def test_heads_are_those_of_the_encoding(name):
    for tree in list(treeconv.read(FIXTURES / name))[:40]:
        heads = treeconv.encode(tree).heads
        for node in tree.nodes[:-1]:
            if node.head and node.parent != tree.root and node.parent.head != node.head:
                (head_position,), (above,) = (
                    node.head.word_positions,
                    node.parent.head.word_positions,
                )
                assert heads[head_position] == above + 1


def test_decoded_trees_get_the_rules_that_suit_them(tmp_path):
    path = FIXTURES / "german.export"
    treeconv.write(path, tmp_path / "encoded.conllu")
    again = treeconv.encode(treeconv.decode(tmp_path / "encoded.conllu"))
    assert [sentence.heads for sentence in again] == [
        sentence.heads for sentence in treeconv.encode(path)
    ]


def test_a_parse_has_its_models_heads(tmp_path):
    (tmp_path / "left").write_text("* left\n")
    trees = list(treeconv.read(FIXTURES / "english.mrg"))[:60]
    model = treeconv.train(trees, heads=tmp_path / "left", epochs=1, notes=Notes())
    parse = model.parse_sentence("the dog saw her .")
    assert parse.root.head.word == pickle.loads(pickle.dumps(parse)).root.head.word == "the"


@needs_shared
def test_each_node_of_craft_gives_its_own_words():
    for tree in list(treeconv.read(SHARED / "corpora/craft/dev.mrg"))[:300]:
        words = tree.words
        for node in tree.nodes:
            overt = [leaf.word for leaf in node.walk() if leaf.kind == "word"]
            assert [words[i] for i in node.word_positions] == node.words == overt


def test_a_very_deep_tree_is_walked_and_pickled():
    tree = Tree("(A " * 20_000 + "(N a)" + ")" * 20_000)
    assert sum(1 for _ in tree.walk()) == 20_002
    assert pickle.loads(pickle.dumps(tree)).root.head.word == "a"


def test_a_long_chain_of_copies_is_freed_without_recursion():
    for sentence in Tree("(N a)"), DependencyTree(["a"]):
        for _ in range(50_000):
            sentence = sentence.copy()
        assert sentence.words == ["a"]


def test_dask_holds_sentences():
    import dask.bag

    trees = list(treeconv.read(FIXTURES / "german.export"))[:9]
    bag = dask.bag.from_sequence(trees, npartitions=3).map(treeconv.encode).map(treeconv.decode)
    assert bag.compute(scheduler="sync") == trees


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_sentences_that_travel_one_by_one_are_written_the_same(path):
    sentences = list(treeconv.read(path, notes=Notes()))
    format, expected = sentences[0].format, text_of(sentences, sentences[0].format)
    pickles = [pickle.dumps(sentence) for sentence in sentences]
    for copier in copy.copy, copy.deepcopy:
        assert text_of(map(copier, sentences), format) == expected
    del sentences  # as in another process, which has nothing of the file
    returned = [pickle.loads(data) for data in pickles]
    assert text_of(returned, format) == expected
    assert returned == list(treeconv.read(path, notes=Notes()))
    assert returned[0].file == str(path)


@pytest.mark.sanitize
@given(strategies.trees())
def test_any_tree_survives_pickle(tree):
    node, returned = pickle.loads(pickle.dumps((tree.nodes[0], tree)))
    assert returned == tree
    assert node == returned.nodes[0]


def test_other_processes_encode_by_the_treebanks_rules():
    trees = list(treeconv.read(FIXTURES / "german.export"))[:30]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        encoded = pool.map(treeconv.encode, trees, 1)
    assert [sentence.labels for sentence in encoded] == [
        sentence.labels for sentence in treeconv.encode(trees)
    ]
    assert len(pickle.dumps(trees[0])) < 5000


def test_results_pickle_and_copy(models):
    model, path = treeconv.load(models["english.mrg"]), FIXTURES / "english.mrg"
    (sentence,) = model.parse_text("She saw a dog.")
    results = [
        *(model.nbest("she saw a dog .", 2), treeconv.evaluate(path, path), sentence),
        *(treeconv.roundtrip(FIXTURES / "johan.export"), treeconv.stats(path)),
    ]
    for returned in pickle.loads(pickle.dumps(results)), copy.deepcopy(results):
        assert returned == results
        assert (returned[1].f1, returned[2].offsets) == (100, sentence.offsets)


def test_a_list_that_is_kept_is_the_programs_own():
    tree = Tree(TRACED)
    words = tree.words
    words[0] = "a"
    words.append("!")
    words.sort()
    assert (isinstance(words, list), len(words), tree.words[0]) == (True, 7, "the")
    assert json.dumps(tree.tags[:1] + tree.tags[1:2]) == '["DT", "NN"]'
    assert type(pickle.loads(pickle.dumps(tree.words))) is list


def test_lists_are_plain_copies():
    tree, sentence = Tree(TRACED), DependencyTree(["a", "b"], None, [2, 0])
    lists = {
        tree: ("words", "tags", "leaves", "nodes"),
        tree.root: ("children", "ancestors", "positions", "word_positions", "words", "secondary"),
        sentence: ("words", "tags", "heads", "labels", "nodes", "comments", "rows"),
        sentence.root: ("children", "ancestors", "word_positions", "words"),
    }
    for target, names in lists.items():
        for name in names:
            before = getattr(target, name)
            getattr(target, name).append(None)
            assert (type(before), getattr(target, name)) == (list, before)


def test_nodes_of_different_trees_hash_apart():
    trees, sentences = [Tree(TRACED) for _ in range(50)], [DependencyTree(["a", "b"])] * 50
    nodes = [node for each in (*trees, *map(copy.copy, sentences)) for node in each.nodes]
    assert len({*map(hash, nodes)}) > 0.95 * len(nodes)


def test_what_cannot_be_assigned_is_refused():
    tree, sentence = Tree(TRACED), DependencyTree(["a", "b"], None, [2, 0])
    for target in tree, tree.root, sentence, sentence.nodes[0]:
        for name in "words", "no_such_field":
            with pytest.raises(AttributeError):
                setattr(target, name, ["a"])
