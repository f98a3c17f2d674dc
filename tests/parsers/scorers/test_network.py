import numpy
import pytest
from helpers import FIXTURES
from msgspec.structs import replace

import treeconv
from treeconv import Notes
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.description import NetworkSpec, ReadoutSpec
from treeconv.parsers.scorers.recurrent.network import Network
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer
from treeconv.parsers.training.corpus import Corpus
from treeconv.parsers.training.network_probe import probe, scores_of
from treeconv.parsers.training.network_trainer import count_inputs

SENTENCES = [*treeconv.read(FIXTURES / "english.conllu")]
CLASSES = 5


def weights_of(network):
    return numpy.frombuffer(network.to_bytes(), numpy.float32)


class Probed:
    """A small network with dropout, whose weights are large enough to bend its gates."""

    def __init__(self, embedding_rate, classes=CLASSES):
        corpus, random = Corpus(SENTENCES[:5], False, Notes()), numpy.random.default_rng(1)
        readout = ReadoutSpec("moves", "vector(s0)\nvector(b0)\np(b0)", classes, 16, 16)
        vocabulary = sorted(
            count_inputs(corpus.examples, corpus.lexicon, ("w", "p"), RandomState())
        )
        self.network = Network(NetworkSpec(("w", "p"), vocabulary, 16, 16, 2, (readout,)))
        self.optimizer = Optimizer(self.network, RandomState(1), embedding_rate)
        self.weights = random.normal(0, 0.4, len(weights_of(self.network)))
        self.arguments = corpus.lexicon, corpus.examples[0], random.normal(size=CLASSES).tolist()

    def at(self, weights, learn=False):
        self.network.load(weights.astype(numpy.float32).tobytes())
        return probe(self.optimizer, 0.1, *self.arguments, learn)

    def slopes(self, places):
        steps = (1e-3 * (numpy.arange(len(self.weights)) == place) for place in places)
        return [(self.at(self.weights + s)[0] - self.at(self.weights - s)[0]) / 2e-3 for s in steps]


@pytest.mark.sanitize
def test_the_gradient_is_that_of_the_scores():
    probed = Probed(embedding_rate=0)
    gradients = probed.at(probed.weights, learn=True)[1]
    assert len(gradients) == 8  # gates and two directions in two layers, projection and output
    for start, gradient in gradients.items():
        largest = numpy.argsort(numpy.abs(gradient))[-40:]
        anywhere = numpy.arange(0, len(gradient), len(gradient) // 40)
        for places in (largest, anywhere):
            numerical = numpy.array(probed.slopes(start + places))
            error = numerical - numpy.take(gradient, places)
            assert numpy.linalg.norm(error) < 0.01 * numpy.linalg.norm(numerical), start


def test_embeddings_step_along_their_gradient():
    probed = Probed(embedding_rate=1e-3)
    dense = sum(map(len, probed.at(probed.weights, learn=True)[1].values()))
    steps = (weights_of(probed.network) - probed.weights.astype(numpy.float32))[dense:]
    rows = [row for row in numpy.arange(len(steps)).reshape(-1, 16) if steps[row].any()]
    agreement = [numpy.corrcoef(steps[row], probed.slopes(dense + row))[0, 1] for row in rows]
    assert len(rows) > 10
    assert numpy.median(agreement) > 0.99  # a row that is used twice takes two unequal steps


@pytest.mark.sanitize
@pytest.mark.parametrize("columns", [[0], [15, 16], [3, 4, 499], [130, 257, 300, 496]])
def test_a_few_of_many_columns_score_as_they_do_among_all(columns):
    probed = Probed(embedding_rate=0, classes=500)
    probed.network.load(probed.weights.astype(numpy.float32).tobytes())
    lexicon, example, _ = probed.arguments
    every = scores_of(probed.network, lexicon, example, range(500))
    assert len(set(every)) > 490
    assert scores_of(probed.network, lexicon, example, columns) == [every[c] for c in columns]


def test_the_network_learns_by_itself():
    model = treeconv.train(SENTENCES[:250], dev=SENTENCES[:9], preset="accurate", notes=Notes())
    spec, tables = model._engine.spec, model._engine.tables
    blank = tables | {"moves": bytes(len(tables["moves"]))}
    parsed = treeconv.Model(Engine(spec, blank)).parse(SENTENCES[250:])
    assert treeconv.evaluate(SENTENCES[250:], parsed).las > 90


@pytest.mark.sanitize
@pytest.mark.parametrize(("field", "tolerance"), [("rounded", 0.01), ("in_bytes", 0.05)])
def test_rounding_the_network_hardly_changes_a_score(field, tolerance):
    engine = Engine.load(FIXTURES / "version1/accurate.model")
    rounded = replace(engine.spec, network=replace(engine.spec.network, **{field: True}))
    trees = [*treeconv.read(FIXTURES / "version1/accurate.export")]
    exact, near = (
        [model.nbest(tree.words[::-1], 1)[0].confidence for tree in trees]
        for model in (treeconv.Model(engine), treeconv.Model(Engine(rounded, engine.tables)))
    )
    assert exact != near
    assert exact == pytest.approx(near, abs=tolerance)
