"""The examples in the manual run, and print what it says. `...` stands for any text."""

import contextlib
import doctest
import inspect
import re
import runpy
import shlex
import shutil
import subprocess

import pytest
from helpers import COMMAND, FIXTURES, ROOT

import treeconv

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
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
    for path, anchor in re.findall(r"\]\(([^)#: ]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_generated_reference_is_current():
    generated = runpy.run_path(str(ROOT / "docs/generate_reference.py"))["generated_files"]()
    outdated = [path for path, text in generated.items() if path.read_text("utf-8") != text]
    assert outdated == [], "run `make docs`"


@pytest.fixture(scope="module")
def example_folder(tmp_path_factory):
    folder = shutil.copytree(FIXTURES, tmp_path_factory.mktemp("examples") / "fixtures")
    treeconv.train(FIXTURES / "english.mrg", notes=treeconv.Notes()).save(folder / "english.model")
    options = {"source": FIXTURES / "english.mrg", "epochs": 2, "notes": treeconv.Notes()}
    treeconv.train(FIXTURES / "english.conllu", **options).save(folder / "to-ud.model")
    return folder


@pytest.mark.parametrize("name", treeconv.__all__)
def test_the_examples_in_docstrings(name, example_folder):
    member = getattr(treeconv, name)
    tests = doctest.DocTestFinder().find(member, name, module=False, globs={"treeconv": treeconv})
    with contextlib.chdir(example_folder):
        results = [doctest.DocTestRunner(optionflags=FLAGS).run(test) for test in tests]
    assert sum(result.failed for result in results) == 0
    if inspect.isfunction(member):
        assert sum(result.attempted for result in results) > 0
        documented = re.findall(r"^ +\**(\w+): ", member.__doc__, re.MULTILINE)
        assert {*inspect.signature(member).parameters} <= {*documented}


def test_the_readmes_commands_for_a_ud_treebank(tmp_path):
    (tmp_path / "UD_French-Sequoia").mkdir()
    for part in ("train", "dev", "test"):
        target = tmp_path / f"UD_French-Sequoia/fr_sequoia-ud-{part}.conllu"
        shutil.copy(FIXTURES / "english.conllu", target)
    commands = re.search(r"git clone .*?\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)[1]
    script = f'set -e; treeconv() {{ {shlex.join(COMMAND)} "$@"; }}; {commands}'
    result = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, check=True)
    assert re.search(r"^LAS +\d.*^# text = Le chat", result.stdout.decode(), re.M | re.DOTALL)


def test_the_help_has_the_everyday_things_first(cli):
    assert re.search(r"^Train and parse:\n  train ", cli("--help").out, re.MULTILINE)
    flags = cli("train", "--help").out.partition("Options:")[2]
    places = [flags.index(text) for text in ("--preset", "--epochs", "research:", "--capacity")]
    assert places == sorted(places)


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
