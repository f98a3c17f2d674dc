"""One offline HTML page that shows what a parser gets wrong."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from treeconv.drawing.page import html_page
from treeconv.drawing.report_findings import ReportedParse, reported, shared_flags
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, Scored
from treeconv.eval.interface import PredictionScorer
from treeconv.eval.predictions import Prediction
from treeconv.eval.scores import Scores, f_score
from treeconv.eval.tables import BREAKDOWNS, NAMES, figure, remarks_for_unscored, summary_rows
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output, warn_of_extension, write_text
from treeconv.formats.io.source import is_input, name_of
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence

_HEADLINES = ("f1", "precision", "recall", "las", "uas", "exact", "lem", "tag_accuracy")
_BODY = """\
<header>
  <h1>What does the parser get wrong?</h1>
  <table id="scores"></table>
</header>
<div id="columns">
<nav id="tables" aria-label="Errors by kind"></nav>
<main>
  <div id="controls">
    <h2 id="heading" tabindex="-1"></h2>
    <label>Word <input id="word" type="search" size="12"></label>
    <label>Order <select id="order">
      <option value="clear">short and clear first</option>
      <option value="worst">worst first</option>
      <option value="file">as in the file</option>
    </select></label>
    <label id="who-label">Wrong in <select id="who"></select></label>
    <span id="count" role="status"></span>
    <button id="previous">Previous</button>
    <button id="next">Next</button>
    <small><span class="missed">missed</span> <span class="spurious">wrong</span>
      <span class="box">folded</span> &emsp; Keys: j and k for sentences, u to unfold, n and p for
      pages, t for the tables, / for a word, Esc for all errors</small>
  </div>
  <div id="sentences"></div>
</main>
</div>
<p id="conventions"></p>
"""


class _ScoredSentence(NamedTuple):
    gold: Sentence
    score: float | None
    parse: ReportedParse


def _analysed(
    gold: list[Sentence], prediction: Prediction, peers: Sequence[Prediction]
) -> tuple[Scores, list[_ScoredSentence]]:
    blocks = []

    def observe(scored: Scored) -> None:
        assert scored.gold_tree is not None
        if len(scored.gold_tree):
            score = f_score(scored.correct, scored.gold, scored.predicted)
            blocks.append(_ScoredSentence(scored.gold_tree, score, reported(scored)))

    scores = prediction.scores(gold, observe, peers)
    # What a parser never predicts is not among its errors.
    unscored = {name for name in ("empty", "secondary") if scores.get(f"{name}_f1") is None}
    unscored |= {"function"} if "functions" in scores["unpredicted"] else set()
    for block in blocks:
        block.parse.findings[:] = [f for f in block.parse.findings if f.table not in unscored]
        for tree in filter(None, (block.parse.gold, block.parse.tree)):
            for name, layer in (
                ("empty", "empties"),
                ("secondary", "edges"),
                ("function", "functions"),
            ):
                if name in unscored or not tree.get(layer):
                    tree.pop(layer, None)
    return scores, blocks


def _sentence_data(number: int, blocks: Sequence[_ScoredSentence]) -> dict[str, Any]:
    """Return one sentence with each system's parse. A gold link is wrong if any misses it."""
    gold: dict[str, Any] = {}
    parses = []
    for block, other in zip(blocks, reversed(blocks), strict=True):
        for layer in "empties", "edges":
            for ours, theirs in zip(
                block.parse.gold.get(layer, ()), gold.get(layer, ()), strict=False
            ):
                ours["wrong"] |= theirs["wrong"]
        gold |= block.parse.gold
        findings = block.parse.findings
        shared = (
            [True] * len(findings) if other is block else shared_flags(block.parse, other.parse)
        )
        flagged = [(*finding, int(flag)) for finding, flag in zip(findings, shared, strict=True)]
        parses.append({"tree": block.parse.tree, "score": block.score, "findings": flagged})
    sentence = blocks[0].gold
    return {
        "number": number,
        "id": sentence.id,
        "words": sentence.words,
        "gold": gold,
        "parses": parses,
    }


