"""Empty elements, antecedents and secondary edges, against a second way of counting them."""

import random
import re
from collections import Counter
from pathlib import Path

import nltk
import pytest
import traces
from helpers import SHARED, cli_json, needs_shared, parse, text_of

import treeconv
from treeconv import Notes

INDEX = re.compile(r"(?<=.)-(\d+)(?:=\d+)?$")


def bracket_items(line):
    """What `empty_f1` and `antecedent_f1` count in one tree."""
    tree = nltk.Tree.fromstring(line)
    leaves = [path[:-1] for path in tree.treepositions("leaves")]
    overt = [path for path in leaves if tree[path].label() != "-NONE-"]
    phrases = [path for path in tree.treepositions() if path and isinstance(tree[path], nltk.Tree)]

    def words(path):
        return tuple(i for i, leaf in enumerate(overt) if leaf[: len(path)] == path)

    def category(path):
        return re.match(r".[^-=]*", tree[path].label())[0]

    def index(text):
        return (found := INDEX.search(text)) and found[1]

    for leaf in sorted({*leaves} - {*overt}):
        word, above = tree[leaf][0], leaf[:-1]
        item_key = INDEX.sub("", word), "" if words(above) else category(above)
        item_key += (sum(other < leaf for other in overt),)
        number, indexed_node = index(word), leaf
        while not number and indexed_node[:-1] and len(tree[indexed_node[:-1]].leaves()) == 1:
            indexed_node = indexed_node[:-1]
            number = index(tree[indexed_node].label())
        bearers = [path for path in phrases if number and index(tree[path].label()) == number]
        first = min(bearers, key=lambda path: (not words(path), len(path)), default=indexed_node)
        yield "empty", item_key
        yield "antecedent", (item_key, first != indexed_node and (category(first), words(first)))


def export_items(block):
    """What `secondary_f1` counts in one sentence of export, version 3."""
    rows = [line.split() for line in block.splitlines()[1:-1]]
    phrases = {row[0][1:]: row for row in rows if re.fullmatch(r"#\d{3}", row[0])}
    words = {id(row): [] for row in rows}
    for position, row in enumerate(rows[: len(rows) - len(phrases)]):
        while row:
            words[id(row)].append(position)
            row = phrases.get(row[4])
    for row in rows:
        for function, number in zip(row[5::2], row[6::2], strict=True):
            parent = phrases[number]
            yield "secondary", (*words[id(row)], function, parent[1], *words[id(parent)])


def blocks(text):
    return re.findall(r"(?ms)^#BOS.*?^#EOS", text) or text.splitlines()


def assert_same_scores(gold, predicted):
    items = export_items if "#BOS" in gold else bracket_items
    ours, theirs = (
        Counter((n, *item) for n, block in enumerate(blocks(text)) for item in items(block))
        for text in (gold, predicted)
    )
    scores = treeconv.evaluate(parse(gold), parse(predicted))
    for metric in ["secondary"] if items is export_items else ["empty", "antecedent"]:
        right, wanted, given = (
            sum(times for item, times in counts.items() if item[1] == metric)
            for counts in (ours & theirs, ours, theirs)
        )
        assert 0.3 * wanted < right < min(wanted, given)
        assert scores[f"{metric}_f1"] == pytest.approx(200 * right / (wanted + given))
        assert scores[f"{metric}_precision"] == pytest.approx(100 * right / given)
        assert scores[f"{metric}_recall"] == pytest.approx(100 * right / wanted)


def damaged(text):
    """With some kinds, categories, indices and edges changed, and some traces gone or moved."""
    rng = random.Random(3)
    changes = {
        r"-NONE- \*T\*": "-NONE- *",
        r"\(NP-(?=SBJ|OBJ)": "(QP-",
        r"(?<=[A-Z])-1(?= \()|(?<=\*)-1(?=\))": "-2",
        r" \(NP-SBJ[-\d]* \(-NONE- [^)]*\)\)(?= \(VP)": "",
        r"(\(VB[DN] \w+\)) (\(NP[-\w]* \(-NONE- [^)]*\)\))": r"\2 \1",
        r"(?m)(?<=\d)\s(SBJ|su)\s\d+$": "",
        r"(?<=\d\s)(OBJ|obj1)(?=\s\d)": "IO",
        r"(?m)(^#\d+\s)(S|inf)(?=\s)": r"\1X",
    }
    for old, new in changes.items():
        text = re.sub(old, lambda m, new=new: m.expand(new) if rng.random() < 0.15 else m[0], text)
    return text


