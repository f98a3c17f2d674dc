import gzip
import json
import pickle
import re
from pathlib import Path

import pytest
from helpers import FIXTURES, is_tree, places, text_of, with_value
from safetensors.numpy import load_file

import treeconv
from treeconv import DependencyTree, Notes
from treeconv.parsers.model import file
from treeconv.parsers.model.engine import Engine

TEXT = "the old dog saw a map ( 1 ) . she liked the zorble ."


def test_the_model_file_is_safetensors(models):
    description = json.loads(load_file(models["english.mrg"])["description"].tobytes())
    assert description["format"] == "penn"
    copy = pickle.loads(pickle.dumps(treeconv.load(models["english.conllu"])))
    assert is_tree(copy.parse_sentence("she slept .").heads)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"x", "altered"),
        (lambda data: data[:40], "header is damaged"),
        (lambda data: b"", "not a treeconv model"),
        (lambda data: b"(S (N w))\n" * 9, "not a treeconv model"),
        (lambda data: data[:-99] + bytes([data[-99] ^ 1]) + data[-98:], "altered"),
        (lambda data: re.sub(rb'(version\\":)3', rb"\g<1>7", data, count=1), "format version 7"),
    ],
)
def test_a_damaged_model_is_refused(cli, models, change, message):
    Path("model").write_bytes(change(models["english.mrg"].read_bytes()))
    result = cli("parse", "model", FIXTURES / "english.mrg")
    assert result.code == 2
    assert result.out == ""
    assert message in result.err


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["fast.model", "accurate.model"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_wrong_description_with_a_right_checksum_cannot_crash(name, version):
    data = (FIXTURES / "version1" / name).read_bytes()
    if version == 2:
        data = Engine.from_bytes(data, name).to_bytes()
    tables = file._blobs(memoryview(data), name)[1]
    original = json.loads(bytes(tables.pop("description")))
    refused = 0
    for path in list(places(original))[1:]:
        for value in (-1, 0, 99_999, [], "x"):
            description = with_value(original, path, value)
            data = file.packed(description, tables, version)
            try:
                model = treeconv.Model(Engine.from_bytes(data, name))
            except treeconv.ModelError:
                refused += 1
            else:
                assert len(next(model.parse(DependencyTree(TEXT.split()), notes=Notes()))) == 15
    assert refused > 100


@pytest.mark.parametrize(
    "name",
    ["accurate.conllu", "dag.conllu", "svm.conllu", "mbl.conllu", "top-down.mrg", "lifted.export"],
)
def test_each_kind_of_version_1_model_parses_as_it_did(name):
    """The first release trained these on the fixtures, and wrote their parses."""
    expected = FIXTURES / "migration" / name
    old = treeconv.load(expected.with_suffix(".model.gz"))
    words = [DependencyTree(sentence.words) for sentence in treeconv.read(expected)]
    for model in (old, pickle.loads(pickle.dumps(old))):  # the copy has today's format
        assert text_of(model.parse(words, notes=Notes()), model.format) == expected.read_text(
            "utf-8"
        )


def test_a_pickle_of_the_first_release():
    model = pickle.loads(gzip.decompress((FIXTURES / "migration/dag.pickle.gz").read_bytes()))
    expected = next(treeconv.read(FIXTURES / "migration/dag.conllu"))
    assert model.parse_sentence(expected.words).rows == expected.rows
