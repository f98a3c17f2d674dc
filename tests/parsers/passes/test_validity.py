"""Parses that obey Universal Dependencies, as its official validator judges them."""

import io
import random
import re
from functools import cache

import pytest
from helpers import FIXTURES, SHARED, conllu_of, is_tree, needs_shared, parse, text_of

import treeconv
from treeconv import Notes

WORDS = {
    "NOUN": "cat dog hen owl",
    "PROPN": "Kim Lee",
    "PRON": "it who",
    "VERB": "saw fed run",
    "AUX": "is has",
    "DET": "a the",
    "ADP": "of in",
    "ADV": "not now",
    "CCONJ": "and",
    "NUM": "two",
    "PUNCT": ", .",
}
LABELS = """nsubj nsubj:pass csubj obj obl nmod advmod aux cop det case mark cc conj fixed flat
appos goeswith nummod expl punct dep"""


@cache
def lawless_treebank():
    """Return sentences with random tags, arcs and labels, which break every rule."""
    rng, blocks = random.Random(1), []
    for number in range(1, 121):
        tags = rng.choices([*WORDS], k=rng.randint(2, 9))
        words = [rng.choice(WORDS[tag].split()) for tag in tags]
        order = rng.sample(range(1, len(tags) + 1), len(tags))
        heads = {word: rng.choice(order[:i] or [0]) for i, word in enumerate(order)}
        blocks.append(f"# sent_id = {number}\n# text = {' '.join(words)}\n")
        for i, (word, tag) in enumerate(zip(words, tags, strict=True), 1):
            label = rng.choice(LABELS.split()) if heads[i] else "root"
            blocks.append(f"{i}\t{word}\t{word}\t{tag}\t_\t_\t{heads[i]}\t{label}\t_\t_\n")
        blocks.append("\n")
    return parse("".join(blocks))


def invalid_sentences(parses):
    from udtools import Validator

    validator = Validator(lang="ud", level=3, output=(report := io.StringIO()))
    validator.validate_file_handle(io.StringIO(text_of(parses, "conllu")))
    return {*re.findall(r"Sent (\S+?)(?: Node \S+)?\]: \[L\d SYNTAX", report.getvalue())}


@pytest.mark.parametrize("retag", [False, True])
@pytest.mark.parametrize(
    "settings",
    [{}, {"preset": "accurate"}, {"system": "swap", "labels": "joint"}],
    ids=["fast", "accurate", "joint"],
)
def test_parses_obey_the_rules_though_the_treebank_does_not(settings, retag):
    gold = lawless_treebank()
    model = treeconv.train(gold, dev=gold[:5], epochs=2, notes=Notes(), **settings)
    plain, valid = ([*model.parse(gold, retag=retag, valid=v)] for v in (False, True))
    assert len(invalid_sentences(plain)) > 40
    assert invalid_sentences(valid) == set()
    assert all(is_tree(sentence.heads) for sentence in valid)
    assert retag or [s.tags for s in valid] == [s.tags for s in gold]
    assert [*model.parse(gold, retag=retag, valid=True, jobs=2)] == valid
    assert [*model.parse(gold, retag=retag)] == plain
    assert [model.nbest(s, 3, retag=retag, valid=True)[0].tree for s in gold[:20]] == valid[:20]


def test_a_valid_parse_stays_as_it_is(cli, prose_folder, prose_model):
    flags = "parse", prose_model, next(prose_folder.glob("*dev*")), "--retag"
    plain, valid = parse(cli(*flags).out), parse(cli(*flags, "--valid").out)
    changed = {old.id for old, new in zip(plain, valid, strict=True) if old != new}
    assert changed == invalid_sentences(plain)


def test_other_schemes_are_refused(cli, models):
    result = cli("parse", models["english.mrg"], FIXTURES / "english.mrg", "--valid")
    assert (result.code, "has learnt phrase structure" in result.err) == (2, True)
    other = parse(conllu_of([2, 0, 2], ["SB", "ROOT", "OA"]) * 4)
    with pytest.raises(treeconv.ModelError, match="SB"):
        treeconv.train(other, epochs=1, notes=Notes()).parse_sentence("w1", valid=True)


@pytest.mark.parametrize("name", ["english.conllu", "english.mrg"])
def test_nothing_depends_on_a_mark_that_is_never_a_head(models, name):
    model, rng = treeconv.load(models[name]), random.Random(1)
    words = [word for sentence in treeconv.read(FIXTURES / name) for word in sentence.words]
    for parsed in model.parse([*rng.sample(words, 12), "."] for _ in range(300)):
        arcs = treeconv.encode(parsed) if name.endswith("mrg") else parsed
        assert is_tree(arcs.heads) and arcs.heads.count(0) == 1
        assert "." not in [arcs.words[head - 1] for head in arcs.heads if head]
    assert model.parse_sentence(". . .").words == ["."] * 3


def test_a_mark_that_heads_in_the_treebank_still_does():
    sentences = parse(conllu_of([2, 0, 2, 2], words=["a", ",", "b", "."]) * 40)
    model = treeconv.train(sentences, epochs=1, notes=Notes())
    assert model.parse_sentence("a , b .").heads == [2, 0, 2, 2]


@needs_shared
@pytest.mark.slow
def test_valid_parses_of_gum_are_as_accurate():
    gold = [*treeconv.read(SHARED / "corpora/gum/dev.conllu")]
    model = treeconv.train(SHARED / "corpora/gum/train.conllu", epochs=3, notes=Notes())
    plain, valid = ([*model.parse(gold, retag=True, valid=v, notes=Notes())] for v in (False, True))
    assert len(invalid_sentences(valid)) < 0.01 * len(gold) < len(invalid_sentences(plain))
    assert treeconv.evaluate(gold, valid).las > treeconv.evaluate(gold, plain).las - 0.1
