"""Rewrite a treebank by the rules of a script: into one output, into a folder, or in place."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO

from treeconv.diffing.changes import Change, change_in, shortened
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import decoded_by_file, peek_encoded
from treeconv.errors import InputError, SentenceError, TreeconvError, UsageError
from treeconv.formats.io import protection
from treeconv.formats.io.arguments import Treebank, files_or_sentences, is_partly_read
from treeconv.formats.io.output import Output, OutputGroup, is_replaceable
from treeconv.formats.io.reading import SKIPPED, broken_sentence_handler, read_files
from treeconv.formats.io.source import Input, expand, is_input, name_of, read_text
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import sampled
from treeconv.jobs.writing import check_layout, write_all
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.querying.heads import with_rules_for
from treeconv.rewriting.rewriter import Rewriter, RuleCount
from treeconv.rewriting.script import Script, read_script
from treeconv.trees.sentence import Sentence


@dataclass
class Rewriting:
    """What a script has done. `changed` counts the sentences, with those that it has `deleted`."""

    sentences: int = 0
    changed: int = 0
    deleted: int = 0
    edits: int = 0
    rules: list[RuleCount] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # the inputs that have a changed sentence
    changes: list[Change] = field(default_factory=list)  # of a dry run
    treebank: list[Sentence] = field(default_factory=list, repr=False)  # if nothing is written


class _NothingChangedError(Exception):
    """Ends the writing of a file that is to stay as it is."""


class Nowhere(io.BytesIO):
    """Takes the output of a dry run, which thus fails wherever a real one would."""

    def write(self, data: object, /) -> int:
        return 0


@dataclass
class _Job:
    """One run of a script. The fields after `notes` are named as the flags are."""

    script: Script
    notes: Notes
    format: str | None
    encoding: str | None
    skip_bad: bool
    to: str | None
    layout: str
    heads: Heads
    dry_run: bool

    def __post_init__(self) -> None:
        self.rewriter = Rewriter(self.script, self.notes)
        self.result = Rewriting(rules=self.rewriter.counts)
        self.patterns = [rule.pattern for rule in self.script.rules]

    def read(self, inputs: Input | list[Input], notes: Notes) -> Iterator[Sentence]:
        on_error = broken_sentence_handler(self.skip_bad, notes)
        keeps_text = self.layout == "keep"
        return read_files(
            inputs, notes, self.format, self.encoding, on_error, keeps_text=keeps_text
        )

    def choose_heads(self, files: list[Input]) -> None:
        """Choose the head rules once for all files, as a search of them would."""
        if any(pattern.needs_heads for pattern in self.patterns):
            self.heads = head_rules(self.heads, sampled(self.read(files, Notes())))[0]

    def rewritten(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Yield the new sentences. The text around a deleted one goes to its neighbours."""
        held: Sentence | None = None
        before = ""
        for old, heads in with_rules_for(
            self.patterns, decoded_by_file(sentences, self.notes), self.heads
        ):
            if (new := self._rewritten(old, heads)) is None:
                before += "" if old._traits.is_xml else old._meta.get("before", "")
                if held is not None and not old._traits.is_xml and "after" in old._meta:
                    held._meta = held._meta | {"after": before + old._meta["after"]}
                    before = ""
                continue
            if before:
                new._meta, before = new._meta | {"before": before + new._meta.get("before", "")}, ""
            if held is not None:
                yield held
            held = new
        if held is not None:
            if before:
                held._meta = held._meta | {"after": before}
            yield held

    def _rewritten(self, old: Sentence, heads: HeadRules | None) -> Sentence | None:
        result = self.result
        result.sentences += 1
        try:
            new = self.rewriter.rewritten(old, heads)
        except SentenceError as error:
            if not self.skip_bad:
                raise
            self.notes.notice(f"left as it is: {error}")
            self.notes.count("sentences left as they are, as an operation failed")
            return old
        if new is not old:
            result.changed += 1
            result.deleted += new is None
            if old.file is not None and result.files[-1:] != [old.file]:
                result.files.append(old.file)
            if self.dry_run:
                result.changes += _changes(old, new)
        return new

    def write(self, sentences: Iterable[Sentence], output: Output, format: str | None) -> None:
        write_all(
            sentences,
            Nowhere() if self.dry_run else output,
            format,
            self.notes,
            heads=self.heads,
            is_selection=True,
            layout=self.layout,
            keeps_broken=True,
        )

    def each_file(self, files: list[Input], work: Callable[[str, OutputGroup], None]) -> None:
        self.choose_heads(files)
        with OutputGroup() as group:
            for file in {os.path.realpath(name_of(file)): name_of(file) for file in files}.values():
                work(file, group)

    def into_folder(self, inputs: list[Input], folder: str) -> None:
        from treeconv.jobs.converting import Convert
        from treeconv.jobs.many_files import fail_with, plan

        naming = Convert(
            source_format=self.format, encoding=self.encoding, skip_bad=self.skip_bad, to=self.to
        )
        tasks, errors = plan(naming, _paths(inputs), folder, self.notes)
        fail_with(errors, self.notes)
        by_file = {task.file: task for task in tasks}

        def rewrite_file(file: str, group: OutputGroup) -> None:
            output = group.member(by_file[file].output, protection.Content.TREEBANK)
            self.write(self.rewritten(self.read(file, self.notes)), output, by_file[file].format)

        self.each_file([*by_file], rewrite_file)

    def in_place(self, file: str, group: OutputGroup) -> None:
        """Rewrite one file, which is opened for writing only if a pattern matches in it."""
        reading_notes, sentence = Notes(), None
        is_encoded, sentences = peek_encoded(self.read(file, reading_notes))
        if is_encoded:
            raise InputError(
                "an encoded treebank cannot be rewritten in place; decode it first", file
            )
        for sentence, heads in with_rules_for(self.patterns, sentences, self.heads):
            if self.rewriter.matches(sentence, heads):
                break
        else:
            self.result.sentences += sentence.number if sentence else 0
            self.notes.absorb(reading_notes)
            return
        output = file if self.dry_run else group.member(file, protection.Content.TREEBANK)
        with suppress(_NothingChangedError):
            self.write(self._to_replace(file), output, sentence._file_format)

    def _to_replace(self, file: str) -> Iterator[Sentence]:
        changed, deleted = self.result.changed, self.result.deleted
        skipped = self.notes.counts.get(SKIPPED)
        yield from self.rewritten(self.read(file, self.notes))
        if self.result.changed == changed:
            raise _NothingChangedError
        if skipped != self.notes.counts.get(SKIPPED) and (
            self.layout != "keep" or deleted != self.result.deleted
        ):
            raise InputError("its broken sentences could be lost; correct them first", file)


