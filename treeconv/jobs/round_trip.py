"""Prove that a treebank survives: encode, write, read, decode, write, read, compare."""

import io
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from tempfile import TemporaryDirectory

from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import as_trees, only_phrases
from treeconv.errors import InputError
from treeconv.formats.common.content import first_loss
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import (
    SKIPPED,
    broken_sentence_handler,
    open_reader,
    peek,
    read_files,
    sentences_of,
)
from treeconv.formats.io.source import Input, Source, expand, name_of, raw_chunks
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES, uncompressed_name
from treeconv.jobs.differences import difference
from treeconv.jobs.writing import write_all
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

MAX_SHOWN = 20


@dataclass
class RoundTrip:
    """`differences` describes the first few of the `failed` sentences."""

    sentences: int = 0
    failed: int = 0
    differences: list[str] = field(default_factory=list)

    def _fail(self, error: InputError) -> None:
        self.failed += 1
        if len(self.differences) < MAX_SHOWN:
            self.differences.append(str(error))

    def _add(self, other: "RoundTrip") -> None:
        self.sentences += other.sentences
        self.failed += other.failed
        self.differences = (self.differences + other.differences)[:MAX_SHOWN]


class _Original:
    """An input that can be read several times: a pipe is saved as `spool` first."""

    def __init__(
        self, file: Input, spool: str, format: str | None, encoding: str | None, skip_bad: bool
    ) -> None:
        self.name = name_of(file)
        self.path, self.format, self.encoding, self.skip_bad = self.name, format, encoding, skip_bad
        if not (isinstance(file, str | os.PathLike) and os.path.isfile(file)):
            self.path = spool
            with open(spool, "wb") as saved:
                saved.writelines(raw_chunks(file))

    def source(self, notes: Notes) -> Source:
        return Source(self.path, self.encoding, notes, self.name)

    def trees(self, notes: Notes) -> Iterator[Tree]:
        reader = open_reader(self.source(notes), self.format)
        return only_phrases(
            sentences_of(reader, notes, broken_sentence_handler(self.skip_bad, notes))
        )


def check_trees(sentences: list[Sentence], scheme: str, heads: Heads, notes: Notes) -> RoundTrip:
    """Check that trees which are already read come back unchanged from an encoded file."""
    encoded, result = io.BytesIO(), RoundTrip(len(sentences))
    if not (trees := [*only_phrases(sentences)]):
        return result
    write_all(trees, encoded, DEFAULT_FOR_DEPENDENCIES, notes, scheme=scheme, heads=heads)
    encoded.seek(0)
    returned = as_trees(read_files(encoded, notes, DEFAULT_FOR_DEPENDENCIES), notes, None)
    for before, after in zip_longest(trees, returned):
        if cause := difference(before, after):
            result._fail((after if before is None else before)._error(cause))
    return result


@type_checked
def roundtrip(
    inputs: Treebank,
    *,
    scheme: str = "spine",
    heads: Heads = "auto",
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> RoundTrip:
    """Check that encoding and decoding lose nothing of a treebank.

    Each file is encoded, written, read, decoded, and written in its own format again. Trees that
    are already read go through an encoded file alone.

    Args:
        inputs: A path, a folder, an open file, a list of those, or any iterable of sentences.
        scheme: The form of the encoded labels: "spine" or "ordered".
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to note and skip a broken sentence instead of raising an error.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An object with the numbers of `sentences` and of `failed` ones, and the first `differences`
        in words.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> treeconv.roundtrip("german.export").failed
        0
    """
    if not isinstance(files := files_or_sentences(inputs), list):
        with noting(notes) as notes:
            return check_trees([*files], scheme, heads, notes)
    result = RoundTrip()
    with noting(notes) as notes, TemporaryDirectory() as folder:
        encoded = os.path.join(folder, "encoded")
        os.mkdir(os.path.join(folder, "back"))
        for file in expand(files, notes):
            original = _Original(file, os.path.join(folder, "input"), format, encoding, skip_bad)
            # Under the same name, which is an Alpino sentence's id.
            name = os.path.basename(uncompressed_name(original.name)).strip("<>")
            rewritten = os.path.join(folder, "back", name or "file")
            skipped = notes.counts.get(SKIPPED)
            first, trees = peek(original.trees(notes))
            if first is None or first._file_format is None:
                continue
            if first._file_format != first.format:  # there is no file in its format to compare
                result._add(check_trees([*trees], scheme, heads, notes))
                continue
            write_all(trees, encoded, DEFAULT_FOR_DEPENDENCIES, notes, scheme=scheme, heads=heads)
            write_all(
                read_files(encoded, Notes(), DEFAULT_FOR_DEPENDENCIES),
                rewritten,
                first.format,
                notes,
            )
            failed = result.failed
            returned = only_phrases(read_files(rewritten, Notes(), first.format))
            for before, after in zip_longest(original.trees(Notes()), returned):
                result.sentences += before is not None
                if cause := difference(before, after):
                    result._fail((after if before is None else before)._error(cause))
            if failed == result.failed and skipped == notes.counts.get(SKIPPED):
                sources = original.source(Notes()), Source(rewritten, None, notes)
                if cause := first_loss(*sources, first.format):
                    result._fail(InputError(cause, original.name))
            os.unlink(rewritten)
    return result
