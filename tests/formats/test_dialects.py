"""What each bracket dialect is taken to mean, and that it comes back as it was written."""

import json
import re
from pathlib import Path

import pytest
from helpers import DIALECTS, SHARED, cli_json, needs_shared, parse, text_of, tokens

import treeconv
from treeconv import Notes

# The text, its overt words as word/tag, and what `stats` calls it.
CASES = [
    ("(S (PUNC () (N a) (PUNC )) (. .))", "(/PUNC a/N )/PUNC ./.", "raw-parentheses"),
    ("(S (-LRB- () (N a))\n(S (N b) (-RRB- )))", "(/-LRB- a/N b/N )/-RRB-", "raw-parentheses"),
    ("(S (N f(x)) (P (s)he) (X -LRB-))", "f(x)/N (s)he/P (/X", "raw-parentheses"),
    ('(S ($( () (N a) ($( )) ($( "))', '(/$( a/N )/$( "/$(', "raw-parentheses"),
    ("(S (N(soort) huis) (LET() .))", "huis/N(soort) ./LET()", "raw-parentheses"),
    ("(S (NFP :-)) (N a))", ":-)/NFP a/N", "raw-parentheses"),
    ("(S (N 0=a) (PUNC 1=() (PUNC 2=)))", "a/N (/PUNC )/PUNC", "raw-parentheses"),
    (r"(S (N a\(b\)) (X \)) (Y 1\/2))", r"a(b)/N )/X 1\/2/Y", "backslashes"),
    (r"(S (X \) (N a) (Y \))", r"\/X a/N \/Y", "plain"),
    ("(ROOT ())\n( (S ()) )\n(S (N a))", "a/N", "plain"),
    ("(S (N (a b)) (V (c)) (Z (.)) (N d))", "a b/N c/V ./Z d/N", "words-in-brackets"),
    (
        "(S (N (a)) (Z (()) (N (b)) (Z ())))",
        "a/N (/Z b/N )/Z",
        "raw-parentheses, words-in-brackets",
    ),
    ("( ( ( owls) ( ( hunt))))", "owls/ hunt/", "words-in-brackets"),
    ("(S (owls) (hunt))", "owls/ hunt/", "words-in-brackets"),
    ("(S (N a (lemma b) (gloss c d)) (V e (sense 1)))", "a/N e/V", "leaf-annotations"),
    ("( (META (GENRE news) (WHO me)) (S (N a)))", "a/N", "metadata"),
    ("( (METADATA (AUTHOR (NAME x))) (IP (N a)))", "a/N", "metadata"),
    ("( (META (N-N kafli)) (ID x))", "kafli/N-N", "historical"),
    ("( (S (META (NP (NN page))) (V a)))", "page/NN a/V", "plain"),
    ("(IP (NP-SBJ *) (NP-OB1 *を*) (VB a) (SYM *))", "a/VB */SYM", "historical"),
    ("(CP-REL (WNP-1 0) (C 0) (IP-SUB (NP-SBJ *T*-1) (VB a) (NUM 0)))", "a/VB 0/NUM", "historical"),
    ("(IP-MAT (CONJ *) (VB a) (SYM *))", "a/VB */SYM", "historical"),
    ("(S (C 0) (CONJ *) (VB a))", "0/C */CONJ a/VB", "plain"),
    ("(IP (NP (CD 0) (NN *)) (VV a))", "0/CD */NN a/VV", "plain"),
    ("(S (NN-HD a) (ART-NK b) (-LRB--PUNC -LRB-))", "a/NN b/ART (/-LRB-", "tag-functions"),
    ("(S (NN-TL a) (NP-HL b))", "a/NN-TL b/NP-HL", "plain"),
    ("(S (X##_## a) (###lem=#|_## #) (NP##f=g## (N b)))", "a/X #/# b/N", "features"),
    ("(IP (NPR;{P} a) (; ;) (PP;* (P b)))", "a/NPR ;/; b/P", "semicolon-suffixes"),
    ("1 (S (N a))\n2. (S (N b))\ns3:\t( (S (N c)))", "a/N b/N c/N", "numbered-lines"),
    ("(S\n\xa0\xa0(N 1\xa0000)\n\u3000(V\xa0go))", "1\xa0000/N go/V", "no-break-spaces"),
    ("(S (N a\xa0 (lemma b)) (V c))", "a/N c/V", "leaf-annotations"),
]


def without_layout(text):
    return re.findall(r"[()]|[^\s()]+", text)


