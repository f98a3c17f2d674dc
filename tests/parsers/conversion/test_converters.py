"""Converters in each direction and with each kind of parser: their accuracy and their files."""

import json
import pickle
from functools import cache

import ambiguous
import numpy
import pytest
from encoders import needs_neural
from helpers import FIXTURES, SHARED, is_tree, needs_shared, parse, places, text_of, with_value
from small_models import TREEBANKS, VARIANTS

import treeconv
from treeconv import ModelError, Notes, Tree, TreeconvError
from treeconv.parsers.model import file
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.calibration import are_right

ARCS, TREES = TREEBANKS["english.conllu"], TREEBANKS["english.mrg"]


@pytest.fixture(scope="module")
def part(tmp_path_factory):
    """A treebank that no parser gets right, in three schemes and as head-rule dependencies."""
    ambiguous.write(folder := tmp_path_factory.mktemp("ambiguous"))

    @cache
    def read(name, scheme):
        if scheme == "plain":
            return [*treeconv.plain(read(name, "mrg"), heads="yamada", notes=Notes())]
        return [*treeconv.read(folder / f"{name}.{scheme}")]

    return read


def trained(target, source, **settings):
    return treeconv.train(target, source=source, notes=Notes(), **settings)


def score(model, sources, gold):
    scores = treeconv.evaluate(gold, model.convert(sources, notes=Notes()))
    return scores.get("las") or scores.f1


# A parser that is trained on 1,200 sentences stays near 90 on this treebank.
@pytest.mark.parametrize(
    ("source", "target", "floor"),
    [("mrg", "conllu", 98.3), ("conllu", "mrg", 99), ("plain", "conllu", 99)],
)
def test_a_hundred_pairs_are_enough(part, source, target, floor):
    model = trained(part("train", target)[:100], part("train", source)[::-1])
    assert model.info()["source"]["pairs"] == 90
    assert score(model, part("test", source)[:300], part("test", target)[:300]) > floor


def test_discontinuous_trees_as_source_and_as_target():
    trees = TREEBANKS["german.export"]
    assert sum(not tree.is_continuous for tree in trees[200:]) > 10
    arcs = [*treeconv.plain(trees, notes=Notes())]
    continuous = parse(text_of(trees, "penn", make_continuous=True))
    for sources, targets in (trees, arcs), (arcs, trees), (continuous, trees), (trees, continuous):
        model = trained(targets[:200], sources, epochs=4)
        scores = treeconv.evaluate(targets[200:], model.convert(sources[200:], notes=Notes()))
        assert (scores.get("las") or scores.f1) > 99
        assert targets is not trees or scores.disc_f1 > 99


@pytest.mark.slow
def test_without_pairs_it_beats_the_parser_and_needs_no_functions(part):
    targets, gold = part("train", "conllu")[700:], part("test", "conllu")[:400]
    model = trained(targets, part("train", "mrg")[:700], epochs=5)
    assert model.info()["source"]["pairs"] < 10
    parser = treeconv.train(targets, epochs=5, notes=Notes())
    alone = treeconv.evaluate(gold, parser.parse(gold)).las
    sources = part("test", "mrg")[:400]
    assert score(model, sources, gold) > max(alone + 4, 95)
    assert score(model, treeconv.strip(sources, notes=Notes()), gold) > alone + 3


def test_a_few_pairs_are_used_together_with_the_unpaired_sentences():
    source = trained(ARCS[:150], TREES[:30] + TREES[150:], epochs=1).info()["source"]
    assert source["pairs"] >= 30
    assert source["synthetic_pairs"] > 100


def test_the_least_confident_sentences_have_the_errors(part):
    model = trained(
        part("train", "conllu")[:15], part("train", "mrg"), dev=part("train", "conllu")[15:300]
    )
    gold = part("test", "conllu")[:400]
    parses = [*model.convert(part("test", "mrg")[:400], confidence=True)]
    trees, confidences = map(list, zip(*parses, strict=True))
    assert trees == [*model.convert(part("test", "mrg")[:400])]
    right = numpy.array(are_right(gold, trees, labelled=True))
    assert abs(numpy.mean(confidences) - right.mean()) < 0.08
    first, last = numpy.array_split(right[numpy.argsort(confidences)], 2)
    assert (~first).sum() > 1.7 * (~last).sum()


@pytest.mark.parametrize(
    "settings",
    [
        *(
            v
            if v.get("preset") == "accurate" or "learner" in v
            else pytest.param(v, marks=pytest.mark.slow)
            for v in VARIANTS
        ),
        pytest.param({"preset": "neural"}, marks=[pytest.mark.slow, needs_neural]),
    ],
    ids=str,
)
def test_each_kind_of_parser_converts(settings):
    for sources, targets in (TREES, ARCS), (ARCS, TREES):
        model = trained(targets[:80], sources, **settings | {"epochs": 3})
        assert score(pickle.loads(pickle.dumps(model)), sources[250:], targets[250:]) > 93


