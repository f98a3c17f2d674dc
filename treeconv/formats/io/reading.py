"""Sentences from files, folders and pipes."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeAlias, TypeVar

from treeconv.errors import AllSkippedError, InputError, SentenceError
from treeconv.formats import registry
from treeconv.formats.common.base import Reader
from treeconv.formats.common.headers import certain_header, lift_headers
from treeconv.formats.common.plausibility import Plausibility
from treeconv.formats.io import protection
from treeconv.formats.io.detection import by_content, by_plugin, other_format
from treeconv.formats.io.pipes import PAUSE, Pipes, without_first_pauses
from treeconv.formats.io.source import Inputs, Source, expand, name_of
from treeconv.notes import Notes
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_T = TypeVar("_T")
OnError: TypeAlias = Callable[[SentenceError], None] | None
OnDoubt: TypeAlias = Callable[[InputError], None] | None

SKIPPED = "broken sentences skipped"
_EARLY_CHECK = 100  # sentences
_ELEMENT = re.compile(rb"<(?!alpino\b)[A-Za-z]")
_TREE_IN_LINE = re.compile(r"^.*?\([^\s()]++ *+\([^\s()]++ [^()\n]*+[()].*\)\)", re.MULTILINE)


def broken_sentence_handler(skip_bad: bool, notes: Notes) -> OnError:
    """Return what to do with a broken sentence: None to stop, or else a function that notes it."""

    def skip(error: SentenceError) -> None:
        notes.notice(f"skipped: {error}")
        notes.count(SKIPPED)

    return skip if skip_bad else None


def open_reader(source: Source, format: str | None) -> Reader:
    if format is None and registry.has_foreign_extension(source.name):
        format = by_plugin(source.head, source.name)
    if format is None and not (other := other_format(source.head)):
        format = by_content(source.head, source.name)
    if format is None and source.head.strip():
        format = by_plugin(source.head, source.name)
    if format is None:
        if other:
            raise _unknown_format(source)
        format = registry.by_extension(source.name)
        if registry.traits_of(format).is_xml and _ELEMENT.search(source.head):
            format = None  # it is XML of some other kind
    if format is None and source.head.strip():
        raise _unknown_format(source)
    format = format or registry.DEFAULT_FOR_DEPENDENCIES  # any reader would do for an empty file
    reader = registry.reader_class(format)(source, format)
    reader.locates = source.recorder is not None
    return reader


def switch_on(reader: Reader, options: Iterable[str]) -> None:
    """Set those of the options that the reader has."""
    for option in options:
        if hasattr(reader, option):
            setattr(reader, option, True)


def _unknown_format(source: Source, tried: str | None = None) -> InputError:
    if other := other_format(source.head):
        cause = f"cannot tell the format as one that treeconv reads: this looks like {other.name}"
        cause += f"; {other.advice}" if other.advice else ""
    elif not tried and source.head.lstrip().startswith(b"<"):
        cause = (
            "cannot tell the format: this XML is not that of TIGER, Alpino, PROIEL, AGLDT or PML"
        )
    else:
        cause = (
            "cannot tell the format"
            + (f": read as {tried}, the file has content but no sentence" if tried else "")
            + "; name it with --from (tokenized text is --from text, and running text --from raw)"
        )
    return InputError(cause, source.name, 1)


def _drop_comments(reader: Reader, is_first: bool, notes: Notes) -> None:
    """Drop the comments above a broken sentence, except in XML, which has the file's structure
    there.
    """
    if "before" in reader.pending and not registry.lookup(reader.format).is_xml:
        text = "".join(reader.pending.pop("before"))
        header = certain_header(text, reader.format) if is_first else ""
        if header:
            reader.pending["before"] = [header]
        notes.count("comment lines dropped with broken sentences", text[len(header) :].count("\n"))


def _with_surroundings(
    reader: Reader, notes: Notes, on_error: OnError, check: Plausibility
) -> Iterator[Sentence]:
    """Run a reader, one sentence ahead, so that the last one can carry the file's last text."""
    held: Sentence | None = None
    recorder = reader.source.recorder
    is_broken = follows_broken = False
    while True:
        try:
            sentence = reader.read()
        except SentenceError as error:
            if on_error is None:
                raise
            on_error(error)
            _drop_comments(reader, held is None, notes)
            is_broken = follows_broken = True
            continue
        if sentence is None and reader.source.is_paused:
            yield from [PAUSE] if held is None else [held, PAUSE]
            held = None
            continue
        if reader.pending and (sentence is None or sentence.format != "blank"):
            around = {key: "".join(parts) for key, parts in reader.pending.items()}
            reader.pending.clear()
            if registry.lookup(reader.format).is_bracketed:
                check.trees_in_comments += len(_TREE_IN_LINE.findall(around["before"]))
            if sentence is not None:
                sentence._meta.update(around)
            elif held is not None:
                held._meta["after"] = "".join(around.values())
        if sentence is None and not (reader.count or is_broken) and reader.source.head.strip():
            raise _unknown_format(reader.source, reader.format)
        if recorder is not None:
            recorder.link(held, sentence, follows_broken)
            follows_broken = False
        if held is not None:
            yield held
        if sentence is None:
            return
        held = sentence


