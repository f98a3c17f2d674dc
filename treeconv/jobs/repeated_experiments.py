"""The job of `treeconv experiment`: run each system with each seed and fold, and make one table."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Unpack

from treeconv.encoding.streams import only_dependencies
from treeconv.errors import TreeconvError
from treeconv.eval.result_tables import Results, ResultTable, check_style
from treeconv.eval.runs import combined
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.split_folders import by_split
from treeconv.formats.io.treebanks import sentences_in
from treeconv.jobs.conversion_experiments import Source, run_conversion
from treeconv.jobs.experiments import by_kind, run_parser, treebanks_in
from treeconv.jobs.kept_runs import KeptRun, described, fingerprint
from treeconv.jobs.round_trip import check_trees
from treeconv.jobs.splitting import split
from treeconv.keywords import listed_names, type_checked
from treeconv.notes import Notes, Progress, counted, noting
from treeconv.parsers.training.settings import Settings, SettingsArguments, resolve_config
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_NAMES = {"treebank": "treebank", "system": "system", "model": "model"}
_FIGURES = {
    "pairs": "pairs",
    "synthetic_pairs": "synthetic\npairs",
    "roundtrip_failed": "round trip\nfailures",
    "sentences": "sentences\nscored",
    "seen_in_training": "of those\nin training",
    "words_f1": "words",
    "f1": "F1",
    "disc_f1": "disc. F1",
    "function_f1": "F1 with\nfunctions",
    "empty_f1": "empty\nelements",
    "antecedent_f1": "with\nantecedents",
    "secondary_f1": "secondary\nedges",
    "uas": "UAS",
    "las": "LAS",
    "raw_words_f1": "words from\nraw text",
    "raw_f1": "F1 from\nraw text",
    "raw_las": "LAS from\nraw text",
    "train_seconds": "training\nseconds",
    "words_per_second": "words/s",
}
# A table has these only on request.
_FURTHER_FIGURES = (
    *("train_sentences", "exact", "uem", "lem", "tag_accuracy", "upos", "ufeats", "lemmas"),
    *("raw_sentences_f1", "raw_upos", "raw_ufeats", "raw_lemmas", "raw_uas"),
)


class _Run(NamedTuple):
    """One training, with the sentences that it is scored on."""

    treebank: str
    row: int  # the runs with the same number are averaged
    settings: Settings
    fold: int | None
    train: list[Sentence]
    test: list[Sentence] | None

    def name(self) -> str:
        system = os.path.basename(self.settings.system or self.settings.preset)
        fold = f"-fold{self.fold}" if self.fold else ""
        return f"{self.treebank}-{system}-seed{self.settings.seed}{fold}"


@dataclass(kw_only=True)
class Experiment:
    """All that `treeconv experiment` is given. With a `source`, it scores conversions."""

    treebanks: dict[str, list[Sentence]]
    dev: list[Sentence] | None
    test: list[Sentence] | None
    source: Source | None
    settings: Settings
    systems: Sequence[str | os.PathLike[str]]
    seeds: int
    folds: int | None
    keep: str | os.PathLike[str] | None
    columns: Sequence[str]

    def _check(self) -> None:
        known = (*_FIGURES, *_FURTHER_FIGURES)
        if unknown := [key for key in self.columns if key not in known]:
            raise TreeconvError(f"there is no score {unknown[0]!r}; choose from {', '.join(known)}")
        if self.seeds < 1:
            raise TreeconvError("an experiment needs at least one seed")
        if self.folds is not None and self.test:
            raise TreeconvError("the folds are the test sets: name only the files to divide")
        if len(self.treebanks) > 1 and self.source:
            raise TreeconvError("--source belongs to one treebank, but the formats make several")
        if len(self.treebanks) > 1 and (self.dev or self.test):
            raise TreeconvError(
                "--dev and --test belong to one treebank, but the formats make several"
            )

    def _runs(self, notes: Notes) -> Iterator[_Run]:
        variants = [replace(self.settings, system=each) for each in self.systems] or [self.settings]
        for variant in variants:
            resolve_config(variant)
        for place, (name, sentences) in enumerate(self.treebanks.items()):
            parts: list[tuple[int | None, list[Sentence], list[Sentence] | None]]
            parts = [(None, sentences, self.test)]
            if self.folds is not None:
                folds = split(sentences, folds=self.folds, notes=notes)
                parts = [(n, fold.train, fold.test) for n, fold in enumerate(folds, 1)]
            for row, variant in enumerate(variants, place * len(variants)):
                for seed in range(variant.seed, variant.seed + self.seeds):
                    for part in parts:
                        yield _Run(name, row, replace(variant, seed=seed), *part)

    def _kept(self, runs: list[_Run], texts: Sequence[Sentence] | None) -> list[KeptRun | None]:
        """Return each run's folder. One that holds another experiment is refused at once."""
        if self.keep is None:
            return [None] * len(runs)
        treebanks = {name: fingerprint(sentences) for name, sentences in self.treebanks.items()}
        source = self.source and [*self.source.train, *self.source.held_out]
        shared = {"dev": self.dev, "test": self.test, "source": source, "text": texts}
        data = {name: fingerprint(sentences) for name, sentences in shared.items()}
        kept: list[KeptRun | None] = [
            KeptRun(
                self.keep,
                run.name(),
                described(run.settings)
                | data
                | {"treebank": treebanks[run.treebank], "folds": self.folds},
            )
            for run in runs
        ]
        if len({each.folder for each in kept if each}) < len(kept):
            raise TreeconvError("two systems have the same name, and cannot be kept in one folder")
        return kept

    def _rows_of(
        self, run: _Run, kept: KeptRun | None, notes: Notes, progress: Progress
    ) -> list[dict[str, Any]]:
        if kept and (rows := kept.results()):
            notes.count("finished runs taken from the folder")
            return rows
        if kept:
            kept.begin()
        data = run.treebank, run.train, self.dev, run.test
        rest = run.settings, notes, progress, kept.keep if kept else None
        progress.say(f"{run.name() if self.seeds > 1 or self.folds else run.treebank}:")
        rows = (
            [*run_conversion(*data, self.source, *rest)]
            if self.source
            else [run_parser(*data, *rest)]
        )
        for row in rows:
            row.update(seed=run.settings.seed, fold=run.fold)
            if run.fold:
                row["scored_on"] = f"{self.folds} folds"
        if kept:
            kept.finish(rows)
        return rows

    def _table(self, rows: list[Any]) -> ResultTable:
        names = {key: header for key, header in _NAMES.items() if key in rows[0]}
        keys = self.columns or [k for k in _FIGURES if any(r.get(k) is not None for r in rows)]
        remarks = [f"Scored on: {rows[0]['scored_on']}."]
        if self.seeds > 1 or self.folds:
            runs = counted(self.seeds, "seed") + (f" on {self.folds} folds" if self.folds else "")
            remarks.append(f"Mean and sample standard deviation over {runs}.")
        headers = names | {key: _FIGURES.get(key, key) for key in keys}
        return ResultTable(rows, headers, len(names), remarks=remarks)

    def run(self, style: str | None, notes: Notes, progress: Progress) -> Results:
        check_style(style)
        self._check()
        texts = None
        if self.settings.text is not None:  # it is read once, as it may be a pipe
            texts = [*only_dependencies(sentences_in(self.settings.text, notes, "any_heads"))]
            self.settings = replace(self.settings, text=texts)
        runs = [*self._runs(notes)]
        folders = self._kept(runs, texts)
        failures = {
            name: check_trees(
                trees, self.settings.scheme or "spine", self.settings.heads, notes
            ).failed
            for name, trees in self.treebanks.items()
            if isinstance(trees[0], Tree) and not self.source
        }
        grouped: dict[tuple[int, int], list[dict[str, Any]]] = {}
        for run, kept in zip(runs, folders, strict=True):
            for place, row in enumerate(self._rows_of(run, kept, notes, progress)):
                row["roundtrip_failed"] = failures.get(run.treebank)
                grouped.setdefault((run.row, place), []).append(row)
        rows = [combined(group, apart=("seed", "fold")) for group in grouped.values()]
        for row in rows:  # the preset may choose another system for each fold
            systems = dict.fromkeys(each["system"] for each in row.get("runs", [row]))
            row["system"] = ", ".join(systems)
        return Results(self._table(rows), style)


