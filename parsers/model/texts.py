"""Turn text in any of its forms into the sentences that a model parses."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from treeconv.formats.io.documents import DocumentReader, TextDocument
from treeconv.formats.io.pipes import PAUSE, Pipes, without_first_pauses
from treeconv.formats.io.reading import OnError, peek
from treeconv.formats.io.running_text import RunningText, lines_in
from treeconv.formats.io.source import Inputs, expand
from treeconv.notes import Notes
from treeconv.parsers.model.inputs import copy_for_parsing
from treeconv.parsers.passes.tokenizer.sentences import Tokenizer
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence


class TextReader:
    """Reads running text, lines or documents with a model's tokenizer.

    With `pipes`, the sentences of a pipe have PAUSE between them.
    """

    def __init__(
        self,
        tokenizer: Tokenizer,
        notes: Notes,
        encoding: str | None = None,
        pipes: Pipes | None = None,
    ) -> None:
        self.tokenizer, self.notes, self.encoding, self.pipes = tokenizer, notes, encoding, pipes

    def from_chunks(
        self, chunks: Iterable[bytes], name: str | None, by_line: bool
    ) -> Iterator[DependencyTree]:
        if by_line:
            return self.tokenizer.sentences_by_line(lines_in(chunks), name, self.notes)
        return self.tokenizer.sentences(chunks, name, self.notes)

    def from_files(self, inputs: Inputs, by_line: bool) -> Iterator[DependencyTree]:
        for source in self._sources(inputs):
            yield from self._of_file(self.from_chunks(source.chunks, source.name, by_line), source)

    def from_document_files(
        self, inputs: Inputs, reader: DocumentReader, on_error: OnError
    ) -> Iterator[DependencyTree]:
        for source in self._sources(inputs):
            yield from self._of_file(self._of_documents(reader.from_file(source, on_error)), source)
        reader.finish()

    def from_documents(self, documents: Any, reader: DocumentReader) -> Iterator[DependencyTree]:
        yield from self._of_documents(reader.from_objects(documents))
        reader.finish()

    def _sources(self, inputs: Inputs) -> Iterator[RunningText]:
        for file in expand(inputs, self.notes):
            piped = self.pipes.chunks_of(file) if self.pipes else None
            yield RunningText(file, self.encoding, self.notes, piped)

    def _of_file(
        self, sentences: Iterable[DependencyTree], source: RunningText
    ) -> Iterator[DependencyTree]:
        first, sentences = peek(without_first_pauses(sentences))
        if first is None:
            self.notes.notice(f"{source.name} holds no sentence")
        return sentences

    def _of_documents(self, documents: Iterable[TextDocument | None]) -> Iterator[DependencyTree]:
        tokenize, notes = self.tokenizer.sentences_of_document, self.notes
        return chain.from_iterable(
            [PAUSE] if document is None else tokenize(document, notes) for document in documents
        )


def with_multiword_tokens(
    sentences: Iterable[Sentence], tokenizer: Tokenizer, notes: Notes
) -> Iterator[Sentence]:
    """Yield tokenized sentences with their tokens split into words, as the treebank would."""
    for sentence in sentences:
        if splits := tokenizer.splits_among(sentence.words):
            sentence = _split(copy_for_parsing(sentence), splits, notes)
        yield sentence


def _split(
    sentence: DependencyTree, splits: list[tuple[int, list[str], bool]], notes: Notes
) -> DependencyTree:
    """Split the words that have no annotation and are in no multiword token, in place."""
    words, rows = sentence.nodes, sentence.rows
    is_split = {word.number for _, parts in sentence.multiword_tokens for word in parts}
    for position, forms, is_multiword_token in splits:
        if position + 1 in is_split:
            continue
        if {*rows[position][2:9]} == {"_"}:
            words[position].split(*forms, as_token=is_multiword_token)
        else:
            notes.count("tokens not split into words, since the input annotates them")
    return sentence
