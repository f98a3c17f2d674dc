"""What the operations on both kinds of tree share: the nodes of a match, and new values."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from treeconv.errors import SentenceError
from treeconv.notes import Notes
from treeconv.querying.fields import value_of
from treeconv.rewriting.operations import Group, NewValue, Operation, Variable
from treeconv.rewriting.script import Rule
from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word

_N = TypeVar("_N", Node, Word)
_LONGEST_VALUE = 10_000
_MOST_RESULTS = 10_000  # that are remembered for one replacement
_METHODS = {
    "createSubtree": "create_subtree",
    "adjoinH": "adjoin_to_head",
    "adjoinF": "adjoin_to_foot",
    "moveprune": "move_and_prune",
    "set": "set_field",
    "addSecondary": "add_secondary",
    "removeSecondary": "remove_secondary",
}


class EndlessRuleError(Exception):
    """A rule would never end. The message says how that shows."""


class OperationError(Exception):
    """An operation cannot be done. The arguments are the cause and the operation."""


class Surgeon(ABC, Generic[_N]):
    """Carries out operations on one sentence. A subclass has a method for each verb."""

    def __init__(self, sentence: Sentence, notes: Notes) -> None:
        self.sentence, self.notes = sentence, notes
        self.nodes: dict[str, _N] = {}  # of the current match, by name
        self.variables: list[str | None] = []
        self.is_deleted = False  # whether an operation has removed the whole sentence
        self.is_last_operation = False

    @abstractmethod
    def bind(self, name: str, number: int, is_text: bool) -> None:
        """Give a name to a node as the matcher describes it."""

    @abstractmethod
    def label_of(self, name: str) -> str:
        """Return what `={name}` stands for."""

    def begin_match(self) -> None:
        self.nodes.clear()

    def end_match(self) -> None:
        """Leave the sentence in a state in which patterns can be matched."""

    def finish(self) -> None:
        """Mend what depends on the edits, once all rules are done."""

    def apply(
        self, rule: Rule, binding: list[tuple[int, bool] | None], variables: list[str | None]
    ) -> None:
        """Carry out a rule's operations at one match, or raise OperationError."""
        self.begin_match()
        self.variables = variables
        for number, found in enumerate(binding):
            if found is not None:
                self.bind(rule.pattern.names[number], found[0], found[1])
        try:
            for operation in rule.operations:
                self.is_last_operation = operation is rule.operations[-1]
                if not operation.conditions or all(
                    (name in self.nodes) == exists for name, exists in operation.conditions
                ):
                    method: Callable[[Operation], None]
                    method = getattr(self, _METHODS.get(operation.verb, operation.verb))
                    method(operation)
                if self.is_deleted:
                    return
            self.end_match()
        except SentenceError as error:
            raise OperationError(error, operation) from None

    def refusal(self, cause: str) -> SentenceError:
        return self.sentence._error(cause)

    def node(self, name: str) -> _N:
        """Return the node of a name, even if an earlier operation has removed it."""
        if name not in self.nodes:
            raise self.refusal(f"this match has no node {name}; begin with: if exists {name}")
        return self.nodes[name]

    def is_present(self, node: _N) -> bool:
        return node.tree is self.sentence and not node.is_removed

    def present_node(self, name: str) -> _N:
        if not self.is_present(node := self.node(name)):
            raise self.refusal(f"an earlier operation has removed the node {name}")
        return node

    def new_text(self, value: NewValue | None, old: str = "") -> str:
        """Return the text that a new value gives in place of an old one."""
        assert value is not None
        if value.results and old in value.results:
            return value.results[old]
        if value.expression is None:
            text = self._filled_in(value, None)
        else:
            text = value.expression.sub(lambda found: self._filled_in(value, found), old)
        if len(text) > max(_LONGEST_VALUE, len(old)):
            raise EndlessRuleError("it makes a label or a word longer and longer")
        if value.results is not None and len(value.results) < _MOST_RESULTS:
            value.results[old] = text
        return text

    def _filled_in(self, value: NewValue, found: re.Match[str] | None) -> str:
        text = ""
        for part in value.parts:
            if isinstance(part, str):
                text += part
            elif isinstance(part, Group):
                text += (found and found[part.key]) or ""
            elif isinstance(part, Variable):
                if (variable := self.variables[part.number]) is None:
                    raise self.refusal(f"this match has not set the variable {part.name}")
                text += variable
            elif part.field:
                text += value_of(self.node(part.name), part.field)
            else:
                text += self.label_of(part.name)
        return text


def with_item(items: str, key: str, value: str) -> str:
    """Return a text such as `Case=Nom|Number=Sing` with one item set, or removed if it is empty."""
    old = [item for item in items.split("|") if item]
    keys = [item.partition("=")[0] for item in old]
    new = [f"{key}={value}"] if value else []
    if key in keys:
        return "|".join([*old[: keys.index(key)], *new, *old[keys.index(key) + 1 :]])
    is_sorted = old == sorted(old, key=str.lower)
    return "|".join(sorted(old + new, key=str.lower) if is_sorted else old + new)
