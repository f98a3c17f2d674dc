"""Stripping, binarizing, attaching punctuation, and plain dependencies."""

import pytest
import strategies
from helpers import DIALECTS, FIXTURES, PHRASE_FORMATS, SHARED, needs_shared, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, Tree, TreeconvError

FLAT = "(S (ADVP (RB now)) (NP-SBJ-1 (DT the) (JJ big) (JJ old) (NN dog)) (VP (VBD ran)) (. .))"
UNARY = "(SBAR-TMP (S-TPC-NOM-1=2 (VP (VBG going) (RP up))))"
PATHS = [*sorted(DIALECTS.iterdir()), *(FIXTURES / n for n in ("german.xml", "german.export"))]
TREEBANKS = [p for p in PATHS if next(treeconv.read(p, notes=Notes())).format in PHRASE_FORMATS]
FLAGS = [[], ["--horizontal", "1", "--vertical", "2", "--collapse-unary"]]


def phrases(tree):
    return [f"{node.label}: {node.text}" for node in tree.nodes[:-1] if node.kind == "phrase"]


def test_strip():
    tree, notes = Tree("(S (NP-SBJ-1 (NN it)) (VP (VBD fell) (NP (-NONE- *-1))))"), Notes()
    assert str(treeconv.strip(tree, notes=notes)) == "(S (NP (NN it)) (VP (VBD fell)))"
    assert notes.counts["empty elements stripped"] == 1
    (some,) = treeconv.strip([tree], "functions", "indices", notes=notes)
    assert str(some) == "(S (NP (NN it)) (VP (VBD fell) (NP (-NONE- *))))"
    assert treeconv.strip(tree, ["functions", "indices"], notes=notes) == some
    with pytest.raises(TreeconvError, match="cannot strip 'traces'"):
        treeconv.strip([tree], "traces")


def test_the_head_takes_its_right_sisters_first():
    assert phrases(treeconv.binarize(Tree(FLAT))) == [
        *("ADVP: now", "NP|<NN,JJ>: old dog", "NP|<NN,JJ,JJ>: big old dog"),
        *("NP-SBJ-1: the big old dog", "VP: ran", "S|<VP,.>: ran ."),
        *("S|<VP,.,NP>: the big old dog ran .", "S: now the big old dog ran ."),
    ]


def test_markovization():
    labels = [node.label for node in treeconv.binarize(Tree(FLAT), horizontal=0).walk()]
    assert labels.count("S|<VP>") == labels.count("NP|<NN>") == 2
    found = phrases(treeconv.binarize(Tree(FLAT), horizontal=1, vertical=3))
    assert "S|<VP,NP>^<ROOT>: the big old dog ran ." in found
    assert "NP^<S,ROOT>-SBJ-1: the big old dog" in found


def test_unary_chains_keep_their_functions_and_indices():
    collapsed = treeconv.binarize(Tree(UNARY), collapse_unary=True)
    assert str(collapsed) == "(SBAR+S/TPC/NOM~1~~2+VP-TMP (VBG going) (RP up))"
    assert str(treeconv.unbinarize(Tree(str(collapsed)))) == UNARY


@pytest.mark.parametrize(
    "label",
    ["A+B", "A|<B>", "A^<B>", "A%2BB", "A-", "A=B", "A-1-SBJ", "A/B~1", "-A-", "A|B", "A--"],
)
def test_labels_that_look_like_ours_come_back(label):
    text = f"({label} ({label} ({label} (T a) (T b) (T c))) (T d) (T e))"
    for options in {}, {"vertical": 2, "collapse_unary": True}:
        once = Tree(str(treeconv.binarize(Tree(text), notes=Notes(), **options)))
        twice = Tree(str(treeconv.binarize(once, notes=Notes(), **options)))
        assert str(treeconv.unbinarize(Tree(str(treeconv.unbinarize(twice))))) == text


def check_through_files(cli, path, flags):
    expected = cli("convert", path).out
    binarized = cli("convert", path, "--binarize", *flags)
    assert binarized.code == 0, binarized.err
    for tree in parse(binarized.out, notes=Notes()):
        assert (
            max(len(node.children) for node in tree.nodes if node.parent and node.words) <= 2
            if len(tree)
            else True
        )
    restored = cli("convert", "-", "--unbinarize", stdin=binarized.out)
    assert restored.out == expected
    return binarized.out != expected


@pytest.mark.parametrize("path", TREEBANKS, ids=lambda path: path.name)
def test_every_dialect_comes_back_from_its_file(cli, path):
    assert [check_through_files(cli, path, flags) for flags in FLAGS][-1]


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("craft/dev.mrg", "alpino/dev.export", "alpino/xml", "pcc", "icepahc", "keyaki"),
        *("greynir/dev*", "sequoia/dev.mrg"),
    ],
)
def test_real_treebanks_come_back(cli, name):
    (found,) = (SHARED / "corpora").glob(name)
    paths = sorted(found.rglob("*.[xp][ms][ld]"))[:40] if found.is_dir() else [found]
    assert sum(check_through_files(cli, path, FLAGS[1]) for path in paths) > len(paths) / 2


