"""One offline HTML page for error analysis."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from treeconv.drawing.page import html_page
from treeconv.drawing.report_trees import drawables
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, Scored, score
from treeconv.eval.scores import f_score
from treeconv.eval.tables import BREAKDOWNS, figure, remarks_for_unscored, summary_rows
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output, warn_of_extension, write_text
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence


def _count_links(sentence: dict[str, Any], scores: Mapping[str, Any]) -> None:
    """Add a sentence's wrong empty elements and secondary edges to its errors.

    A kind that the prediction never has is left out.
    """
    for tree in filter(None, (sentence["gold"], sentence["predicted"])):
        for layer, key in (("empties", "empty_f1"), ("edges", "secondary_f1")):
            if scores.get(key) is None or not tree.get(layer):
                tree.pop(layer, None)
            sentence["errors"] += sum(link["wrong"] for link in tree.get(layer, ()))


def report_page(
    gold: Iterable[Sentence], predicted: Iterable[Sentence], options: Options, notes: Notes
) -> str:
    """Score the prediction, and return the report's HTML."""
    if options.preset == "ud":
        raise TreeconvError(
            "the report needs the same words in both files: leave out the preset ud"
        )
    sentences: list[dict[str, Any]] = []
    files = ["", ""]

    def observe(scored: Scored) -> None:
        pair = scored.gold_tree, scored.predicted_tree
        assert pair[0] is not None
        for i, sentence in enumerate(pair):
            if sentence is not None and not files[i]:
                files[i] = os.path.basename(sentence.file or "")
        gold_side, predicted_side = drawables(pair[0], pair[1], *scored.wrong())
        sentences.append({
            "number": len(sentences) + 1,
            "id": pair[0].id,
            "words": pair[0].words,
            "errors": scored.gold + scored.predicted - 2 * scored.correct,
            "score": figure(f_score(scored.correct, scored.gold, scored.predicted)),
            "gold": gold_side,
            "predicted": predicted_side,
        })  # fmt: skip

    scores = score(gold, predicted, options, notes, observe)
    for sentence in sentences:
        _count_links(sentence, scores)
    data = {
        "files": files,
        "conventions": scores["conventions"],
        "metric": "F1" if "f1" in scores else "LAS",
        "summary": [[row[0], figure(row[1])] for row in summary_rows(scores)],
        "breakdowns": [
            [title, remarks_for_unscored(scores).get(key) or [*scores[key].items()]]
            for key, title in BREAKDOWNS.items()
            if scores.get(key)
        ],
        "confusions": scores["confusions"],
        "sentences": sentences,
    }
    return html_page(
        "report", "Sentences, worst first", "Wrong label", ("missed", "not in gold"), data
    )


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
) -> None:
    """Write one offline HTML page for error analysis, with the worst sentences first.

    Args:
        gold: The gold treebank: a path, a folder, an open file, or an iterable of sentences.
        predicted: The parses, in any of the same forms.
        output: The path of the page, or an open file.
        preset: Named conventions: "default", "collins", "spmrl" or "discontinuous" for brackets,
            and "ud" or "conllx" for dependencies.
        parameters: The path of an EVALB or disco-dop parameter file, in place of a preset.
        punctuation: Whether punctuation counts in attachment scores.
        disc_only: Whether to score only the discontinuous brackets.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Raises:
        InputError: A file is malformed, or the files do not hold the same text.

    Example:
        >>> treeconv.report("english.mrg", "english.mrg", "report.html")
    """
    with noting(notes) as notes:
        sides = sentences_in(gold, notes), sentences_in(predicted, notes, "blank_lines")
        options = Options(preset, parameters, punctuation, disc_only)
        warn_of_extension(output, "HTML", notes, ".html", ".htm")
        write_text(report_page(*sides, options, notes), output)
