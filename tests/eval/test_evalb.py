import csv
from pathlib import Path

import pytest
from helpers import SHARED, needs_shared

RECORDED = SHARED / "conformance" / "evalb"


@pytest.fixture
def evalb(cli):
    """Score lines; give the exit code, the table's rows, the output and the messages."""

    def run(gold, test, parameters="", *flags):
        for name, text in (("gold", gold), ("test", test), ("prm", parameters)):
            Path(name).write_text(text + "\n")
        code, out, err = cli("evalb", "-p", "prm", *flags, "gold", "test")
        return code, [row.split() for row in out.split("=" * 76 + "\n")[1].splitlines()], out, err

    return run


def recorded_cases():
    if not RECORDED.is_dir():
        return []
    with open(RECORDED / "cases.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def recorded(name):
    return tuple((RECORDED / f"{name}.{stream}").read_text() for stream in ("out", "err"))


@needs_shared
@pytest.mark.parametrize("case", recorded_cases(), ids=lambda case: case["expected"])
def test_recorded_output_byte_for_byte(cli, monkeypatch, tmp_path, case):
    arguments = case["arguments"].split() + ["--spmrl"] * (case["program"] == "evalb_spmrl")
    if case["expected"] == "craft-collins":
        # Sentence 1480 has 210 scored words. EVALB overruns its array of 200, which overwrites the
        # first gold word with "clone", and reports a mismatch. Make that mismatch real.
        lines = (RECORDED / arguments[2]).read_text().split("\n")
        lines[1479] = lines[1479].replace("(JJ Other)", "(JJ clone)", 1)
        arguments[2] = tmp_path / "overwritten"
        arguments[2].write_text("\n".join(lines))
    monkeypatch.chdir(RECORDED)
    assert cli("evalb", *arguments) == (int(case["exit"]), *recorded(case["expected"]))


@needs_shared
def test_the_sentence_that_overruns_evalb_is_scored(cli, monkeypatch):
    monkeypatch.chdir(RECORDED)
    result = cli("evalb", "-p", "COLLINS.prm", "craft-dev.gld", "craft-dev.tst")
    rows = zip(
        result.out.splitlines()[:2783], recorded("craft-collins")[0].splitlines(), strict=False
    )
    (different,) = (ours.split() for ours, theirs in rows if ours != theirs)
    assert (different[:3], different[-3:], result.err) == (
        ["1480", "257", "0"],
        ["210", "210", "100.00"],
        "",
    )


def test_the_table_and_the_summary(evalb):
    gold, test = "(S (A-X (n a) (n b)) (B (v c)) (. .))", "(S (A (n a)) (B (n b) (n c)) (. .))"
    _, _, out, _ = evalb(gold, test, "DELETE_LABEL .\nCUTOFF_LEN 3")
    lines = out.splitlines()
    assert (
        lines[3] == "   1    4    0   33.33  33.33     1      3    3      1      3     2    66.67"
    )
    assert (
        lines[5] == "                 33.33  33.33      1     3     3      1      3     2    66.67"
    )
    assert lines[15:17] == [
        "Bracketing FMeasure       =  33.33",
        "Complete match            =   0.00",
    ]
    assert lines[22:24] == ["-- len<=3 --", "Number of sentence        =      0"]
    assert lines[29] == "Bracketing FMeasure       =   -nan"


def test_repeated_brackets_match_once_each(evalb):
    assert evalb("(A (A (n a)))", "(A (A (A (n a))))")[1][0][5:8] == ["2", "2", "3"]


def test_equivalence_is_not_transitive(evalb):
    parameters = "EQ_LABEL A B\nEQ_LABEL B C\nEQ_WORD x y"
    _, rows, _, err = evalb("(A (n x))\n(A (n x))", "(B (n y))\n(C (n x))", parameters)
    assert ([row[5] for row in rows], err) == (["1", "0"], "")


def test_a_quote_that_one_file_deletes_is_put_back(evalb):
    gold, test = "(S (A (n a) (POS ')) (B (n b)))", "(S (A (n a) ('' ')) (B (n b)))"
    assert evalb(gold, test, "DELETE_LABEL ''")[3] == "1 : Length unmatch (3|2)\n"
    _, rows, _, err = evalb(gold, test, "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS")
    assert (rows[0][3:8], rows[0][9:11], err) == (
        ["100.00", "100.00", "3", "3", "3"],
        ["3", "2"],
        "",
    )


def test_errors_skips_and_giving_up(evalb):
    gold = "\n".join(["(S (n a))"] * 4)
    code, rows, _, err = evalb(gold, "(S (n b))\n(())\n(S (n a)")
    assert (code, [row[2] for row in rows]) == (0, ["1", "2", "1"])
    assert err.splitlines() == [
        "1 : Words unmatch (a|b)",
        "3 : Bracketing is unbalanced (too many open bracket)",
        "4 : Number of lines unmatch (too many lines in gold file)",
    ]
    code, rows, _, err = evalb(gold, gold.replace("a", "b"), "", "-e1")
    assert (code, len(rows), err.count("\n")) == (1, 2, 3)


def test_no_size_limits(evalb):
    tree = "(S " + "(NP (NN a-rather-long-word)) " * 3000 + ")"
    assert evalb(tree, tree)[1][0][:6] == ["1", "3000", "0", "100.00", "100.00", "3001"]


def test_the_spmrl_variant(evalb):
    gold, test = "( (S##a=b## (n-X a) (. .)))", "( (S (n a) (. .)))"
    _, rows, _, _ = evalb(gold, test, "DELETE_LABEL .\nDELETE_LABEL -NONE-", "--spmrl")
    assert rows[0][5:] == ["1", "1", "1", "0", "2", "2", "100.00"]


def test_debugging_output_and_bad_arguments(evalb, cli):
    assert (
        "  0 : 1 :   0    1  S             0 : 1 :   0    1  S     \n"
        in evalb("(S (n a))", "(S (n a))", "", "-d")[2]
    )
    assert (
        evalb("(S (n a))", "(S (n a))", "COLOUR red")[3]
        == "Unknown keyword (COLOUR red) in parameter file\n"
    )
    assert cli("evalb", "nowhere", "test") == (1, "", "Can't open gold file (nowhere)\n")
    assert (cli("evalb", "-h").code, cli("evalb", "-z").code) == (1, 0)
