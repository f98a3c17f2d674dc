"""Find every problem in a treebank."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field

from treeconv.encoding.codec import Decoder, is_encoded
from treeconv.errors import InputError
from treeconv.formats.reading import read_files
from treeconv.formats.source import Inputs, expand
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")


@dataclass
class Validation:
    """`sentences` and `words` count what could be read."""

    sentences: int = 0
    words: int = 0
    problems: list[InputError] = field(default_factory=list)


def _dependency_problems(sentence: DependencyTree) -> Iterator[InputError]:
    if any(head is not None for head in sentence.heads):
        yield from sentence._faults()
    for row in sentence.rows:
        for name in (name for name, cell in zip(_COLUMNS, row, strict=True) if not cell):
            yield sentence._error(f"word {row[0]} has an empty {name}; write _ for no value")
    if is_encoded(sentence):
        repairs = Notes()
        try:
            Decoder(repairs).decode(sentence)
        except InputError as error:
            yield error
        yield from (sentence._error(f"decoding needs: {line}") for line in repairs.summary())
    elif sentence.format == "conllu" and (roots := sentence.heads.count(0)) > 1:
        yield sentence._error(f"{roots} words have the HEAD 0, but CoNLL-U allows one root")
    elif not len(sentence):
        yield sentence._error("comments without a sentence")


def _problems(sentence: Sentence, lines_of_ids: dict[str, int]) -> Iterator[InputError]:
    if sentence.id is not None:
        if sentence.id in lines_of_ids:
            yield sentence._error(f"the id is already used on line {lines_of_ids[sentence.id]}")
        lines_of_ids.setdefault(sentence.id, sentence.line)
    if isinstance(sentence, DependencyTree):
        yield from _dependency_problems(sentence)


def validate(
    inputs: Inputs,
    *,
    format: str | None = None,
    encoding: str | None = None,
    notes: Notes | None = None,
) -> Validation:
    """Read on past each fault, and list them all with their positions."""
    result = Validation()
    with noting(notes) as notes:
        for file in expand(inputs, notes):
            lines_of_ids: dict[str, int] = {}
            found: list[InputError] = []
            try:
                for sentence in read_files(
                    file, notes, format, encoding, found.append, ["any_range"]
                ):
                    result.sentences += 1
                    result.words += len(sentence)
                    found += _problems(sentence, lines_of_ids)
            except InputError as error:
                if isinstance(file, str | os.PathLike) and error.line is None:
                    raise  # it could not be opened
                found.append(error)
            result.problems += sorted(found, key=lambda problem: problem.line or 0)
    return result
