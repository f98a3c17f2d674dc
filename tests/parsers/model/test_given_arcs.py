"""`parse --keep-arcs`: what is given stays, and the search builds the rest around it."""

from functools import cache
from random import Random

import pytest
from helpers import FIXTURES, conllu_of, is_tree, parse, structure, text_of
from partial import parts_of, score_of_the_rest, thinned, with_arcs
from small_models import NAMES, TREEBANKS, trained

import treeconv
from treeconv import DependencyTree, InputError, ModelError, Notes, Tree

model_for = cache(trained)
DEPENDENCIES = TREEBANKS["english.conllu"][250:]


def completed(model, sentences, **options):
    return [*model.parse(sentences, keep_arcs=True, notes=Notes(), **options)]


def random_arcs(sentence, random):
    """Return the sentence with some arcs of a random tree, which no model would choose."""
    order = random.sample(range(1, len(sentence) + 1), len(sentence))
    heads = {word: random.choice(order[:i] or [0]) for i, word in enumerate(order)}
    heads = [heads[word] for word in sorted(heads)]
    labels = [random.choice(("det", "dobj", "new:label")) if head else "root" for head in heads]
    whole = DependencyTree(sentence.words, sentence.tags, heads, labels)
    return with_arcs(whole, random.sample(range(len(whole)), random.randint(0, len(whole))))


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({}, {}),
        ({}, {"jobs": 2, "beam": 1, "retag": True}),
        ({"system": "list-hybrid"}, {}),
        ({"labels": "joint"}, {}),
        ({"preset": "accurate"}, {"arc_confidence": True}),
    ],
    ids=str,
)
def test_any_arcs_stay_in_a_tree_with_one_root(settings, options):
    random = Random(1)
    given = [random_arcs(sentence, random) for sentence in DEPENDENCIES * 3]
    parses = completed(model_for("english.conllu", **settings), given, **options)
    for partial, whole in zip(given, parses, strict=True):
        assert parts_of(partial) <= parts_of(whole)
        assert is_tree(whole.heads) and whole.heads.count(0) == 1
        assert whole._meta == partial._meta


@pytest.mark.parametrize("name", NAMES)
def test_a_whole_tree_stays_as_it_is(name):
    gold = TREEBANKS[name][250:]
    assert [*map(str, completed(model_for(name), gold))] == [*map(str, gold)]


@pytest.mark.parametrize("name", ["english.mrg", "german.export"])
def test_any_phrases_stay(name):
    random, given = Random(1), []
    for tree in TREEBANKS[name][250:]:
        start = random.randrange(len(tree))
        positions = range(start, random.randint(start + 1, len(tree)))
        inner = random.sample(positions, random.randint(1, len(positions)))
        phrases = [("?", range(len(tree))), ("OUTER?", positions), ("INNER", sorted(inner))]
        given.append(Tree.from_spans(tree.words, tree.tags, phrases))
    for partial, whole in zip(given, completed(model_for(name), given), strict=True):
        assert parts_of(partial) <= parts_of(whole)
        assert not any("?" in node.category for node in whole.nodes if node.kind == "phrase")
        (inner,) = (node for node in whole.nodes if node.category == "INNER")
        assert {child.kind for child in inner.children} == {"word"}


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        (  # the parser adds phrases only beneath a mark
            "(S? (DT the) (NN dog) (VP (VBD saw) (DT a) (NN cat)) (. .))",
            "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (DT a) (NN cat)) (. .))",
        ),
        (  # a bare mark is a phrase of unknown category; traces and indices stay
            "(S (NP-SBJ-1 (PRP she)) (VP (VBD saw) (? (DT a) (NN cat)) (NP (-NONE- *-1))) (. .))",
            "(S (NP-SBJ-1 (PRP she)) (VP (VBD saw) (NP (DT a) (NN cat)) (NP (-NONE- *-1))) (. .))",
        ),
        (  # words that hang from the root open it; a given category replaces the parser's
            "( (PRP she) (VBD saw) (NML (DT a) (NN cat)) (. .) )",
            "( (S (NP-SBJ (PRP she)) (VP (VBD saw) (NML (DT a) (NN cat))) (. .)) )",
        ),
    ],
)
def test_phrases_are_added_where_the_tree_is_unfinished(given, wanted):
    (whole,) = completed(model_for("english.mrg"), parse(given))
    assert text_of([whole], "penn").strip() == wanted


