"""Read a script. Each rule is a pattern, a blank line, its operations, and another blank line."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from treeconv.errors import InputError, TreeconvError
from treeconv.querying.goals import Pattern
from treeconv.querying.language import compiled
from treeconv.rewriting.operation_reader import USAGE, OperationReader
from treeconv.rewriting.operations import Operation

# Tsurgeon needs a backslash also before the % of a variable. Here it may be left out.
_COMMENT = re.compile(r"(?<!\\)(?<!#[0-9])%(?!\{\w+\}).*")
_OPERATION = re.compile(rf"[\s\[]*(?:{'|'.join(USAGE)}|if (?:not )?exists) ")

_Line = tuple[int, str]


class Rule(NamedTuple):
    """A pattern, and what to do at each of its matches."""

    line: int
    text: str  # of the pattern
    pattern: Pattern
    operations: list[Operation]


class Script(NamedTuple):
    name: str
    rules: list[Rule]


def _paragraphs(text: str) -> Iterator[list[_Line]]:
    """Yield the numbered lines between blank ones, without their comments."""
    for _, group in groupby(enumerate(text.split("\n"), 1), lambda line: not line[1].strip()):
        lines = [(number, _COMMENT.sub("", line).replace("\\%", "%")) for number, line in group]
        if lines := [(number, line.strip()) for number, line in lines if line.strip()]:
            yield lines


def _rule(pattern_lines: list[_Line], operation_lines: list[_Line] | None, name: str) -> Rule:
    first_line = pattern_lines[0][0]
    text = re.sub(r"(?<=\|)\n(?=\w)", "", "\n".join(line for _, line in pattern_lines))
    text = text.replace("\n", " ")
    try:
        pattern = compiled(text)
    except TreeconvError as error:
        for number, line in pattern_lines:
            if _OPERATION.match(line):
                cause = "a pattern and one blank line must stand above the operations"
                raise InputError(cause, name, number) from None
        raise InputError(str(error), name, first_line) from None
    if operation_lines is None:
        raise InputError("a blank line and operations must follow the pattern", name, first_line)
    reader, operations = OperationReader(pattern), []
    for number, line in operation_lines:
        try:
            operations += reader.operations(line, number)
        except TreeconvError as error:
            raise InputError(str(error), name, number) from None
    return Rule(first_line, text, pattern, operations)


def read_script(text: str, name: str) -> Script:
    """Return the rules in a text, or raise InputError with the line of the first fault."""
    paragraphs = _paragraphs(text)
    rules = [_rule(lines, next(paragraphs, None), name) for lines in paragraphs]
    if not rules:
        raise InputError("the script has no rule", name)
    return Script(name, rules)