def sentences_of(
    reader: Reader, notes: Notes, on_error: OnError = None, on_doubt: OnDoubt = None
) -> Iterator[Sentence]:
    """Yield a reader's sentences.

    An implausible reading goes to `on_doubt`, or else is a notice.
    """
    check = Plausibility()
    is_reported = False

    def report_doubt() -> bool:
        if cause := check.doubt(reader.count):
            doubt = InputError(f"the file may be misread: {cause}", reader.source.name)
            on_doubt(doubt) if on_doubt else notes.notice(f"warning: {doubt}")
        return cause is not None

    for number, sentence in enumerate(_lifted(reader, notes, on_error, check), 1):
        if sentence is not PAUSE:
            check.add(sentence)
        if sentence._source is not None:
            sentence._source.note_state(sentence)
        if number == _EARLY_CHECK:  # for the jobs that stop early
            is_reported = report_doubt()
        yield sentence
    if not is_reported:
        report_doubt()


def _lifted(
    reader: Reader, notes: Notes, on_error: OnError, check: Plausibility
) -> Iterator[Sentence]:
    sentences = _with_surroundings(reader, notes, on_error, check)
    traits = registry.lookup(reader.format)
    has_headers = traits.has_headers and traits.holds_phrases and not traits.holds_other_formats
    return lift_headers(sentences) if has_headers else sentences


def read_files(
    inputs: Inputs,
    notes: Notes,
    format: str | None = None,
    encoding: str | None = None,
    on_error: OnError = None,
    options: Iterable[str] = (),
    on_doubt: OnDoubt = None,
    keeps_text: bool = False,
    pipes: Pipes | None = None,
) -> Iterator[Sentence]:
    """Yield the sentences of files and folders.

    `options` are switched on in the readers that have them. With `keeps_text`, each sentence keeps
    its source text, so that it can be written in the same layout. With `pipes`, the sentences of a
    pipe have PAUSE between them, if its format is named and allows that.
    """
    skipped, has_any = notes.counts.get(SKIPPED), False
    for file in (files := expand(inputs, notes)):
        whole_sentences = registry.traits_of(format).whole_sentences
        piped = pipes.chunks_of(file) if pipes and whole_sentences else None
        source = Source(file, encoding, notes, keeps_text=keeps_text, piped=piped)
        if piped:
            source.pause_only_behind(re.compile(whole_sentences))
        reader = open_reader(source, format)
        switch_on(reader, options)
        first, sentences = peek(
            without_first_pauses(sentences_of(reader, notes, on_error, on_doubt))
        )
        has_any |= first is not None
        if reader.format == registry.TOKENIZED_TEXT:
            protection.record_input(file, protection.Content.TEXT)
        elif not registry.lookup(reader.format).writer:
            protection.record_input(file, protection.Content.UNWRITABLE)
        elif isinstance(first, Tree):
            protection.record_phrase_structure(file)
        yield from sentences
        if not reader.source.head.strip():
            notes.notice(f"{reader.source.name} holds no sentence")
    if not has_any and skipped != notes.counts.get(SKIPPED):
        name = name_of(files[0]) if len(files) == 1 else None
        raise AllSkippedError("every sentence is broken, so nothing is left", name)


def peek(items: Iterable[_T]) -> tuple[_T | None, Iterator[_T]]:
    """Return the first item or None, and an iterator that still begins with it."""
    rest = iter(items)
    for first in rest:
        return first, chain([first], rest)
    return None, rest
