"""Each part of a model of format version 2 does what it did in release 5b13453.

That release trained the models in fixtures/release-5b13453, and wrote the outputs beside them.
"""

import json

import pytest
from encoders import needs_neural
from helpers import FIXTURES

import treeconv
from treeconv.parsers.core import layout
from treeconv.parsers.model import file
from treeconv.parsers.passes.restoring.site_features import site_feature_names

RELEASE = FIXTURES / "release-5b13453"


def expected(name):
    return (RELEASE / name).read_text("utf-8")


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_tokenizer_tagger_lemmatizer_and_parser(cli, preset):
    result = cli(
        "parse", RELEASE / f"prose-{preset}.model.gz", RELEASE / "prose.txt", "--from", "raw"
    )
    assert result.out == expected(f"prose-{preset}.conllu")


@pytest.mark.parametrize("name", ["wsj.mrg", "craft.mrg", "bare.psd", "edges.export"])
def test_restorer(cli, name):
    style, extension = name.split(".")
    stripped = RELEASE / f"{style}.stripped.{extension}"
    result = cli("restore", RELEASE / f"{style}.model.gz", stripped)
    assert result.out == expected(f"{style}.restored.{extension}") != stripped.read_text("utf-8")


@pytest.mark.slow
@needs_neural
def test_network_with_its_tokenizer_and_restorer(cli, monkeypatch):
    monkeypatch.setenv("TREECONV_BFLOAT16", "0")
    model = FIXTURES / "version2/neural.model"
    result = cli("parse", model, RELEASE / "neural.txt", "--from", "raw", "--restore")
    assert result.out == expected("neural.mrg")


def test_the_layouts_that_saved_templates_depend_on():
    """A restorer's templates name its clues by their positions in a row of tokens."""
    pinned = dict(line.split(": ") for line in expected("layouts.txt").splitlines())
    assert " ".join(layout.ATTRIBUTES) == pinned["token"]
    assert " ".join(layout.REGISTERS).startswith(pinned["registers"])
    assert " ".join(site_feature_names()).startswith(pinned["clues"])


@pytest.mark.parametrize("name", ["prose-fast", "wsj"])
def test_a_model_of_version_2_is_saved_as_that_release_reads_it(tmp_path, name):
    def contents(path):
        version, tables = file._blobs(file.contents(path), "model")
        return version, json.loads(bytes(tables.pop("description"))), sorted(tables)

    treeconv.load(path := FIXTURES / f"release-5b13453/{name}.model.gz").save(tmp_path / "copy")
    assert contents(tmp_path / "copy") == contents(path)


def test_a_parser_of_version_3_parses_as_it_did(cli):
    folder = FIXTURES / "version3"
    result = cli("parse", folder / "everyday.model.gz", folder / "everyday.txt", "--from", "raw")
    assert result.out == (folder / "everyday.conllu").read_text("utf-8")
