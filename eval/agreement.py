"""Agreement between annotators: pairwise scores, and Krippendorff's alpha (Skjærholt 2014)."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from math import fsum
from random import Random
from statistics import fmean, stdev
from typing import NamedTuple, TypeAlias

from treeconv.encoding.streams import decoded_by_file, only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.eval.scores import Scores
from treeconv.eval.significance import check_sampling
from treeconv.eval.tree_distance import TreeDistances
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.source import is_input, name_of
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.comparison_keys import comparison_key
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

SAMPLES = 200_000
_PAIR_SCORES = ("f1", "function_f1", "exact", "las", "uas", "label_accuracy", "lem", "tag_accuracy")
_Item: TypeAlias = dict[int, Sentence]  # the annotations of one sentence, by annotator


class _Alpha(NamedTuple):
    alpha: float | None
    error: float | None  # the standard error, if pairs were sampled
    observed: float
    expected: float


def _items(treebanks: Sequence[list[Sentence]]) -> list[_Item]:
    """Return the sentences by their text. Repeated ones go together by id, or else in turn."""
    by_text: dict[str, list[_Item]] = defaultdict(list)
    items: list[_Item] = []
    for annotator, sentences in enumerate(treebanks):
        texts = ["".join(map(comparison_key, sentence.words)) for sentence in sentences]
        by_id = {
            (text, sentence.id): item
            for text, same in by_text.items()
            for item in same
            for sentence in item.values()
            if sentence.id
        }
        rest = []
        for text, sentence in zip(texts, sentences, strict=True):
            item = by_id.get((text, sentence.id or ""))
            if item is None or item.setdefault(annotator, sentence) is not sentence:
                rest.append((text, sentence))
        taken: Counter[str] = Counter()
        for text, sentence in rest:
            same = by_text[text]
            while taken[text] < len(same) and annotator in same[taken[text]]:
                taken[text] += 1
            if taken[text] == len(same):
                same.append({})
                items.append(same[-1])
            same[taken[text]][annotator] = sentence
    return items


def _as_ordered_tree(sentence: Sentence, notes: Notes) -> tuple[list[str], list[int]]:
    """Return the labels and parents of a sentence's nodes in postorder, without its words."""
    children: dict[int, list[int]] = defaultdict(list)
    if isinstance(sentence, DependencyTree):
        labels = dict(enumerate(sentence.labels, 1))
        for word, head in enumerate(sentence.heads, 1):
            children[-1 if head is None else head].append(word)
    else:
        assert isinstance(sentence, Tree)
        starts = {node: node.word_positions[:1] for node in sentence.nodes[:-1]}
        nodes = sorted((node for node in starts if starts[node]), key=starts.__getitem__)
        labels = {node._entry: node.category for node in nodes}
        for node in nodes:
            children[node._parent_entry].append(node._entry)
    reverse, pending = [], [(0, 0)]  # each node with its parent
    while pending:
        reverse.append(pending.pop())
        pending += [(child, reverse[-1][0]) for child in children[reverse[-1][0]]]
    notes.count(
        "words left out of alpha, as the root does not reach them", len(labels) + 1 - len(reverse)
    )
    places = {node: place for place, (node, _) in enumerate(reversed(reverse))}
    return [labels.get(node, "") for node in places], [places[p] for _, p in reversed(reverse)]


def _alpha(
    distances: TreeDistances, within: list[list[int]], sizes: list[int], samples: int, seed: int
) -> _Alpha:
    """Return alpha. `within` has the distances of each sentence, which has `sizes` annotations."""
    trees = sum(sizes)
    observed = (
        fsum(
            2 * sum(d * d for d in found) / (size - 1)
            for found, size in zip(within, sizes, strict=True)
        )
        / trees
    )
    is_sampled = trees * (trees - 1) // 2 > samples
    if is_sampled:
        random = Random(seed)
        pairs = [
            (a := random.randrange(trees), (a + random.randrange(1, trees)) % trees)
            for _ in range(samples)
        ]
    else:
        pairs = [*combinations(range(trees), 2)]
    squares = distances.squares([a for a, _ in pairs], [b for _, b in pairs])
    if not (expected := fmean(squares)):
        return _Alpha(None, None, observed, expected)
    error = None
    if is_sampled and samples > 1:  # by the delta method
        error = 100 * observed / expected**2 * stdev(squares) / samples**0.5
    return _Alpha(100 * (1 - observed / expected), error, observed, expected)


