from operator import ne

import numpy
import pytest
from helpers import is_tree
from msgspec.structs import replace
from small_models import TREEBANKS, VARIANTS, trained

import treeconv
from treeconv import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.settings import Settings, resolve_config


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
        weights = {k: random.bytes(len(t)) for k, t in tables.items() if not k.endswith("rules")}
        wild = treeconv.Model(Engine(spec, tables | weights))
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


@pytest.fixture(scope="module")
def beam_model():
    return trained("german.export", beam=4, epochs=1)._engine


def searched(engine, direction=-1, **search):
    """The parses, by default of reversed sentences, and how many states were scored."""
    parser = replace(engine.spec.parser, search=replace(engine.spec.parser.search, **search))
    pipeline = Engine(replace(engine.spec, parser=parser), engine.tables).assembly.pipeline()
    sentences = [
        treeconv.DependencyTree(s.words[::direction]) for s in TREEBANKS["german.export"][:50]
    ]
    pipeline.parse(sentences)
    return [sentence.heads for sentence in sentences], pipeline.search.guide.states


def test_the_reach_of_a_beam_runs_from_greedy_to_full(beam_model):
    greedy, full = searched(beam_model, width=1), searched(beam_model)
    assert greedy[0] != full[0]
    assert searched(beam_model, beam_margin=1e6) == full
    ties = sum(
        map(ne, searched(beam_model, beam_margin=0.001)[0], greedy[0])
    )  # equal scores both stay
    assert ties < sum(map(ne, full[0], greedy[0])) / 3
    assert greedy[1] < searched(beam_model, beam_margin=1)[1] < full[1]


@pytest.mark.parametrize(
    ("settings", "is_full"),
    [({}, False), ({"beam": 4}, True), ({"system": "swap"}, True), ({"search": "beam"}, True)],
)
def test_only_a_presets_own_beam_has_a_reach(settings, is_full):
    assert (
        resolve_config(Settings(preset="accurate", **settings)).search.beam_margin is None
    ) == is_full


def test_recombining_scores_fewer_states_for_the_same_parses():
    engine = trained("german.export", beam=8)._engine
    (plain, all_states), (recombined, states) = (
        searched(engine, 1, with_predicted_tags=(8, 1e6), recombines=on) for on in (False, True)
    )
    assert plain == recombined
    assert states < all_states
