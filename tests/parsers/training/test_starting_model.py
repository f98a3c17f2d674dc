"""`train --start` and `--weight`: learning a small treebank beside a large one, or after it."""

import hashlib
import pickle
from functools import cache

import pytest
from encoders import needs_neural
from helpers import FIXTURES, cli_json, parse, text_of
from partial import thinned
from small_models import NAMES, TREEBANKS, held_out_score, trained

import treeconv
from treeconv import DependencyTree, ModelError, Notes, TreeconvError

slow = pytest.mark.slow
model_for = cache(trained)
RELEASE = FIXTURES / "release-5b13453"


def with_new_words(name):
    """Return sentences that end in a new word, with a new tag, lemma and label."""
    sentences = [sentence.copy() for sentence in TREEBANKS[name][:30]]
    for number, sentence in enumerate(sentences):
        form = ("lols", "omgs")[number % 2]
        if isinstance(sentence, DependencyTree):
            rows = text_of([sentence], "conllu").splitlines()[2:-1]
            head = sentence.heads.index(0) + 1
            rows.append(
                f"{len(rows) + 1}\t{form}\t{form[:-1]}\tINTJ\tUH\t_\t{head}\tdiscourse\t_\t_"
            )
            (sentences[number],) = parse("\n".join(rows) + "\n\n")
        else:
            top = next(node for node in sentence.root.children if node.kind == "phrase")
            new = top.insert(len(top.children), f"(INTJ-NEW (UH {form}))").children[0]
            sentence.reorder([*(leaf for leaf in sentence.leaves if leaf != new), new])
    return sentences


@pytest.mark.parametrize(
    ("name", "preset"),
    [
        *((name, "fast") for name in NAMES),
        ("english.conllu", "accurate"),
        pytest.param("english.mrg", "accurate", marks=slow),
        *(pytest.param(name, "neural", marks=[slow, needs_neural]) for name in NAMES[:2]),
    ],
)
def test_it_learns_what_is_new_and_keeps_what_it_knew(name, preset):
    start, new = model_for(name, preset=preset), with_new_words(name)
    before = pickle.dumps(start)
    model = pickle.loads(pickle.dumps(treeconv.train(new[:20], start=start, notes=Notes())))
    assert pickle.dumps(start) == before
    assert model.info()["preset"] == preset
    assert (
        model.info()["predicts"][: len(start.info()["predicts"])][:3]
        == start.info()["predicts"][:3]
    )
    assert held_out_score(model, name, retag=True) > held_out_score(start, name, retag=True) - 3
    parses = [*model.parse(new[20:], retag=True)]
    assert [each.tags[-1] for each in parses] == ["UH"] * 10
    if name == "english.conllu":
        assert [each.nodes[-1].lemma for each in parses] == ["lol", "omg"] * 5
        assert [each.labels[-1] for each in parses].count("discourse") >= 9
    else:
        assert [each.leaves[-1].parent.label for each in parses].count("INTJ-NEW") >= 9


@pytest.mark.parametrize(
    "path",
    [
        *(
            RELEASE / f"{name}.model.gz"
            for name in ("prose-fast", "prose-accurate", "wsj", "edges")
        ),
        pytest.param(FIXTURES / "version2/neural.model", marks=[slow, needs_neural]),
    ],
    ids=lambda path: path.name,
)
def test_a_released_model_that_learns_its_own_parses_keeps_them(path):
    start = treeconv.load(path)
    texts = {
        "prose": "prose-fast.conllu",
        "wsj": "wsj.stripped.mrg",
        "edges": "edges.stripped.export",
    }
    text = RELEASE / texts.get(path.name.partition(".")[0].partition("-")[0], "neural.mrg")
    own = [*start.parse(text, retag=True, notes=Notes())]
    model = treeconv.train(own[:4], start=path, notes=Notes())
    scores = treeconv.evaluate(own, model.parse(own, retag=True, notes=Notes()))
    assert scores.get("las", scores.get("f1")) > 90 and scores.tag_accuracy > 93
    assert {*model.info()["predicts"]} >= {*start.info()["predicts"]}
    assert model.info()["arcs_calibrated"] and model.info()["format_version"] == 3


def test_the_model_records_where_it_came_from(cli, models):
    treeconv.write(TREEBANKS["english.conllu"][:10], "few.conllu")
    assert cli("train", "few.conllu", "--start", models["english.conllu"], "-o", "a").code == 0
    assert cli("train", "few.conllu", "--start", "a", "-o", "b").code == 0
    latest, first = cli_json(cli("info", "b", "--json"))["started_from"]
    assert (latest["name"], latest["train_sentences"], first["train_sentences"]) == ("a", 9, 270)
    assert first["sha256"] == hashlib.sha256(models["english.conllu"].read_bytes()).hexdigest()
    assert "a (9 sentences, SHA-256 " in cli("info", "b").out
    result = cli("train", "few.conllu", "--start", "a", "-o", "a")
    assert result.code == 2 and "name another output" in result.err


