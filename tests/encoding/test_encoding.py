import re

import conllu
import pytest
from helpers import DIALECTS, FIXTURES, bare, conllu_of, parse, structure, text_of
from hypothesis import given
from hypothesis import strategies as st
from strategies import trees

import treeconv
from treeconv import Notes
from treeconv.jobs.differences import difference

schemes = pytest.mark.parametrize("scheme", ["spine", "ordered"])


def encoded_text(sentences, **options):
    return text_of(treeconv.encode(sentences, **options), "conllu")


def decoded(text, format=None, notes=None):
    return list(treeconv.decode(parse(text, "conllu"), format=format, notes=notes or Notes()))


def test_the_example_of_halls_thesis():
    (tree,) = treeconv.read(FIXTURES / "johan.export")
    encoded = treeconv.encode(tree)
    assert encoded.heads == [2, 0, 2]
    assert encoded.labels == ["SUB/-/NP/1", "-/HD|HD/VP|S/0", "OBJ/-/NP/0"]
    assert difference(tree, treeconv.decode(encoded)) is None


def test_the_same_example_in_the_ordered_scheme():
    encoded = treeconv.encode(next(treeconv.read(FIXTURES / "johan.export")), scheme="ordered")
    assert encoded.labels == ["SUB/S#2/HD/NP", "root", "OBJ/VP#1/HD/NP"]


@schemes
@given(tree=trees(), heads=st.sampled_from(["auto", "penn", "yamada", "negra", "alpino"]))
def test_a_random_tree_survives(scheme, tree, heads):
    text = encoded_text([tree], scheme=scheme, heads=heads)
    assert [difference(tree, back) for back in decoded(text)] == [None]


@schemes
@given(tree=trees())
def test_heads_and_labels_alone_carry_the_tree(scheme, tree):
    if len(tree) > (scheme == "ordered") and "_" not in tree.tags:
        notes = Notes()
        (back,) = decoded(bare(encoded_text([tree], scheme=scheme)), notes=notes)
        assert structure(back) == structure(tree)
        assert not notes.counts


@schemes
@given(tree=trees())
def test_other_tools_can_split_the_rows_and_labels(scheme, tree):
    (sentence,) = conllu.parse(encoded_text([tree], scheme=scheme))
    assert len(sentence) == len(tree)
    assert not any(re.search(r"\s|[:~]|\|\|", word["deprel"]) for word in sentence)
    if scheme == "ordered" and len(tree):
        assert [word["deprel"] for word in sentence if word["head"] == 0] == ["root"]


LABELS = [
    *("root", "_", "nsubj", "a/b", "///", "-/_/_/0", "-/-/NP/9", "X/-|-/NP|S/1", "-/A/B|C/0"),
    *("-/_/_/^", "-/S#1/-/_", "X/NP#2/H/<A.b|C|>D", "-/^#0/-/>^.f", "-/S#x/-/_", "%FF/%/%G/0"),
]


