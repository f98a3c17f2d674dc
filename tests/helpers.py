import io
import json
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import treeconv

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "fixtures"
DIALECTS = FIXTURES / "dialects"
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "treeconv"]
PHRASE_FORMATS = ("penn", "discbracket", "export", "tiger", "alpino")

# The files in DIALECTS that hold phrase structure.
PHRASE_DIALECTS = [
    path
    for path in sorted(DIALECTS.iterdir())
    if isinstance(next(treeconv.read(path)), treeconv.Tree)
]

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real treebanks and scorer outputs (../shared) are absent"
)


def parse(text, format=None, **options):
    return list(treeconv.read(io.StringIO(text), format=format, **options))


def text_of(sentences, format, notes=None, **options):
    out = io.StringIO()
    treeconv.write(sentences, out, format=format, notes=notes or treeconv.Notes(), **options)
    return out.getvalue()


def tokens(text):
    """All but the layout."""
    return re.findall(r"[()]|[^\s()]+", text, re.ASCII)


def bare(conllu):
    """What is left of an encoded file once another parser has been through it."""
    rows = [line for line in conllu.split("\n") if not line.startswith("#")]
    return "\n".join(row and row.rpartition("\t")[0] + "\t_" for row in rows)


def structure(tree, functions=True):
    """Each word and phrase over the overt words, with its function and its depth."""
    overt = [i for i, leaf in enumerate(tree.leaves) if leaf.kind == "word"]
    place = {position: i for i, position in enumerate(overt)}
    depth = {tree.root: 0}
    found = []
    for node in reversed(tree.nodes[:-1]):
        depth[node] = depth[node.parent] + 1
        if words := [place[p] for p in node.positions if p in place]:
            found.append((words, depth[node], node.category, node.function * functions, node.word))
    return sorted(found)


def conllu_of(heads, labels=None, words=None):
    labels = labels or ["dep"] * len(heads)
    words = words or [f"w{i}" for i in range(1, len(heads) + 1)]
    rows = enumerate(zip(words, heads, labels, strict=True), 1)
    return "".join(f"{i}\t{w}\t_\t_\tT\t_\t{h}\t{d}\t_\t_\n" for i, (w, h, d) in rows) + "\n"


def is_tree(heads):
    def reaches_root(word):
        for _ in heads:
            word = word and heads[word - 1]
        return word == 0

    return None not in heads and all(map(reaches_root, range(1, len(heads) + 1)))


def places(value, path=()):
    """The path of each value in nested JSON, looking at the first items of each list."""
    yield path
    items = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value[:2])
        if isinstance(value, list)
        else ()
    )
    for key, item in items:
        yield from places(item, (*path, key))


def with_value(description, path, value):
    """A copy of nested JSON that has another value at one of its `places`."""
    holder = copy = json.loads(json.dumps(description))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return copy


def cli_json(result):
    assert result.code == 0, result.err
    return json.loads(result.out)


def heed_ctrl_c():
    """For a child process, which would ignore SIGINT if the tests run in a script's background."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def is_valid_ud(conllu, coreference=False):
    """Ask the official validator, at level 2."""
    from udtools import Validator

    validator = Validator(lang="ud", level=2, check_coref=coreference, output=None)
    return validator.validate_file_handle(io.StringIO(conllu)).passed()


needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("xelatex")), reason="TeX is not installed"
)


def compiled_latex(document, folder):
    """Compile a document with the engine that it names. Return its errors and missing letters."""
    engine = (re.findall(r"% !TEX program = (\w+)", document) or ["pdflatex"])[0]
    (folder / "document.tex").write_text(document, "utf-8")
    command = [engine, "-halt-on-error", "-interaction=nonstopmode", "document.tex"]
    result = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "document.log").read_text("utf-8", "replace")
    return re.findall(r"^(?:!|Missing character).*", log, re.M) + ["failed"] * bool(
        result.returncode
    )
