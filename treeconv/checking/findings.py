"""A probable annotation error."""

from dataclasses import dataclass
from typing import NamedTuple

from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence

SURE, RULE, LIKELY = "sure", "rule", "likely"


@dataclass(frozen=True)
class Finding:
    """A probable annotation error, as `check` lists it.

    Attributes:
        certainty: "sure", "likely", or "rule" for a match of one of the user's patterns.
        kind: The name of the test that has found it, such as "trace", "UD" or "variation".
        message: What is wrong.
        evidence: The words that it concerns, and for a likely error what speaks against it.
        file: The sentence's file, or None.
        line: The line of the word in a CoNLL file, or else that at which the sentence begins.
        sentence: The sentence's id or number.
        score: How suspicious a likely error is. It is None for the others.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (-NONE- *T*-1)) (VP (VBD barked)))")
        >>> treeconv.check(tree)[0].message
        'the trace *T*-1 has no antecedent'
    """

    certainty: str
    kind: str
    message: str
    evidence: str
    file: str | None
    line: int
    sentence: str
    score: float | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}: " if self.file else ""
        evidence = f"\n    {self.evidence}" if self.evidence else ""
        return f"{place}sentence {self.sentence}: {self.message}{evidence}"


class Location(NamedTuple):
    """Where a sentence stands, as a Finding names it."""

    file: str | None
    line: int
    sentence: str


def location_of(sentence: Sentence, line: int = 0) -> Location:
    return Location(sentence.file, line or sentence.line, sentence.id or str(sentence.number))


def in_context(words: list[str], start: int, end: int, inside: str = "", size: int = 4) -> str:
    """Return a stretch of words in square brackets, between some of its neighbours."""
    stretch = words[start:end]
    if len(stretch) > 2 * size + 1:
        stretch = [*stretch[:size], "…", *stretch[-size:]]
    marked = f"[{inside or ' '.join(stretch)}]"
    return " ".join([*words[max(start - size, 0) : start], marked, *words[end : end + size]])


def node_in_context(node: Node) -> str:
    """Return a node's words between their neighbours, or its brackets if it has no words."""
    positions = node.word_positions
    return in_context(node.tree.words, positions[0], positions[-1] + 1) if positions else str(node)
