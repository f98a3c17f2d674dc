"""Find every problem in a treebank."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field

from treeconv.encoding.codec import Decoder, is_encoded
from treeconv.errors import InputError
from treeconv.formats.common.plausibility import wordless_nodes
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import read_files
from treeconv.formats.io.source import expand, name_of
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")


@dataclass
class Validation:
    """`sentences` and `words` count what could be read. `remarks` name what is odd but allowed."""

    sentences: int = 0
    words: int = 0
    problems: list[InputError] = field(default_factory=list)
    remarks: list[InputError] = field(default_factory=list)


def _further_line_problems(sentence: DependencyTree) -> Iterator[InputError]:
    """Yield the problems of multiword tokens and empty nodes, which the reader passes through."""
    words = covered = empties = 0
    has_lines = sentence.line and sentence._traits.has_line_for_each_word
    for number, line in enumerate(str(sentence).split("\n")[:-1], sentence.line):
        id = line.partition("\t")[0].strip()
        cause = None
        if id.isdecimal():
            words, empties = words + 1, 0
        elif not id or id.startswith("#"):
            continue
        elif line.rstrip("\t").count("\t") != len(_COLUMNS) - 1:
            cause = f"the line {id} does not have {len(_COLUMNS)} columns"
        elif "." in id:
            empties += 1
            if id != f"{words}.{empties}":
                cause = f"expected the empty node {words}.{empties}, found {id}"
        else:
            first, last = map(int, id.split("-"))
            if first <= covered:
                cause = f"the multiword token {id} overlaps the one before it"
            elif first != words + 1:
                cause = f"the multiword token {id} does not stand above its first word"
            elif not first < last <= len(sentence):
                cause = f"the multiword token {id} does not span two or more of the words"
            else:
                covered = last
        if cause:
            yield sentence._error(cause, number if has_lines else 0)


def _dependency_problems(sentence: DependencyTree) -> Iterator[InputError]:
    if any(head is not None for head in sentence.heads):
        yield from sentence._faults()
    for row in sentence.rows:
        for name in (name for name, cell in zip(_COLUMNS, row, strict=True) if not cell):
            yield sentence._error(f"word {row[0]} has an empty {name}; write _ for no value")
    yield from _further_line_problems(sentence)
    if is_encoded(sentence):
        repairs = Notes()
        try:
            Decoder(repairs).decode(sentence)
        except InputError as error:
            yield error
        yield from (sentence._error(f"decoding needs: {line}") for line in repairs.summary())
    elif sentence._traits.requires_one_root and (roots := sentence.heads.count(0)) > 1:
        yield sentence._error(f"{roots} words have the HEAD 0, but CoNLL-U allows one root")
    elif not len(sentence):
        yield sentence._error("comments without a sentence")


def sentence_problems(sentence: Sentence, lines_of_ids: dict[str, int]) -> Iterator[InputError]:
    if sentence.id is not None:
        if sentence.id in lines_of_ids:
            line = lines_of_ids[sentence.id]
            yield sentence._error(f"the id is already used{f' on line {line}' if line else ''}")
        lines_of_ids.setdefault(sentence.id, sentence.line)
    if isinstance(sentence, DependencyTree):
        yield from _dependency_problems(sentence)


def _check(
    sentence: Sentence,
    result: Validation,
    lines_of_ids: dict[str, int],
    problems: list[InputError],
    remarks: list[InputError],
) -> None:
    result.sentences += 1
    result.words += len(sentence)
    problems += sentence_problems(sentence, lines_of_ids)
    if isinstance(sentence, Tree) and (labels := wordless_nodes(sentence)):
        remarks.append(sentence._error(f"no word in: {' '.join(labels)}"))


@type_checked
def validate(
    inputs: Treebank,
    *,
    format: str | None = None,
    encoding: str | None = None,
    notes: Notes | None = None,
) -> Validation:
    """List every problem in a treebank with its position, reading on past each.

    Args:
        inputs: A path, a folder, an open file, a list of those, or any iterable of sentences.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An object with the numbers of `sentences` and `words`, a list of `problems`, and a list of
        `remarks` on what is odd but allowed. Both lists hold `InputError` objects.

    Raises:
        InputError: A file cannot be opened.

    Example:
        >>> treeconv.validate("english.conllu").problems
        []
    """
    result = Validation()
    if not isinstance(given := files_or_sentences(inputs), list):
        ids_by_file: dict[str | None, dict[str, int]] = {}
        for sentence in given:
            ids = ids_by_file.setdefault(sentence.file, {})
            _check(sentence, result, ids, result.problems, result.remarks)
        if not (result.words or result.problems):
            result.problems.append(InputError("the treebank has no word"))
        return result
    with noting(notes) as notes:
        for file in expand(given, notes):
            lines_of_ids: dict[str, int] = {}
            found: list[InputError] = []
            doubts: list[InputError] = []
            remarks: list[InputError] = []
            words = result.words
            try:
                for sentence in read_files(
                    file, notes, format, encoding, found.append, ["any_range"], doubts.append
                ):
                    _check(sentence, result, lines_of_ids, found, remarks)
            except InputError as error:
                if isinstance(file, str | os.PathLike) and error.line is None:
                    raise  # it could not be opened
                found.append(error)
            if result.words == words and not (found or doubts):
                doubts.append(InputError("the file holds no sentence", name_of(file)))
            result.remarks += [] if doubts else remarks
            result.problems += sorted(doubts + found, key=lambda problem: problem.line or 0)
    return result
