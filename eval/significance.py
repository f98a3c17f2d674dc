"""Compare two systems on the same sentences."""

import os
from array import array
from collections.abc import Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, Scored
from treeconv.eval.predictions import Prediction
from treeconv.eval.scores import Scores
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import check_seed, type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CELLS = 1 << 21  # how many draws of a block are held at a time
_FEW_BLOCKS = 30  # below this, percentile intervals cover clearly less than they claim


def _f_scores(sums: "NDArray[Any]") -> "NDArray[Any]":
    """Return F-scores from sums of (correct, gold + predicted)."""
    scores: NDArray[Any] = 200 * sums[..., 0] / sums[..., 1].clip(min=1)
    return scores


def running_sums(
    gold: list[Sentence], prediction: Prediction, peers: Sequence[Prediction]
) -> tuple[Scores, "NDArray[Any]"]:
    """Return the scores, and the sums of (gold sentences, correct, gold + predicted) after each
    block.
    """
    import numpy

    counts = array("d", (0, 0, 0))

    def observe(scored: Scored) -> None:
        # A parser may leave out sentences without words.
        if scored.gold_tree is None or len(scored.gold_tree):
            counts.extend((scored.sentences, scored.correct, scored.gold + scored.predicted))

    scores = prediction.scores(gold, observe, peers)
    return scores, numpy.array(counts).reshape(-1, 3).cumsum(0)


def tested(a: "NDArray[Any]", b: "NDArray[Any]", samples: int, seed: int) -> Scores:
    """Run approximate randomization and a paired bootstrap on two systems' counts.

    `a` and `b` have (correct, gold + predicted) for each block.
    """
    import numpy

    size, random = len(a), numpy.random.default_rng(seed)
    score_a, score_b = (float(_f_scores(system.sum(0))) for system in (a, b))
    extreme, resampled = 0, []
    step = max(_CELLS // max(size, 1), 1)
    for start in range(0, samples, step):
        shape = (min(step, samples - start), size)
        moved = random.integers(0, 2, shape) @ (b - a)
        shuffled = _f_scores(a.sum(0) + moved) - _f_scores(b.sum(0) - moved)
        extreme += int((abs(shuffled) >= abs(score_a - score_b) - 1e-9).sum())
        drawn = random.integers(0, max(size, 1), shape) + size * numpy.arange(shape[0])[:, None]
        times = numpy.bincount(drawn.ravel(), minlength=drawn.size).reshape(shape)
        resampled.append(numpy.column_stack([_f_scores(times @ a), _f_scores(times @ b)]))
    both = numpy.concatenate(resampled)
    interval_a, interval_b, interval = (
        numpy.percentile(values, [2.5, 97.5]).tolist()
        for values in (both[:, 0], both[:, 1], both[:, 0] - both[:, 1])
    )
    return Scores(
        a=score_a,
        b=score_b,
        difference=score_a - score_b,
        p_value=(extreme + 1) / (samples + 1),
        a_interval=interval_a,
        b_interval=interval_b,
        difference_interval=interval,
        samples=samples,
        seed=seed,
    )


def check_sampling(samples: int, seed: int) -> None:
    check_seed(seed)
    if samples < 1 or seed < 0:
        raise TreeconvError("the number of samples must be at least 1, and the seed at least 0")


def by_common_blocks(sums: Sequence["NDArray[Any]"], notes: Notes) -> list["NDArray[Any]"]:
    """Turn each system's running sums into (correct, gold + predicted) for the same blocks.

    Only where a block ends in all systems are the parts on either side independent.
    """
    import numpy

    ends = reduce(numpy.intersect1d, (each[:, 0] for each in sums))
    blocks = [numpy.diff(each[each[:, 0].searchsorted(ends), 1:], axis=0) for each in sums]
    if (size := len(blocks[0])) < _FEW_BLOCKS:
        units = "sentence or block" if size == 1 else "sentences or blocks"
        notes.notice(
            f"warning: the intervals rest on only {size} {units} of sentences, and are too narrow"
        )
    return blocks


def compare_predictions(
    gold: list[Sentence], systems: Sequence[Prediction], samples: int, seed: int, notes: Notes
) -> Scores:
    """Score two systems on the gold sentences, and test their difference."""
    check_sampling(samples, seed)
    (scores, sums), (_, other_sums) = (running_sums(gold, each, systems) for each in systems)
    a, b = by_common_blocks([sums, other_sums], notes)
    return Scores(
        metric="f1" if "f1" in scores else "las",
        conventions=scores["conventions"],
        sentences=int(sums[-1, 0]),
        blocks=len(a),
        **tested(a, b, samples, seed),
    )


@type_checked
def compare(
    gold: Treebank,
    a: Treebank,
    b: Treebank,
    *,
    preset: str | None = None,
    parameters: str | os.PathLike[str] | None = None,
    punctuation: bool = True,
    disc_only: bool = False,
    samples: int = 10_000,
    seed: int = 1,
    notes: Notes | None = None,
    lenient: bool = False,
) -> Scores:
    """Test whether two systems' parses differ significantly in F1 or LAS.

    The p-value is two-sided, by approximate randomization over sentences, or over blocks of them
    where boundaries differ. The 95% intervals come from a paired bootstrap.

    Args:
        gold: The gold treebank: a path, a folder, an open file, or an iterable of sentences.
        a: The first system's parses.
        b: The second system's parses.
        preset: Named conventions: "default", "collins", "spmrl" or "discontinuous" for brackets,
            and "ud" or "conllx" for dependencies.
        parameters: The path of an EVALB or disco-dop parameter file, in place of a preset.
        punctuation: Whether punctuation counts in attachment scores.
        disc_only: Whether to score only the discontinuous brackets.
        samples: The number of shuffles, and of bootstrap samples.
        seed: The random seed. Equal seeds give equal results.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        lenient: Whether to repair damaged output. What cannot be repaired is a failed parse.

    Returns:
        `Scores` with `a`, `b`, their `difference` (A minus B), `p_value` and the intervals.

    Raises:
        InputError: A file is malformed, or the files do not hold the same text.

    Example:
        >>> treeconv.compare("english.mrg", "english.mrg", "english.mrg", samples=100).p_value
        1.0
    """
    with noting(notes) as notes:
        sentences = [*sentences_in(gold, notes)]
        options = Options(preset, parameters, punctuation, disc_only, lenient)
        systems = [Prediction(system, options, notes, sentences) for system in (a, b)]
        return compare_predictions(sentences, systems, samples, seed, notes)
