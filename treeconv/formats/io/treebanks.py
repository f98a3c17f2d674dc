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
    """Read a treebank lazily, one sentence at a time.

    The format, the compression and the character encoding are detected. The objects of nltk and
    conllu are converted.

    Args:
        inputs: A path, a folder, an open file, "-" for standard input, a list of those, or an
            iterable of sentences.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to note and skip a broken sentence instead of raising an error.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An iterator of `Tree` or `DependencyTree`. Make it a list to use it more than once.

    Raises:
        InputError: A file is unreadable or malformed.

    Example:
        >>> next(treeconv.read("johan.export")).words
        ['Johan', 'likes', 'graphs']
    """
    with noting(notes) as notes:
        if isinstance(given := files_or_sentences(inputs, copies=False), list):
            on_error = broken_sentence_handler(skip_bad, notes)
            given = sampled(read_files(given, notes, format, encoding, on_error, keeps_text=True))
        yield from given


def sentences_in(
    treebank: Treebank,
    notes: Notes,
    *options: str,
    takes_words: bool = False,
    copies: bool = True,
    keeps_text: bool = False,
) -> Iterator[Sentence]:
    """Return the sentences of whatever a caller passes as a treebank. See `files_or_sentences`."""
    given = files_or_sentences(treebank, takes_words, copies)
    if isinstance(given, list):
        return sampled(read_files(given, notes, options=options, keeps_text=keeps_text))
    return given
