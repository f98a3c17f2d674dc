import pytest
from msgspec.structs import replace
from small_models import held_out_score, trained

from treeconv import Model
from treeconv.parsers.model.engine import Engine


@pytest.fixture(scope="module")
def engine():
    return trained("english.mrg")._engine


def score(engine, blank=(), **changes):
    """With these changes to each cascade, and zeros in the `blank` tables."""

    def changed(classifier):
        return replace(
            classifier, cascade=classifier.cascade and replace(classifier.cascade, **changes)
        )

    passes = [
        replace(pass_spec, classifiers=(*map(changed, pass_spec.classifiers),))
        for pass_spec in engine.spec.passes
    ]
    tables = engine.tables | {name: bytes(len(engine.tables[name])) for name in blank}
    model = Model(Engine(replace(engine.spec, passes=(*passes,)), tables))
    return held_out_score(model, "english.mrg")


def test_obvious_decisions_do_not_reach_the_full_scorer(engine):
    full = ["spines", "functions"]
    always, never = score(engine, full, lead=0.01), score(engine, full, lead=1e6)
    assert always == score(engine, lead=0.01) > never + 20
    assert score(engine, full) > never + 10


def test_all_other_decisions_do(engine):
    assert score(engine, ["quick spines", "quick functions"]) == score(engine, lead=1e6) > 90


@pytest.mark.parametrize("lead", [0, -1, float("nan")])
def test_a_cascade_needs_a_lead(engine, lead):
    with pytest.raises(ValueError, match="cascade"):
        score(engine, lead=lead)
