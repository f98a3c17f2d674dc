import numpy
import pytest
from helpers import is_tree
from small_models import TREEBANKS, VARIANTS

import treeconv
from treeconv import Notes
from treeconv.parsers.model.engine import Engine


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["english.conllu", "german.export"])
@pytest.mark.parametrize(
    "settings", [s for s in VARIANTS if s.get("learner") not in ("svm", "mbl")], ids=str
)
def test_any_weights_yield_a_tree(name, settings):
    model = treeconv.train(TREEBANKS[name][:30], notes=Notes(), **settings | {"epochs": 1})
    random = numpy.random.default_rng(1)

    spec, tables = model._engine.spec, model._engine.tables
    for _ in range(3):
        wild = treeconv.Model(Engine(spec, {k: random.bytes(len(t)) for k, t in tables.items()}))
        inputs = [
            *TREEBANKS[name][:8],
            treeconv.DependencyTree(["a"]),
            treeconv.DependencyTree(["a", "?", "x"] * 20),
        ]
        for given_words, parsed in zip(inputs, wild.parse(inputs, notes=Notes()), strict=True):
            assert parsed.words == given_words.words
            if isinstance(parsed, treeconv.Tree):
                assert treeconv.evaluate(parsed, parsed).exact == 100
            else:
                assert is_tree(parsed.heads)
                assert parsed.heads.count(0) == 1
