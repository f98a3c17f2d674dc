"""Sentences from files, folders and pipes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeAlias, TypeVar

from treeconv.errors import InputError, SentenceError
from treeconv.formats import registry
from treeconv.formats.base import Reader
from treeconv.formats.source import Inputs, Source, expand
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence

_T = TypeVar("_T")
Treebank: TypeAlias = Inputs | Sentence | Iterable[Sentence]
OnError: TypeAlias = Callable[[SentenceError], None] | None

SKIPPED = "broken sentences skipped"


def skipper(skip_bad: bool, notes: Notes) -> OnError:
    """What to do with a broken sentence: None to stop, else a function that notes it."""

    def skip(error: SentenceError) -> None:
        notes.notice(f"skipped: {error}")
        notes.count(SKIPPED)

    return skip if skip_bad else None


def open_reader(source: Source, format: str | None) -> Reader:
    format = format or registry.by_content(source.head, source.name)
    if format is None:
        format = registry.by_extension(source.name)
        if format is None and source.head.strip():
            cause = "cannot tell the format; name it with --from (tokenized text is --from text)"
            raise InputError(cause, source.name, 1)
    return registry.reader_class(format or "conllu")(source, format or "conllu")


def sentences_of(reader: Reader, notes: Notes, on_error: OnError = None) -> Iterator[Sentence]:
    """Run a reader, one sentence ahead, so that the last one can carry the file's last text."""
    held: Sentence | None = None
    while True:
        try:
            sentence = reader.read()
        except SentenceError as error:
            if on_error is None:
                raise
            on_error(error)
            continue
        if reader.pending and (sentence is None or sentence.format != "blank"):
            around = {key: "".join(parts) for key, parts in reader.pending.items()}
            reader.pending.clear()
            if sentence is not None:
                sentence._meta.update(around)
            elif held is not None:
                held._meta["after"] = "".join(around.values())
            elif not reader.count:
                notes.count("files with a header or comments but no sentence, dropped")
        if held is not None:
            yield held
        if sentence is None:
            return
        held = sentence


def read_files(
    inputs: Inputs,
    notes: Notes,
    format: str | None = None,
    encoding: str | None = None,
    on_error: OnError = None,
    options: Iterable[str] = (),
) -> Iterator[Sentence]:
    """`options` are switched on in the readers that have them."""
    for file in expand(inputs, notes):
        reader = open_reader(Source(file, encoding, notes), format)
        for option in options:
            if hasattr(reader, option):
                setattr(reader, option, True)
        yield from sentences_of(reader, notes, on_error)
        if not reader.count:
            notes.notice(f"{reader.source.name} holds no sentence")


def read(
    inputs: Inputs,
    *,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> Iterator[Sentence]:
    """Yield the sentences of files, folders, open files or "-", one at a time.

    Format, compression and encoding are detected unless given. With `skip_bad`, a broken
    sentence is noted and passed over; otherwise it raises InputError.
    """
    with noting(notes) as notes:
        yield from read_files(inputs, notes, format, encoding, skipper(skip_bad, notes))


def sentences_in(treebank: Treebank, notes: Notes, *options: str) -> Iterator[Sentence]:
    """The sentences of whatever a caller passes as a treebank."""
    if isinstance(treebank, Sentence):
        return iter([treebank])
    if isinstance(treebank, str) or hasattr(treebank, "read") or not isinstance(treebank, Iterable):
        return read_files(treebank, notes, options=options)  # type: ignore[arg-type]
    first, items = peek(treebank)
    if first is None or isinstance(first, Sentence):
        return items  # type: ignore[return-value]
    return read_files(items, notes, options=options)  # type: ignore[arg-type]


def peek(items: Iterable[_T]) -> tuple[_T | None, Iterator[_T]]:
    """The first item or None, and an iterator that still begins with it."""
    rest = iter(items)
    for first in rest:
        return first, chain([first], rest)
    return None, rest