def _system_data(name: str, scores: Scores) -> dict[str, Any]:
    remarks = remarks_for_unscored(scores)
    return {
        "name": name,
        "headlines": [
            [NAMES[key], remarks.get(key) or figure(scores[key])]
            for key in _HEADLINES
            if key in scores
        ],
        "summary": [[row[0], figure(row[1])] for row in summary_rows(scores)],
        "breakdowns": {
            title: remarks.get(key)
            or [[name, row["gold"], row["f1"]] for name, row in scores[key].items()]
            for key, title in BREAKDOWNS.items()
            if scores.get(key)
        },
    }


def _names_of(treebanks: Sequence[Treebank]) -> list[str]:
    """Return the files' names, with as much of their paths as tells them apart."""
    paths = [name_of(treebank) if is_input(treebank) else "" for treebank in treebanks]
    for parts in 1, 2:
        names = ["/".join(os.path.normpath(path).split(os.sep)[-parts:]) for path in paths]
        if all(paths) and len({*names}) == len(names):
            return names
    return ["predicted"] if len(paths) == 1 else ["A", "B"]


def report_page(
    gold: list[Sentence], treebanks: Sequence[Treebank], scoring: PredictionScorer
) -> str:
    """Score one or two predictions, and return the report's HTML."""
    if scoring.options.preset == "ud":
        raise TreeconvError(
            "the report needs the same words in both files: leave out the preset ud"
        )
    predictions = scoring.predictions(gold, treebanks)
    scores, blocks = zip(*(_analysed(gold, each, predictions) for each in predictions), strict=True)
    if [block.gold.words for block in blocks[0]] != [block.gold.words for block in blocks[-1]]:
        raise TreeconvError(
            "the two systems divide the text differently: write a report for each of them"
        )
    data = {
        "gold": os.path.basename(gold[0].file or ""),
        "conventions": scores[0]["conventions"],
        "metric": "F1" if "f1" in scores[0] else "LAS",
        "systems": [*map(_system_data, _names_of(treebanks), scores)],
        "sentences": [_sentence_data(*each) for each in enumerate(zip(*blocks, strict=True), 1)],
    }
    return html_page("report", _BODY, ("folding.js", "report_tables.js", "report.js"), data)


@type_checked
def report(
    gold: Treebank,
    predicted: Treebank,
    output: Output,
    *,
    preset: str | None = None,
    parameters: str | os.PathLike[str] | None = None,
    punctuation: bool = True,
    disc_only: bool = False,
    notes: Notes | None = None,
    other: Treebank | None = None,
    lenient: bool = False,
    error_classes: str | os.PathLike[str] | None = None,
) -> None:
    """Write one offline HTML page that shows what a parser gets wrong.

    Args:
        gold: The gold treebank: a path, a folder, an open file, or an iterable of sentences.
        predicted: The parses, in any of the same forms.
        output: The path of the page, or an open file.
        preset: Named conventions: "default", "collins", "spmrl" or "discontinuous" for brackets,
            and "conllx" for dependencies.
        parameters: The path of an EVALB or disco-dop parameter file, in place of a preset.
        punctuation: Whether punctuation counts in attachment scores.
        disc_only: Whether to score only the discontinuous brackets.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        other: A second system's parses. The page then shows where only one of the two is right.
        lenient: Whether to repair damaged output. What cannot be repaired is a failed parse.
        error_classes: A TOML file with the classes of labels by which errors get their types.

    Raises:
        InputError: A file is malformed, or the files do not hold the same text.

    Example:
        >>> treeconv.report("english.mrg", "english.mrg", "report.html")
    """
    with noting(notes) as notes:
        options = Options(preset, parameters, punctuation, disc_only, lenient, True, error_classes)
        warn_of_extension(output, "HTML", notes, ".html", ".htm")
        treebanks = [predicted] if other is None else [predicted, other]
        page = report_page(
            [*sentences_in(gold, notes)], treebanks, PredictionScorer(options, notes)
        )
        write_text(page, output)
