"""A model as an NLTK parser."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from nltk.parse.api import ParserI

from treeconv.formats.io.objects import to_nltk
from treeconv.heads.finder import HeadRules
from treeconv.notes import noting
from treeconv.trees.phrases import Tree

if TYPE_CHECKING:
    from treeconv.parsers.model import Model, Words


class NltkParser(ParserI):  # type: ignore[misc]
    """Gives a model the interface of NLTK's parsers.

    nltk.Tree has no crossing branches, so trees are made continuous, with a warning.
    """

    def __init__(self, model: "Model", rules: HeadRules | None) -> None:
        self.model, self.rules = model, rules

    def parse(self, sent: "Words", *args: object, **kwargs: object) -> Iterator[Any]:
        """Return an iterator with the one best parse of a list of words, or of (word,
        tag) pairs.
        """
        parsed = self.model.parse_sentence(sent)
        with noting(None) as notes:
            if self.rules and isinstance(parsed, Tree):
                parsed = self.rules.made_continuous(parsed, notes)
            return iter([to_nltk(parsed, notes=notes)])
