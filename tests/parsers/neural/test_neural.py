"""The neural preset with the rest of the engine, its training, and its accuracy."""

import os
import pickle
from functools import cache

import ambiguous
import pytest
from encoders import needs_neural
from helpers import FIXTURES, is_tree, parse, text_of
from msgspec.structs import replace
from small_models import TREEBANKS, held_out_score

import treeconv
from treeconv import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.description import NEURAL, ArcSpec
from treeconv.parsers.systems.catalogue import SYSTEMS

slow = pytest.mark.slow
TRAIN = "train", FIXTURES / "english.mrg", "--preset", "neural", "--epochs", "2"


@cache
def trained(name, **settings):
    options = {"preset": "neural", "epochs": 4, "notes": Notes()} | settings
    return treeconv.train(TREEBANKS[name][:250], **options)


def network_alone(model, arcs_alone=False):
    """Without the other scorers, wherever the network has a say."""

    def tune_weights(scorers):
        arcs = tuple(scorer for scorer in scorers if isinstance(scorer, ArcSpec))
        readouts = tuple(scorer for scorer in scorers if getattr(scorer, "network", None) == NEURAL)
        return (arcs_alone and arcs) or arcs + readouts or scorers

    engine = model._engine
    passes = tuple(
        replace(
            pass_spec,
            classifiers=tuple(
                replace(c, scorers=tune_weights(c.scorers)) for c in pass_spec.classifiers
            ),
        )
        for pass_spec in engine.spec.passes
    )
    parser = replace(engine.spec.parser, scorers=tune_weights(engine.spec.parser.scorers))
    spec = replace(engine.spec, parser=parser, passes=passes)
    return treeconv.Model(Engine(spec, engine.tables, engine.assembly.reader))


@needs_neural
@pytest.mark.parametrize(
    "name",
    ["english.conllu", *(pytest.param(n, marks=slow) for n in ("english.mrg", "german.export"))],
)
def test_the_network_alone_has_learnt_every_decision(name):
    """So the engine's readouts compute what PyTorch has trained."""
    model = trained(name, epochs=10) if name == "german.export" else trained(name)
    assert held_out_score(network_alone(model), name, retag=True) > 90


@needs_neural
def test_the_arcs_alone_find_the_heads():
    gold = TREEBANKS["english.conllu"][250:]
    model = network_alone(trained("english.conllu"), arcs_alone=True)
    assert treeconv.evaluate(gold, model.parse(gold)).uas > 70  # they cannot tell when to reduce


@needs_neural
@slow
@pytest.mark.parametrize(
    "settings",
    [*({"system": name} for name in SYSTEMS), {"labels": "joint"}, {"search": "greedy"}],
    ids=lambda case: next(iter(case.values())),
)
def test_each_system_reads_the_network(settings):
    assert (
        held_out_score(
            network_alone(trained("english.conllu", epochs=3, **settings)), "english.conllu"
        )
        > 75
    )


@needs_neural
@slow
def test_every_command_takes_the_model(cli):
    model, path = trained("english.mrg"), FIXTURES / "english.mrg"
    model.save("model")
    expected = cli("parse", "model", path).out
    assert cli("parse", "model", path, "--jobs", 2).out == expected
    ranked = cli("parse", "model", path, "--nbest", 2).out.splitlines()
    assert [line.split("\t")[0] for line in ranked if "rank=1" in line] == expected.splitlines()
    assert "(-NONE- *-1)" in cli("parse", "model", path, "--restore").out
    assert (
        len(parse(cli("parse", "model", "-", "--from", "raw", stdin="She saw it. She fell.").out))
        == 2
    )
    assert text_of(pickle.loads(pickle.dumps(model)).parse(path), "penn") == expected


@needs_neural
def test_a_sentence_that_is_parsed_in_pieces():
    model, notes = trained("english.conllu"), Notes()
    short, long = ["she", "saw", "it", "."], ["she", "saw", "the", "river", "."] * 410
    first, second, third = model.parse([short, long, short], notes=notes)
    assert (first.heads, third.heads, is_tree(second.heads)) == ([2, 0, 2, 2], [2, 0, 2, 2], True)
    assert notes.counts == {"sentences of more than 2000 words parsed in pieces": 1}


