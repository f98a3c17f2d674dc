"""Formats that other packages add. pip installs the one in fixtures/plugin for these tests."""

import os
import shutil
import subprocess
import sys
from importlib import invalidate_caches
from pathlib import Path

import pytest
from helpers import COMMAND, FIXTURES, cli_json

import treeconv
from treeconv.formats import registry
from treeconv.formats.plugins.loading import installed

ENGLISH = FIXTURES / "english.conllu"
BRACES = """
from treeconv import Tree
KIND, EXTENSIONS = "phrases", [".braces"]
def read(lines):
    for line in lines:
        yield {"crash": lambda: 1 / 0, "other": str}.get(line, lambda: Tree(line.translate(OPEN)))()
def write(tree, notes):
    return str(tree).translate({40: "{", 41: "}"}) + "\\n"
OPEN = {123: "(", 125: ")"}
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder of installed packages: the fixture, and one with further and faulty plug-ins."""
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(FIXTURES / "plugin", folder / "source")
    flags = "--no-index", "--no-build-isolation", "--no-deps", "--no-compile", "--target"
    command = [sys.executable, "-m", "pip", "install", "-q", *flags, folder / "site", source]
    subprocess.run(command, check=True, capture_output=True)
    (folder / "site/braces.py").write_text(BRACES)
    (metadata := folder / "site/others-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: others\nVersion: 1\n")
    entries = "braces = braces", "absent = no_such_module", "vague = os", "conllu = braces"
    (metadata / "entry_points.txt").write_text("\n".join(["[treeconv.formats]", *entries]))
    return folder / "site"


@pytest.fixture
def with_plugins(site, monkeypatch):
    monkeypatch.syspath_prepend(site)
    invalidate_caches()
    installed.cache_clear()
    yield
    installed.cache_clear()
    for name in registry.FORMATS.keys() - registry.BUILT_IN:
        del registry.FORMATS[name]


def test_a_new_process_finds_the_plugin_but_only_looks_when_it_must(site, tmp_path):
    def run(*command):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "text": True}
        return subprocess.run(command, check=True, capture_output=True, **options)

    assert "lemmas dropped" in run(*COMMAND, "convert", ENGLISH, "-o", "a.slashes").stderr
    assert (tmp_path / "a.slashes").read_text("utf-8").startswith("%slashes\n")
    script = "import sys, treeconv; next(treeconv.read(sys.argv[1])); print(*sys.modules)"
    assert "treeconv_slashes" not in run(sys.executable, "-c", script, ENGLISH).stdout


@pytest.mark.usefixtures("with_plugins")
def test_the_commands_take_its_format(cli):
    text = cli("convert", ENGLISH, "--to", "slashes").out
    Path("unnamed").write_text(text, "utf-8")
    assert cli("convert", "-", stdin=text) == (0, text, "")
    assert cli_json(cli("eval", ENGLISH, "unnamed", "--json"))["las"] == 100
    assert cli("search", "root", "unnamed", "--from", "slashes", "--count").out == "300\n"
    assert cli("train", "unnamed", "--epochs", 2, "-o", "model").code == 0
    assert cli("parse", "model", "-", "--from", "text", stdin="she arrived").out == (
        "%slashes\nshe/PRP/2/nsubj arrived/VBD/0/root\n"
    )
    Path("script").write_text("root=n\n\nrelabel n top\n")
    assert cli("rewrite", "script", "unnamed").out == text.replace("/root", "/top")
    assert (
        cli(
            "convert", "-", "--to", "slashes", stdin=cli("convert", "unnamed", "--to", "jsonl").out
        ).out
        == text
    )


@pytest.mark.usefixtures("with_plugins")
def test_phrase_structure_survives_encoding(cli):
    assert cli("convert", FIXTURES / "english.mrg", "-o", "a.braces").code == 0
    text = Path("a.braces").read_text("utf-8")
    assert cli("decode", "-", stdin=cli("encode", "a.braces").out).out == text
    assert treeconv.evaluate(FIXTURES / "english.mrg", "a.braces").f1 == 100
    assert next(treeconv.read(ENGLISH, format="conllu")).heads[0] > 0


@pytest.mark.usefixtures("with_plugins")
def test_errors_name_the_place(cli):
    Path("a.slashes").write_text("a/N/0/R\n\nbroken\nb/N/0/R\n")
    assert "a.slashes, line 3, sentence 2: expected word/tag" in cli("convert", "a.slashes").err
    assert cli("convert", "a.slashes", "--skip-bad").out == "%slashes\na/N/0/R\nb/N/0/R\n"
    with pytest.raises(treeconv.SentenceError, match="a word has a space"):
        treeconv.write([treeconv.DependencyTree(["a b"])], "b.slashes")
    assert not Path("b.slashes").exists()
    for line, message in ("crash", "has failed: ZeroDivisionError"), ("other", "a str, not a Tree"):
        result = cli("convert", "-", "--from", "braces", stdin=f"{{N a}}\n{line}\n")
        assert (result.code, "line 2" in result.err, message in result.err) == (2, True, True)


@pytest.mark.usefixtures("with_plugins")
@pytest.mark.parametrize(
    ("name", "message"),
    [("absent", "No module named"), ("vague", "needs a function read"), ("prose", "slashes")],
)
def test_a_plugin_that_cannot_be_used_says_why(cli, name, message):
    result = cli("convert", ENGLISH, "--to", name)
    assert (result.code, message in result.err) == (2, True)
