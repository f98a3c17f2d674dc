"""The command rewrite: its outputs, its reports, and what it does to files."""

import gzip
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, cli_json, parse

import treeconv
from treeconv import Notes, Tree

RULE = "NML=n\n\nrelabel n NP\n"
OLD, OTHER = "( (S (NML (NN a))\n     (VP (V b))))\n", "(S  (NP (NN c)))\n"
NEW = OLD.replace("NML", "NP")


@pytest.fixture
def treebank(cli):
    Path("script").write_text(RULE)
    Path("bank/deeper").mkdir(parents=True)
    Path("bank/a.mrg").write_text(OLD + OTHER + OLD)
    Path("bank/b.mrg").write_text(OTHER)
    Path("bank/deeper/c.mrg.gz").write_bytes(gzip.compress(OLD.encode()))
    return Path("bank")


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.name: (path.read_bytes(), path.stat().st_ino, path.stat().st_mtime_ns)
        for path in files
    }


def test_the_layout_is_kept_and_the_edits_are_counted(cli, treebank):
    Path("script").write_text(f"{RULE}\nXP=n\n\ndelete n\n")
    result = cli("rewrite", "script", "bank/a.mrg")
    assert (result.code, result.out) == (0, NEW + OTHER + NEW)
    assert result.err.splitlines() == [
        "treeconv: the rule on line 5 of script never matched: XP=n",
        "treeconv: hint: no node has the label XP",
        "treeconv: line 1: 2 edits in 2 sentences: NML=n",
        "treeconv: line 5: 0 edits in 0 sentences: XP=n",
        "treeconv: 2 of 3 sentences changed in 1 file",
    ]
    assert cli("rewrite", "script", "bank/a.mrg", "--layout", "line").out.count("\n") == 3
    summary = cli_json(cli("rewrite", "script", treebank, "--json"))
    assert [summary[key] for key in ("sentences", "changed", "edits")] == [5, 3, 3]
    assert summary["rules"][0] == {"line": 1, "pattern": "NML=n", "edits": 3, "sentences": 3}


def test_in_place_touches_only_the_files_that_change(cli, treebank):
    Path("bank/b.mrg").chmod(0o444)
    before = snapshot(treebank)
    summary = cli_json(cli("rewrite", "script", treebank, "bank/a.mrg", "--in-place", "--json"))
    after = snapshot(treebank)
    assert (after.keys(), after["b.mrg"]) == (before.keys(), before["b.mrg"])
    assert after["a.mrg"][0].decode() == NEW + OTHER + NEW
    assert gzip.decompress(after["c.mrg.gz"][0]).decode() == NEW
    assert (summary["sentences"], len(summary["files"])) == (5, 2)


def test_rules_that_undo_each_other_touch_no_file(cli, treebank):
    Path("script").write_text("NML=n\n\nrelabel n X\n\nX=n\n\nrelabel n NML\n")
    before = snapshot(treebank)
    summary = cli_json(cli("rewrite", "script", treebank, "--in-place", "--json"))
    assert (snapshot(treebank), summary["edits"], summary["changed"]) == (before, 6, 0)


@pytest.mark.parametrize(
    ("last_file", "last_rule", "cause"),
    [
        ("(S (NML (NN a))\n", "", "z.mrg, line 1"),
        (
            "(S (Z (NN a)))\n",
            "Z=n\n\nrelabel n Z\n",
            "z.mrg, line 1, sentence 1: the rule on line 5",
        ),
        ("(S (Z (NN a)))\n", "Z=n\n\nrelabel m Z\n", "script, line 7"),
        ("(S (Z (A a)) (B b) (C c))\n", "Z=z $ C=c\n\nattach c z\n", "discontinuous"),
        ("(S (Z (NN a)))\n", "S=s < Z\n\ndelete s\n", "left without a sentence"),
    ],
)
def test_in_place_changes_all_files_or_none(cli, treebank, last_file, last_rule, cause):
    Path("bank/z.mrg").write_text(last_file)
    Path("script").write_text(f"{RULE}\n{last_rule}")
    before, result = snapshot(treebank), cli("rewrite", "script", treebank, "--in-place")
    assert (result.code, snapshot(treebank)) == (2, before)
    assert cause in result.err


