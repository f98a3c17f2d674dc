"""Search results as data: every binding, columns, CSV, counts by file, and hints."""

import csv
import io
from pathlib import Path

import pytest
from helpers import DIALECTS, cli_json

import treeconv
from treeconv import Tree

TREE = "(S (NP-SBJ (DT the) (JJ big) (JJ old) (NN dog)) (VP (VBD saw) (NP (NN cats))))"


def table(result):
    assert result.code == 0, result.err
    return [*csv.reader(io.StringIO(result.out))]


@pytest.mark.parametrize(
    ("pattern", "bindings"),
    [
        ("@NP < JJ=a", ["big", "old"]),
        ("@NP < (JJ=a $++ JJ|NN=b)", ["big old", "big dog", "old dog"]),
        ("S << (__ << NN=a)", ["dog", "cats"]),
        ("@NP ?< JJ=a", ["big", "old", ""]),
        ("@NP [< DT=a | < NN=a] !< XP", ["the", "dog", "cats"]),
        ("@NP < (/^(.)/#1%x=a $+ /^(.)/#1%x=b)", ["big old"]),
        ("@NP < JJ", [""]),
    ],
)
def test_all_gives_each_binding_once(pattern, bindings):
    matches = treeconv.search(pattern, Tree(TREE), all=True)
    assert [" ".join(node.word for node in match.named.values()) for match in matches] == bindings


def test_columns_of_phrase_structure(cli):
    columns = ["np.function", "np.head", "a", "a.start", "a.left", "a.right", "tag"]
    flags = [f"--column={column}" for column in columns]
    assert table(cli("search", "@NP=np < JJ=a", "-", "--all", "--csv", *flags, stdin=TREE)) == [
        ["file", "sentence", *columns[:2], "a.words", *columns[3:]],
        ["<stdin>", "1", "SBJ", "dog", "big", "2", "the", "old dog saw cats", "NP"],
        ["<stdin>", "1", "SBJ", "dog", "old", "3", "the big", "dog saw cats", "NP"],
    ]
    assert cli("search", "@NP < JJ=a", "-", "--all", "--count", stdin=TREE).out == "2\n"
    assert (
        cli("search", "VBD", "-", "--context", "2", stdin=TREE).out
        == "<stdin>\t1\told dog\tsaw\tcats\n"
    )


def test_columns_of_dependencies(cli):
    columns = ["--column", "n.lemma", "--column", "n.misc.Entity", "--column", "n.line"]
    rows = table(cli("search", "obj=n", DIALECTS / "coreference.conllu", "--csv", *columns))
    assert rows[1][1:] == ["owls-1", "mouse", "(e3-animal-1)", "18"]


def test_a_table_keeps_any_word_in_its_cell(cli):
    words = ["a,b", '"', "#", "é;", "=1+1", "'"]
    text = f"(S {' '.join(f'(X {word})' for word in words)})"
    cli("search", "X", "-", "--csv", "--column", "word", "-o", "out.csv", stdin=text)
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbffile,sentence,word\n")
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["word"] for row in csv.DictReader(file)] == [*words[:4], "'=1+1", "'"]


def test_counts_by_file(cli):
    Path("a.mrg").write_text(TREE * 2)
    Path("b.mrg").write_text("(S (N a))")
    assert table(cli("search", "JJ", ".", "--by-file", "--csv")) == [
        *(["file", "count"], ["./a.mrg", "4"], ["./b.mrg", "0"])
    ]
    assert cli_json(cli("search", "JJ", "a.mrg", "--by-file", "--json")) == [
        {"file": "a.mrg", "count": 4}
    ]


@pytest.mark.parametrize(
    ("pattern", "hint"),
    [
        ("NP-SUBJ", "no node has the label NP-SUBJ; did you mean NP-SBJ?"),
        ("VP !< vbd", "no node has the label vbd; did you mean VBD?"),
        ("DT|Qzx", "no node has the label Qzx"),
        ("SBJ", "no node has the label SBJ; try {function=SBJ}"),
        ("{function=SUBJ}", "no node has the function SUBJ; did you mean SBJ?"),
        ("@NP < dog", None),
    ],
)
def test_a_label_that_the_treebank_lacks_gets_a_hint(cli, pattern, hint):
    result = cli("search", pattern, "-", "--count", stdin=TREE)
    assert (result.code, result.err) == (0, f"treeconv: hint: {hint}\n" if hint else "")


@pytest.mark.parametrize(
    "flags", [["--column", "x.word"], ["--column", "n.colour"], ["--csv", "--json"]]
)
def test_a_wrong_column_is_refused(cli, flags):
    assert cli("search", "NP=n", "-", *flags, stdin=TREE)[:2] == (2, "")