def test_new_abbreviations_and_multiword_tokens_are_learnt(prose_folder, prose_model):
    old = [*treeconv.read(next(prose_folder.glob("*train*")))][:30]
    rows = (
        "1\tBuvo\tBuvo\tPROPN\t_\t_\t2\tnsubj\t_\t_\n2\tvolote\tvoloter\tVERB\t_\t_\t0\troot\t_\t_\n"
        "3-4\tzum\t_\t_\t_\t_\t_\t_\t_\t_\n3\tzu\tzu\tADP\t_\t_\t6\tcase\t_\t_\n"
        "4\tdem\tdem\tDET\t_\t_\t6\tdet\t_\t_\n5\tquartier.\tq\tNOUN\t_\t_\t6\tnmod\t_\t_\n"
        "6\tDalo\tDalo\tPROPN\t_\t_\t2\tobl\t_\tSpaceAfter=No\n7\t.\t.\tPUNCT\t_\t_\t2\tpunct\t_\t_\n\n"
    )
    text, start = "Dalo volote zum quartier. Buvo. Il movote du bibal.", treeconv.load(prose_model)
    model = treeconv.train(old + parse(rows * 6), start=start, notes=Notes())
    assert len([*start.parse_text(text)]) == 3
    assert [" ".join(sentence.words) for sentence in model.parse_text(text)] == [
        "Dalo volote zu dem quartier. Buvo .",
        "Il movote de le bibal .",
    ]


@pytest.mark.parametrize(("xpos", "cause"), [("", "is empty"), ("other", "is another tag set")])
def test_the_model_supplies_the_tags_that_it_reads(xpos, cause):
    new, notes = [sentence.copy() for sentence in TREEBANKS["english.conllu"][:20]], Notes()
    for word in (word for sentence in new for word in sentence.nodes):
        word.xpos = xpos
    model = treeconv.train(new, start=model_for("english.conllu"), notes=notes)
    assert model.parse_sentence("she arrived .").tags == ["PRP", "VBD", "."]
    assert any(f"the treebank's XPOS {cause}" in notice for notice in notes.notices)


@pytest.mark.parametrize("name", NAMES)
def test_it_takes_partial_trees(name):
    start, notes = model_for(name), Notes()
    model = treeconv.train(thinned(TREEBANKS[name][:30], 0.3), start=start, notes=notes)
    assert held_out_score(model, name) > held_out_score(start, name) - 2


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"preset": "accurate"}, "has the preset fast"),
        ({"system": "swap"}, "leave out --system"),
        ({"source": FIXTURES / "english.mrg"}, "--start is for a parser"),
        ({"start": RELEASE / "wsj.model.gz"}, "parses into phrase structure, but the treebank has"),
        ({"start": 3}, "start must be a model or its path"),
    ],
)
def test_what_does_not_fit_is_refused(settings, message):
    settings = {"start": model_for("english.conllu")} | settings
    with pytest.raises(TreeconvError, match=message):
        treeconv.train(FIXTURES / "english.conllu", notes=Notes(), **settings)


@pytest.mark.parametrize(
    "path",
    [*FIXTURES.glob("version[12]/[af]*.model"), *FIXTURES.glob("migration/*.model*")],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_an_early_model_goes_on_or_says_why_not(path):
    start = treeconv.load(path)
    name = {"penn": "english.mrg", "export": "german.export"}.get(start.format, "english.conllu")
    try:
        model = treeconv.train(TREEBANKS[name][:10], start=start, notes=Notes())
    except ModelError as error:
        assert "svm and mbl" in str(error) or "joint labels" in str(error)
        return
    assert held_out_score(model, name) > held_out_score(start, name) - 3
    assert next(model.parse_text("She arrived.")).words == ["She", "arrived", "."]


def test_a_converter_cannot_go_on():
    with pytest.raises(ModelError, match="it is a converter"):
        treeconv.train(FIXTURES / "english.conllu", start=FIXTURES / "version3/to-ud.model.gz")


def test_the_treebank_with_more_weight_wins_a_conflict(cli):
    sentences = TREEBANKS["english.conllu"]
    treeconv.write(sentences[:60], "large.conllu")
    treeconv.write(
        parse(text_of(sentences[60:80], "conllu").replace("\tdet\t", "\tspec\t")), "small.conllu"
    )
    shares = []
    for weight in 1, 12:
        flags = "--weight", 1, "--weight", weight, "--epochs", 3, "-o", "model"
        assert cli("train", "large.conllu", "small.conllu", *flags).code == 0
        model = treeconv.load("model")
        labels = [
            label for each in model.parse(sentences[250:], notes=Notes()) for label in each.labels
        ]
        shares.append(labels.count("spec") > labels.count("det"))
        assert model.info()["train_sentences"] == 72
    assert shares == [False, True]
    for weights, message in ([1], "one weight for each"), ([1, 0.5], "a whole number from 1"):
        with pytest.raises(TreeconvError, match=message):
            treeconv.train(["large.conllu", "small.conllu"], weights=weights)
