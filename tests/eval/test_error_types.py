"""Wrong brackets and arcs, explained as errors of a few types."""

import random
from pathlib import Path

import pytest
from helpers import SHARED, cli_json, conllu_of, needs_shared, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, Tree


def tree(text):
    """Read brackets in which a leaf is written as its tag alone."""
    tokens = text.replace("(", " (").replace(")", " ) ").split()
    return Tree(" ".join(t if t[0] in "()" else f"({t} w)" for t in tokens))


def errors(gold, predicted, **options):
    found = treeconv.evaluate(gold, predicted, errors=True, notes=Notes(), **options).by_error
    return {name: tuple(row.values()) for name, row in found.items()}


@pytest.mark.parametrize(
    ("name", "brackets", "gold", "predicted"),
    [
        ("PP attachment", 1, "(VP V (NP N) (PP P N))", "(VP V (NP (NP N) (PP P N)))"),
        (
            *("PP attachment", 5),
            "(VP V (PP P (NP D N)) (ADJP J (PP P (NP (NP N) (PP P N)))))",
            "(VP V (PP P (NP D N)) (ADJP J (PP P (NP N))) (PP P N))",
        ),
        ("clause attachment", 2, "(S (VP V (SBAR C V)) X)", "(S (VP V) (SBAR C V) X)"),
        ("NP attachment", 2, "(VP V (PP P N) (NP D N))", "(VP V (PP P N (NP D N)))"),
        ("modifier attachment", 2, "(S N RB (VP V N))", "(S N (VP RB V N))"),
        ("VP attachment", 2, "(S (NP N N (VP V N)) V)", "(S (NP N N) (VP V N) V)"),
        ("coordination", 2, "(S (NP N CC N) V)", "(S (NP N) CC N V)"),
        ("NP-internal structure", 1, "(NP (QP RB CD) N)", "(NP RB CD N)"),
        ("unary", 1, "(SBAR (S (VP V N)))", "(SBAR (VP V N))"),
        ("single-word phrase", 1, "(S (NP N) V)", "(S N V)"),
        ("single-word phrase", 2, "(S (NP N) V)", "(S (ADJP N) V)"),
        ("wrong label", 2, "(S (NP D N) V)", "(S (ADJP D N) V)"),
        ("other", 1, "(S (X A B) V)", "(S A B V)"),
    ],
)
def test_each_type_of_bracket_error(name, brackets, gold, predicted):
    assert errors(tree(gold), tree(predicted)) == {name: (1, brackets)}


def test_an_extraposed_clause_is_one_error():
    gold = parse("(S (VP (NP (N 0=a) (S (C 3=d) (V 4=e))) (V 2=c)) (M 1=b))")
    predicted = parse("(S (VP (NP (N 0=a)) (V 2=c)) (M 1=b) (S (C 3=d) (V 4=e)))")
    assert errors(gold, predicted) == {"clause attachment": (1, 4)}
    assert errors(gold, predicted, disc_only=True) == {"clause attachment": (1, 3)}


def test_a_failed_parse_is_a_type_of_its_own():
    assert errors(parse("(S (NP (N a)) (V b))"), parse("(())")) == {"failed parse": (1, 2)}


def random_tree(size, rng, has_gaps):
    nodes, phrases = [[word] for word in range(size)], []
    while len(nodes) > 1 or rng.random() < 0.3:
        if has_gaps and rng.random() < 0.2:
            rng.shuffle(nodes)
        start = rng.randrange(len(nodes))
        end = start + rng.randint(1, 3)
        nodes[start:end] = [sorted(word for node in nodes[start:end] for word in node)]
        phrases.insert(0, (rng.choice(["NP", "NP", "PP", "S", "TOP"]), nodes[start]))
    return Tree.from_spans(["w"] * size, rng.choices(["N", "CC", ","], k=size), phrases)


@pytest.mark.sanitize
@given(
    st.integers(1, 14),
    st.integers(),
    st.booleans(),
    st.sampled_from(["", "LABELED 0", "DISC_ONLY 1"]),
)
def test_the_costs_add_up_to_the_wrong_brackets(tmp_path_factory, size, seed, has_gaps, key):
    (path := tmp_path_factory.getbasetemp() / "errors.prm").write_text(
        f"DELETE_LABEL ,\nDELETE_LABEL TOP\n{key}\n"
    )
    rng = random.Random(seed)
    gold, predicted = ([random_tree(size, rng, has_gaps) for _ in range(8)] for _ in range(2))
    scores = treeconv.evaluate(gold, predicted, errors=True, ted=True, la=True, parameters=path)
    wrong = scores.gold_brackets + scores.predicted_brackets - 2 * scores.matched_brackets
    assert sum(row["brackets"] for row in scores.by_error.values()) == wrong


