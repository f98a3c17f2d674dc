import contextlib
import gc
import io
from functools import cache
from typing import NamedTuple

import ambiguous
import encoders
import prose
import pytest
import traces
from helpers import FIXTURES
from hypothesis import HealthCheck, settings

import treeconv
from treeconv.cli import run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the libraries' objects, which each full collection would go through


class Result(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=b""):
        out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", newline="") for _ in range(2))
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            code = run([str(argument) for argument in arguments])
        for stream in (out, err):
            stream.flush()
        return Result(code, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())

    return invoke


@pytest.fixture(scope="session")
def models(tmp_path_factory):
    """The path of a model for each fixture treebank, by the treebank's file name."""
    paths = {}
    for name in ("english.mrg", "english.conllu", "german.export"):
        paths[name] = tmp_path_factory.mktemp("models") / "model"
        treeconv.train(FIXTURES / name, output=paths[name], epochs=4, notes=treeconv.Notes())
    return paths


@pytest.fixture(scope="session")
def hard(tmp_path_factory):
    """Gives, by extension, a model of a treebank that cannot be learnt fully, and unseen trees."""
    ambiguous.write(folder := tmp_path_factory.mktemp("ambiguous"))

    @cache
    def model_and_gold(extension):
        train, dev, test = (
            [*treeconv.read(folder / f"{name}.{extension}")][:400]
            for name in ("train", "dev", "test")
        )
        return treeconv.train(train, dev=dev, epochs=4, notes=treeconv.Notes()), test

    return model_and_gold


@pytest.fixture(scope="session")
def prose_folder(tmp_path_factory):
    """A treebank with running text, in train, dev and test files."""
    folder = tmp_path_factory.mktemp("prose")
    prose.write(folder)
    return folder


@pytest.fixture(scope="session")
def prose_model(prose_folder, tmp_path_factory):
    """The path of a model for it."""
    path = tmp_path_factory.mktemp("models") / "model"
    treeconv.train(prose_folder, output=path, epochs=3, notes=treeconv.Notes())
    return path


@pytest.fixture(scope="session")
def traces_folder(tmp_path_factory):
    """One treebank with three styles of traces, and with secondary edges."""
    folder = tmp_path_factory.mktemp("traces")
    traces.write(folder)
    return folder


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    """Gives the folder of a family's tiny encoder."""
    return cache(lambda family: encoders.write(family, tmp_path_factory.mktemp(family)))