@pytest.mark.parametrize(("text", "words", "dialect"), CASES)
def test_a_dialect_is_understood_and_comes_back(cli, text, words, dialect):
    Path("in").write_text(text)
    notes = Notes()
    trees = list(treeconv.read("in", notes=notes))
    pairs = (pair for tree in trees for pair in zip(tree.words, tree.tags, strict=True))
    assert " ".join(map("/".join, pairs)) == words
    assert notes.notices == []
    assert cli_json(cli("stats", "in", "--json"))["dialect"] == dialect
    for scheme in ("spine", "ordered"):
        back = cli("decode", "-", stdin=cli("encode", "in", "--scheme", scheme).out)
        assert without_layout(back.out) == without_layout(text)
        assert cli("roundtrip", "in", "--scheme", scheme).code == 0


def test_lemmas_and_metadata():
    first, second = treeconv.read(DIALECTS / "annotated.gld")
    words = [(leaf.word, leaf.lemma) for leaf in first.leaves if leaf.kind == "word"]
    assert words[:3] == [("Jón Gunnar", "Jón Gunnar"), ("svaf", "sofa"), ("(", "(")]
    assert words[3:] == [("sl.", "sl."), (")", ""), (".", "")]
    assert (first.id, second.id) == ("saga,.1", "saga,.2")
    assert treeconv.encode(second).rows[0][1:5] == ("Endir", "endir", "_", "no_nf")


def test_an_edited_lemma_is_written_into_the_leaf(cli):
    encoded = cli("encode", DIALECTS / "annotated.gld").out.replace("\tendir\t", "\tlok\t")
    assert "(META (LEMMA lok) (PAGE 9))" in cli("decode", "-", stdin=encoded).out


def test_spmrl_labels_come_apart():
    tree = next(treeconv.read(DIALECTS / "features.mrg"))
    assert [(n.category, n.function, n.lemma, n.morph) for n in tree.leaves] == [
        ("ART", "NK", "die", "case=nom"),
        ("NN", "NK", "Katze", "case=nom|number=sg"),
        ("VVFIN", "HD", "schlafen", ""),
        ("$.", "", "", ""),
    ]
    assert "Katzen\tKatze\tNN\tcase=nom|number=sg\tNK\t500" in text_of([tree], "export")


def test_traces_and_numbers_among_words_in_brackets():
    first, second = treeconv.read(DIALECTS / "bracketed.bracket")
    assert (first.id, first.words) == ("1", ["anak kecil", "mau", "tidur", "."])
    assert (second.id, second.words) == ("2a", ["0", "habis", "*"])
    assert parse("-12.5\t(S (N a))")[0].id is None


def test_suffixes_are_neither_category_nor_function(cli):
    _, tree = treeconv.read(DIALECTS / "suffixes.psd")
    phrases = [(n.category, n.function) for n in tree.nodes if n.category == "NP"]
    assert phrases == [("NP", "SBJ"), ("NP", ""), ("NP", "OB2")]
    assert tree.words == ["犬", "骨", "運ぶ", "。"]
    stripped = cli("convert", DIALECTS / "suffixes.psd", "--strip", "functions").out
    assert "(IP (NP (N 犬)) (NP (N 骨)) (NP *に*) (VB 運ぶ)" in stripped
    assert treeconv.evaluate(DIALECTS / "suffixes.psd", parse(stripped)).f1 == 100


def test_stripping_indices_spares_ids(cli):
    text = "( (IP (NP-1 (N a)) (NP *T*-1)) (ID TALE-12) )\n"
    assert cli("convert", "-", "--strip", "indices", stdin=text).out == text.replace(
        "-1 ", " "
    ).replace("*-1", "*")


@pytest.mark.parametrize(
    "text", ["(S (NP a) (VP saw (NP it)))", "(s (np a) (vp saw (np it)))", "(S (LS 1)) (N a))"]
)
def test_what_could_be_a_mistake_is_refused(cli, text):
    assert cli("convert", "-", stdin=text)[:2] == (2, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(S (NP (DT) (NN)) (VP (VB go)))", "2 of 3 leaves have no word"),
        ("(S (NP the dog) (VP barks))", "look like whole phrases"),
        ("".join(f"(S (w{i} N) (x{i} V))\n" for i in range(50)), "word stand before its tag"),
        ("<s> (S (NP (N a))) </s>\n" * 2 + "(S (N a))", "taken for comments hold trees"),
        ("1\t_\t_\t_\tN\t_\t2\ta\t_\t_\n2\t_\t_\t_\tV\t_\t0\tb\t_\t_\n", "2 of 2 words are _"),
    ],
    ids=range(5),
)
def test_an_implausible_reading_is_told(cli, text, cause):
    Path("in").write_text(text)
    for command in (["convert"], ["stats"], ["show"], ["eval", "in"]):
        result = cli(*command, "in")
        assert "warning: in: the file may be misread" in result.err
        assert cause in result.err
    listing = cli("validate", "in")
    assert listing.code == 1
    assert cause in listing.out


