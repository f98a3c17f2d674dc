"""Scoring damaged output with --lenient."""

import io
import random
import re
from pathlib import Path

import pytest
from helpers import FIXTURES, SHARED, cli_json, conllu_of, needs_shared, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes

LEAF = re.compile(r"\(([^\s()]+) ([^\s()]+)\)")
GOLD = [*treeconv.strip(treeconv.read(FIXTURES / "english.mrg"), notes=Notes())][:40]
# A parse with mistakes, so that a repair that looked at gold would show.
PARSES = [str(tree)[2:-2].replace("(PP", "(ADVP") for tree in GOLD]
ARCS = [*treeconv.read(FIXTURES / "english.conllu")][:40]
ROWS = [[(*row[:7], row[7].replace("det", "amod"), *row[8:]) for row in s.rows] for s in ARCS]


def lenient(gold, text, **options):
    return treeconv.evaluate(gold, io.StringIO(text), lenient=True, notes=Notes(), **options)


def joined(lines):
    return "".join(f"{line}\n" for line in lines)


def indented(line):
    return text_of(parse(line), "penn", layout="indent").rstrip()


HARMLESS = {
    "unclosed": (lambda line: line[:-2], "closing brackets added"),
    "closed twice": (lambda line: line + "))", "closing brackets removed"),
    "closed early": (
        lambda line: line.replace(" (VP", ") (VP", line.count("(VP") == 1) + ")",
        "closing brackets removed",
    ),
    "leaf unclosed": (lambda line: re.sub(r"(\(DT \w+)\)", r"\1", line), "closing brackets added"),
    "indented, unclosed": (lambda line: indented(line)[:-1], "closing brackets added"),
    "flush left": (
        lambda line: re.sub("\n +", "\n", f"(ROOT\n{indented(line)}\n"),
        "closing brackets added",
    ),
    "prose": (
        lambda line: f"Here (as asked):\n```lisp\n{line}\n```\nThe (NP (DT a) (NN b)) is one.",
        "lines of other text ignored",
    ),
    "inline": (lambda line: f"1. Output: `{line}` (done)", "lines of other text ignored"),
    "untagged": (lambda line: LEAF.sub(r"\2", line), "words without a tag"),
    "changed": (lambda line: LEAF.sub(r"(\1 \2x)", line, count=1), "changed words put right"),
    "dropped stop": (lambda line: re.sub(r" \(\. .\)", "", line), "missing words inserted"),
    "added": (lambda line: line[:-1] + " (NP (X b)))", "extra words removed"),
    "twice": (
        lambda line: f"{line}\n{line.replace('NP', 'X')}",
        "trees ignored, as they fit no gold sentence",
    ),
}


@pytest.mark.parametrize("name", HARMLESS)
def test_harmless_damage_leaves_the_score(name):
    damage, kind = HARMLESS[name]
    clean = treeconv.evaluate(GOLD, parse(joined(PARSES)))
    scores = lenient(GOLD, joined(map(damage, PARSES)))
    assert scores.f1 == clean.f1 < 97
    assert (scores.sentences, scores.failed, scores.repairs[kind] >= 20) == (40, 0, True)
    assert scores.conventions.endswith(", lenient")


def test_sound_output_is_scored_as_without_the_flag():
    for gold, text in (
        (GOLD, joined(PARSES)),
        (parse("(S (A ab) (B c))"), "(S (X (A a) (A b)) (B c))"),
    ):
        strict = treeconv.evaluate(gold, io.StringIO(text), notes=Notes())
        conventions = f"{strict.conventions}, lenient"
        assert lenient(gold, text) == strict | {
            "repaired": 0,
            "repairs": {},
            "conventions": conventions,
        }


