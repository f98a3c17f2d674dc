"""What a release has offered stays: the public names and flags, and the files of each version.

Add to fixtures/surface.txt when the surface grows (`python tests/test_promises.py` prints what is
missing there). Never change or remove anything in the folders fixtures/version*.
"""

import ast
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import prose
import pytest
from helpers import COMMAND, DIALECTS, FIXTURES, parse, text_of
from partial import thinned

import treeconv
from treeconv.cli import treeconv as commands
from treeconv.parsers.systems.catalogue import SYSTEMS
from treeconv.parsers.training.settings import Settings, SettingsArguments

FROZEN = FIXTURES / "version1"
ENCODED = (
    "layouts.mrg",
    "three.export",
    "extras.xml",
    "12.xml",
    "gaps.discbracket",
    "historical.psd",
)


def signature_lines(name, function):
    """A line for each parameter, so that adding an optional one removes no line."""
    parameters = list(inspect.signature(function).parameters.values())
    needed = [p.name for p in parameters if p.default is p.empty]
    if name in ("evaluate", "agree"):  # their `*others` may be empty
        needed.remove("others")
    yield f"{name} needs {needed}"
    for place, p in enumerate(parameters):
        default = "" if p.default is p.empty else f" = {p.default!r}"
        by_position = p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)
        yield f"{name} takes {p.name}{default}" + f" at {place}" * by_position


def api_lines():
    for name in treeconv.__all__:
        yield name
        if not inspect.isclass(thing := getattr(treeconv, name)):
            yield from signature_lines(name, thing)
            continue
        if name in ("DependencyTree", "Notes"):
            yield from signature_lines(name, thing.__init__)
        for base in (base for base in thing.__mro__ if base.__module__.startswith("treeconv")):
            for member in (member for member in vars(base) if not member.startswith("_")):
                yield f"{name}.{member}"
                if callable(method := getattr(thing, member)):
                    yield from signature_lines(f"{name}.{member}", method)
    yield from (f"setting {name} = {value!r}" for name, value in vars(Settings()).items())
    yield from (f"system {name}" for name in SYSTEMS)


def flag_lines():
    for name, command in commands.commands.items():
        yield f"treeconv {name} needs {[p.name for p in command.params if p.required]}"
        for option in (p for p in command.params if isinstance(p, click.Option)):
            for flag in option.opts + option.secondary_opts:
                yield f"treeconv {name} {flag}"
                yield from (
                    f"treeconv {name} {flag} {c}" for c in getattr(option.type, "choices", ())
                )


def key_lines():
    trees, arcs = FIXTURES / "johan.export", FIXTURES / "english.conllu"
    rewriting = treeconv.rewrite("S=n\n\nrelabel n X", trees)
    difference = treeconv.diff(trees, rewriting.treebank)
    results = {
        "eval": [treeconv.evaluate(p, p) for p in (trees, arcs)],
        "eval --preset ud": [treeconv.evaluate(arcs, arcs, preset="ud")],
        "eval, partial": [
            treeconv.evaluate(thinned(treeconv.read(p), 0.5), p) for p in (trees, arcs)
        ],
        "info, start": treeconv.train(
            [*treeconv.read(trees)] * 2,
            start=FIXTURES / "version2/fast.model",
            notes=treeconv.Notes(),
        ).info()["started_from"],
        "info, teacher": [
            treeconv.train(
                [*treeconv.read(arcs)][:2],
                teacher=FIXTURES / "version3/everyday.model.gz",
                unlabelled=[["It", "fell"]],
                epochs=1,
                notes=treeconv.Notes(),
            ).info()["teacher"]
        ],
        "compare": [treeconv.compare(trees, trees, trees, samples=1)],
        "eval, all analyses": [
            every := treeconv.evaluate(trees, [], lenient=True, errors=True, ted=True, la=True),
            every.by_error["failed parse"],
        ],
        "eval, table": treeconv.evaluate(
            *[arcs] * 4, names="a,b,b", baseline="a", intervals=True, samples=1
        )[1:],
        "agree": [
            agreed := treeconv.agree(trees, rewriting.treebank),
            *(agreed.pairs[0], agreed.disagreements[0], agreed.disagreements[0].places[0]),
        ],
        "experiment --seeds": treeconv.experiment(arcs, epochs=1, seeds=2),
        "stats": [treeconv.stats(p) for p in (trees, arcs)],
        "roundtrip": [vars(treeconv.roundtrip(trees))],
        "validate": [vars(treeconv.validate(trees))],
        "rewrite": [vars(rewriting), vars(rewriting.rules[0])],
        "diff": [vars(difference), vars(difference.changes[0])],
        "check": [vars(treeconv.check(treeconv.Tree("(NP-1 (N a))"))[0])],
        "info": [treeconv.load(FROZEN / "fast.model").info()],
        "experiment": treeconv.experiment([arcs, FIXTURES / "german.xml"], epochs=1),
        "experiment --source": treeconv.experiment(arcs, source=FIXTURES / "english.mrg", epochs=1),
        "info, source": [treeconv.load(FIXTURES / "version3/to-ud.model.gz").info()["source"]],
    }
    with TemporaryDirectory() as folder:
        prose.write(Path(folder))
        results["experiment, raw"] = treeconv.experiment(folder, epochs=1, notes=treeconv.Notes())
    for name, outputs in results.items():
        yield from (f"json {name} {i} {key}" for i, result in enumerate(outputs) for key in result)