@given(
    arcs=st.lists(st.tuples(st.integers(0, 9), st.sampled_from(LABELS)), min_size=1, max_size=8),
    format=st.sampled_from(["penn", "export", "tiger", "discbracket", "alpino"]),
)
def test_any_heads_and_labels_decode_to_a_tree(arcs, format, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "random.conllu"
    path.write_text(conllu_of(*zip(*arcs, strict=True)))
    (tree,) = treeconv.decode(path, format=format, notes=Notes())
    (again,) = parse(text_of([tree], format), format)
    assert again.words == tree.words == [f"w{i + 1}" for i in range(len(arcs))]
    assert tree.is_continuous or format != "penn"


@schemes
@given(number=st.integers(0, 50), data=st.data())
def test_edited_heads_leave_empty_elements_in_place(scheme, number, data):
    tree = [*treeconv.read(FIXTURES / "english.mrg")][number]
    encoded = treeconv.encode(tree, scheme=scheme)
    heads = data.draw(st.permutations(encoded.heads))
    back = treeconv.decode(encoded._with_arcs(heads, encoded.labels), notes=Notes())
    assert [leaf.word for leaf in back.leaves] == [leaf.word for leaf in tree.leaves]
    assert back.is_continuous


def test_editing_a_head_changes_the_tree():
    (tree,) = parse("(S (VP (VB see) (NP (NN men) (PP (IN with) (NN hats)))))")
    text = encoded_text([tree]).replace("IN\t_\t2", "IN\t_\t1")
    assert str(decoded(text)[0]) == "(S (VP (VB see) (NP (NN men)) (PP (IN with) (NN hats))))"


def test_each_kind_of_repair_is_counted():
    notes = Notes()
    heads, labels = [2, 1, 1, 3], ["-/-/NP/7", "amod", "-/_/_/0", "-/_/_/0"]
    decoded(conllu_of(heads, labels), notes=notes)
    assert notes.counts == {
        "impossible heads and cycles repaired": 1,
        "foreign or conflicting labels repaired": 1,
        "impossible levels and missing spines repaired": 1,
    }


def test_falling_levels_are_raised_for_brackets_only():
    text = conllu_of([0, 1, 1], ["-/-|-/A|B/0", "-/_/_/1", "-/_/_/0"])
    assert not decoded(text, "export")[0].is_continuous
    assert str(decoded(text, "penn")[0]) == "( (B (A (T w1)) (T w2) (T w3)) )"


@schemes
def test_root_punctuation_adds_no_crossing_arc(scheme):
    (tree,) = parse("(ROOT (S (NP (N 0=a) (N 2=b)) (V 3=c)) ($, 1=,) ($. 4=.))")
    encoded = treeconv.encode(tree, scheme=scheme, heads="negra")
    assert encoded._nonprojective_arcs() == 0
    assert [i for i, label in enumerate(encoded.labels) if "^" in label] == [1, 4]


@schemes
def test_sentences_without_words_travel_in_comments(scheme):
    text = "(X (-NONE- *))\n(S (N a) (N b))\n()\n(S (N c) (N d))\n(Y (-NONE- 0))\n"
    encoded = encoded_text(parse(text), scheme=scheme)
    assert [len(sentence) for sentence in conllu.parse(encoded)] == [2, 2]
    assert text_of(decoded(encoded), "penn") == text


def test_a_newer_version_is_refused():
    text = encoded_text(FIXTURES / "johan.export").replace("Version=2", "Version=4")
    with pytest.raises(treeconv.InputError, match="version 4 needs a newer treeconv"):
        decoded(text)


@pytest.mark.parametrize(
    ("path", "rules"),
    [
        (FIXTURES / "english.mrg", "penn"),
        (FIXTURES / "german.export", "negra"),
        (DIALECTS / "12.xml", "alpino"),
        (DIALECTS / "historical.psd", "historical"),
    ],
)
def test_auto_picks_the_fitting_rules(path, rules):
    assert treeconv.stats(path)["head_rules"] == rules


def test_the_users_rules_decide_and_the_fallback_is_counted(tmp_path):
    (tmp_path / "rules").write_text("# mine\nA right-any x y\nB left y x\n* left @H\n")
    text = "(A (x 1) (y 2) (z 3))\n(B (x 1) (y 2))\n(C (x 1) (D-H (y 2)))\n(C (, ,) (x 2) (y 3))"
    encoded = treeconv.encode(parse(text), heads=tmp_path / "rules")
    assert [sentence.heads.index(0) for sentence in encoded] == [1, 1, 1, 1]
    counts = treeconv.stats(parse(text), heads=tmp_path / "rules")
    assert (counts["head_choices"], counts["head_fallbacks"]) == (4, 1)


def test_a_fault_in_the_rules_has_its_line(cli, tmp_path):
    (tmp_path / "rules").write_text("A left x\nB upwards y\n")
    result = cli("encode", FIXTURES / "johan.export", "--heads", "rules")
    assert result.code == 2
    assert "rules, line 2" in result.err
