"""The sentences of whatever a caller passes as a treebank: files, sentences or other objects."""

from collections.abc import Iterator

from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import broken_sentence_handler, read_files
from treeconv.heads.samples import sampled
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.sentence import Sentence


@type_checked
def read(
    inputs: Treebank,
    *,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> Iterator[Sentence]:
    """Yield the sentences of files, folders, open files or "-", one at a time.

    Format, compression and encoding are detected unless given. With `skip_bad`, a broken
    sentence is noted and passed over; otherwise it raises InputError. Objects of nltk and conllu
    are converted.
    """
    with noting(notes) as notes:
        if isinstance(given := files_or_sentences(inputs, copies=False), list):
            given = sampled(
                read_files(given, notes, format, encoding, broken_sentence_handler(skip_bad, notes))
            )
        yield from given


def sentences_in(
    treebank: Treebank, notes: Notes, *options: str, takes_words: bool = False, copies: bool = True
) -> Iterator[Sentence]:
    """Return the sentences of whatever a caller passes as a treebank. See `files_or_sentences`."""
    given = files_or_sentences(treebank, takes_words, copies)
    return sampled(read_files(given, notes, options=options)) if isinstance(given, list) else given