@pytest.mark.slow
@needs_neural
def test_a_resumed_training_gives_the_same_model(cli, encoder, monkeypatch, tmp_path):
    from treeconv.parsers.training.neural import learner, resuming

    train = *TRAIN, "--encoder", encoder("bert")
    whole = cli(*train, "-o", "whole")
    assert "network, epoch 1/2: dev F1 from words alone" in whole.err
    assert " left)" in whole.err
    step, steps = learner.Learner.step, []

    def interrupted(*arguments):
        steps.append(step(*arguments))
        if len(steps) == 30:
            raise KeyboardInterrupt
        return steps[-1]

    with monkeypatch.context() as patch:
        patch.setattr(learner.Learner, "step", interrupted)
        patch.setattr(resuming.ResumeFile, "is_due", lambda _: len(steps) % 25 == 0)
        stopped = cli(*train, "-o", "model", "--resume")
    assert "starting from the beginning" in stopped.err
    assert (stopped.code, "--resume continues" in stopped.err) == (130, True)
    assert treeconv.load("model").parse_sentence("she saw it .").words[0] == "she"
    assert "other data or settings" in cli(*train, "-o", "model", "--resume", "--seed", 2).err
    resume_base_model = cli(*train, "-o", "model", "--resume")
    assert (
        resume_base_model.code,
        "% on" in resume_base_model.err,
        "\nepoch 1/" in resume_base_model.err,
    ) == (0, True, False)
    assert (tmp_path / "model").read_bytes() == (tmp_path / "whole").read_bytes()
    assert sorted(os.listdir()) == ["model", "whole"]
    (tmp_path / "model.resume").write_bytes(b"cut")
    assert "model.resume is damaged" in cli(*train, "-o", "model", "--resume").err


@needs_neural
@pytest.mark.parametrize("change", ["function", "lemma", "text"])
def test_resuming_is_refused_after_any_change_to_the_data(change):
    from treeconv.notes import Progress
    from treeconv.parsers.training.data import TrainingData
    from treeconv.parsers.training.neural.resuming import ResumeFile
    from treeconv.parsers.training.settings import Settings

    def fingerprint():
        settings = Settings(preset="neural", text=texts)
        training_data = TrainingData(trees, None, settings, Notes(), Progress())
        return ResumeFile("model", training_data, None).fingerprint

    trees = [tree.copy() for tree in TREEBANKS["german.export"][:20]]
    texts = [TREEBANKS["english.conllu"][0].copy()]
    before = fingerprint()
    assert fingerprint() == before
    if change == "text":
        texts[0].nodes[0].misc = "SpaceAfter=No"
    else:
        setattr(trees[0].leaves[0], change, "other")
    assert fingerprint() != before


