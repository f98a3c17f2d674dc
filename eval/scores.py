"""Turn counts into scores. Percentages are unrounded; an empty denominator gives None."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from treeconv.eval.attachment import AttachmentCounts
from treeconv.eval.brackets import BracketCounts
from treeconv.eval.ud_metrics import UdCounts


class Scores(dict[str, Any]):
    """A dictionary of scores whose keys can also be read as attributes.

    The keys are those of `treeconv eval --json`. Scores are unrounded percentages, or None where
    the denominator is empty.

    Example:
        >>> scores = treeconv.evaluate("english.conllu", "english.conllu")
        >>> scores.las, scores["uas"]
        (100.0, 100.0)
    """

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value


def percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def f_score(correct: int, gold: int, predicted: int) -> float | None:
    return percent(2 * correct, gold + predicted)


def retrieval(correct: int, gold: int, predicted: int) -> dict[str, float | None]:
    return {
        "f1": f_score(correct, gold, predicted),
        "precision": percent(correct, predicted),
        "recall": percent(correct, gold),
    }


def breakdown(
    table: Mapping[str, tuple[int, int, int]], by_frequency: bool = True
) -> dict[str, dict[str, float | None]]:
    names: Iterable[str] = table
    if by_frequency:
        names = sorted(table, key=lambda name: (-table[name][1], name))
    return {
        name or "(none)": {"gold": table[name][1], "predicted": table[name][2]}
        | retrieval(*table[name])
        for name in names
    }


def bracket_scores(total: BracketCounts) -> Scores:
    disc = retrieval(total.disc_correct, total.disc_gold, total.disc_predicted)
    return Scores(
        sentences=total.sentences,
        **retrieval(total.correct, total.gold, total.predicted),
        exact=percent(total.exact, total.sentences),
        **{f"disc_{name}": value for name, value in disc.items()},
        function_f1=f_score(total.with_function, total.gold, total.predicted),
        unlabelled_f1=f_score(total.unlabelled, total.gold, total.predicted),
        crossing=total.crossing / total.sentences if total.sentences else None,
        no_crossing=percent(total.no_crossing, total.sentences),
        tag_accuracy=percent(total.tags, total.words),
        words=total.words,
        longest=total.length,
        matched_brackets=total.correct,
        gold_brackets=total.gold,
        predicted_brackets=total.predicted,
        distinct_gold_brackets=total.distinct_gold,
        distinct_predicted_brackets=total.distinct_predicted,
        disc_gold_brackets=total.disc_gold,
        disc_predicted_brackets=total.disc_predicted,
    )


def given_shares(heads: int, arcs: int, words: int) -> dict[str, float | None]:
    """Return for how many words partial gold trees give the head, and both it and the label."""
    if arcs == words:
        return {}
    return {"heads_given": percent(heads, words), "arcs_given": percent(arcs, words)}


def attachment_scores(total: AttachmentCounts) -> Scores:
    return Scores(
        sentences=total.sentences,
        words=total.words,
        uas=percent(total.heads, total.words),
        las=percent(total.correct, total.arcs),
        label_accuracy=percent(total.labels, total.gold_labels),
        uem=percent(total.exact_heads, total.sentences),
        lem=percent(total.exact, total.sentences),
        root_accuracy=percent(total.correct_roots, total.roots),
        crossing_recall=percent(total.correct_crossing, total.crossing),
        crossing_arcs=total.crossing,
        tag_accuracy=percent(total.tags, total.all_words),
        **given_shares(total.words, total.arcs, total.all_words),
    )


def ud_scores(total: UdCounts, spans: Sequence[int]) -> Scores:
    """Return the CoNLL 2018 metrics. `spans` are the sums of `Block.spans`."""
    every, content = (total.gold, total.predicted), (total.content_gold, total.content_predicted)
    heads = total.gold - total.unknown_heads, total.predicted - total.unknown_heads_aligned
    arcs = total.gold - total.unknown_arcs, total.predicted - total.unknown_arcs_aligned
    return Scores(
        sentences=total.sentences,
        words=total.gold,
        **given_shares(heads[0], arcs[0], total.gold),
        uas=f_score(total.uas, *heads),
        las=f_score(total.las, *arcs),
        clas=f_score(total.clas, *content),
        mlas=None if total.unknown_arcs else f_score(total.mlas, *content),
        blex=f_score(total.blex, *content),
        uem=percent(total.exact_heads, total.sentences),
        lem=percent(total.exact, total.sentences),
        elas=f_score(total.elas, total.arcs_gold, total.arcs_predicted) or 0.0,
        tokens_f1=f_score(*spans[:3]),
        sentences_f1=f_score(*spans[3:]),
        words_f1=f_score(total.aligned, *every),
        upos=f_score(total.upos, *every),
        xpos=f_score(total.xpos, *every),
        ufeats=f_score(total.ufeats, *every),
        alltags=f_score(total.alltags, *every),
        lemmas=f_score(total.lemmas, *every),
    )