def _pair_scores(items: list[_Item], a: int, b: int, options: Options, notes: Notes) -> Scores:
    """Score one annotator against another, on the sentences that both have."""
    both = [(item[a], item[b]) for item in items if a in item and b in item]
    if both and isinstance(both[0][0], DependencyTree) and options.preset != "ud":
        same = [pair for pair in both if pair[0].words == pair[1].words]
        notes.count(
            "pairs of sentences left out of LAS, as their tokens differ", len(both) - len(same)
        )
        both = same
    if not both:
        return Scores(sentences=0)
    scores = score([first for first, _ in both], [second for _, second in both], options, notes)
    return Scores(
        {k: scores[k] for k in ("sentences", *_PAIR_SCORES, "conventions") if k in scores}
    )


def _disagreement(item: _Item, distances: list[int], names: Sequence[str]) -> Scores:
    first = next(iter(item.values()))
    places = [
        {"annotator": names[annotator], "file": s.file, "line": s.line or None, "id": s.id}
        for annotator, s in item.items()
    ]
    return Scores(distance=fmean(distances), text=" ".join(first.words), places=places)


def agreement(
    treebanks: Sequence[Iterable[Sentence]],
    names: Sequence[str],
    options: Options,
    sampling: tuple[int, int],
    limit: int,
    notes: Notes,
) -> Scores:
    """Compare annotators. `sampling` has the most pairs of trees to compare, and a seed."""
    check_sampling(*sampling)
    if len(treebanks) < 2 or limit < 0:
        raise TreeconvError("agreement needs at least two annotators, and a limit of 0 or more")
    annotations = [[*filter(len, decoded_by_file(treebank, notes))] for treebank in treebanks]
    every = [sentence for sentences in annotations for sentence in sentences]
    has_phrases = bool(every) and isinstance(every[0], Tree)
    [*(only_phrases if has_phrases else only_dependencies)(every)]
    items = [item for item in _items(annotations) if len(item) > 1]
    if not items:
        raise TreeconvError("the annotators share no sentence")
    sizes = [*map(len, items)]
    notes.count("sentences left out, as only one annotator has them", len(every) - sum(sizes))
    distances, within = TreeDistances(), []
    for item in items:
        numbers = [distances.add(*_as_ordered_tree(sentence, notes)) for sentence in item.values()]
        within.append([distances.between(*pair) for pair in combinations(numbers, 2)])
    alpha = _alpha(distances, within, sizes, *sampling)
    pairs = [
        Scores(a=names[a], b=names[b], **_pair_scores(items, a, b, options, notes))
        for a, b in combinations(range(len(names)), 2)
    ]
    disputed = sorted(
        (i for i, found in enumerate(within) if any(found)), key=lambda i: -fmean(within[i])
    )
    return Scores(
        kind="brackets" if has_phrases else "dependencies",
        annotators=len(names),
        sentences=len(items),
        alpha=alpha.alpha,
        alpha_error=alpha.error,
        observed_disagreement=alpha.observed,
        expected_disagreement=alpha.expected,
        samples=None if alpha.error is None else sampling[0],
        seed=sampling[1],
        pairs=pairs,
        disputed=len(disputed),
        disagreements=[
            _disagreement(items[i], within[i], names) for i in disputed[: limit or None]
        ],
    )


@type_checked
def agree(
    first: Treebank,
    second: Treebank,
    *others: Treebank,
    preset: str | None = None,
    parameters: str | os.PathLike[str] | None = None,
    punctuation: bool = True,
    disc_only: bool = False,
    samples: int = SAMPLES,
    seed: int = 1,
    limit: int = 10,
    notes: Notes | None = None,
) -> Scores:
    """Measure how far annotators agree, on the sentences that at least two of them have.

    Args:
        first: One annotator's treebank: a path, a folder, an open file, or a list of sentences.
        second: Another annotator's treebank.
        *others: Those of further annotators.
        preset: Named conventions for the pairwise scores, as for `evaluate`.
        parameters: The path of an EVALB or disco-dop parameter file, in place of a preset.
        punctuation: Whether punctuation counts in the pairwise attachment scores.
        disc_only: Whether the pairwise scores count only the discontinuous brackets.
        samples: The most pairs of trees that the expected disagreement is computed from.
        seed: The random seed for choosing those, if there are more.
        limit: How many of the sentences with most disagreement to list, or 0 for all.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        `Scores` with Krippendorff's `alpha` times 100, the scores of all `pairs` of annotators, and
        the `disagreements`.

    Raises:
        InputError: A file is malformed, or the files hold different kinds of tree.
        TreeconvError: The annotators share no sentence.

    Example:
        >>> treeconv.agree("english.conllu", "english.conllu").alpha
        100.0
    """
    given = first, second, *others
    names = [name_of(t) if is_input(t) else f"annotator {n}" for n, t in enumerate(given, 1)]
    with noting(notes) as notes:
        treebanks = [sentences_in(treebank, notes, "any_heads") for treebank in given]
        options = Options(preset, parameters, punctuation, disc_only)
        return agreement(treebanks, names, options, (samples, seed), limit, notes)
