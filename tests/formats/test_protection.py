"""No command and no function replaces an input by anything but complete content of its kind."""

import os
import shutil
import subprocess
from itertools import islice
from pathlib import Path

import pytest
from helpers import COMMAND, FIXTURES

import treeconv
from treeconv import Notes, TreeconvError


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def files(cli, models):
    """A treebank, a link to it, a folder of two more, a model, text and head rules."""
    Path("folder").mkdir()
    lines = (FIXTURES / "english.mrg").read_text().splitlines(True)
    for name, start in ("tb.mrg", 0), ("folder/a.mrg", 20), ("folder/b.mrg", 40):
        Path(name).write_text("".join(lines[start : start + 20]))
    Path("link").symlink_to("tb.mrg")
    shutil.copy(models["english.mrg"], "model")
    Path("text").write_text("the dog arrived .\n")
    Path("rules").write_text("* left\n")
    return contents()


@pytest.mark.parametrize(
    "command",
    [
        "train tb.mrg -o tb.mrg",
        "train tb.mrg -o link",
        "train folder -o folder/b.mrg",
        "train tb.mrg --dev folder/a.mrg -o ./folder/a.mrg",
        "train tb.mrg --heads rules -o rules",
        "tune tb.mrg -o tb.mrg",
        "parse model tb.mrg -o model",
        "parse model text --from text -o text",
        "parse model text --from raw -o text",
        "restore model tb.mrg -o model",
        "report tb.mrg tb.mrg -o tb.mrg",
        "show folder -o folder/b.mrg",
        "search NP tb.mrg --count -o tb.mrg",
        "search NP tb.mrg -o link",
        "search NOTHING tb.mrg --sentences -o tb.mrg",
        "search NP folder --sentences -o folder/b.mrg",
        "convert tb.mrg --plain --to conllu -o tb.mrg",
        "convert folder -o folder/b.mrg",
        "convert . -o folder/",
        "encode tb.mrg --heads rules -o rules",
    ],
)
def test_a_command_leaves_its_inputs(cli, files, command):
    result = cli(*command.split())
    assert (result.code, contents()) == (2, files)
    assert "cannot replace" in result.err or "lies in the input folder" in result.err


@pytest.mark.parametrize(
    "command",
    [
        "convert tb.mrg --strip functions -o tb.mrg",
        "convert tb.mrg folder/a.mrg -o link",
        "convert folder --strip functions -o folder",
        "search PP tb.mrg --sentences -o tb.mrg",
        "encode tb.mrg -o link",
    ],
)
def test_an_input_may_be_replaced_by_its_own_kind(cli, files, command):
    assert cli(*command.split()).code == 0
    assert contents().keys() == files.keys()
    assert contents() != files


def test_a_function_leaves_what_the_program_has_read(files):
    trees, model = list(treeconv.read("tb.mrg")), treeconv.load("model")
    treeconv.write(trees, "tb.mrg")
    for call in (
        lambda: model.save("tb.mrg"),
        lambda: treeconv.train(trees, output="tb.mrg"),
        lambda: treeconv.report(trees, trees, Path("link")),
        lambda: treeconv.write(trees, "model"),
        lambda: treeconv.write([], "tb.mrg"),
    ):
        with pytest.raises(TreeconvError, match="cannot replace"):
            call()
    assert contents() == files


def test_a_folders_files_can_be_written_back_one_by_one(files):
    trees = list(treeconv.read("folder"))
    for file in {tree.file for tree in trees}:
        assert treeconv.write([tree for tree in trees if tree.file == file], file) == 20


@pytest.mark.parametrize(
    "use",
    [list, lambda trees: [*islice(trees, 20)], lambda trees: next(treeconv.search("NP", trees))],
)
def test_a_reader_that_is_used_up_is_no_empty_treebank(files, use):
    for call in (
        lambda trees: treeconv.write(trees, "tb.mrg"),
        lambda trees: treeconv.write(treeconv.strip(trees), "other.mrg"),
        treeconv.stats,
    ):
        use(trees := treeconv.read("tb.mrg"))
        with pytest.raises(TreeconvError, match=r"used up.*make it a list"):
            call(trees)
    assert contents() == files


def test_one_reader_cannot_be_both_gold_and_the_parsers_input(files):
    trees = treeconv.read("tb.mrg")
    with pytest.raises(TreeconvError, match="used up"):
        treeconv.evaluate(trees, treeconv.load("model").parse(trees))


def test_a_reader_is_still_an_ordinary_iterator(files):
    trees, sizes = treeconv.read("tb.mrg"), []
    while batch := list(islice(trees, 15)):
        sizes.append(len(batch))
    next(trees := treeconv.read("tb.mrg"))
    assert (sizes, treeconv.write(trees, "rest.mrg")) == ([15, 5], 19)
    next(trees := treeconv.read("tb.mrg"))
    with pytest.raises(TreeconvError, match="given out sentences already"):
        treeconv.write(trees, "tb.mrg")


def test_a_folder_is_changed_in_place_whole_or_not_at_all(cli, files):
    Path("folder/c.mrg").write_text("(S (N a)\n")
    before = contents()
    result = cli("convert", "folder", "--strip", "functions", "-o", "folder")
    assert (result.code, "no file was changed" in result.err, contents()) == (2, True, before)


def test_renaming_is_undone_if_it_fails_halfway(files, monkeypatch):
    replace = os.replace

    def failing(draft, path):
        if path.endswith("b.mrg"):
            raise PermissionError(13, "Permission denied")
        replace(draft, path)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(TreeconvError, match=r"cannot write folder/b\.mrg: Permission denied"):
        treeconv.convert_files("folder", "folder", strip="functions", notes=Notes())
    assert contents() == files


def test_redirections_are_seen_through(files):
    with open("tb.mrg") as stdin:
        command = [*COMMAND, "search", "NP", "-", "--count", "-o", "tb.mrg"]
        assert subprocess.run(command, stdin=stdin, capture_output=True).returncode == 2
    with open("tb.mrg", "a") as stdout:
        command = [*COMMAND, "convert", "tb.mrg"]
        assert subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE).returncode == 2
    assert contents() == files


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("show tb.mrg --to text -o x.png", "x.png gets a drawing as text, not PNG"),
        ("convert tb.mrg -o x.csv.gz", "gets a treebank in the format penn, not CSV"),
        ("report tb.mrg tb.mrg -o x.pdf", "gets HTML, not PDF"),
        ("search NP tb.mrg -o x.xlsx", "not XLSX"),
        ("convert tb.mrg --to export --to penn -o x", "--to is given 2 times; only penn counts"),
        ("show tb.mrg -o x.svg", ""),
        ("search NP=a tb.mrg --node a --node a --json -o x.json", ""),
    ],
)
def test_what_is_not_as_the_user_asked_gets_a_warning(cli, files, command, warning):
    result = cli(*command.split())
    assert (result.code, bool(result.err), warning in result.err) == (0, bool(warning), True)
