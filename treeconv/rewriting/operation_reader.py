"""Read the operations on one line of a script."""

import re
from typing import NoReturn

from treeconv.errors import TreeconvError
from treeconv.querying.expressions import ExpressionError, compiled_expression
from treeconv.querying.fields import NODE_FIELDS, field_named
from treeconv.querying.goals import Pattern
from treeconv.rewriting.literals import read_literal
from treeconv.rewriting.operations import (
    Group,
    NewValue,
    NodeValue,
    Operation,
    Place,
    Subtree,
    TreeLiteral,
    Variable,
)

# How each operation is written. The last four are not Tsurgeon's.
USAGE = {
    "relabel": "relabel NAME LABEL",
    "delete": "delete NAME...",
    "prune": "prune NAME...",
    "excise": "excise UPPER LOWER",
    "insert": "insert NAME-OR-TREE PLACE",
    "move": "move NAME PLACE",
    "moveprune": "moveprune NAME PLACE",
    "replace": "replace NAME NAME-OR-TREE...",
    "createSubtree": "createSubtree LABEL-OR-TREE FIRST [LAST]",
    "adjoin": "adjoin TREE NAME",
    "adjoinH": "adjoinH TREE NAME",
    "adjoinF": "adjoinF TREE NAME",
    "coindex": "coindex NAME...",
    "set": "set NAME FIELD VALUE",
    "attach": "attach NAME HEAD [FUNCTION]",
    "addSecondary": "addSecondary NAME HEAD FUNCTION",
    "removeSecondary": "removeSecondary NAME HEAD [FUNCTION]",
}
_NAME = re.compile(r"[^\W\d]\w*")
_WORD = re.compile(r"(?:\[[^\s\]]*\]|[^\s\]])+")  # a closing bracket ends a part of a sequence
_CONDITION = re.compile(r"if\s+(not\s+)?exists\b")
_PLACE = re.compile(r"(\$[-+])|>(-?[0-9]{1,9})")
_BETWEEN_SLASHES = r"((?:[^/\\]|\\.)*)"
_SUBSTITUTION = re.compile(rf"/{_BETWEEN_SLASHES}/{_BETWEEN_SLASHES}/(?=\s*(?:\]|$))")
_QUOTED = re.compile(rf'/{_BETWEEN_SLASHES}/|\|((?:[^|\\]|\\.)*)\||"((?:[^"\\]|\\.)*)"')
_REFERENCE = r"(?P<sign>[=%])\{(?P<name>\w+)(?:\.(?P<field>[^\s}]+))?\}"
_IN_REPLACEMENT = re.compile(rf"{_REFERENCE}|\$(?P<group>[0-9]+|\{{\w+\}}|)|\\(?P<text>.)|.")
_IN_VALUE = re.compile(rf"{_REFERENCE}|(?P<group>(?!))|(?P<text>.)")