@pytest.mark.sanitize
@given(strategies.trees(), st.sampled_from(["tiger", "export", "alpino"]), st.booleans())
def test_any_tree_comes_back(tree, format, collapses):
    (tree,) = parse(text_of(tree, format), notes=Notes())
    options = {"collapse_unary": collapses, "vertical": 1 + collapses, "notes": Notes()}
    binarized = treeconv.binarize(tree, **options)
    assert max(len(node.children) for node in binarized.nodes) <= 2
    assert treeconv.unbinarize(binarized) == tree
    (read,) = parse(text_of(binarized, format), notes=Notes())
    assert text_of(treeconv.unbinarize(read), format) == text_of(tree, format)


def test_a_parsers_tree_is_unbinarized_whatever_it_holds():
    tree = Tree("(S|<X> (NP|<A,B>^<S> (A a)) (X+ (B b)) (+Y (C c)) (Z|<> ))")
    assert treeconv.unbinarize(tree).words == ["a", "b", "c"]
    assert [node.category for node in treeconv.unbinarize(tree).root.children][:2] == ["A", "X"]


def test_an_edit_voids_the_record():
    tree, notes = next(treeconv.read(DIALECTS / "three.export")), Notes()
    binarized = treeconv.binarize(tree)
    binarized.leaves[-1].delete()
    assert treeconv.unbinarize(binarized, notes=notes).words == tree.words[:-1]
    assert [*notes.counts] == [
        "trees changed since binarizing, whose node ids and order are not restored"
    ]


def test_punctuation_joins_the_lowest_phrase_around_it():
    tree = Tree(
        '(ROOT ($. 0=") (S (NP (N 1=a) (N 3=b)) (V 5=c)) ($, 2=,) ($, 4=,) (X 6=d) ($. 7=.))'
    )
    notes = Notes()
    assert str(treeconv.attach_punctuation(tree, notes=notes)) == (
        '(ROOT (S ($. ") (NP (N a) ($, ,) (N b)) ($, ,) (V c)) (X d) ($. .))'
    )
    assert notes.counts == {"punctuation marks moved from the root into the tree": 3}


def test_attached_punctuation_leaves_the_real_gaps(cli):
    path = FIXTURES / "german.export"
    trees = parse(cli("convert", path, "--attach-punctuation").out)
    assert {len(tree.root.children) for tree in trees} == {1}
    assert treeconv.evaluate(path, trees).function_f1 == 100


def test_plain_dependencies(cli):
    result = cli("convert", "-", "--plain", stdin=f"{FLAT}\n(S (-NONE- *))")
    (sentence,) = parse(result.out)
    assert sentence.heads == [6, 5, 5, 5, 6, 0, 6]
    assert sentence.labels == ["ADVP", "DT", "JJ", "JJ", "SBJ", "root", "."]
    assert sentence.comments == ["# sent_id = 1", "# text = now the big old dog ran ."]
    assert "lossy" in result.err
    assert "sentences without words dropped" in result.err
    assert sentence.rows == treeconv.plain(Tree(FLAT)).rows
    assert "plain dependencies" in cli("convert", "-", "--to", "penn", stdin=result.out).err


@pytest.mark.parametrize("path", TREEBANKS, ids=lambda path: path.name)
def test_plain_dependencies_are_valid_trees_with_the_encodings_heads(cli, path):
    sentences = parse(cli("convert", path, "--to", "conllu", "--plain").out)
    assert treeconv.validate(sentences).problems == []
    encoded = treeconv.encode(path, scheme="ordered", notes=Notes())
    assert [sentence.heads for sentence in sentences] == [sentence.heads for sentence in encoded]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--horizontal 1", "need --binarize"),
        ("--binarize --unbinarize", "cannot go with"),
        ("--binarize --vertical 0", "from 1"),
        ("--plain --to penn", "writes dependencies"),
    ],
)
def test_flags_that_make_no_sense(cli, flags, message):
    result = cli("convert", FIXTURES / "english.mrg", *flags.split())
    assert (result.code, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize("markov", [{}, {"horzMarkov": 1, "vertMarkov": 1, "factor": "left"}])
@pytest.mark.parametrize("collapse", [None, {}, {"collapsePOS": True}])
def test_what_nltk_has_binarized_is_undone(markov, collapse):
    originals = [*treeconv.strip(FIXTURES / "english.mrg", "empties", notes=Notes())][:60]
    binary = [treeconv.to_nltk(tree) for tree in originals]
    for tree in binary:
        tree.set_label("ROOT")
        if collapse is not None:
            tree.collapse_unary(**collapse)
        tree.chomsky_normal_form(**markov)
    restored = treeconv.unbinarize(parse("\n".join(tree.pformat(10**6) for tree in binary)))
    assert [str(t.root.children[0]) for t in restored] == [
        str(t.root.children[0]) for t in originals
    ]


def test_marks_of_another_binarization_are_reported(cli):
    result = cli("convert", "-", "--unbinarize", stdin="(S (@S (A a) (B b)) (NP^S (C c)))")
    assert "marks of another binarization (@NP, NP^S): 2" in result.err
