"""List what is wrong with one parse, in each of the ways by which the report sorts errors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from treeconv.drawing.report_trees import Drawable, OvertTree, arcs_drawable
from treeconv.eval.evaluation import Scored
from treeconv.eval.links import compared
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree


class ReportedError(NamedTuple):
    """One error as one table of the report counts it, with its nodes' places in both trees."""

    table: str  # "type", "label", "confusion", "function", "tag", "empty" or "secondary"
    name: str
    cost: int
    gold: Sequence[int]
    predicted: Sequence[int]


class ReportedParse(NamedTuple):
    """One system's parse of a sentence. A failed one has no tree."""

    gold: Drawable
    tree: Drawable | None
    findings: list[ReportedError]
    spans: Sequence[int] = ()  # of the predicted nodes


def _changed(gold: str, predicted: str) -> str:
    return f"{gold or '(none)'} → {predicted or '(none)'}"


def _of_matching_nodes(
    gold: OvertTree, predicted: OvertTree, wrong: tuple[set[int], set[int]], kept_words: int
) -> Iterator[ReportedError]:
    """Yield the wrong categories, functions and tags of nodes that have the right words."""
    by_span: dict[tuple[bool, int], list[int]] = defaultdict(list)
    for place, span in enumerate(predicted.spans(kept_words)[gold.words :], gold.words):
        by_span[place in wrong[1], span].append(place)
    for place, span in enumerate(gold.spans(kept_words)):
        label, is_wrong, is_word = gold.labels[place], place in wrong[0], place < gold.words
        others = [place] if is_word else by_span[is_wrong, span]
        if not (span and others):
            continue
        same = [other for other in others if predicted.labels[other] == label] or others
        others.remove(
            other := min(same, key=lambda o: predicted.functions[o] != gold.functions[place])
        )
        if (is_word or is_wrong) and label != predicted.labels[other]:
            name = _changed(label, predicted.labels[other])
            yield ReportedError("tag" if is_word else "confusion", name, 1, [place], [other])
        if not is_wrong and gold.functions[place] != predicted.functions[other]:
            name = _changed(gold.functions[place], predicted.functions[other])
            yield ReportedError("function", name, 1, [place], [other])


def _of_phrases(scored: Scored, gold_tree: Tree, predicted_tree: Tree | None) -> ReportedParse:
    gold, links = OvertTree(gold_tree), compared(gold_tree, predicted_tree)
    predicted = OvertTree(Tree() if predicted_tree is None else predicted_tree)
    findings = [
        ReportedError(
            *("type", error.type, error.cost),
            [gold.places[entry] for entry in error.gold],
            [predicted.places[entry] for entry in error.predicted],
        )
        for error in scored.errors
    ]
    missed, spurious = (
        {tree.places[entry] for entry in entries}
        for tree, entries in zip((gold, predicted), scored.wrong(), strict=True)
    )
    findings += [ReportedError("label", gold.labels[place], 1, [place], []) for place in missed]
    findings += [
        ReportedError("label", predicted.labels[place], 1, [], [place]) for place in spurious
    ]
    if predicted_tree is None:
        return ReportedParse(gold.drawable(links[0]), None, findings)
    kept_words = sum(1 << word for word in scored.kept_words())
    findings += _of_matching_nodes(gold, predicted, (missed, spurious), kept_words)
    for verdict, side in zip(("missed", "spurious"), links, strict=True):
        findings += [
            ReportedError(
                "secondary" if link.metric == "secondary" else "empty",
                f"{verdict} {link.name}",
                1,
                [],
                [],
            )
            for link, is_right in side
            if link.metric != "empty" and not is_right
        ]
    trees = gold.drawable(links[0]), predicted.drawable(links[1])
    return ReportedParse(*trees, findings, predicted.spans(kept_words))


def _of_arcs(
    scored: Scored, gold: DependencyTree, predicted: DependencyTree | None
) -> ReportedParse:
    findings = [ReportedError("type", *error) for error in scored.errors]
    labels, wrong = gold.labels, sorted(scored.wrong()[0])
    findings += [
        ReportedError("label", labels[word], 1, [word], [word] * bool(predicted)) for word in wrong
    ]
    if predicted is None:
        return ReportedParse(arcs_drawable(gold), None, findings)
    given = predicted.labels
    findings += [
        ReportedError("confusion", _changed(labels[word], given[word]), 1, [word], [word])
        for word in wrong
        if labels[word] != given[word]
    ]
    findings += [
        ReportedError("tag", _changed(*tags), 1, [word], [word])
        for word, tags in enumerate(zip(gold.tags, predicted.tags, strict=True))
        if tags[0] != tags[1] and all(tags)
    ]
    return ReportedParse(arcs_drawable(gold), arcs_drawable(predicted), findings)


def reported(scored: Scored) -> ReportedParse:
    """Return the parse that has just been scored, with the options for errors."""
    gold, predicted = scored.gold_tree, scored.predicted_tree
    if isinstance(gold, Tree):
        return _of_phrases(scored, gold, predicted if isinstance(predicted, Tree) else None)
    assert isinstance(gold, DependencyTree)
    return _of_arcs(scored, gold, predicted if isinstance(predicted, DependencyTree) else None)


def _places_of(finding: ReportedError, parse: ReportedParse) -> set[object]:
    """Return what another system must get wrong too, for the two to share an error."""
    places: set[object] = {*finding.gold}
    if parse.tree and parse.spans and finding.table in ("type", "label"):
        places |= {(parse.tree["labels"][node], parse.spans[node]) for node in finding.predicted}
    return {(finding.table, place) for place in places or [finding.name]}


def shared_flags(parse: ReportedParse, other: ReportedParse) -> list[bool]:
    """Return, for each finding of a parse, whether the other parse is wrong there too."""
    wrong = {place for finding in other.findings for place in _places_of(finding, other)}
    return [
        other.tree is None or not wrong.isdisjoint(_places_of(finding, parse))
        for finding in parse.findings
    ]