class OperationReader:
    """Reads the lines of one rule. It knows the names that the pattern and earlier lines give."""

    def __init__(self, pattern: Pattern) -> None:
        self.known_names, self.variables = [*pattern.names], pattern.variables
        self.text, self.at, self.line, self.verb = "", 0, 0, ""

    def operations(self, text: str, line: int) -> list[Operation]:
        """Return the operations on a line, or raise TreeconvError."""
        self.text, self.at, self.line = text, 0, line
        found = self._operations((), 0)
        if self._rest():
            self._fail(f"unexpected {self._rest()!r}")
        return found

    def _fail(self, cause: str) -> NoReturn:
        raise TreeconvError(f"{cause}; write {USAGE[self.verb]}" if self.verb else cause)

    def _rest(self) -> str:
        self.at = len(self.text) - len(rest := self.text[self.at :].lstrip())
        return rest

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self._rest()
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def _is_at_end(self) -> bool:
        return self._rest()[:1] in ("", "]")

    def _operations(self, conditions: tuple[tuple[str, bool], ...], depth: int) -> list[Operation]:
        self.verb = ""
        if depth > 50:
            self._fail("the operations are nested too deeply")
        if condition := self._take(_CONDITION):
            return self._operations((*conditions, (self._name(), not condition[1])), depth + 1)
        if not self._rest().startswith("["):
            return [self._operation()._replace(conditions=conditions)]
        found = []
        while self._rest().startswith("["):
            self.at += 1
            found += self._operations(conditions, depth + 1)
            if not self._rest().startswith("]"):
                self._fail("expected the ] that ends this part of the sequence")
            self.at += 1
        return found

    def _operation(self) -> Operation:
        word = (self._take(_NAME) or [self._rest()])[0]
        if word not in USAGE:
            self._fail(f"unknown operation {word!r}; choose from {', '.join(USAGE)}")
        self.verb, operation = word, Operation(word, self.line)
        if word in ("delete", "prune", "coindex"):
            names = [self._name()]
            while not self._is_at_end():
                names.append(self._name())
            return operation._replace(names=tuple(names))
        if word == "insert":
            return operation._replace(subtrees=(self._subtree(),), place=self._place())
        if word.startswith(("adjoin", "create")):
            subtrees, names = (self._tree_with_foot(),), [self._name()]
            if word == "createSubtree":
                names.append(names[0] if self._is_at_end() else self._name())
            return operation._replace(subtrees=subtrees, names=tuple(names))
        return self._after_name(operation._replace(names=(self._name(),)))

    def _after_name(self, operation: Operation) -> Operation:
        """Read the rest of an operation that begins with the name of one node."""
        if self.verb == "relabel":
            return operation._replace(value=self._new_value())
        if self.verb == "set":
            return operation._replace(field=self._field(), value=self._new_value())
        if self.verb.startswith("move"):
            return operation._replace(place=self._place())
        if self.verb == "replace":
            subtrees = [self._subtree()]
            while not self._is_at_end():
                subtrees.append(self._subtree())
            return operation._replace(subtrees=tuple(subtrees))
        operation = operation._replace(names=(*operation.names, self._name()))
        if self.verb == "addSecondary" or not (self.verb == "excise" or self._is_at_end()):
            return operation._replace(value=self._new_value())
        return operation

    def _known(self, name: str) -> str:
        if name not in self.known_names:
            known = ", ".join(self.known_names)
            hint = f"its names are {known}" if known else f"name one as in NP={name}"
            raise TreeconvError(f"the rule has no node named {name}; {hint}")
        return name

    def _name(self) -> str:
        return self._known((self._take(_NAME) or self._fail("expected the name of a node"))[0])

    def _field(self, name: str | None = None) -> str:
        name = name or (self._take(_WORD) or self._fail("expected a field"))[0]
        if (field := field_named(name)) in (None, "kind"):
            choices = ", ".join(field for field in NODE_FIELDS if field != "kind")
            self._fail(f"{name!r} is none of {choices}, a feature such as Case, or misc.KEY")
        return field or ""

    def _place(self) -> Place:
        found = self._take(_PLACE) or self._fail("expected a place: $+ NAME, $- NAME or >1 NAME")
        return Place(found[1] or ">", self._name(), int(found[2] or 0))

    def _literal(self, has_foot: bool) -> TreeLiteral:
        literal, self.at = read_literal(self.text, self.at, has_foot)
        self.known_names += [name for name in literal.names if name not in self.known_names]
        return literal

    def _subtree(self) -> Subtree:
        return self._literal(False) if self._rest().startswith("(") else self._name()

    def _tree_with_foot(self) -> TreeLiteral:
        if not self._rest().startswith("("):
            label = (self._take(_WORD) or self._fail("expected a tree"))[0]
            is_label = self.verb == "createSubtree" and not label.endswith("@")
            self.text, self.at = f"({label}{'@' * is_label}) {self._rest()}", 0
        return self._literal(True)

    def _new_value(self) -> NewValue:
        if found := self._take(_SUBSTITUTION):
            try:
                expression = compiled_expression(found[1], False)
            except ExpressionError as error:
                raise TreeconvError(f"not a regular expression: {error.args[0]}") from None
            parts = self._parts(_IN_REPLACEMENT, found[2], expression)
            is_fixed = all(isinstance(part, str | Group) for part in parts)
            return NewValue(parts, expression, {} if is_fixed else None)
        if found := self._take(_QUOTED):
            text = re.sub(r"\\(.)", r"\1", found[1] or found[2] or found[3] or "")
            value = NewValue((text,))
        else:
            text = (self._take(_WORD) or self._fail("expected the new value"))[0]
            if text[0] in '/|"':
                self._fail(f"this {text[0]} is never closed")
            value = NewValue(self._parts(_IN_VALUE, text, None))
        if self.verb == "relabel" and not text:
            self._fail("the label cannot be empty")
        return value

    def _parts(
        self, syntax: re.Pattern[str], text: str, expression: re.Pattern[str] | None
    ) -> tuple[str | Group | Variable | NodeValue, ...]:
        parts: list[str | Group | Variable | NodeValue] = []
        for found in syntax.finditer(text):
            if found["sign"] == "=":
                field = self._field(found["field"]) if found["field"] else ""
                parts.append(NodeValue(self._known(found["name"]), field))
            elif found["sign"]:
                if (name := found["name"]) not in self.variables:
                    raise TreeconvError(
                        f"the pattern has no variable {name}, as in /(.*)/#1%{name}"
                    )
                parts.append(Variable(self.variables.index(name), name))
            elif found["group"] is not None and expression is not None:
                parts += _group(found["group"], expression)
            elif parts and isinstance(parts[-1], str):
                parts[-1] += found["text"] or found[0]
            else:
                parts.append(found["text"] or found[0])
        return tuple(parts)


def _group(reference: str, expression: re.Pattern[str]) -> list[Group | str]:
    """Return a group, and the digits behind it that Java does not take for its number."""
    if reference[1:-1] in expression.groupindex:
        return [Group(reference[1:-1])]
    for size in range(min(len(reference), 3), 0, -1):
        if reference[:size].isdecimal() and int(reference[:size]) <= expression.groups:
            return [Group(int(reference[:size])), reference[size:]]
    raise TreeconvError(f"the regular expression has no group ${reference}; write \\$ for a dollar")
