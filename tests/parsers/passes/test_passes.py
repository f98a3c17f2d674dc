from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from helpers import conllu_of, parse
from small_models import TREEBANKS, trained

import treeconv
from treeconv import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine


def test_lifted_arcs_are_counted_and_put_back():
    notes = Notes()
    model = trained("german.export", notes, system="arc-eager")
    ((what, times),) = notes.counts.items()
    assert "arc-eager cannot derive" in what
    assert "lifted" in what
    assert times > 30
    gold = TREEBANKS["german.export"][250:]
    assert treeconv.evaluate(gold, model.parse(gold)).disc_f1 > 80


def test_dag_reads_and_writes_several_heads():
    gold = TREEBANKS["english.conllu"][250:]
    parsed = trained("english.conllu", system="dag").parse(
        treeconv.DependencyTree(s.words, s.tags) for s in gold
    )
    cells = [
        (a[8], b[8])
        for g, p in zip(gold, parsed, strict=True)
        for a, b in zip(g.rows, p.rows, strict=True)
    ]
    several = [ours == theirs for ours, theirs in cells if "|" in ours]
    assert sum(several) > len(several) / 2
    assert sum(ours == theirs for ours, theirs in cells) > 0.9 * len(cells)


def test_several_roots_are_learnt_where_the_data_has_them():
    model = treeconv.train(parse(conllu_of([0, 1, 0]) * 20))
    assert model.parse_sentence(["w1", "w2", "w3"]).heads == [0, 1, 0]


def test_a_model_serves_one_call_after_another_and_several_at_once(models):
    """Its passes have scratch memory, and count tags."""
    model, trees = treeconv.load(models["english.mrg"]), TREEBANKS["english.mrg"]
    foreign = treeconv.DependencyTree(["a", "b"], ["?x", "?y"])
    with pytest.warns(UserWarning, match="2 of the input's 2 tags"):
        model.parse_sentence(foreign)
    with pytest.warns(UserWarning, match="2 of the input's 2 tags"):
        model.parse_sentence(foreign)
    expected = [*model.parse(trees, retag=True)]
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(partial(model.parse_sentence, retag=True), trees)] == expected


def test_passes_out_of_order_are_refused(models):
    spec = Engine.load(models["english.mrg"]).spec
    for passes in (spec.passes[::-1], spec.passes[:1] + spec.passes[2:]):
        with pytest.raises(ValueError, match="out of order"):
            ModelSpec(spec.format, spec.lexicon, spec.parser, passes)