def _changes(old: Sentence, new: Sentence | None) -> list[Change]:
    from treeconv.diffing.sentences import compared

    if new is None:
        return [change_in(old, "sentence", shortened(old.words) or "without words", "")]
    return compared(old, new).changes or [change_in(old, "spelling", "", "")]


def _paths(inputs: list[Input] | Iterator[Sentence]) -> list[str]:
    if not isinstance(inputs, list) or not all(
        isinstance(path, str | os.PathLike) and path != "-" for path in inputs
    ):
        raise UsageError("only files and folders that have a name can be rewritten file by file")
    return [*map(name_of, inputs)]


def _script(given: object) -> Script:
    if isinstance(given, str) and "\n" in given:
        return read_script(given, "the script")
    if not is_input(given):
        raise UsageError(
            f"the script comes first: its path or its text, not {type(given).__name__}"
        )
    return read_script(read_text(given), name_of(given))


@type_checked
def rewrite(
    script: str | os.PathLike[str] | IO[str] | IO[bytes],
    treebank: Treebank,
    *,
    output: Output | None = None,
    in_place: bool = False,
    dry_run: bool = False,
    layout: str = "keep",
    to: str | None = None,
    heads: Heads = "auto",
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> Rewriting:
    """Rewrite a treebank by the rules of a Tsurgeon script. docs/rewriting.md describes those.

    Sentences that are passed in are not changed. Without `output`, `in_place` and `dry_run`, the
    new ones are returned.

    Args:
        script: The path of the script, an open file, or its text.
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        output: A path, an open file, or a folder that gets one output for each input.
        in_place: Whether to replace the files that change: all of them, or none if one fails.
        dry_run: Whether to write nothing, and to list the changes instead.
        layout: "keep", "line" or "indent", as for `write`.
        to: The output format. By default it follows the extension, or else the treebank's own.
        heads: The head rules for patterns that ask for heads, as for `search`.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to leave a sentence as it is if it is broken, or an operation fails on it.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An object with the numbers of `sentences`, of those `changed` and `deleted`, and of `edits`.
        `rules` has the `line`, `pattern`, `edits` and `sentences` of each rule, and `files` the
        inputs that change. `changes` lists those of a dry run, and `treebank` the new sentences if
        there is no output.

    Raises:
        InputError: The script or a file is malformed, an operation fails, or a rule never ends.

    Example:
        >>> tree = treeconv.Tree("(NP (NML (NN cell) (NN wall)) (NN growth))")
        >>> print(*treeconv.rewrite("NML=n\\n\\nrelabel n NP", tree).treebank)
        (NP (NP (NN cell) (NN wall)) (NN growth))
    """
    check_layout(layout)
    if in_place and (output is not None or to is not None):
        raise TreeconvError("--in-place keeps each file's name and format, and takes no -o or --to")
    with noting(notes) as notes:
        job = _Job(_script(script), notes, format, encoding, skip_bad, to, layout, heads, dry_run)
        was_partly_read, given = is_partly_read(treebank), files_or_sentences(treebank)
        path = os.fspath(output) if isinstance(output, str | os.PathLike) else ""
        if in_place:
            files = expand(_paths(given), notes)
            if pipes := [name_of(file) for file in files if not is_replaceable(name_of(file))]:
                raise TreeconvError(f"{pipes[0]} is no file that could be rewritten in place")
            job.each_file(files, job.in_place)
        elif (
            isinstance(given, list)
            and not dry_run
            and (path.endswith(os.sep) or os.path.isdir(path))
        ):
            job.into_folder(given, path)
        else:
            new = job.rewritten(job.read(given, notes) if isinstance(given, list) else given)
            if output is None and not dry_run:
                job.result.treebank = [*new]
            else:
                protection.check_whole_reader(output, was_partly_read)
                job.write(new, output or Nowhere(), to)
        job.result.edits = sum(rule.edits for rule in job.result.rules)
        job.rewriter.report_unused_rules()
    return job.result