def test_a_huge_sentence_is_analysed_without_moves():
    rng = random.Random(1)
    scores = treeconv.evaluate(*(random_tree(900, rng, True) for _ in range(2)), errors=True)
    assert all(row["brackets"] <= 2 * row["errors"] for row in scores.by_error.values())
    assert scores.by_error["other"]["errors"] > 50


def test_other_tokens_are_analysed_as_they_are_aligned():
    gold, predicted = (
        parse("(S (NP (N ab)) (VP (V c) (N d)))"),
        parse("(S (NP (N a) (N b)) (X (V c) (N d)))"),
    )
    assert errors(gold, predicted) == {"wrong label": (1, 2)}


def test_the_classes_are_data(cli):
    treeconv.write([tree("(S (GV V (GP P N)) X)")], "gold.mrg")
    treeconv.write([tree("(S (GV V) (GP P N) X)")], "parsed.mrg")
    command = "eval", "gold.mrg", "parsed.mrg", "--error-classes", "classes.toml"
    assert errors("gold.mrg", "parsed.mrg") == {"other": (1, 2)}
    Path("classes.toml").write_text('[categories]\nprepositional = ["GP*"]\n')
    assert cli_json(cli(*command, "--json"))["by_error"] == {
        "PP attachment": {"errors": 1, "brackets": 2}
    }
    assert cli(*command).out.split()[-4:] == ["PP", "attachment", "1", "2"]
    for text, cause in (
        ("[categories", "not TOML"),
        ("[categories]\npp = []", "unknown class 'pp'"),
        ("[categories]\nnominal = 'NP'", "list of strings"),
        ("nominal = []", "expected [categories]"),
    ):
        Path("classes.toml").write_text(text)
        result = cli(*command)
        assert (result.code, cause in result.err, "classes.toml" in result.err) == (2, True, True)


LABELS = ["nsubj", "root", "det", "obj", "case", "obl:mod", "punct"]
HEADS = [2, 0, 4, 2, 6, 2, 2]


@pytest.mark.parametrize(
    ("heads", "expected"),
    [
        ([2, 0, 4, 2, 6, 4, 2], {"PP attachment": (1, 1)}),
        ([2, 0, 4, 1, 6, 2, 6], {"NP attachment": (1, 1), "punctuation attachment": (1, 1)}),
        ([2, 0, 2, 3, 6, 2, 2], {"NP-internal structure": (1, 2)}),
        ([2, 0, 4, 2, 2, 5, 2], {"reversed arc": (1, 2)}),
        ([4, 4, 4, 0, 6, 4, 4], {"reversed arc": (1, 5)}),
        ([2, 0, 4, 2, 4, 2, 2], {"function word attachment": (1, 1)}),
    ],
)
@pytest.mark.parametrize("preset", [None, "ud"])
def test_the_types_of_arc_errors(heads, expected, preset):
    gold, predicted = (parse(conllu_of(each, LABELS)) for each in (HEADS, heads))
    assert errors(gold, predicted, preset=preset) == expected


def test_arc_errors_follow_the_conventions():
    gold = parse(conllu_of(HEADS, LABELS))
    subtyped = parse(conllu_of(HEADS, [*LABELS[:5], "obl:arg", "punct"]))
    assert errors(gold, subtyped) == {"wrong label": (1, 1)}
    assert errors(gold, subtyped, preset="ud") == {}
    split, whole = conllu_of([0, 1, 1], words="abc"), conllu_of([0, 1], words=["a", "bc"])
    assert errors(parse(split), parse(whole), preset="ud") == {"tokenization": (2, 2)}


@needs_shared
def test_the_large_types_are_near_the_berkeley_parser_analysers():
    folder = SHARED / "conformance/error-types"
    rows = [line.split("\t") for line in (folder / "counts.tsv").read_text().splitlines()[1:]]
    theirs = {name: int(count) for count, _, name in rows}
    ours = errors(folder / "gold.mrg", folder / "parsed.mrg", preset="collins")
    for name, other in {
        **{"NP-internal structure": "NP Internal Structure", "PP attachment": "PP Attachment"},
        **{"wrong label": "Different label", "unary": "Unary", "coordination": "Co-ordination"},
        **{"single-word phrase": "Single Word Phrase", "NP attachment": "NP Attachment"},
        **{"modifier attachment": "Modifier Attachment", "clause attachment": "Clause Attachment"},
    }.items():
        assert ours[name][0] == pytest.approx(theirs[other], rel=0.15), name
    assert sum(cost for _, cost in ours.values()) == sum(int(row[1]) for row in rows)