@pytest.mark.parametrize(
    "stand_in", ["I cannot parse (this).", "(S (NP (PRP I)) (VP (VBP refuse)))", None]
)
def test_what_cannot_be_repaired_is_a_failed_parse(stand_in):
    lines = [stand_in if i % 8 == 7 else line for i, line in enumerate(PARSES)]
    scores = lenient(GOLD, joined(filter(None, lines)))
    blanks = treeconv.evaluate(
        GOLD, io.StringIO(joined("(())" if i % 8 == 7 else line for i, line in enumerate(PARSES)))
    )
    assert (scores.sentences, scores.failed, scores.repaired) == (40, 5, 0)
    assert (scores.recall, scores.precision) == (blanks.recall, blanks.precision)


@pytest.mark.parametrize("text", ["", "Sorry.\n", ")))(((\n"])
@pytest.mark.parametrize("gold", [GOLD, ARCS], ids=["trees", "arcs"])
def test_output_without_any_parse_scores_nothing(gold, text):
    scores = lenient(gold, text)
    assert (scores.failed, scores.get("f1", scores.get("las"))) == (40, 0)


def test_a_missing_word_is_placed_without_regard_to_the_gold_tree():
    damaged = "(S (NP (D a) (N b)) (VP (V d) (N e)))"
    for text in (
        "(S (NP (D a) (N b) (X c)) (VP (V d) (N e)))",
        "(S (NP (D a) (N b)) (VP (X c) (V d) (N e)))",
    ):
        assert lenient(parse(text), damaged).matched_brackets == 2
    assert lenient(parse("(S (NP (D a) (N b)) (X c) (VP (V d) (N e)))"), damaged).exact == 100


def test_joined_words_and_parentheses():
    gold = parse("(S (VP (V do) (R n't)) (P (-LRB- -LRB-) (N x) (-RRB- -RRB-)))")
    assert lenient(gold, "(S (VP (V don't)) (P (-LRB- () (N x) (-RRB- )))").f1 == 100


def test_discontinuous_trees_with_a_word_left_out():
    gold = parse("(S (VP (N 0=a) (V 3=d)) (M 1=b) (X 2=c))")
    assert lenient(gold, "(S (VP (N 0=a) (V 3=d)) (M 1=b)").disc_f1 == 100


def test_of_other_formats_only_the_words_are_repaired():
    gold = [*treeconv.read(FIXTURES / "german.export")][:9]
    text = text_of(gold, "export").replace("\nder\t", "\ndr\t").replace("#EOS 3", "#501\n#EOS 3")
    scores = lenient(gold, text)
    assert (scores.precision, scores.failed, scores.repaired > 0) == (100, 1, True)


def blocks(write, between="\n"):
    return between.join(joined(filter(None, map(write, rows))) for rows in ROWS) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        blocks("\t".join, "```\nNext (as asked):\n```\n"),
        blocks(" ".join),
        blocks("\t".join, ""),
        blocks(lambda row: "\t".join(row[:4] + row[5:])),
        blocks(lambda row: f"| {row[0]} | {row[1]} | {row[6]} | {row[7]} |", "| ID | Word |\n"),
        blocks(lambda row: "\t".join([row[0], row[1] + "x" * (row[0] == "1"), *row[2:]])),
    ],
    ids=["fences", "spaces", "no blank lines", "nine columns", "markdown", "changed"],
)
@pytest.mark.parametrize("preset", [None, "ud"])
def test_harmless_damage_to_conll(text, preset):
    clean = treeconv.evaluate(ARCS, io.StringIO(blocks("\t".join)), preset=preset)
    scores = lenient(ARCS, text, preset=preset)
    assert (scores.las, scores.uas, scores.failed) == (clean.las, 100, 0)
    assert clean.las < 90


@pytest.mark.parametrize("preset", [None, "ud"])
def test_missing_words_and_sentences_and_unusable_heads_are_wrong(preset):
    gold = parse(conllu_of([2, 0, 2, 3], words="abcd") + conllu_of([0, 1], words="xy"))
    dropped = re.sub("3\tc.*\n", "", conllu_of([2, 0, 2, 3], words="abcd"))
    scores = lenient(gold, dropped + "No.\n", preset=preset)
    assert (scores.las, scores.repaired, scores.failed) == (pytest.approx(100 * 2 / 6), 1, 1)
    scores = lenient(gold, conllu_of([9, 3, 2, 3], words="abcd"), preset=preset, errors=True)
    assert scores.las == pytest.approx(100 * 2 / 6)
    assert sum(row["arcs"] for row in scores.by_error.values()) == 4


