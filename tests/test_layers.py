"""Imports point one way: a folder uses only those that come before it."""

import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT

from treeconv.formats.registry import FORMATS, WRITABLE

ENGINE = [
    *("core", "systems", "features", "scorers", "search", "passes"),
    *("conversion", "model", "training"),
]
LAYERS = [
    *("trees", "heads", "formats", "encoding", "querying"),
    *("diffing", "rewriting", "checking", "eval"),
    *(f"parsers.{folder}" for folder in ENGINE),
    *("drawing", "jobs", "cli"),
]
# A sentence reads, prints and draws itself, and a node finds its head. These imports stand inside
# those methods, or in stubs.
ALLOWED = {
    "dependencies.pyx": {"formats"},
    "phrases.pyx": {"formats"},
    "sentence.pyx": {"drawing"},
    "sentence.pyi": {"heads", "formats", "parsers.core"},
    "nodes.pyx": {"encoding"},
    "nodes.pyi": {"encoding"},
}
# What the formats declare about themselves imports no code, and so lies beneath all layers.
DECLARATIONS = ("formats.registry", "formats.traits")
IMPORT = re.compile(
    r"^ *(?:from treeconv\.?([\w.]*) c?import \(?\s*(\w+)|c?import treeconv\.([\w.]+))"
    r'|(?:extern from|#include) "treeconv/([\w/]+)',
    re.MULTILINE,
)


def layers_used(text):
    modules = {".".join(filter(None, names)).replace("/", ".") for names in IMPORT.findall(text)}
    modules = {module for module in modules if not module.startswith(DECLARATIONS)}
    return {layer for module in modules for layer in LAYERS if f"{module}.".startswith(f"{layer}.")}


def sources(layer):
    paths = (ROOT / "treeconv").joinpath(*layer.split(".")).rglob("*")
    return [path for path in paths if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".h")]


@pytest.mark.parametrize("layer", LAYERS)
def test_no_folder_imports_from_a_later_one(layer):
    later = {*LAYERS[LAYERS.index(layer) + 1 :]}
    used = {path.name: layers_used(path.read_text("utf-8")) & later for path in sources(layer)}
    assert used
    assert {name: layers for name, layers in used.items() if layers} == (
        ALLOWED if layer == "trees" else {}
    )


@pytest.mark.parametrize(
    "line",
    [
        "from treeconv.parsers.search.beam cimport Beam",
        "    from treeconv.parsers import search",
        "from treeconv.parsers import (\n    search,\n)",
        "import treeconv.parsers.search.beam",
        'cdef extern from "treeconv/parsers/search/beam.h" nogil:',
    ],
)
def test_each_kind_of_import_is_seen(line):
    assert layers_used(line) == {"parsers.search"}


def modules_imported(text, modules):
    """Return which of `modules` the text imports when it runs, at its top or inside a function."""
    text = re.sub(r"(?m)^if TYPE_CHECKING:\n(?:    .*\n|\n)*", "", text)
    found = set()
    for package, names in re.findall(r"(?m)^ *from treeconv\.([\w.]+) c?import (\([^)]*|.*)", text):
        for name in re.findall(r"\w+", names):
            found.add(f"{package}.{name}" if f"{package}.{name}" in modules else package)
    return found & {*modules}


def test_no_modules_import_each_other_in_a_circle():
    """Those of `trees` are left out, as its classes hand their edits to modules of functions."""
    texts = {}
    for path in (path for layer in LAYERS if layer != "trees" for path in sources(layer)):
        if path.suffix in (".py", ".pyx"):
            name = ".".join(path.relative_to(ROOT / "treeconv").with_suffix("").parts)
            texts[name.removesuffix(".__init__")] = path.read_text("utf-8")
    graph = {name: modules_imported(text, texts) - {name} for name, text in texts.items()}
    assert len([*TopologicalSorter(graph).static_order()]) == len(texts)  # or it raises CycleError


def test_an_import_inside_a_function_can_close_a_circle():
    late = "def read():\n    from treeconv.formats import a\n    from treeconv.formats.b import c\n"
    assert modules_imported(late, ["formats.a", "formats.b"]) == {"formats.a", "formats.b"}


def test_the_declarations_of_the_formats_load_no_other_code():
    program = "import sys, treeconv.formats.registry; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert "treeconv.formats.registry" in loaded
    assert not re.search(r"treeconv\.(?:trees|formats\.\w+\.)", loaded)


def test_only_a_formats_own_folder_knows_it_by_name():
    """Head rules, scoring presets and a library have some of the same names."""
    folders = {format.reader.split(".")[0] for format in FORMATS.values()}
    name = re.compile(rf'"(?:{"|".join(WRITABLE)})"')
    paths = (path for layer in LAYERS for path in sources(layer) if folders.isdisjoint(path.parts))
    code = {path: re.sub(r'(?s)""".*?"""', "", path.read_text("utf-8")) for path in paths}
    assert {path.name for path in code if name.search(code[path])} == {
        *("choice.py", "rule_sets.py", "treebank.py", "evaluation.py", "arguments.py"),
        "version1.py",
    }


def test_the_engine_has_nothing_outside_its_folders():
    names = {path.name for path in (ROOT / "parsers").iterdir()}
    assert names - {"__init__.py", "__pycache__"} == {*ENGINE}


def test_only_the_model_file_knows_of_version_1():
    paths = [path for layer in LAYERS for path in sources(layer)]
    assert [path.name for path in paths if "version1" in path.read_text("utf-8")] == ["file.py"]
