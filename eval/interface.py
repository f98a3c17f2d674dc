"""Score treebanks as the user names them: the function behind `treeconv eval`."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from treeconv.eval.evaluation import Options
from treeconv.eval.predictions import Prediction
from treeconv.eval.result_tables import Results, check_style
from treeconv.eval.scores import Scores
from treeconv.eval.systems import TableOptions, system_table
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import listed_names, type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence


class PredictionScorer(NamedTuple):
    """How predictions are read and scored."""

    options: Options
    notes: Notes
    format: str | None = None
    encoding: str | None = None

    def predictions(self, gold: list[Sentence], treebanks: Iterable[Treebank]) -> list[Prediction]:
        return [
            Prediction(treebank, self.options, self.notes, gold, self.format, self.encoding)
            for treebank in treebanks
        ]

    def results(
        self,
        gold: Iterable[Sentence],
        treebanks: Sequence[Treebank],
        table_options: TableOptions,
        style: str | None,
    ) -> Scores | Results:
        """Return the scores of one system, or a table if there are several or one is asked for."""
        check_style(style)
        if len(treebanks) == 1 and not (style or table_options.is_asked_for()):
            held = [*gold] if self.options.lenient else []  # otherwise memory stays flat
            return self.predictions(held, treebanks)[0].scores(held or gold)
        names = table_options.names_of(treebanks)
        baseline = table_options.baseline_among(names, treebanks)
        held = [*gold]
        predictions = self.predictions(held, treebanks)
        table = system_table(held, predictions, names, baseline, table_options, self.notes)
        return Results(table, style)


@type_checked
def evaluate(
    gold: Treebank,
    predicted: Treebank,
    *others: Treebank,
    preset: str | None = None,
    parameters: str | os.PathLike[str] | None = None,
    punctuation: bool = True,
    disc_only: bool = False,
    notes: Notes | None = None,
    lenient: bool = False,
    errors: bool = False,
    error_classes: str | os.PathLike[str] | None = None,
    ted: bool = False,
    la: bool = False,
    table: str | None = None,
    columns: str | Iterable[str] = (),
    names: str | Iterable[str] = (),
    group: str | None = None,
    baseline: str | None = None,
    intervals: bool = False,
    samples: int = 10_000,
    seed: int = 1,
) -> Any:
    """Score parses against gold trees: by brackets for phrase structure, or else by attachments.

    Args:
        gold: The gold treebank: a path, a folder, an open file, or an iterable of sentences.
        predicted: The parses, in any of the same forms.
        *others: The parses of further systems, or of further runs.
        preset: Named conventions: "default", "collins", "spmrl" or "discontinuous" for brackets,
            and "ud" or "conllx" for dependencies.
        parameters: The path of an EVALB or disco-dop parameter file, in place of a preset.
        punctuation: Whether punctuation counts in attachment scores.
        disc_only: Whether to score only the discontinuous brackets.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        lenient: Whether to repair damaged output. What cannot be repaired is a failed parse.
        errors: Whether to add `by_error`, the errors by their type.
        error_classes: A TOML file with the classes of labels that decide those types.
        ted: Whether to add `ted`, the tree edit distance score.
        la: Whether to add `leaf_ancestor`, the leaf-ancestor score.
        table: The style of the table: "text", "csv", "markdown" or "latex".
        columns: The keys of the scores that the table shows.
        names: A name for each prediction. Those with the same name are runs of one system.
        group: A regular expression that is removed from the names, so that runs get the same one.
        baseline: The system against which the others' F1 or LAS is tested.
        intervals: Whether to give F1 or LAS a 95% bootstrap interval.
        samples: The number of shuffles, and of bootstrap samples.
        seed: The random seed. Equal seeds give equal results.

    Returns:
        `Scores`, with keys such as `f1` or `las`. docs/scoring.md defines them all. For several
        predictions, or with an option for tables, it is a list of one `Scores` for each system.
        Its `str` is the table, and its method `table(style)` gives that in another style.

    Raises:
        InputError: A file is malformed, or the files do not hold the same text.

    Example:
        >>> treeconv.evaluate("english.mrg", "english.mrg").f1
        100.0
        >>> print(treeconv.evaluate("english.mrg", "english.mrg", table="csv", columns="f1"))
        system,f1,conventions
        english.mrg,100.0,...
    """
    options = Options(
        preset, parameters, punctuation, disc_only, lenient, errors, error_classes, ted, la
    )
    table_options = TableOptions(
        listed_names(columns), listed_names(names), group, baseline, intervals, samples, seed
    )
    with noting(notes) as notes:
        sentences = sentences_in(gold, notes)
        return PredictionScorer(options, notes).results(
            sentences, [predicted, *others], table_options, table
        )
