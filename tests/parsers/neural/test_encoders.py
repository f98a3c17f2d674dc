"""Each family of encoders: from its folder into a model file, and on awkward words."""

import json
import shutil
import socket
import subprocess
import sys

import encoders
import pytest
from encoders import TOKENIZERS, WINDOW, needs_neural
from helpers import FIXTURES, is_tree
from msgspec.structs import replace
from small_models import TREEBANKS

import treeconv
from treeconv import ModelError, Notes
from treeconv.parsers.model import file
from treeconv.parsers.model.engine import Engine

AWKWARD = [
    "\u200b",
    "\xad",
    "x" * 5000,
    "<s>",
    "<mask>",
    "日本",
    "a b",
    "\ufffd",
    "-LRB-",
    "😀",
    "",
]
slow = pytest.mark.slow
DEPENDENCIES = TREEBANKS["english.conllu"]


def trained(folder, **settings):
    options = {"preset": "neural", "encoder": folder, "epochs": 1, "notes": Notes()}
    return treeconv.train(DEPENDENCIES[:40], dev=DEPENDENCIES[-5:], **options | settings)


@needs_neural
def test_all_families_are_tested():
    from treeconv.parsers.scorers.neural.encoder import FAMILIES

    assert {*FAMILIES} == {*TOKENIZERS}


@needs_neural
@pytest.mark.slow
@pytest.mark.parametrize("family", TOKENIZERS)
def test_a_model_needs_neither_its_encoders_folder_nor_the_network(
    encoder, family, tmp_path, monkeypatch
):
    folder = shutil.copytree(encoder(family), tmp_path / "tiny")
    model = trained(folder, output=tmp_path / "model")
    shutil.rmtree(folder)
    monkeypatch.setattr(socket, "socket", None)
    monkeypatch.setattr("torch.load", None)
    loaded = treeconv.load(tmp_path / "model")
    sentences = [AWKWARD, ["the", "old", "door"] * 40, [], *(s.words for s in DEPENDENCIES[-9:])]
    parses = [*loaded.parse(sentences)]
    assert parses == [*model.parse(sentences)]
    assert [*map(len, parses)] == [*map(len, sentences)]
    assert all(is_tree(parse.heads) for parse in parses)
    assert (loaded.info()["encoder"], [*tmp_path.iterdir()]) == ("tiny", [tmp_path / "model"])
    assert str(tmp_path).encode() not in (tmp_path / "model").read_bytes()


