"""Compare two systems on the same sentences."""

import os
from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, Scored, score
from treeconv.eval.scores import Scores
from treeconv.formats.reading import Treebank, sentences_in
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from numpy.typing import NDArray

_CELLS = 1 << 21  # how many draws of a sentence are held at a time


def _f_scores(sums: "NDArray[Any]") -> "NDArray[Any]":
    """From sums of (correct, gold + predicted)."""
    scores: NDArray[Any] = 200 * sums[..., 0] / sums[..., 1].clip(min=1)
    return scores


def compare_sentences(
    gold: list[Sentence],
    systems: Iterable[Iterable[Sentence]],
    options: Options,
    samples: int,
    seed: int,
    notes: Notes,
) -> Scores:
    import numpy

    if samples < 1 or seed < 0:
        raise TreeconvError("the number of samples must be at least 1, and the seed at least 0")
    counts = []
    for predicted in systems:
        own = array("d")

        def see(scored: Scored, own: "array[float]" = own) -> None:
            if scored.gold_tree is None or len(
                scored.gold_tree
            ):  # a parser may leave out sentences without words
                own.extend((scored.correct, scored.gold + scored.predicted))

        scores = score(gold, predicted, options, notes, see)
        counts.append(numpy.array(own).reshape(-1, 2))
    a, b = counts
    size, random = len(a), numpy.random.default_rng(seed)
    score_a, score_b = (float(_f_scores(own.sum(0))) for own in counts)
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
        metric="f1" if "f1" in scores else "las",
        conventions=scores["conventions"],
        sentences=size,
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
) -> Scores:
    """Test whether A and B differ in F1 or LAS; `difference` is A minus B.

    The p-value is two-sided, by approximate randomization over sentences. The 95% intervals come
    from a paired bootstrap. The other options are those of `evaluate`.
    """
    with noting(notes) as notes:
        systems = [sentences_in(system, notes, "blank_lines") for system in (a, b)]
        options = Options(preset, parameters, punctuation, disc_only)
        return compare_sentences(
            [*sentences_in(gold, notes)], systems, options, samples, seed, notes
        )