@pytest.mark.parametrize("name", ["wsj.mrg", "craft.mrg", "edges.export"])
def test_the_scores_are_those_of_a_second_implementation(traces_folder, name):
    gold = (traces_folder / f"test-{name}").read_text()
    assert_same_scores(gold, damaged(gold))


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("name", ["craft/dev.mrg", "alpino/dev.export"])
def test_the_same_on_real_treebanks(name):
    trees = [*treeconv.read(SHARED / "corpora" / name, notes=Notes())][:700]
    gold = text_of(trees, trees[0].format)
    if trees[0].format == "export":
        rows = (line.split("\t") for line in gold.splitlines())
        gold = "\n".join(" ".join(row[:1] + row[2:]) for row in rows)  # without the lemmas
        gold = gold[gold.index("#BOS") :]
    assert_same_scores(gold, damaged(gold))


def test_the_three_styles_of_indices_say_the_same(traces_folder):
    gold, *others = (traces_folder / f"test-{name}" for name in traces.BRACKET_STYLES)
    for other in others:
        scores = treeconv.evaluate(gold, other)
        assert scores.antecedent_f1 == 100
        assert scores.by_antecedent == treeconv.evaluate(gold, gold).by_antecedent


GOLD = "(S (NP-SBJ-1 (N a) (N b)) (VP (V c) (NP (-NONE- *-1))) (. .))"


@pytest.mark.parametrize(
    ("old", "new", "empty", "antecedent"),
    [
        ("-1", "-7", 100, 100),
        ("-SBJ", "", 100, 100),
        ("*-1", "*", 100, 0),
        ("NP-SBJ", "QP-SBJ", 100, 0),
        ("(NP-SBJ-1 (N a) (N b))", "(N a) (NP-1 (N b))", 100, 0),
        ("*-1", "*T*-1", 0, 0),
        ("(NP (-", "(PP (-", 0, 0),
        ("(NP (-NONE- *-1)))", ") (NP (-NONE- *-1))", 100, 100),  # where it hangs does not count
        ("(NP (-NONE- *-1))) (. .)", ") (. .) (NP (-NONE- *-1))", 0, 0),
        ("(V c)", "(V c) (NP (-NONE- *-1))", 200 / 3, 200 / 3),
    ],
)
def test_what_must_match(old, new, empty, antecedent):
    scores = treeconv.evaluate(parse(GOLD), parse(GOLD.replace(old, new)))
    assert (scores.empty_f1, scores.antecedent_f1) == pytest.approx((empty, antecedent))


def test_a_prediction_without_any_has_no_such_score(cli):
    Path("gold").write_text(GOLD)
    cli("convert", "gold", "--strip", "empties,indices", "-o", "bare")
    scores = cli_json(cli("eval", "gold", "bare", "--json"))
    assert [scores[f"{key}_f1"] for key in ("empty", "antecedent", "secondary")] == [None] * 3
    assert "empty" not in cli("eval", "gold", "bare").out.partition("\n")[2]
    assert "NP *" in cli("eval", "gold", "gold", "--breakdown").out
    assert cli_json(cli("eval", "bare", "gold", "--json"))["empty_f1"] == 0


def test_bare_and_failed_sentences_among_others_count_as_missed():
    bare = "(S (NP (N a) (N b)) (VP (V c)) (. .))"
    scores = treeconv.evaluate(parse(GOLD * 4), parse(f"{bare}\n{GOLD}\n(())\n{GOLD}"))
    assert (scores.antecedent_precision, scores.antecedent_recall) == (100, 50)


def test_other_tokens_and_sentences_are_aligned_by_characters():
    joined = GOLD.replace("(N a) (N b)", "(N ab)")
    predicted = f"(S {joined} {joined.replace('*-1', '*').replace('-1', '')})"
    scores = treeconv.evaluate(parse(GOLD * 2), parse(predicted), notes=Notes())
    assert (scores.aligned, scores.empty_f1, scores.antecedent_f1) == (2, 100, 50)


def test_remarks_are_no_empty_elements():
    text = "( (IP (CODE <P_1>) (NP-SBJ *pro*) (VB a)) (ID TALE,1))"
    assert [*treeconv.evaluate(parse(text), parse(text)).by_empty] == ["NP *pro*"]
