"""CoNLL-2012: its parse bits, its documents, and its columns of entities, roles and coreference."""

import re
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, SHARED, cli_json, needs_shared, parse, text_of

import treeconv
from treeconv import Notes, SentenceError

PATH = DIALECTS / "roles.conll2012"
TEXT = PATH.read_text("utf-8")
NO_TREE = (
    "#begin document (tale); part 0\n"
    "tale\t0\t0\tNew York\t_\t_\t_\t_\t_\t_\t_\t_\t(4)\n"
    "tale\t0\t1\tsleeps\t_\t_\t_\t_\t_\t_\t_\t_\t\n\n"
    "#end document\n"
)
KEY = "#begin document (a);\na\t0\t0\tShe\t(0)\na\t0\t1\tsleeps\t-\n\n#end document\n"
PROPBANK = (
    "nw/a.parse\t3\t0\tOwls\tNNS\t(TOP(S(NP*)\t-\t-\t(ARG0*)\n"
    "nw/a.parse\t3\t1\tsleep\tVBP\t(VP*)))\tsleep\tsleep.01\t(V*)\n\n"
)


def rows_of(text):
    return [line.split() for line in text.splitlines() if line.strip() and line[0] != "#"]


def column(trees, number):
    """Return the cells of one column, with a space between them."""
    return " ".join(row[number] for row in rows_of(text_of(trees, "conll2012")))


def by_substitution(text):
    """Return each tree's brackets as the format's definition gives them."""
    for block in re.split(r"\n\s*\n", text):
        if rows := rows_of(block):
            leaves = (f"({escaped(row[4])} {escaped(row[3])})" for row in rows)
            yield "".join(row[5].replace("*", leaf) for row, leaf in zip(rows, leaves, strict=True))


def escaped(text):
    return text.replace("(", "-LRB-").replace(")", "-RRB-")


@pytest.mark.parametrize(
    "path", [PATH, pytest.param(SHARED / "corpora/formats/openboek.conll", marks=needs_shared)]
)
def test_the_trees_are_those_of_the_definition(path):
    expected = [*by_substitution(path.read_text("utf-8"))]
    assert [str(tree).replace(" (", "(") for tree in treeconv.read(path)] == expected != []
    assert rows_of(text_of(path, "conll2012")) == rows_of(path.read_text("utf-8"))


def test_labels_and_documents():
    _, second, third = treeconv.read(PATH)
    assert [(node.category, node.function) for node in second.nodes if node.function] == [
        ("NP", "TMP")
    ]
    assert (third.document, third.root.category) == ("tales/owls", "TOP")


@pytest.mark.parametrize("text", [NO_TREE, KEY, PROPBANK])
def test_other_corpora_come_back_whole(cli, text):
    assert cli("convert", "-", stdin=text) == (0, text, "")
    assert cli("decode", "-", stdin=cli("encode", "-", stdin=text).out).out == text


def test_a_sentence_without_a_tree_is_not_trained_on_and_is_counted_in_scoring():
    (bare,), notes = parse(NO_TREE), Notes()
    assert (bare.words, bare.tags, len(bare.nodes)) == (["New York", "sleeps"], ["", ""], 3)
    made_up = parse(
        "".join(f"a 0 {i} w XX {bit} -\n" for i, bit in enumerate(["(TOP*", "*", "*)"]))
    )
    model = treeconv.train([*treeconv.read(PATH), bare, *made_up], dev=PATH, epochs=1, notes=notes)
    assert model.info()["train_sentences"] == 3
    treeconv.evaluate([bare], [bare], notes=notes)
    assert [times for what, times in notes.counts.items() if "tree" in what] == [2, 1]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("*)))))", "*))))", 10, "leave a phrase open"),
        ("*)))))", "*)))))))", 10, "closed the tree before this word"),
        ("*)))))", "*))))))))", 9, "not open"),
        ("(VP*    want", "(VP    want", 5, "found '(VP'"),
        ("0   4      to", "0   5      to", 6, "expected word 4, found 5"),
        ("0   1     old    JJ", "0   1", 3, "expected a parse bit"),
        ("*)       *)     2)", "*)       *)", 9, "expected 14 columns as above, found 13"),
    ],
)
def test_a_broken_sentence_is_named_and_can_be_skipped(old, new, line, cause):
    with pytest.raises(SentenceError, match=re.escape(cause)) as caught:
        parse(TEXT.replace(old, new))
    assert (caught.value.line, caught.value.sentence) == (line, "1")
    rest = parse(TEXT.replace(old, new), skip_bad=True, notes=Notes())
    assert text_of(rest, "conll2012").startswith("#begin document (tales/owls); part 000\n")


