"""Imports point one way: a folder uses only those that come before it."""

import re

import pytest
from helpers import ROOT

ENGINE = ["core", "systems", "features", "scorers", "search", "passes", "model", "training"]
LAYERS = [
    *("trees", "formats", "encoding", "querying", "eval"),
    *(f"parsers.{folder}" for folder in ENGINE),
    *("drawing", "jobs", "cli"),
]
# A sentence reads, prints and draws itself, and carries its treebank's head rules.
# These imports are late.
ALLOWED = {
    "dependencies.pyx": {"formats"},
    "phrases.pyx": {"formats"},
    "sentence.pyx": {"drawing"},
    "context.py": {"encoding"},
    "nodes.pyx": {"encoding"},
    "nodes.pyi": {"encoding"},
}
IMPORT = re.compile(
    r"^ *(?:from treeconv\.?([\w.]*) c?import \(?\s*(\w+)|c?import treeconv\.([\w.]+))"
    r'|(?:extern from|#include) "treeconv/([\w/]+)',
    re.MULTILINE,
)


def layers_used(text):
    modules = (".".join(filter(None, names)).replace("/", ".") for names in IMPORT.findall(text))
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


def test_the_engine_has_nothing_outside_its_folders():
    names = {path.name for path in (ROOT / "parsers").iterdir()}
    assert names - {"__init__.py", "__pycache__"} == {*ENGINE}


def test_only_the_model_file_knows_of_version_1():
    paths = [path for layer in LAYERS for path in sources(layer)]
    assert [path.name for path in paths if "version1" in path.read_text("utf-8")] == ["file.py"]
