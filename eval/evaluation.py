"""Score a prediction against gold trees, with the scorer that fits them."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import add
from typing import TYPE_CHECKING, TypeAlias

from treeconv.encoding.streams import as_trees, only_dependencies, peek_encoded
from treeconv.errors import InputError, TreeconvError
from treeconv.eval import scores
from treeconv.eval.attachment import AttachmentCounts, AttachmentScorer
from treeconv.eval.bracket_alignment import Block, block_from, joined, other_text
from treeconv.eval.brackets import BracketCounts, BracketScorer
from treeconv.eval.conventions import preset_conventions, read_conventions
from treeconv.eval.error_types.errors import ParseError
from treeconv.eval.links import LinkScorer
from treeconv.eval.pairing import Side, mismatch, pairs
from treeconv.eval.scores import Scores
from treeconv.eval.tree_measures import TreeMeasures
from treeconv.eval.ud_metrics import UdCounts, UdScorer, multiword_tokens
from treeconv.formats.io.reading import peek
from treeconv.formats.registry import CONTINUOUS_BRACKETS
from treeconv.names import BRACKET_PRESETS, SCORING_PRESETS
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial, is_unparsed

if TYPE_CHECKING:
    from treeconv.eval.error_types.analysis import ErrorAnalysis

_SUBLABELS = {
    "spine": ("function", "edges", "phrases", "level"),
    "ordered": ("function", "phrase", "head_function", "unaries"),
}
_PARTIAL = "; on the given parts of partial gold trees"
_LONG = 60  # sentences beyond this length share one row of the breakdown


@dataclass
class Scored:
    """One block's share of the main score, which is 2 correct / (gold + predicted).

    A block is a gold sentence, or several where the prediction's boundaries differ.
    """

    correct: int
    gold: int
    predicted: int
    gold_tree: Sentence | None = None
    predicted_tree: Sentence | None = None
    # The gold and predicted nodes or words that count as errors; valid only while being observed.
    wrong: Callable[[], tuple[set[int], set[int]]] = lambda: (set(), set())
    sentences: int = 1
    errors: Sequence[ParseError] = ()  # if the options ask for them
    kept_words: Callable[[], list[int]] = list  # that are not deleted; valid as long as `wrong`


Observer: TypeAlias = Callable[[Scored], None] | None


@dataclass
class Options:
    """The scoring options that `eval`, `compare` and `report` share."""

    preset: str | None = None
    parameters: str | os.PathLike[str] | None = None
    punctuation: bool = True
    disc_only: bool = False
    lenient: bool = False
    errors: bool = False
    error_classes: str | os.PathLike[str] | None = None
    ted: bool = False
    la: bool = False

    def analysis(self, has_phrases: bool) -> "ErrorAnalysis | None":
        if not (self.errors or self.error_classes):
            return None
        from treeconv.eval.error_types.analysis import ErrorAnalysis

        return ErrorAnalysis(has_phrases, self.error_classes)


class _ByLength:
    """Sums tuples of counts by sentence length, which is their last field."""

    def __init__(self, fields: int) -> None:
        self.fields = fields
        self.sums: dict[int, Sequence[int]] = {}

    def add(self, counts: Sequence[int]) -> None:
        known = self.sums.get(counts[-1])
        self.sums[counts[-1]] = counts if known is None else tuple(map(add, known, counts))

    def total(self, low: int = 0, high: float = float("inf")) -> list[int]:
        lengths = [n for n, sums in self.sums.items() if low <= n <= high and any(sums[:-1])]
        sums = [sum(self.sums[n][i] for n in lengths) for i in range(self.fields - 1)]
        return [*sums, max(lengths, default=0)]

    def classes(self) -> Iterator[tuple[str, list[int]]]:
        for low in range(1, _LONG + 2, 10):
            total = self.total(low, low + 9) if low <= _LONG else self.total(low)
            if any(total):
                yield f"{low}-{low + 9}" if low <= _LONG else f"{low}+", total


def _confusions(confused: Iterable[tuple[tuple[str, str], int]]) -> list[dict[str, object]]:
    return [{"gold": gold, "predicted": other, "count": n} for (gold, other), n in confused]


def _predicted(breakdown: dict[str, tuple[int, int, int]]) -> set[str]:
    return {name for name, (_, _, predicted) in breakdown.items() if predicted}


def _is_analysable(gold: Sequence[Sentence], notes: Notes) -> bool:
    """Return whether errors against these gold trees can be given types, and count it if not."""
    partial = sum(map(is_partial, gold))
    notes.count("partial gold trees left out of the error types", partial)
    return not partial


def _brackets(
    gold: Side[Tree], predicted: Side[Tree], options: Options, observe: Observer, notes: Notes
) -> Scores:
    """Score phrase structure by its brackets, empty elements and secondary edges."""
    if options.preset not in (None, *BRACKET_PRESETS):
        raise TreeconvError(
            f"the preset {options.preset} scores dependencies, but this is phrase structure"
        )
    if options.parameters is None:
        conventions = preset_conventions(options.preset or "default")
    else:
        conventions = read_conventions(options.parameters)
    conventions.disc_only |= bool(options.disc_only)
    conventions.ted |= bool(options.ted)
    conventions.la |= bool(options.la)
    scorer, links = BracketScorer(conventions), LinkScorer()
    measures, analysis = TreeMeasures(conventions), options.analysis(True)
    sums = _ByLength(len(BracketCounts._fields))
    failed = aligned = 0
    units = [0] * 6  # the same, the gold and the predicted words; then sentences
    trees: tuple[Tree, Tree | None]
    for item in pairs(gold, predicted, conventions.eq_word, block_from, other_text):
        if isinstance(item, Block):
            both = joined(item)
            each, trees = scorer.add_joined(item.gold, both), (both.gold, both.predicted)
            words = len(both.tags) - both.tags.count(None), *(sum(map(len, side)) for side in item)
            unit_counts = *words, both.same_sentences, *map(len, item)
            aligned += len(item.gold)
            links.add_aligned(*item)
        else:
            each, trees = [scorer.add(*item)], item
            unit_counts = *[len(item[0])] * 3, 1, 1, 1
            failed += item[1] is None
            links.add(*item)
        units = [*map(add, units, unit_counts)]
        for counts in each:
            sums.add(counts)
        errors: Sequence[ParseError] = ()
        if (conventions.ted or conventions.la) and scorer.unfinished:
            raise trees[0]._error("--ted and --la need whole trees, but a phrase is unfinished (?)")
        if (analysis and _is_analysable(trees[:1], notes)) or conventions.ted or conventions.la:
            pruned = scorer.pruned(trees[0]), None if trees[1] is None else scorer.pruned(trees[1])
            measures.add(*pruned, max(counts.length for counts in each))
            errors = (
                analysis.add_trees(*pruned, conventions, scorer.unmatched()) if analysis else ()
            )
        if observe:
            found = [sum(counts[i] for counts in each) for i in range(3)]
            sentences = sum(len(tree) > 0 for tree in item.gold) if isinstance(item, Block) else 1
            scored = Scored(found[0], found[1], found[2], *trees, scorer.unmatched, sentences)
            scored.errors, scored.kept_words = errors, scorer.kept_words
            observe(scored)
    if aligned:
        notes.notice(
            f"tokens or sentence boundaries differ from gold in {aligned} of the sentences: "
            "their brackets were aligned by characters"
        )
    categories, functions = scorer.breakdowns()
    short = scores.bracket_scores(BracketCounts(*sums.total(0, conventions.cutoff_len)))
    total, given = BracketCounts(*sums.total()), {}
    if scorer.unfinished:
        scored_share = scores.percent(total.predicted, total.predicted + scorer.undecided)
        given = {"unfinished_phrases": scorer.unfinished, "brackets_scored": scored_share}
    return Scores(
        kind="brackets",
        conventions=conventions.describe()
        + (", aligned by characters" if aligned else "")
        + _PARTIAL * bool(given),
        **scores.bracket_scores(total),
        **given,
        failed=failed,
        aligned=aligned,
        words_f1=scores.f_score(*units[:3]),
        sentences_f1=scores.f_score(*units[3:]),
        unpredicted=["functions"] * (_predicted(functions) == {""}),
        cutoff={"length": conventions.cutoff_len} | short | measures.scores(conventions.cutoff_len),
        by_category=scores.breakdown(categories),
        by_function=scores.breakdown(functions),
        by_length=scores.breakdown(
            {name: (total[0], total[1], total[2]) for name, total in sums.classes()}, False
        ),
        confusions=_confusions(scorer.confusions.most_common(20)),
        **links.scores(),
        **measures.scores(),
        **(analysis.scores() if analysis else {}),
    )


def _never_aligned(*_: object) -> tuple[DependencyTree, DependencyTree] | None:
    return None


def _other_words(
    gold: Side[DependencyTree],
    predicted: Side[DependencyTree],
    gold_side: DependencyTree,
    predicted_side: DependencyTree,
) -> InputError:
    a, b = ("".join(sentence.words) for sentence in (gold_side, predicted_side))
    may_align = (
        a.startswith(b)
        or b.startswith(a)
        or any(map(multiword_tokens, (gold_side, predicted_side)))
    )
    hint = "; for other tokens and sentences of the same text, use the preset ud"
    hint = hint if may_align else ""
    return mismatch(gold, predicted, gold_side, predicted_side, hint=hint)


def _attachments(
    gold: Side[DependencyTree],
    predicted: Side[DependencyTree],
    options: Options,
    observe: Observer,
    encoded: bool,
    notes: Notes,
) -> Scores:
    """Score dependencies with the same words by their heads and labels."""
    conllx = options.preset == "conllx"
    scorer = AttachmentScorer(options.punctuation and not conllx, encoded, conllx)
    sums = _ByLength(len(AttachmentCounts._fields))
    failed, analysis = 0, options.analysis(False)
    for gold_side, predicted_side in pairs(gold, predicted, {}, _never_aligned, _other_words):
        counts = scorer.add(gold_side, predicted_side)
        sums.add(counts)
        failed += predicted_side is None
        errors: Sequence[ParseError] = ()
        if analysis and _is_analysable([gold_side], notes):
            errors = analysis.add_arcs(gold_side, predicted_side, scorer.unmatched()[0])
        if observe:
            found = counts.correct, counts.arcs, counts.arcs
            observe(Scored(*found, gold_side, predicted_side, scorer.unmatched, 1, errors))
    total = AttachmentCounts(*sums.total())
    labels, arcs = scorer.breakdowns()
    by_length = ((name, AttachmentCounts(*counts)) for name, counts in sums.classes())
    which = "every word" if options.punctuation else "every word but punctuation"
    which = "every word but those of Unicode punctuation alone" if conllx else which
    result = Scores(
        kind="dependencies",
        conventions=f"{options.preset or 'default'} (whole labels; {which})"
        + _PARTIAL * (total.arcs < total.all_words),
        **scores.attachment_scores(total),
        failed=failed,
        unpredicted=["labels"] * (_predicted(labels) == {"_"}),
        by_label=scores.breakdown(labels),
        by_arc_length=scores.breakdown(arcs, False),
        by_length=scores.breakdown(
            {name: (t.correct, t.arcs, t.arcs) for name, t in by_length}, False
        ),
        confusions=_confusions(scorer.confusions.most_common(20)),
        **(analysis.scores() if analysis else {}),
    )
    if encoded:
        names = _SUBLABELS["ordered" if "root" in labels else "spine"]
        shares = (scores.percent(correct, total.arcs) for correct in scorer.correct_fields)
        result["sublabels"] = dict(zip(names, shares, strict=True))
    return result


def _ud(
    gold: Side[DependencyTree],
    predicted: Side[DependencyTree],
    options: Options,
    observe: Observer,
    notes: Notes,
) -> Scores:
    from treeconv.eval.ud_alignment import blocks

    scorer, analysis, failed, arcs_of_failed = UdScorer(), options.analysis(False), 0, 0
    sums, spans = [0] * len(UdCounts._fields), [0] * 6
    for block in blocks(gold, predicted):
        counts = scorer.add(block.gold, block.predicted, block.pairs, options.lenient)
        if not block.predicted:  # as many wrong words as gold has, so that failing cannot pay
            counts = counts._replace(
                predicted=counts.gold,
                content_predicted=counts.content_gold,
                unknown_heads_aligned=counts.unknown_heads,
                unknown_arcs_aligned=counts.unknown_arcs,
            )
            failed, arcs_of_failed = failed + 1, arcs_of_failed + counts.arcs_gold
        if analysis and _is_analysable(block.gold, notes):
            analysis.add_aligned_arcs(block.gold, block.predicted, block.pairs)
        sums, spans = list(map(add, sums, counts)), list(map(add, spans, block.spans))
        if observe:
            arcs = counts.gold - counts.unknown_arcs, counts.predicted - counts.unknown_arcs_aligned
            observe(Scored(counts.las, *arcs, sentences=counts.sentences))
    notes.count("sentences with several roots, which the UD scorer refuses", scorer.several_roots)
    notes.count("arcs in DEPS left out of ELAS, as their head is no word", scorer.unreadable_arcs)
    total = UdCounts(*sums)
    if total.arcs_predicted:
        total = total._replace(arcs_predicted=total.arcs_predicted + arcs_of_failed)
    return Scores(
        kind="ud",
        conventions="ud (CoNLL 2018: F1 over aligned words; labels without subtypes)"
        + _PARTIAL * bool(total.unknown_arcs),
        **scores.ud_scores(total, spans),
        unpredicted=["DEPS"] * (not total.arcs_predicted),
        **({"failed": failed} if options.lenient else {}),
        **(analysis.scores() if analysis else {}),
    )


def _noting_other_heads(sentences: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]:
    """Pass sentences on, and count those where a parser seems to have written its tree
    into PHEAD.
    """
    from treeconv.formats.conll.columns import has_other_heads

    for sentence in sentences:
        what = "predicted sentences scored by HEAD, though PHEAD holds another tree"
        notes.count(what, has_other_heads(sentence))
        yield sentence


def _noting_unparsed(gold: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]:
    for sentence in gold:
        what = "gold sentences without a real tree, in which predicted brackets count as wrong"
        notes.count(what, is_unparsed(sentence))
        yield sentence


def score(
    gold: Iterable[Sentence],
    predicted: Iterable[Sentence],
    options: Options,
    notes: Notes,
    observe: Observer = None,
    peers: Iterable[Sentence | None] = (),
) -> Scores:
    """Score the predicted sentences against the gold ones. `observe` is called for each block.

    `peers` are the first sentences of other predictions, which must all get the same metric.
    """
    if options.preset not in (None, *SCORING_PRESETS):
        choices = ", ".join(SCORING_PRESETS)
        raise TreeconvError(f"unknown preset {options.preset!r}; choose from {choices}")
    if options.preset and options.parameters:
        raise TreeconvError("give a preset or a parameter file, not both")
    encoded, gold = peek_encoded(gold)
    gold_side, gold = peek(gold)
    predicted_side, predicted = peek(predicted)
    if gold_side is None:
        raise TreeconvError("the gold treebank holds no sentence")
    if predicted_side is not None and predicted_side._traits.has_predicted_columns:
        predicted = _noting_other_heads(predicted, notes)
    for_brackets = options.parameters or options.disc_only or options.preset in BRACKET_PRESETS[1:]
    firsts = [first for first in (gold_side, predicted_side, *peers) if first is not None]
    if for_brackets or any(isinstance(first, Tree) for first in firsts):
        if not options.punctuation:
            raise TreeconvError("for brackets, the preset or parameter file settles punctuation")
        target = None if all(first._traits.holds_gaps for first in firsts) else CONTINUOUS_BRACKETS
        if gold_side._traits.has_further_columns:
            gold = _noting_unparsed(gold, notes)
        gold_trees = Side(as_trees(gold, notes, target), "gold")
        return _brackets(
            gold_trees,
            Side(as_trees(predicted, notes, target), "predicted"),
            options,
            observe,
            notes,
        )
    if options.ted or options.la:
        raise TreeconvError("--ted and --la score phrase structure, but these are dependencies")
    if options.preset != "ud":
        sides = (
            Side(only_dependencies(gold), "gold"),
            Side(only_dependencies(predicted), "predicted"),
        )
        return _attachments(*sides, options, observe, encoded, notes)
    if not options.punctuation:
        raise TreeconvError("the preset ud counts every word, so punctuation cannot be left out")
    gold_words = filter(len, only_dependencies(gold))
    predicted_words = only_dependencies(predicted)
    if not options.lenient:  # in repaired output, a sentence without words is a failed parse
        predicted_words = filter(len, predicted_words)
    sides = Side(gold_words, "gold"), Side(predicted_words, "predicted")
    return _ud(*sides, options, observe, notes)