@pytest.mark.parametrize("order", [[1], [2, 0], [0, 2, 1], [0, 1, 2, 0, 1, 2]])
def test_any_selection_stands_in_its_own_parts(order):
    trees = [*treeconv.read(PATH)]
    text = text_of([trees[i] for i in order], "conll2012")
    documents = re.findall(r"(?s)#begin document \(.*?\); part 00(\d)\n(.*?)#end document\n", text)
    assert all({row[1] for row in rows_of(rows)} == {part} for part, rows in documents)
    assert sum(rows.count("\n\n") for _, rows in documents) == len(order)


def test_a_parse_keeps_the_further_columns(cli, models):
    result = cli("parse", models["english.mrg"], PATH, "--retag", "--restore")
    old, new = ([row[:4] + row[6:] for row in rows_of(text)] for text in (TEXT, result.out))
    assert (new, re.findall("^#.*", result.out, re.M)) == (old, re.findall("^#.*", TEXT, re.M))
    for text in NO_TREE, KEY:
        parsed = cli("parse", models["english.mrg"], "-", stdin=text).out
        assert ("\t(TOP(" in parsed, "\t(4)\n" in parsed or "\t(0)\n" in parsed) == (True, True)
    for model, flags in ("english.mrg", ["--to", "penn"]), ("english.conllu", []):
        assert "columns left out of the parses: 17" in cli("parse", models[model], PATH, *flags).err


def test_conversion_counts_what_is_dropped(cli):
    assert "coreference columns dropped, which penn cannot hold: 17" in (
        cli("convert", PATH, "--to", "penn").err
    )
    result = cli("convert", FIXTURES / "english.mrg", "-o", "out.conll2012")
    assert "empty elements and phrases without words dropped" in result.err
    assert cli_json(cli("eval", FIXTURES / "english.mrg", "out.conll2012", "--json"))["f1"] == 100
    assert {*map(len, rows_of(Path("out.conll2012").read_text()))} == {12}
    assert (
        "--make-continuous" in cli("convert", FIXTURES / "german.export", "--to", "conll2012").err
    )


def test_spans_follow_a_removal():
    tree, notes = next(treeconv.read(PATH)), Notes()
    tree.leaves[0].delete()
    assert column([tree], 2) == "0 1 2 3 4 5 6 7"
    assert column([tree], -1) == "(1 1) - - - (2 2) -"
    tree.leaves[5].delete()
    assert column([tree], 10) == "* * * * * (LOC*) *"
    tree.leaves[4].parent.delete(notes=notes)
    assert column([tree], 11) == "(ARG0* *) (V*) (ARG1*) *"
    assert column([tree], 12) == "(1 1) - - -"
    assert notes.counts == {
        "columns of arguments removed with their predicates": 1,
        "entities, arguments and mentions removed with their words": 2,
    }


def test_spans_follow_insertions_splits_and_moves():
    _, tree, _ = treeconv.read(PATH)
    subject = tree.leaves[0].parent
    subject.insert(1, "(JJ small)")
    tree.leaves[4].split("to", "day")
    assert column([tree], -1) == "(3|(1) - 3) - - - -"
    assert column([tree], 10) == "* * * * (DATE* *) *"
    assert column([tree], 9).split() == ["narrator"] * 7
    subject.move_after(tree.leaves[3].parent)
    assert column([tree], 3) == "sleep to day Its small chicks ."
    assert column([tree], 11) == "(V*) (ARGM* *) (ARG0* * *) *"
    with pytest.warns(UserWarning, match="cut into pieces"):
        tree.leaves[3].move_before(tree.leaves[0])
    assert column([tree], -1) == "(3)|(1) - - - (3 3) -"


def test_a_copied_phrase_is_no_mention():
    tree = next(treeconv.read(PATH))
    tree.leaves[-1].insert_before(tree.leaves[0].parent)
    assert column([tree], -1) == "(1 - 1) - - - (2 2) - - - -"


def test_joining_and_splitting_sentences_keep_each_predicates_column():
    first, second, _ = treeconv.read(PATH)
    joined = first.join(second, notes=Notes())
    assert column([joined], -1) == f"{column([first], -1)} {column([second], -1)}"
    assert column([joined], 13) == "* " * 9 + column([second], 11)
    parts = joined.split(9, notes=Notes())
    assert rows_of(text_of(parts, "conll2012")) == rows_of(text_of([first, second], "conll2012"))


def test_a_rewrite_changes_only_its_own_line(cli):
    Path("script").write_text("JJ=n < old\n\nrelabel n JJR\n")
    pairs = zip(cli("rewrite", "script", PATH).out.split("\n"), TEXT.split("\n"), strict=True)
    assert [new.split()[4] for new, old in pairs if new != old] == ["JJR"]