def test_shared_columns_are_copied_and_changed_values_are_predicted():
    def renamed(sentences):
        return parse(text_of(sentences, "conllu").replace("\tCCONJ\t", "\tCONJ\t"))

    model = trained(ARCS[:100], renamed(ARCS), epochs=2)
    source = renamed([next(s for s in ARCS[100:] if "or" in s.words)])[0]
    word = next(word for word in source.nodes if word.upos == "NOUN")
    word.form, word.lemma, word.xpos, word.feats = "geese", "goose", "NEW", "Number=Plur"
    rows = model.convert(source, notes=Notes()).rows
    assert rows[word.number - 1][1:6] == ("geese", "goose", "NOUN", "NEW", "Number=Plur")
    assert rows[source.words.index("or")][3] == "CCONJ"


@pytest.fixture(scope="module")
def to_arcs():
    return trained(ARCS[:100], TREES, epochs=2)


def test_the_same_seed_gives_the_same_model_and_threads_the_same_trees(to_arcs):
    assert pickle.dumps(trained(ARCS[:100], TREES, epochs=2)) == pickle.dumps(to_arcs)
    assert [*to_arcs.convert(TREES * 10, jobs=3)] == [*to_arcs.convert(TREES * 10)]


def test_a_sentence_that_is_converted_in_pieces(to_arcs):
    tree = Tree("S", *[tree.root.children[0] for tree in TREES[:250]])
    result = to_arcs.convert(tree, notes=(notes := Notes()))
    assert len(result) > 2000 and is_tree(result.heads)
    assert any("in pieces" in what for what in notes.counts)
    gold = [label for sentence in ARCS[:250] for label in sentence.labels]
    assert sum(map(str.__eq__, result.labels[-500:], gold[-500:])) > 400


def test_a_converted_sentence_is_an_ordinary_one(to_arcs, models):
    result = to_arcs.convert(TREES[0])
    result.nodes[0].delete(notes=Notes())
    assert treeconv.load(models["english.conllu"]).parse_sentence(result).words == result.words


@pytest.mark.parametrize(
    "use",
    [
        lambda model: model.parse_sentence("a b"),
        lambda model: [*model.parse(TREES)],
        lambda model: [*model.parse_text("A b.")],
        lambda model: model.nbest("a b"),
        lambda model: model.as_nltk(),
    ],
)
def test_a_converter_does_not_parse(to_arcs, use):
    with pytest.raises(ModelError, match="treeconv convert IN --model"):
        use(to_arcs)


def test_a_parser_does_not_convert(models):
    with pytest.raises(ModelError, match="train TARGET --source SOURCE"):
        treeconv.load(models["english.mrg"]).convert(TREES)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"source": []}, "the source treebank holds no sentence"),
        ({"source": [TREES[0], ARCS[0]]}, "expected phrase structure"),
        ({"source": TREES, "dev": TREES}, "expected dependencies"),
        ({"source": TREES, "text": ARCS}, "a converter does not have"),
    ],
)
def test_what_cannot_be_trained_is_refused(arguments, cause):
    with pytest.raises(TreeconvError, match=cause):
        treeconv.train(ARCS, notes=Notes(), **arguments)


def test_a_converter_needs_format_version_3(to_arcs):
    assert pickle.loads(pickle.dumps(to_arcs)).info()["format_version"] == 3


@pytest.mark.parametrize("name", ["to-ud.conllu", "to-trees.mrg", "to-gaps.export"])
def test_converters_of_version_3_convert_as_they_did(cli, name):
    path = FIXTURES / "version3" / name
    (source,) = path.parent.glob(f"{path.stem}.source.*")
    flags = "--model", path.with_suffix(".model.gz"), "--confidence"
    assert cli("convert", source, *flags).out == path.read_text("utf-8")


@pytest.mark.sanitize
@pytest.mark.parametrize("name", ["to-ud", "to-gaps"])
def test_a_wrong_description_of_the_source_cannot_crash(name):
    tables = file._blobs(file.contents(FIXTURES / f"version3/{name}.model.gz"), name)[1]
    original = bytes(tables.pop("description"))
    sources = [*treeconv.read(next(FIXTURES.glob(f"version3/{name}.source.*")))][:6]
    refused = 0
    for path in [*places(json.loads(original)["source"], ("source",))][1:]:
        for value in (-1, "", "x\x1f", "\x1e", [], {"3": "", "0\t \ta\ta": ""}):
            description = with_value(json.loads(original), path, value)
            try:
                model = treeconv.Model(Engine.from_bytes(file.packed(description, tables, 3), ""))
                assert len([*model.convert(sources, notes=Notes())]) == 6
            except ModelError:
                refused += 1
    assert refused > 50


@pytest.mark.slow
@needs_shared
def test_two_hundred_pairs_of_craft():
    craft = SHARED / "corpora/craft"
    model = trained([*treeconv.read(craft / "train.conllu")][:200], craft / "train.mrg")
    assert score(model, craft / "dev.mrg", craft / "dev.conllu") > 90.5