@pytest.mark.parametrize("name", NAMES)
def test_the_other_words_gain_from_a_fifth_that_is_given(name):
    model, gold = treeconv.train(TREEBANKS[name][:8], notes=Notes()), TREEBANKS[name][100:]
    given = thinned(gold, 0.2)
    plain = score_of_the_rest(gold, given, model.parse(given, notes=Notes()))
    assert score_of_the_rest(gold, given, completed(model, given)) > plain + 0.5


def test_a_sentence_without_constraints_is_parsed_as_ever():
    model, bare = model_for("english.conllu"), thinned(DEPENDENCIES, 0)
    assert completed(model, bare) == [*model.parse(bare, notes=Notes())]


def test_files_are_completed_too(cli, models):
    treeconv.write(given := thinned(DEPENDENCIES, 0.5), "in.conllu")
    treeconv.parse_files(
        models["english.conllu"],
        ["in.conllu"],
        "out/",
        keep_arcs=True,
        arc_confidence=True,
        notes=Notes(),
    )
    for partial, whole in zip(given, treeconv.read("out"), strict=True):
        assert sum(word.confidence == 1 for word in whole.nodes) == parts_of(partial).total()


def test_a_label_stays_without_its_head():
    given = parse(conllu_of(["_"] * 3, ["_", "nsubj", "root"], ["she", "arrived", "."]))
    (whole,) = completed(model_for("english.conllu"), given, retag=True)
    assert (whole.labels[1:], whole.heads[2]) == (["nsubj", "root"], 0)
    given = parse(conllu_of(["_"] * 3, ["_", "nsubj", "_"], ["she", "arrived", "."]))
    (whole,) = completed(model_for("english.conllu"), given, retag=True)
    assert whole.labels[1] == "nsubj" and whole.heads[1] != 0 and is_tree(whole.heads)


def test_each_parse_of_a_list_keeps_them():
    for name in NAMES:
        (given,) = thinned(TREEBANKS[name][251:252], 0.3)
        parses = [tree for tree, _ in model_for(name).nbest(given, 4, keep_arcs=True)]
        assert parses[0] == model_for(name).parse_sentence(given, keep_arcs=True)
        assert len({*map(str, parses)}) == len(parses) > 1
        assert all(parts_of(given) <= parts_of(tree) for tree in parses)


def test_valid_ud_and_restoring_keep_them_too():
    release = FIXTURES / "release-5b13453"
    model, random = treeconv.load(release / "prose-fast.model.gz"), Random(1)
    given = [random_arcs(each, random) for each in treeconv.read(release / "prose-fast.conllu")]
    for partial, whole in zip(given, completed(model, given, valid=True), strict=True):
        assert parts_of(partial) <= parts_of(whole) and is_tree(whole.heads)
    gold = [*treeconv.read(release / "wsj.stripped.mrg")]
    parses = completed(treeconv.load(release / "wsj.model.gz"), gold, restore=True)
    assert [*map(structure, parses)] == [*map(structure, gold)]
    assert "-NONE-" in text_of(parses, "penn")


@pytest.mark.parametrize(
    ("heads", "line", "cause"),
    [
        ([2, 1, "_"], 2, "word 1 is in a cycle"),
        (["_", 2, "_"], 3, "word 2 is in a cycle"),
        ([0, "_", 0], 4, "words 1 and 3 are both roots"),
        (["_", 7, "_"], 3, "word 2 has the HEAD 7, outside the sentence"),
    ],
)
def test_a_contradiction_names_its_sentence(cli, models, heads, line, cause):
    text = f"# sent_id = s1\n{conllu_of(heads)}{conllu_of([0, '_'])}"
    command = "parse", models["english.conllu"], "-", "--keep-arcs"
    result = cli(*command, stdin=text)
    assert (result.code, result.out) == (2, "")
    assert f"line {line}, sentence s1: {cause}" in result.err
    assert len(parse(cli(*command, "--skip-bad", stdin=text).out)) == 1


def test_what_cannot_be_kept_is_refused(cli, models):
    with pytest.raises(ModelError, match="needs the system arc-eager or list-hybrid"):
        completed(trained("english.conllu", system="swap", epochs=1), DEPENDENCIES)
    with pytest.raises(InputError, match="it has phrases, but the model parses into dependencies"):
        completed(model_for("english.conllu"), TREEBANKS["english.mrg"])
    with pytest.raises(InputError, match="it has arcs, but the model parses into phrases"):
        completed(model_for("english.mrg"), DEPENDENCIES)
    result = cli("parse", models["english.mrg"], "-", "--from", "raw", "--keep-arcs", stdin="Hi.")
    assert result.code == 2 and "text has no arcs" in result.err