@needs_neural
@pytest.mark.parametrize("family", ["bert", "roberta", "xlm-roberta"])
def test_each_word_has_tokens_and_each_token_a_place(encoder, family):
    from treeconv.parsers.scorers.neural.encoder import download_encoder

    splitter = download_encoder(encoder(family)).splitter
    spec, words = splitter.spec, [*AWKWARD, *["the", "letter", "arrived"] * 30]
    by_word = [splitter.tokens(word) for word in words]
    assert (min(map(len, by_word)), max(map(len, by_word))) <= (1, 12)
    assert {token for word_tokens in by_word for token in word_tokens} & splitter.special <= {
        spec.unknown
    }
    windows = splitter.windows(words)
    assert [windows.tokens[i][at] for i, at in windows.places] == [*sum(by_word, ())]
    assert max(map(len, windows.tokens)) <= WINDOW - 2
    inner = windows.places[spec.window : -spec.window]
    assert all(spec.window // 4 <= at <= 1 + 3 * spec.window // 4 for _, at in inner)
    whole = encoders.tokenizer(TOKENIZERS[family])
    whole.no_truncation()
    assert len(sum(by_word[-3:], ())) == len(whole.encode(" the letter arrived").ids)


@needs_neural
@pytest.mark.parametrize(
    ("family", "tolerance"), [("roberta", 0.05), pytest.param("deberta", 1e-3, marks=slow)]
)
def test_a_sentence_is_read_alike_in_any_company(encoder, monkeypatch, family, tolerance):
    """The 8-bit LSTMs round with one scale for a whole batch."""
    monkeypatch.setenv("TREECONV_BFLOAT16", "0")
    reader = trained(encoder(family))._engine.assembly.reader
    sentences = [["she"], DEPENDENCIES[0].words, ["a", "map"] * 30, ["it", "arrived", "."]]
    for together, words in zip(reader(sentences), sentences, strict=True):
        assert together == pytest.approx(reader([words])[0], abs=tolerance)


def edited(folder, name, **changes):
    path = folder / name
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


BROKEN = {
    "no such folder": lambda folder: shutil.rmtree(folder),
    "config.json": lambda folder: (folder / "config.json").unlink(),
    "its type is gpt2": lambda folder: edited(folder, "config.json", model_type="gpt2"),
    "weights are missing": lambda folder: edited(folder, "config.json", num_hidden_layers=3),
    "model.safetensors": lambda folder: (folder / "model.safetensors").unlink(),
    "cannot be used": lambda folder: (folder / "model.safetensors").write_bytes(b"cut"),
    "token": lambda folder: [path.unlink() for path in folder.glob("tokenizer*")],
}


@needs_neural
@pytest.mark.parametrize("message", BROKEN)
def test_an_encoder_that_cannot_be_used_is_refused_before_any_training(
    cli, encoder, message, tmp_path
):
    BROKEN[message](folder := shutil.copytree(encoder("bert"), tmp_path / "own"))
    result = cli(
        "train", FIXTURES / "english.mrg", "--preset", "neural", "--encoder", folder, "-o", "m"
    )
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert message in result.err.replace(str(tmp_path), "")


@needs_neural
def test_code_that_an_encoder_names_is_not_run(encoder, tmp_path):
    folder = shutil.copytree(encoder("bert"), tmp_path / "own")
    (folder / "custom.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    names = {"AutoModel": "custom.Model", "AutoConfig": "custom.Config"}
    edited(folder, "config.json", auto_map=names, attn_implementation="someone/kernel")
    config = trained(folder)._engine.spec.neural.encoder.config
    assert ("custom" in config, "kernel" in config, (tmp_path / "ran").exists()) == (False,) * 3


@needs_neural
@pytest.mark.slow
def test_training_goes_on_from_a_model_with_an_encoder(encoder):
    start, gold = trained(encoder("bert"), epochs=4), DEPENDENCIES[250:]
    model = treeconv.train(DEPENDENCIES[40:60], start=start, epochs=1, notes=Notes())
    assert model.info()["encoder"] == start.info()["encoder"] is not None
    old, new = (treeconv.evaluate(gold, m.parse(gold, retag=True)).las for m in (start, model))
    assert new > old - 1


@needs_neural
def test_parts_that_do_not_fit_are_refused(encoder):
    engine = trained(encoder("bert"))._engine
    spec, neural, encoder_spec = engine.spec, engine.spec.neural, engine.spec.neural.encoder
    encoders = [
        replace(encoder_spec, config=encoder_spec.config.replace('"bert"', '"timm_wrapper"')),
        *(
            replace(encoder_spec, config="{"),
            replace(encoder_spec, window=999),
            replace(encoder_spec, first=10**6),
            None,
        ),
    ]
    changed = [
        *(replace(neural, encoder=each) for each in encoders),
        *(replace(neural, layers=1), replace(neural, alphabet="a"), None),
        replace(neural, heads=replace(neural.heads, hidden=32)),
    ]
    cases = [(replace(spec, neural=each), engine.tables) for each in changed]
    for name in "neural network", "encoder's tokenizer", "neural readouts":
        cases.append((spec, engine.tables | {name: engine.tables[name][:-8]}))
    for case in cases:
        with pytest.raises(ModelError, match="do not fit together"):
            Engine.from_bytes(file.serialize(*case), "model")


WITHOUT = "import sys; sys.modules['torch'] = None; from treeconv.cli import main; main()"


def test_without_the_extra_it_is_named(tmp_path):
    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-c", WITHOUT, *arguments], capture_output=True, text=True
        )

    model, treebank = FIXTURES / "version2/neural.model", FIXTURES / "english.mrg"
    for result in (
        run("train", treebank, "--preset", "neural", "-o", tmp_path / "m"),
        run("parse", model, treebank),
    ):
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)
        assert "install treeconv's extra 'neural'" in result.stderr
    assert "--preset neural" in run("info", model).stdout