@type_checked
def experiment(
    treebank: Treebank,
    *,
    source: Treebank | None = None,
    dev: Treebank | None = None,
    test: Treebank | None = None,
    systems: Sequence[str | os.PathLike[str]] = (),
    notes: Notes | None = None,
    seeds: int = 1,
    folds: int | None = None,
    keep: str | os.PathLike[str] | None = None,
    table: str | None = None,
    columns: str | Sequence[str] = (),
    **settings: Unpack[SettingsArguments],
) -> Results:
    """Check the round trip, split, train, parse and score, all in one step.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        source: A treebank in another scheme. The conversion from it is then scored on held-out
            pairs, and beside it a parser that gets only their words.
        dev: The treebank on which the best epoch is chosen. By default it is the folder's dev file,
            or else a tenth that is held out.
        test: The treebank to score on. By default that is `dev`, or else a tenth that is kept out
            of the training.
        systems: The transition systems to compare. By default the preset chooses one.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        seeds: The number of runs of each system, with seeds that count up from `seed`.
        folds: The number of folds for a cross-validation, in place of `test`.
        keep: A folder for each run's model, parses, settings and results. Runs that are finished
            there are not repeated.
        table: The style of the table: "text", "csv", "markdown" or "latex".
        columns: The keys of the scores that the table shows.
        **settings: The training settings, as for `train`.

    Returns:
        A list with a dictionary of scores and times for each treebank and system. For several runs,
        it has their means, `sd` and the `runs` themselves. The list's `str` is the table.

    Raises:
        InputError: A file is unreadable or malformed.
        TreeconvError: The settings do not go together.

    Example:
        >>> (row,) = treeconv.experiment("english.conllu", epochs=1, notes=treeconv.Notes())
        >>> row["scored_on"]
        'held-out tenth'
    """
    with noting(notes) as notes:
        if isinstance(files := files_or_sentences(treebank), list):
            splits = by_split(files, notes)
            treebanks = treebanks_in(splits.train, None, None, False, notes)
            dev = (splits.dev or None) if dev is None else dev
            test = (splits.test or None) if test is None else test
        else:
            treebanks = by_kind(files)
        given = [None if part is None else [*sentences_in(part, notes)] for part in (dev, test)]
        chosen, read = Settings.of(settings), partial(sentences_in, notes=notes)
        return Experiment(
            treebanks=treebanks,
            dev=given[0],
            test=given[1],
            source=None if source is None else Source.of(source, read, notes),
            settings=chosen,
            systems=[*systems],
            seeds=seeds,
            folds=folds,
            keep=keep,
            columns=listed_names(columns),
        ).run(table, notes, Progress())
