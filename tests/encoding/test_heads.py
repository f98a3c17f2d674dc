"""Which child heads a phrase, and which rules are chosen."""

import random
from pathlib import Path

import pytest
from helpers import FIXTURES, SHARED, needs_shared, parse

import treeconv
from treeconv import Notes
from treeconv.names import HEAD_RULES

FRENCH = "( (SENT (NP-SUJ (DET La) (NC pluie)) (VN (V a) (VPP cessé)) (PONCT .)))"
CHINESE = "( (IP (NP-SBJ (NR 北京) (NN 天气)) (VP (ADVP (AD 很)) (VP (VA 好))) (PU 。)))"
KOREAN = "(S (NP-SBJ (NNG 비) (JKS 가)) (VP (VV 오) (EF 다) (SF .)))"
ALPINO = """<alpino_ds><node cat="top"><node cat="np"><node rel="det" pt="lid" word="de" begin="0"/>
<node rel="hd" pt="n" word="kat" begin="1"/></node></node></alpino_ds>"""


def root_word(tree, **options):
    encoded = treeconv.encode(tree, **options)
    return encoded.words[encoded.heads.index(0)]


@pytest.mark.parametrize("heads", ["auto", "induced", *HEAD_RULES])
@pytest.mark.parametrize(
    "mark",
    [
        "(. .)",
        "(-LRB- -LRB-)",
        "(NN 。)",
        "(X-HD ؟)",
        "(V ।)",
        "(Z «…»)",
        "(PUNC yyDOT)",
        "(P (Q —))",
    ],
)
def test_punctuation_heads_only_what_holds_nothing_else(heads, mark):
    for category in ("S", "PRN", "NP", "P"):
        (tree,) = parse(f"( ({category} {mark} (A (Y word)) {mark}))")
        assert root_word(tree, heads=heads) == "word"
    assert treeconv.encode(parse(f"( (S {mark} {mark}))")[0], heads=heads).heads.count(0) == 1


def test_symbols_that_are_read_aloud_are_words():
    assert root_word(parse("(NP (CD 5) (NN %))")[0]) == "%"


@pytest.mark.parametrize(
    ("text", "rules", "head"),
    [
        (FRENCH, "french", "a"),
        (CHINESE, "chinese", "好"),
        (KOREAN, "induced", "오"),
        (ALPINO, "alpino", "kat"),
        ("( (IP-MAT (NP-SBJ (PRO-N vér)) (MDPI munum) (VB fara)) (ID a))", "historical", "munum"),
        ("(S (NP (DT a) (NN b)) (VP (VBZ c)))", "penn", "c"),
        ("(VP (VBN a) (VB-HD b))", "negra", "b"),
        ("(SIMPX (NX-ON (NN-HD a)) (VXFIN-HD (VVFIN-HD b)))", "induced", "b"),
    ],
    ids=range(8),
)
def test_auto_weighs_tags_and_head_functions(text, rules, head):
    (tree,) = parse(text)
    assert (treeconv.stats(tree)["head_rules"], root_word(tree)) == (rules, head)


def renamed(text):
    """The English fixture with names that say nothing."""
    trees = parse(text)
    names = sorted(
        {n.category for tree in trees for n in tree.nodes[:-1]} - {"-NONE-", "-LRB-", "-RRB-"}
    )
    for number, name in enumerate(names):
        for end in " -":
            text = text.replace(
                f"({name}{end}", f"({'abcdefghijklmnopqrtuwxyz'[number % 24]}{number}{end}"
            )
    return text


def agreement(trees, expected):
    pairs = [
        pair
        for ours, theirs in zip(treeconv.encode(trees, heads="induced"), expected, strict=True)
        for pair in zip(ours.heads, theirs.heads, strict=True)
    ]
    return sum(ours == theirs for ours, theirs in pairs) / len(pairs)


def test_induced_heads_are_near_those_of_the_built_in_rules():
    text = (FIXTURES / "english.mrg").read_text()
    expected = list(treeconv.encode(parse(text), heads="penn"))
    assert agreement(parse(text), expected) > 0.9


