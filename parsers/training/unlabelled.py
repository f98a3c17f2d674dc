"""Read the unlabelled text that a teacher parses: running, tokenized, or a treebank's words."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.detection import by_content
from treeconv.formats.io.documents import DocumentReader
from treeconv.formats.io.pipes import is_pipe
from treeconv.formats.io.reading import OnError, read_files
from treeconv.formats.io.running_text import RunningText
from treeconv.formats.io.source import Input, expand, name_of
from treeconv.names import DOCUMENTS, LINES, RAW, RUNNING_TEXT_FORMATS
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.texts import TextReader
from treeconv.trees.sentence import Sentence

_STOPS = "[,.\u060c\u0964\u3002\uff0c]"  # commas and periods, also Arabic, Devanagari and Chinese
_DETACHED_STOP = re.compile(rf" {_STOPS}(?!\S)")
_ATTACHED_STOP = re.compile(rf"\w{_STOPS}(?!\S)|\w[\u3002\uff0c]")
_STRUCTURED_LINE = re.compile(r"[\s(<{#%]|.*\t")
_RECORD_EXTENSIONS = (".csv", ".tsv")


class UnlabelledFile(NamedTuple):
    """A file with its format, which is None for a treebank whose reader will detect it."""

    file: Input
    format: str | None


def guessed_format(file: Input) -> str | None:
    """Return which kind of text a file holds, or None if it is a treebank."""
    if file == "-" or not isinstance(file, str | os.PathLike) or is_pipe(file):
        raise TreeconvError(f"{name_of(file)} can be read only once: give --unlabelled-from")
    path, head = os.fspath(file), RunningText(file, None, Notes()).head
    text = head.decode()
    if registry.uncompressed_name(path).lower().endswith(_RECORD_EXTENSIONS):
        return DOCUMENTS
    lines = [line for line in text.splitlines() if line.strip()]
    # A line of text can look like the start of a tree.
    is_structured = 2 * sum(bool(_STRUCTURED_LINE.match(line)) for line in lines) > len(lines)
    if format := by_content(head, path) if is_structured else registry.by_extension(path):
        return DOCUMENTS if format == registry.RECORDS and '"words"' not in lines[0] else None
    is_tokenized = len(_DETACHED_STOP.findall(text)) > len(_ATTACHED_STOP.findall(text))
    return registry.TOKENIZED_TEXT if is_tokenized else RAW


class UnlabelledText:
    """The input of a teacher. `format` is that of all its files, or None to guess each one's."""

    def __init__(self, given: Treebank, format: str | None, notes: Notes) -> None:
        if format not in (None, *RUNNING_TEXT_FORMATS):
            registry.lookup(str(format))
        found = files_or_sentences(given, takes_words=True)
        self.notes, self.given = notes, iter(()) if isinstance(found, list) else found
        files = expand(found, notes) if isinstance(found, list) else []
        self.files = [UnlabelledFile(file, format or guessed_format(file)) for file in files]
        formats = {file.format for file in self.files}
        self.is_running_text = not formats.isdisjoint(RUNNING_TEXT_FORMATS)
        self.is_text = self.is_running_text or registry.TOKENIZED_TEXT in formats
        kinds = {RAW: "running text", registry.TOKENIZED_TEXT: "tokenized, a sentence to a line"}
        for kind in [kinds[name] for name in kinds if name in formats and not format]:
            notes.notice(f"taking unlabelled text as {kind}; --unlabelled-from names another form")

    def sentences(self, teacher: Engine | None, on_error: OnError) -> Iterator[Sentence]:
        """Yield the sentences. Without a teacher to parse them, their trees must be sound."""
        yield from self.given
        reader = None
        if teacher and self.is_running_text:
            reader = TextReader(teacher.tokenizer(), self.notes)
        for file, format in self.files:
            if reader and format == DOCUMENTS:
                records = DocumentReader("text", None, (), self.notes)
                yield from reader.from_document_files(file, records, on_error)
            elif reader and format in RUNNING_TEXT_FORMATS:
                yield from reader.from_files(file, format == LINES)
            else:
                options = ("any_heads",) if teacher else ()
                yield from read_files(file, self.notes, format, None, on_error, options)