def surface():
    return {*api_lines(), *flag_lines(), *key_lines()}


def on_record():
    paths = FROZEN / "surface.txt", FIXTURES / "surface.txt"
    text = "".join(path.read_text() for path in paths)
    # The first record has the positions of `**` parameters, which no caller can depend on.
    return {*re.sub(r"(takes (?:settings|kwargs)) at \d", r"\1", text).splitlines()}


def test_the_public_surface_has_lost_nothing():
    assert on_record() - surface() == set()


def test_all_that_is_public_is_on_record():
    assert surface() - on_record() == set()


def test_type_checkers_see_the_same_names():
    nodes = ast.walk(ast.parse(Path(treeconv.__file__).read_text()))
    assert (
        sorted(n.asname for n in nodes if isinstance(n, ast.alias) and n.asname) == treeconv.__all__
    )
    assert SettingsArguments.__annotations__ == Settings.__annotations__


@pytest.mark.parametrize("scheme", ["spine", "ordered"])
def test_encoded_files_of_version_1_open_whole(scheme):
    originals = treeconv.read([DIALECTS / name for name in ENCODED])
    decoded = treeconv.decode(FROZEN / f"{scheme}.conllu")
    assert [tree._contents() for tree in decoded] == [tree._contents() for tree in originals]


def test_headers_of_version_1_come_back():
    written = text_of(list(treeconv.decode(FROZEN / "spine.conllu"))[:7], "penn")
    assert written.startswith("*x* a header line (with brackets) *x*\n%% a comment\n( (S")


def test_merged_alpino_files_of_version_1_keep_their_ids():
    block = next(b for b in (FROZEN / "spine.conllu").read_text().split("\n\n") if "=alpino" in b)
    assert (
        text_of(parse(f"{block}\n\n" * 2), "alpino").count('<alpino_ds version="1.3" id="12">') == 2
    )


@pytest.mark.parametrize("scheme", ["spine", "ordered"])
@pytest.mark.parametrize("name", ["brackets.mrg", "tables.export", "sentids.xml"])
def test_encoded_files_of_version_2_open_whole(cli, name, scheme):
    path = FIXTURES / "version2" / name
    assert cli("decode", path.with_suffix(f".{scheme}.conllu")) == (0, path.read_text("utf-8"), "")


@pytest.mark.parametrize("scheme", ["spine", "ordered"])
@pytest.mark.parametrize("name", ["lemmas.tbf", "roles.conll2012"])
def test_encoded_files_of_version_3_open_whole(cli, name, scheme):
    path = FIXTURES / "version3" / name
    assert cli("decode", path.with_suffix(f".{scheme}.conllu")) == (0, path.read_text("utf-8"), "")


def test_a_model_of_the_first_release_still_sees_whole_tags():
    model = treeconv.load(FROZEN / "fast.model")
    (tree,) = model.parse(parse("(S (DT-NK the) (NN-HD dog) (. .))"), notes=treeconv.Notes())
    assert tree.tags == ["DT-NK", "NN-HD", "."]


@pytest.mark.parametrize("version", ["version1", "version2"])
@pytest.mark.parametrize("name", ["fast.mrg", "accurate.export"])
def test_models_parse_as_they_did(version, name):
    expected = (FIXTURES / version / name).read_text("utf-8")
    model = treeconv.load((FIXTURES / version / name).with_suffix(".model"))
    assert text_of(model.parse(parse(expected), retag=True), model.format) == expected


@pytest.mark.parametrize("name", commands.commands)
def test_every_command_has_an_example(cli, name):
    result = cli(name, "--help")
    assert result.code == 0
    assert f"treeconv {name} " in result.out.partition("Example")[2]


def test_starting_loads_nothing_heavy():
    script = "import sys, treeconv.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "lxml", "nltk", "tqdm", "tabulate", "treeconv.trees.phrases"} & {*loaded}


def test_shell_completion(cli):
    assert "_TREECONV_COMPLETE" in cli("completion", "bash").out
    words = {"COMP_WORDS": "treeconv train --system cov", "COMP_CWORD": "3"}
    variables = os.environ | words | {"_TREECONV_COMPLETE": "bash_complete"}
    offered = subprocess.check_output(COMMAND, env=variables, text=True)
    assert offered.split() == ["plain,covington", "plain,covington-projective"]


if __name__ == "__main__":
    print(*sorted(surface() - on_record()), sep="\n")