@needs_neural
@pytest.mark.parametrize(("scores", "kept"), [((80, 60), "without the"), ((50, 60), "1 of the")])
def test_ctrl_c_leaves_the_better_model(cli, monkeypatch, scores, kept):
    from treeconv.parsers.training.neural.training import NeuralTraining

    drafted = NeuralTraining._checkpoint_epoch

    def interrupted(*arguments):
        drafted(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(NeuralTraining, "_checkpoint_epoch", interrupted)
    monkeypatch.setattr(
        NeuralTraining, "_watched_score", lambda _, engine: scores[bool(engine.spec.neural)]
    )
    treeconv.write(TREEBANKS["english.mrg"][:30], "few.mrg")
    stopped = cli("train", "few.mrg", *TRAIN[2:], "-o", "model")
    assert (stopped.code, f"{kept} network, the best so far" in stopped.err) == (130, True)
    assert (treeconv.load("model")._engine.spec.neural is None) == (scores[0] > scores[1])


@slow
@needs_neural
@pytest.mark.parametrize("failures", [1, 10])
def test_one_gradient_that_is_no_number_does_not_end_the_training(monkeypatch, failures):
    from treeconv.parsers.training.neural.learner import Learner

    loss, factors, notes = Learner.loss, iter([float("nan")] * failures), Notes()
    monkeypatch.setattr(Learner, "loss", lambda *given: loss(*given) * next(factors, 1))
    settings = {"preset": "neural", "epochs": failures + 1, "notes": notes}
    if failures == 10:
        with pytest.raises(treeconv.TreeconvError, match="10 gradients in a row"):
            treeconv.train(TREEBANKS["english.conllu"][:10], **settings)
        return
    model = treeconv.train(TREEBANKS["english.conllu"][:10], **settings)
    assert notes.counts["batches skipped, as their gradient was not finite"] == 1
    assert is_tree(model.parse_sentence("she saw it .").heads)


@needs_neural
def test_the_callers_pytorch_is_left_as_it_was():
    import torch

    before = torch.get_rng_state(), torch.get_num_threads()
    model = treeconv.train(TREEBANKS["english.mrg"][:1], preset="neural", epochs=1, notes=Notes())
    pickle.loads(pickle.dumps(model)).parse_sentence("a b")
    assert torch.equal(torch.get_rng_state(), before[0])
    assert torch.get_num_threads() == before[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--encoder x", "--encoder is for --preset neural, not fast"),
        ("--resume --preset accurate", "--resume is for --preset neural"),
        ("--preset neural --learner svm", "gives no scores"),
        pytest.param("--preset neural --device gpu0", "unknown device 'gpu0'", marks=needs_neural),
        pytest.param("--preset neural --device cuda:99", "finds no device", marks=needs_neural),
        pytest.param("--preset neural --resume -o -", "needs the model's file", marks=needs_neural),
    ],
)
def test_settings_that_make_no_sense(cli, flags, message):
    result = cli("train", FIXTURES / "english.mrg", "-o", "model", *flags.split())
    assert (result.code, os.listdir()) == (2, [])
    assert message in result.err


@needs_neural
def test_the_spans_are_the_trees_phrases():
    from treeconv.notes import Progress
    from treeconv.parsers.training.data import TrainingData
    from treeconv.parsers.training.neural.spans import Spans
    from treeconv.parsers.training.settings import Settings

    trees = TREEBANKS["german.export"][:60]
    pass_data = TrainingData(trees, trees, Settings(), Notes(), Progress()).pass_data
    spans = Spans(pass_data, 4)
    for tree, example in zip(trees, pass_data.examples, strict=True):
        assert spans.phrases(example) == {
            (node.word_positions[0] + 1, node.word_positions[-1] + 1, spans.columns[node.category])
            for node in tree.nodes[:-1]
            if node.kind == "phrase"
        }


@needs_neural
@pytest.mark.parametrize("bfloat16", ["0", "1"])
def test_the_model_of_version_2_parses_as_it_did(monkeypatch, bfloat16):
    monkeypatch.setenv("TREECONV_BFLOAT16", bfloat16)
    expected = (FIXTURES / "version2/neural.mrg").read_text("utf-8")
    model = treeconv.load(FIXTURES / "version2/neural.model")
    for variant in model, network_alone(model):
        assert text_of(variant.parse(parse(expected), retag=True), "penn") == expected


@needs_neural
@slow
@pytest.mark.parametrize(
    ("extension", "key", "floors"), [("conllu", "las", (88.3, 90.9)), ("mrg", "f1", (87.8, 89.2))]
)
def test_the_network_keeps_its_accuracy(tmp_path, extension, key, floors):
    """On a treebank with real ambiguity, from words alone. Floors are a little under seed 1's."""
    ambiguous.write(tmp_path)
    train, dev, gold = ([*treeconv.read(tmp_path / f"{n}.{extension}")] for n in ambiguous.SIZES)
    model = treeconv.train(train[:650], dev=dev[:250], preset="neural", epochs=5, notes=Notes())
    scores = [
        treeconv.evaluate(gold, variant.parse(gold, retag=True))[key]
        for variant in (network_alone(model), model)
    ]
    assert all(floor < score < 99.9 for floor, score in zip(floors, scores, strict=True)), scores
