"""The examples in the manual run, and print what it says. `...` stands for any text."""

import contextlib
import doctest
import re
import runpy
import shlex
import shutil
import subprocess

import click
import pytest
from helpers import COMMAND, FIXTURES, ROOT

import treeconv
from treeconv.cli import treeconv as commands

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_commands(text):
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        script = f'set -o pipefail; treeconv() {{ {shlex.join(COMMAND)} "$@"; }}; {command}'
        result = subprocess.run(
            ["bash", "-c", script], stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        shown = result.stdout.decode()
        assert doctest.OutputChecker().check_output(expected, shown, FLAGS), f"$ {command}\n{shown}"
        assert (result.returncode == 0) == ("treeconv: error" not in expected), command


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples(page, tmp_path):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    names = {}
    with contextlib.chdir(tmp_path):
        for kind, text in BLOCK.findall(page.read_text("utf-8")):
            if kind == "console":
                run_commands(text)
                continue
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_complete():
    reference = (ROOT / "docs/commands.md").read_text("utf-8")
    for name, command in commands.commands.items():
        options = (p.opts for p in command.params if isinstance(p, click.Option))
        for flags in [[f"`{name} "], *options]:
            assert any(flag in reference for flag in flags), flags
    api = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in treeconv.__all__ if f"`{name}" not in api] == []


def test_the_picture_in_the_readme_is_current():
    drawn = treeconv.draw(next(treeconv.read(FIXTURES / "johan.export")), "svg", encoded=True)
    assert (ROOT / "docs/johan.svg").read_text("utf-8") == drawn + "\n"


def test_a_benchmark_replaces_its_own_table(tmp_path):
    publish = runpy.run_path(str(ROOT / "benchmarks/measuring.py"))["publish"]
    page = tmp_path / "page.md"
    page.write_text("<!-- table: a -->\n\n| x |\n| 1 |\n\ntext\n\n<!-- table: b -->\n\n| y |\n")
    publish("a", [[2, "\\1"]], ["n", "m"], page)
    assert page.read_text() == (
        "<!-- table: a -->\n\n| n | m |\n|---|---|\n| 2 | \\1 |\n\ntext\n\n"
        "<!-- table: b -->\n\n| y |\n"
    )
    with pytest.raises(SystemExit, match="no table"):
        publish("c", [], ["n"], page)