def test_a_prefix_in_the_rules(tmp_path):
    (tmp_path / "rules").write_text("A left v*\n")
    assert root_word(parse("(A (N a) (VBD b) (V c))")[0], heads=tmp_path / "rules") == "b"


def assert_heads_agree(source):
    together = [encoded.heads for encoded in treeconv.encode(source)]
    trees = [tree for tree in treeconv.read(source) if len(tree)]
    assert [treeconv.encode(tree).heads for tree in trees] == together
    assert treeconv.encode(next(filter(len, treeconv.read(source)))).heads == together[0]
    chosen = random.Random(1).sample(range(len(trees)), 9)
    assert [e.heads for e in treeconv.encode([trees[i] for i in chosen])] == [
        together[i] for i in chosen
    ]


@pytest.fixture
def folder(tmp_path):
    """A treebank that needs induced rules, in files of very different sizes."""
    lines = renamed((FIXTURES / "english.mrg").read_text()).splitlines(keepends=True)
    (tmp_path / "in").mkdir()
    for number, part in enumerate([lines[:1], lines[1:4], lines[4:]]):
        (tmp_path / f"in/{number}.mrg").write_text("".join(part))
    return tmp_path / "in"


def test_a_tree_has_the_same_heads_in_any_company(folder):
    assert treeconv.stats(folder)["head_rules"] == "induced"
    assert_heads_agree(folder)


def test_the_files_of_one_treebank_share_their_rules(cli, folder):
    (folder / "3.mrg").write_text(FRENCH)
    assert cli("encode", folder, "-o", "out/").code == 0
    *apart, french = treeconv.read("out")
    assert [e.rows for e in apart] == [e.rows for e in treeconv.encode(folder)][:-1]
    assert french.heads == treeconv.encode(parse(FRENCH)[0]).heads


def test_each_format_gets_its_own_rules(cli):
    paths = FIXTURES / "english.mrg", FIXTURES / "german.export"
    together = parse(cli("encode", *paths).out)
    assert [e.rows for e in together] == [e.rows for path in paths for e in treeconv.encode(path)]


@needs_shared
@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("icepahc", "historical"),
        ("keyaki", "induced"),
        ("greynir/dev.gld", "induced"),
        ("sequoia/dev.mrg", "french"),
    ],
)
def test_real_treebanks(name, rules):
    assert treeconv.stats(SHARED / "corpora" / name)["head_rules"] == rules
    assert_heads_agree(SHARED / "corpora" / name)


@pytest.mark.parametrize("mark", ["PUNC .", "PONFP .", "SF .", "grm .", "SP ,", "Z ,", '" "-"'])
def test_default_scoring_deletes_punctuation(mark):
    gold, parsed = f"(S (A (N a) ({mark})) (N b))", f"(S (A (N a)) ({mark}) (N b))"
    assert treeconv.evaluate(parse(gold), parse(parsed)).f1 == 100


def test_a_tag_that_is_punctuation_only_elsewhere_stays():
    gold, parsed = "(S (A (N a) (SP 吗)) (N b))", "(S (A (N a)) (SP 吗) (N b))"
    assert treeconv.evaluate(parse(gold), parse(parsed)).f1 == 50


def test_a_parsers_inner_heads_are_not_shown(cli):
    text = "( (NP (NN tea) (PRN (-LRB- -LRB-) (NP (NN leaf)) (-RRB- -RRB-))) )\n"
    treeconv.train(parse(text * 20), output="model", notes=Notes())
    Path("in").write_text(text)
    assert cli("parse", "model", "in").out == text
    assert parse(cli("parse", "model", "in", "--to", "conllu").out)[0].heads == [0, 3, 1, 3]


@pytest.mark.parametrize(
    ("phrase", "head"),
    [("(DET la) (NC tour) (NPP Eiffel)", "tour"), ("(NC mot) (NC clé)", "mot"),
     ("(DET le) (NPP Tarn)", "Tarn"),],
)  # fmt: skip
def test_a_french_noun_phrase_is_headed_by_its_first_noun(phrase, head):
    assert parse(f"(NP {phrase})")[0].root.head_by("french").word == head
