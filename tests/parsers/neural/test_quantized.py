"""The network with 8-bit weights on ONNX Runtime computes what PyTorch has trained."""

import subprocess
import sys

import numpy
import pytest
from encoders import TOKENIZERS, needs_neural
from helpers import FIXTURES, text_of
from small_models import TREEBANKS

import treeconv
from treeconv import Notes
from treeconv.parsers.scorers.neural.quantized import weights

pytestmark = needs_neural
FAMILIES = [family for family in TOKENIZERS if not family.startswith("deberta")]
SENTENCES = [["she"], TREEBANKS["english.conllu"][0].words, ["a", "map", "Zürich"] * 15]
MODEL = FIXTURES / "version3/quantized.model.gz"


def relative_error(values, exact):
    return numpy.linalg.norm(values - exact) / numpy.linalg.norm(exact - exact.mean())


@pytest.mark.parametrize("family", FAMILIES)
def test_each_familys_graph_is_the_encoder_of_transformers(encoder, family):
    import torch

    from treeconv.parsers.scorers.neural.encoder import download_encoder
    from treeconv.parsers.scorers.neural.quantized.encoder import QuantizedEncoder

    original = download_encoder(encoder(family)).eval()
    with torch.no_grad(), torch.random.fork_rng([]):
        torch.manual_seed(1)
        for name, parameter in original.named_parameters():  # so that each of them matters
            parameter += (2 if "relative" in name else 0.25) * torch.randn_like(parameter)
        exact = original(SENTENCES).numpy()
    tensors = {name: each.numpy() for name, each in original.state_dict(prefix="encoder.").items()}
    quantized = QuantizedEncoder(original.spec, original.tokenizer, weights.quantize(tensors))
    assert 0 < relative_error(numpy.vstack(quantized(SENTENCES)), exact) < 0.06


def test_the_whole_graph_is_the_network_of_pytorch(monkeypatch):
    import torch

    from treeconv.parsers.scorers.neural.reader import NetworkReader

    monkeypatch.setenv("TREECONV_BFLOAT16", "0")
    engine = treeconv.load(MODEL)._engine
    in_floats = NetworkReader(engine.spec.neural, engine.tables, torch.device("cpu"))
    outputs = zip(SENTENCES, engine.assembly.reader(SENTENCES), in_floats(SENTENCES), strict=True)
    for words, rounded, exact in outputs:
        arcs = (len(words) + 1) ** 2
        assert numpy.exp(rounded[:arcs]) == pytest.approx(numpy.exp(exact[:arcs]), abs=0.05)
        assert relative_error(rounded[arcs:], exact[arcs:]) < 0.03


def test_stored_weights_are_near_the_trained_ones():
    random = numpy.random.default_rng(1)
    names = weights.TOKEN_EMBEDDINGS, "layers.0.forwards.weight_ih_l0", "norm.bias"
    tensors = {name: random.normal(size=(5000, 8)).astype("f4") for name in names}
    tensors[names[0]][0] = tensors[names[1]][0] = 0
    restored = weights.dequantize(stored := weights.quantize(tensors))
    assert [stored[name].nbytes for name in names] == [30_000, 40_000, 80_000]
    assert all(relative_error(restored[name], tensors[name]) < 0.02 for name in names)


def test_deberta_keeps_16_bits(encoder):
    options = {"preset": "neural", "encoder": encoder("deberta-v2"), "epochs": 1, "notes": Notes()}
    model = treeconv.train(TREEBANKS["english.conllu"][:10], **options)
    assert not model._engine.spec.neural.quantized


def test_the_model_of_version_3_parses_as_it_did_without_pytorch():
    script = "import sys; sys.modules['torch'] = None; from treeconv.cli import main; main()"
    expected = FIXTURES / "version3/quantized.conllu"
    command = [sys.executable, "-c", script, "parse", MODEL, expected, "--retag"]
    assert subprocess.check_output(command) == expected.read_bytes()


def test_a_neural_teacher_gives_a_model_that_needs_no_extra():
    treebank = TREEBANKS["english.conllu"]
    options = {"teacher": MODEL, "unlabelled": treebank[5:100], "epochs": 2, "notes": Notes()}
    model = treeconv.train(treebank[:5], **options)
    assert model._engine.spec.neural is None
    assert treeconv.evaluate(treebank[250:], model.parse(treebank[250:], retag=True)).las > 90


def test_jobs_do_not_change_the_parses():
    model, treebank = treeconv.load(MODEL), TREEBANKS["english.conllu"] * 3
    one, two = (text_of(model.parse(treebank, retag=True, jobs=n), "conllu") for n in (1, 2))
    assert one == two