def test_multiword_tokens_need_not_be_written():
    gold = parse("1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n" + conllu_of([0, 1], words=["de", "le"]))
    assert lenient(gold, "1 de 0 dep\n2 le 1 dep\n", preset="ud").las == 100


@pytest.mark.sanitize
@given(st.integers(), st.booleans())
def test_each_gold_sentence_is_scored_once_whatever_the_damage(seed, has_phrases):
    rng = random.Random(seed)
    gold = GOLD[:6] if has_phrases else ARCS[:6]
    text = [*(joined(PARSES[:6]) if has_phrases else text_of(gold, "conllu"))]
    for _ in range(rng.randint(1, 40)):
        place = rng.randrange(len(text) + 1)
        text[place : place + rng.choice([0, 1, 1, 30])] = rng.choice([*"()\n\t 0|=#", "", "-NONE-"])
    preset = None if has_phrases else rng.choice([None, "ud"])
    scores, whole = (
        lenient(gold, "".join(text), errors=True, preset=preset),
        treeconv.evaluate(gold, gold),
    )
    assert (scores.sentences, scores.words) == (6, whole.words)
    assert scores.get("gold_brackets") == whole.get("gold_brackets")


def test_without_the_flag_the_error_names_the_line_and_the_flag(cli):
    treeconv.write(GOLD[:4], "gold.mrg")
    stop = re.compile(r" \(\. .\)")
    for line, expected in (
        (stop.sub("", PARSES[2]), r"sentence 3\n.*\[line 3\].*\n.*\[line 3\]"),
        (PARSES[2][:-1] + " (X y))", r"sentence 3\n.*\[line 3\].*\n.*\[line 3\]"),
        (PARSES[2][:-1], "parsed.mrg, line 3"),
    ):
        Path("parsed.mrg").write_text(joined([*PARSES[:2], line, PARSES[3]]))
        result = cli("eval", "gold.mrg", "parsed.mrg")
        assert (result.code, "--lenient" in result.err) == (2, True)
        assert re.search(expected, result.err)
    assert "--lenient" not in cli("eval", "parsed.mrg", "gold.mrg").err


def test_the_other_commands_take_the_flag_and_a_pipe(cli):
    treeconv.write(GOLD, "gold.mrg")
    Path("damaged").write_text(joined(line[:-1] for line in PARSES))
    result = cli("eval", "gold.mrg", "-", "--lenient", "--json", stdin=Path("damaged").read_text())
    assert (cli_json(result)["repaired"], result.err) == (
        40,
        "treeconv: closing brackets added: 40\n",
    )
    compared = cli_json(cli("compare", "gold.mrg", "damaged", "gold.mrg", "--lenient", "--json"))
    assert compared["a"] == pytest.approx(cli_json(result)["f1"])
    assert cli("report", "gold.mrg", "damaged", "--lenient", "-o", "damaged").code == 2
    assert "repaired parses" in cli("eval", "gold.mrg", "damaged", "gold.mrg", "--lenient").out


@needs_shared
def test_the_known_kinds_of_damage():
    folder = SHARED / "faults/messy"
    for path in folder.iterdir():
        scores = treeconv.evaluate(folder / "gold.mrg", path, lenient=True, notes=Notes())
        assert (scores.precision, scores.failed) == (100, path.stem == "refusal"), path.name


def test_sound_output_may_have_a_sentence_without_words():
    sentences = [ARCS[0], treeconv.DependencyTree(), ARCS[1]]
    scores = treeconv.evaluate(sentences, sentences, preset="ud", lenient=True)
    assert (scores.las, scores.failed, scores.repaired) == (100, 0, 0)
