"""Each part of a model of format version 2 does what it did in release 5b13453.

That release trained the models in fixtures/release-5b13453, and wrote the outputs beside them.
"""

import pytest
from encoders import needs_neural
from helpers import FIXTURES

from treeconv.parsers.core import layout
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
