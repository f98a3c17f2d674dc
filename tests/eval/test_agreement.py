"""Tree edit distance, the scores that rest on it, and agreement between annotators."""

import random
from itertools import permutations
from pathlib import Path

import pytest
import zss
from helpers import FIXTURES, SHARED, cli_json, conllu_of, needs_shared, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import DependencyTree, Notes, TreeconvError
from treeconv.eval.tree_distance import TreeDistances


def random_sentence(size, rng, words=None):
    order = rng.sample(range(1, size + 1), size)
    heads = {word: rng.choice([0, *order[:place]]) for place, word in enumerate(order)}
    labels = rng.choices("abc", k=size)
    return DependencyTree(words or ["w"] * size, None, [heads[w] for w in sorted(heads)], labels)


def distance(first, second):
    def node(label, words):
        return zss.Node(label, [node(word.label, word.children) for word in words])

    trees = (node("", [w for w in s.nodes if w.head is None]) for s in (first, second))
    return zss.simple_distance(
        *trees, label_dist=lambda a, b: int(a != b) if a and b else 1 - (a == b)
    )


@pytest.mark.sanitize
@given(st.integers(1, 9), st.integers())
def test_the_distance_is_that_of_another_implementation(size, seed):
    rng = random.Random(seed)
    first, second = (random_sentence(size, rng) for _ in range(2))
    listed = treeconv.agree(first, second).disagreements
    assert sum(each.distance for each in listed) == distance(first, second)


def test_nodes_must_be_in_postorder():
    with pytest.raises(ValueError, match="postorder"):
        TreeDistances().add("abc", [2, 0, -1])


def test_alpha_follows_its_definition_with_three_annotators_and_gaps():
    rng = random.Random(3)
    items = [
        [random_sentence(size, rng, [f"s{n}"] * size) for _ in range(2 + n % 2)]
        for n, size in enumerate([3, 5, 4, 6, 2])
    ]
    every = [tree for item in items for tree in item]
    observed = sum(
        distance(*pair) ** 2 / (len(item) - 1) for item in items for pair in permutations(item, 2)
    )
    expected = sum(distance(*pair) ** 2 for pair in permutations(every, 2)) / (len(every) - 1)
    annotators = [[item[i] for item in items if i < len(item)] for i in range(3)]
    annotators[1].reverse()
    annotators[2].append(random_sentence(2, rng))
    result = treeconv.agree(*annotators, notes=(notes := Notes()))
    assert result.alpha == pytest.approx(100 * (1 - observed / expected))
    assert [pair.sentences for pair in result.pairs] == [5, 2, 2]
    assert result.pairs[0].las == treeconv.evaluate(annotators[0], annotators[1][::-1]).las
    assert notes.counts == {"sentences left out, as only one annotator has them": 1}


def test_sampling_is_seeded_and_states_its_error():
    first = [*treeconv.read(FIXTURES / "english.conllu")][:80]
    second = [random_sentence(len(s), random.Random(1), s.words) for s in first[:20]] + first[20:]
    exact = treeconv.agree(first, second)
    samples = [treeconv.agree(first, second, samples=500, seed=seed) for seed in range(30)]
    assert (exact.alpha_error, samples[1]) == (None, treeconv.agree(first, second, samples=500))
    spread = (sum((each.alpha - exact.alpha) ** 2 for each in samples) / 30) ** 0.5
    assert spread == pytest.approx(samples[0].alpha_error, rel=0.4)


def test_phrase_structure_and_the_sentences_to_adjudicate(cli):
    lines = (FIXTURES / "english.mrg").read_text().splitlines(keepends=True)[:30]
    Path("a.mrg").write_text("".join(lines))
    lines[2], lines[3] = lines[2].replace("(VP", "(X"), lines[3].replace("(VP", "(X")
    Path("b.mrg").write_text("".join(lines[1:]))
    cli("convert", "b.mrg", "-o", "b.export")
    result = cli_json(cli("agree", "a.mrg", "b.export", "--json"))
    assert [(each["distance"], each["places"][0]["line"]) for each in result["disagreements"]] == [
        (3, 4),
        (1, 3),
    ]
    assert 99 < result["alpha"] < 100 > result["pairs"][0]["f1"] > 95
    text = cli("agree", "a.mrg", "b.mrg", "--limit", "1").out
    assert "(1 of 2 sentences):\ndistance 3: a.mrg:4, b.mrg:3\n    every old tree" in text