def test_a_few_wordless_nodes_are_named(cli):
    result = cli("validate", "-", "--json", stdin="(S (N a))\n(S (N a) (NP-SBJ ) (V b))")
    (remark,) = json.loads(result.out)["remarks"]
    assert (result.code, remark["line"], remark["cause"]) == (0, 2, "no word in: NP")


@pytest.mark.parametrize("name", ["annotated.gld", "bracketed.bracket", "features.mrg"])
def test_a_parser_writes_its_treebanks_dialect(name):
    trees = list(treeconv.read(DIALECTS / name))
    model = treeconv.train(trees * 20, dev=trees, notes=Notes())
    (again,) = parse(text_of(model.parse(trees[:1]), "penn"))
    assert treeconv.evaluate(trees[:1], [again]).function_f1 == 100
    words = [[n for n in tree.leaves if n.kind == "word"] for tree in (trees[0], again)]
    assert [(n.category, n.function, n.lemma, n.morph) for n in words[1]] == [
        (n.category, n.function, n.lemma, n.morph) for n in words[0]
    ]


def test_trees_only(cli):
    text = "<DOC>\n<S ID=1>\n( (IP (N a)) )\t%% fine\n</S>\n<S ID=2>\n7\t( (IP (N b)) )\n</S>\n"
    result = cli("convert", "-", "--trees-only", stdin=text)
    assert result.out == "( (IP (N a)) )\n( (IP (N b)) )\n"
    assert "between the trees left out: 5" in result.err
    assert tokens(cli("convert", "-", stdin=text).out) == tokens(text)
    rows = cli("convert", DIALECTS / "rich.conllu", "--trees-only").out.splitlines()
    assert rows == [r for r in (DIALECTS / "rich.conllu").read_text().splitlines() if r[:1] != "#"]


LEAF = r"\(([^\s()]+)\s((?:\\.|[^()\\])*)"


@needs_shared
@pytest.mark.parametrize(
    ("pattern", "is_word"),
    [
        ("greynir/*.gld", lambda tag, word: tag.islower() and not re.match("lemma|exp_", tag)),
        ("keyaki/*.psd", lambda tag, word: tag != "ID" and not word.startswith("*")),
        ("sequoia/*.mrg", lambda tag, word: True),
    ],
    ids=["greynir", "keyaki", "sequoia"],
)
def test_real_treebanks_have_the_words_that_a_pattern_finds(pattern, is_word):
    for path in (SHARED / "corpora").glob(pattern):
        leaves = re.findall(LEAF, path.read_text("utf-8"))
        expected = [
            " ".join(word.split()) for tag, word in leaves if word.strip() and is_word(tag, word)
        ]
        expected = [re.sub(r"\\(?=[()])", "", word) for word in expected]
        expected = [word.replace("-LRB-", "(").replace("-RRB-", ")") for word in expected]
        assert [word for tree in treeconv.read(path) for word in tree.words] == expected
        assert treeconv.validate(path).problems == []


@pytest.mark.parametrize("name", ["bracketed.bracket", "lemmas.tbf", "historical.psd"])
def test_bare_traces_do_not_become_words_in_discbracket(name):
    trees = [*treeconv.read(DIALECTS / name, notes=Notes())]
    reread = parse(text_of(trees, "discbracket", Notes()))
    assert [tree.words for tree in reread] == [tree.words for tree in trees]
    assert [len(tree.leaves) for tree in reread] == [len(tree.leaves) for tree in trees]


@pytest.mark.parametrize("name", ["bracketed.bracket", "lemmas.tbf", "annotated.gld"])
def test_a_dialect_is_left_behind_when_an_edited_tree_with_a_gap_is_decoded(name):
    tree = next(treeconv.read(DIALECTS / name, notes=Notes()))
    words = [leaf for leaf in tree.leaves if leaf.words]
    words[-1].reattach(words[0].parent)
    decoded = treeconv.decode(treeconv.encode(tree))
    assert parse(text_of([decoded], "discbracket", Notes()))[0].words == tree.words