def test_a_dry_run_shows_each_change_and_writes_nothing(cli, treebank):
    before = snapshot(treebank)
    for flags in [], ["--in-place"], ["-o", "new/"]:
        lines = cli("rewrite", "script", "bank/a.mrg", "--dry-run", *flags).out.splitlines()
        assert lines == [
            *("bank/a.mrg:1: sentence 1", "  label NML → NP: a"),
            *("bank/a.mrg:4: sentence 3", "  label NML → NP: a", "", "label NML → NP: 2"),
            *("line 1: 2 edits in 2 sentences: NML=n", "2 of 3 sentences would change in 1 file"),
        ]
    assert (snapshot(treebank), Path("new").exists()) == (before, False)


def test_a_folder_gets_one_output_for_each_input(cli, treebank):
    assert cli("rewrite", "script", treebank, "-o", "new/").code == 0
    assert [Path(f"new/{name}.mrg").read_text() for name in ("b", "deeper/c")] == [OTHER, NEW]
    assert cli("rewrite", "script", "bank/a.mrg", "-o", "a.export").code == 0
    assert "\tNP\t" in Path("a.export").read_text()


def test_with_skip_bad_a_broken_sentence_stays_in_its_file(cli, treebank):
    broken = "(S (NML (NN a) stray (X y)))\n"
    Path("bank/a.mrg").write_text(OLD + broken + OLD + broken)
    assert (
        cli("rewrite", "script", "bank/a.mrg", "--in-place", "--skip-bad", "--layout=line").code
        == 2
    )
    assert cli("rewrite", "script", "bank/a.mrg", "--in-place", "--skip-bad").code == 0
    assert Path("bank/a.mrg").read_text() == NEW + broken + NEW + broken


def test_a_deleted_sentence_leaves_the_text_around_it(cli):
    Path("script").write_text("S=s << NML !> __\n\ndelete s\n\nNML=n > (S=s > __)\n\nprune s\n")
    result = cli("rewrite", "script", "-", stdin=f"{OTHER}% one\n{OLD}% two\n{OTHER}{OLD}% end\n")
    assert result.out == f"{OTHER}% one\n% two\n{OTHER}% end\n"
    assert "2 of 4 sentences changed in 1 file, 2 of them deleted" in result.err


def test_a_document_outlives_its_first_sentence(cli):
    Path("script").write_text("hunt=n\n\ndelete n\n")
    result = cli("rewrite", "script", DIALECTS / "coreference.conllu")
    assert parse(result.out)[0].comments[0] == "# newdoc id = owls"


def test_an_encoded_treebank_is_rewritten_as_phrase_structure(cli):
    Path("script").write_text(RULE)
    treeconv.write(Tree(OLD), "encoded.conllu")
    assert cli("rewrite", "script", "encoded.conllu", "-o", "new.conllu").code == 0
    assert str(treeconv.decode(next(treeconv.read("new.conllu")))) == str(Tree(NEW))
    assert "decode it first" in cli("rewrite", "script", "encoded.conllu", "--in-place").err


def test_python_leaves_the_given_sentences_alone():
    trees = [*treeconv.read(FIXTURES / "english.mrg")]
    before, pattern = [*map(str, trees)], "@NP=n <# NN"
    result = treeconv.rewrite(f"{pattern}\n\nrelabel n /^NP/PL/", trees, notes=Notes())
    assert [*map(str, trees)] == before
    assert result.edits == len([*treeconv.search(pattern, trees)]) > 0
    assert treeconv.diff(trees, result.treebank).changed == result.changed


@pytest.mark.parametrize(
    "arguments",
    [
        ["script", "-", "--in-place"],
        ["script", "bank", "--in-place", "-o", "out.mrg"],
        ["script", "bank/a.mrg", "-o", "script"],
        ["missing", "bank"],
        ["bank/a.mrg", "script"],
        ["-", "-"],
    ],
)
def test_wrong_usage_is_refused(cli, treebank, arguments):
    assert (cli("rewrite", *arguments).code, Path("script").read_text()) == (2, RULE)