def test_repeated_sentences_go_together_by_their_ids():
    left, right = (
        "# sent_id = l\n" + conllu_of([2, 0], "xy"),
        "# sent_id = r\n" + conllu_of([0, 1], "yz"),
    )
    assert treeconv.agree(parse(left + right), parse(right + left)).alpha == 100


def test_cycles_and_other_tokens_are_counted():
    first = parse(conllu_of([0, 3, 2], words="abc") + conllu_of([0, 1], words="de"))
    second = parse(conllu_of([0, 1, 2], words="abc") + conllu_of([0], words=["de"]))
    result = treeconv.agree(first, second, notes=(notes := Notes()))
    assert (result.sentences, result.pairs[0].sentences, [*notes.counts.values()]) == (2, 1, [2, 1])


def test_what_cannot_be_compared_is_refused(cli):
    for other, cause in (
        ("english.conllu", "expected phrase structure"),
        ("german.export", "share no"),
    ):
        with pytest.raises(TreeconvError, match=cause):
            treeconv.agree(FIXTURES / "english.mrg", FIXTURES / other)
    assert "at least two" in cli("agree", FIXTURES / "english.mrg").err


@needs_shared
@pytest.mark.parametrize(("language", "alpha"), [("da", 95.68), ("en", 92.37)])
def test_the_published_values(language, alpha):
    files = sorted(SHARED.glob(f"conformance/agreement/{language}-*"))
    assert round(treeconv.agree(*files, notes=Notes()).alpha, 2) == alpha


GOLD = "(S (NP (D a) (N b)) (VP (V c) (NP (N d))) (. .))\n"
FLAT = "(S (D a) (N b) (VP (V c) (NP (X d))) (. .))\n"


def test_the_tree_edit_distance_and_leaf_ancestor_scores(cli):
    Path("prm").write_text("TED 1\nLA 1\nDELETE_LABEL .\n")
    scores = treeconv.evaluate(parse(GOLD), parse(FLAT), parameters="prm")
    assert scores.ted == pytest.approx(100 * (1 - 2 / (8 + 7)))  # one phrase and one tag
    # The word a has S ( NP against S (, and b has S ) NP against S.
    assert scores.leaf_ancestor == pytest.approx(100 * (4 / 5 + 2 / 4 + 1 + 1) / 4)
    failed = treeconv.evaluate(parse(GOLD * 2), parse(GOLD + "(())"), ted=True, la=True)
    assert (failed.ted, failed.leaf_ancestor) == (pytest.approx(100 * (1 - 8 / 24)), 50)
    assert "ted" not in treeconv.evaluate(parse(GOLD), parse(FLAT))
    assert "these are dependencies" in cli("eval", *[FIXTURES / "english.conllu"] * 2, "--ted").err


def test_the_leaf_ancestor_score_marks_the_edges_of_a_gap():
    gold, flat = "(S (VP (A 0=a) (C 2=c)) (B 1=b))", "(S (A 0=a) (B 1=b) (C 2=c))"
    # The word a has S ( ] VP against S (, and c has ) S VP [ against ) S.
    assert treeconv.evaluate(parse(gold), parse(flat), la=True).leaf_ancestor == pytest.approx(
        100 * (4 / 6 + 1 + 4 / 6) / 3
    )


@needs_shared
def test_both_scores_are_those_that_disco_dop_prints():
    folder = SHARED / "conformance/discodop"
    files = SHARED / "corpora/alpino/dev.export", folder / "alpino-dev-parsed.export"
    scores = treeconv.evaluate(*files, parameters=folder / "proper.prm", ted=True, la=True)
    found = [
        round(each[key], 2) for each in (scores, scores.cutoff) for key in ("ted", "leaf_ancestor")
    ]
    assert found == [89.34, 90.32, 89.70, 90.61]  # by version 0.5.2
