"""Parse patterns in the language of Tregex (Levy and Andrew 2006), as docs/search.md extends it."""

import re
from collections.abc import Callable

from treeconv.errors import UsageError
from treeconv.querying.goals import (
    NO_GOAL,
    RELATIONS,
    Goal,
    Kind,
    NumberTest,
    Pattern,
    Relation,
    Values,
)
from treeconv.querying.scanner import Scanner

_TAG = r"(?!-[A-Z]+-)"  # in `<-NONE-`, the hyphen belongs to the name
_RELATION = re.compile(
    r"(?P<all><\.\.\.)|(?P<chain>[<>.,])\+(?=[(\[]|!?/)|(?P<counted><<<|[<>])(?P<number>-?[0-9]+)"
    rf"|(?P<edge>[<>]){_TAG}(?P<end>[,`-])|<<<|(?:<<|>>)(?:{_TAG}[,`:#-])?|[<>][:#^]|<=|==|[<>]"
    rf"|\$(?:\+\+|--|\.\.|,,|{_TAG}[-+.,$])?|\.\.?|,,?|:"
)
_BEFORE_RELATION = re.compile(r"[\s!?(\[]*(?:[<>.,$:]|==)")
_NAMING = re.compile(r"\s*=(?!=)\s*")
_LINK = re.compile(r"\s*([=~])(?!=)\s*")
_VARIABLE = re.compile(r"[^\W\d]\w*")
_GROUP = re.compile(r"#([0-9]{1,3})%([^\W\d]\w*)")
_WILDCARD = re.compile(r"(__|_ROOT_)(?![\w|-])")
_MAX_GOALS, _MAX_DEPTH = 1000, 50  # so that matching needs little stack


class _Parser(Scanner):
    """A recursive-descent parser.

    Each method adds the goals of what it reads, and returns the index of the last.
    """

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.pattern = Pattern([], [], [])
        self.named: set[str] = set()  # on the way to the current place
        self.depth = self.negations = 0

    def add(self, goal: Goal) -> int:
        if len(self.pattern.goals) == _MAX_GOALS:
            self.fail("it is too long")
        self.pattern.goals.append(goal)
        return len(self.pattern.goals) - 1

    def joined(self, kind: Kind, parts: list[int]) -> int:
        whole = parts[-1]
        for part in reversed(parts[:-1]):
            whole = self.add(Goal(kind, part, whole))
        return whole

    def related(self, relation: Relation, other: int, number: int = 0) -> int:
        return self.add(Goal(Kind.RELATED, other, code=relation, number=number))

    def inside(self, read: Callable[[], int], closing: str = "", is_negated: bool = False) -> int:
        opened = self.at - 1
        self.depth, self.negations = self.depth + 1, self.negations + is_negated
        if self.depth > _MAX_DEPTH:
            self.fail("it is nested too deeply")
        goal = read()
        if closing:
            self.close(closing, opened)
        self.depth, self.negations = self.depth - 1, self.negations - is_negated
        return self.add(Goal(Kind.NOT, goal)) if is_negated else goal

    def either(self, read: Callable[[], int], goes_on: Callable[[], bool]) -> int:
        """Read a disjunction. Each alternative may give the same names."""
        before, parts = {*self.named}, [read()]
        while goes_on():
            earlier, self.named = self.named, {*before}
            parts.append(read())
            self.named |= earlier
        return self.joined(Kind.OR, parts)

    def patterns(self) -> int:
        """Read patterns with `|` between them.

        `S < NP | VP` is refused: Tregex reads `(S < NP) | VP`, and tgrep `S < NP|VP`.
        """
        bar, ends_in_name = 0, False

        def read() -> int:
            nonlocal ends_in_name
            start, known = self.skip(), len(self.pattern.goals)
            pattern = self.node_with_relations()
            has_relation = any(step.kind == Kind.RELATED for step in self.pattern.goals[known:])
            if ends_in_name and not has_relation and self.text[start] != "(":
                self.fail("write A|B without spaces, or put each pattern in parentheses", bar)
            ends_in_name = has_relation and not self.text[: self.at].rstrip().endswith(")")
            return pattern

        def goes_on() -> bool:
            nonlocal bar
            bar = self.skip()
            return self.takes("||") or self.takes("|")

        return self.either(read, goes_on)

    def node_with_relations(self) -> int:
        parts = [self.node()]
        if self.sees(_BEFORE_RELATION):
            parts.append(self.relations())
        return self.joined(Kind.AND, parts)

    def relations(self) -> int:
        def read() -> int:
            parts = [self.relation()]
            while self.takes("&") or self.sees(_BEFORE_RELATION):
                parts.append(self.relation())
            return self.joined(Kind.AND, parts)

        def goes_on() -> bool:
            return bool(_BEFORE_RELATION.match(self.text, self.skip() + 1)) and self.takes("|")

        return self.either(read, goes_on)

    def relation(self) -> int:
        """Read one relation, with the node that it leads to."""
        if self.takes("!"):
            return self.inside(self.relation, is_negated=True)
        if self.takes("?"):
            return self.add(Goal(Kind.OPTIONAL, self.inside(self.relation)))
        for opening, closing in "[]", "()":
            if self.takes(opening):
                return self.inside(self.relations, closing)
        found = self.take(_RELATION) or self.fail("expected a relation, such as < or $+")
        if found["all"]:
            return self.all_children()
        if found["chain"]:
            self.negations += 1  # no name could stand for all the nodes between
            closing = ")" if self.takes("(") else "]" if self.takes("[") else ""
            between = self.inside(self.patterns if closing else self.node, closing)
            self.negations -= 1
            return self.add(Goal(Kind.RELATED, self.node(), between, RELATIONS[found["chain"]]))
        if mark := found["counted"] or found["edge"]:
            number = int(found["number"] or (1 if found["end"] == "," else -1))
            if not 0 < abs(number) < 10**9:
                self.fail("children count from 1, or from -1 at the end", found.start())
            numbered = {"<": Relation.NTH_CHILD, ">": Relation.PARENT_OF_NTH, "<<<": Relation.LEAF}
            return self.related(numbered[mark], self.node(), number)
        labels = None
        if found[0].endswith("^") and self.text.startswith(":", self.at):
            self.at += 1
            labels = self.values("the edge's function")
        return self.add(Goal(Kind.RELATED, self.node(), code=RELATIONS[found[0]], values=labels))

    def all_children(self) -> int:
        def read() -> int:
            parts: list[int] = []
            while not parts or self.takes(";"):
                parts.append(self.related(Relation.NTH_CHILD, self.patterns(), len(parts) + 1))
            further = self.related(Relation.NTH_CHILD, self.add(Goal(Kind.ANY)), len(parts) + 1)
            return self.joined(Kind.AND, [*parts, self.add(Goal(Kind.NOT, further))])

        if not self.takes("{"):
            self.fail("expected the children, as in <... { DT ; NN }")
        return self.inside(read, "}")

    def node(self) -> int:
        if self.takes("("):
            parts = [self.inside(self.patterns, ")")]
        else:
            is_negated = self.takes("!")
            parts = [self.inside(self.description, is_negated=is_negated)]
        if self.text.startswith("{", self.at):
            parts += self.field_tests(self.pattern.goals[parts[0]].kind in (Kind.ANY, Kind.NOT))
        if self.take(_NAMING):
            parts.append(self.naming())
        return self.joined(Kind.AND, parts)

    def description(self) -> int:
        if self.takes("("):
            return self.inside(self.patterns, ")")
        if link := self.take(_LINK):
            start, name = self.at, self.name()
            if name not in self.named:
                self.fail(f"no node before this one is named {name}", start)
            kind = Kind.SAME if link[1] == "=" else Kind.SAME_LABEL
            return self.add(Goal(kind, number=self.pattern.names.index(name)))
        kind = Kind.BASIC if self.takes("@") else Kind.LABEL
        if (wildcard := self.take(_WILDCARD)) or self.text.startswith("{", self.at):
            anything = self.add(Goal(Kind.ANY))
            if wildcard and wildcard[1] == "_ROOT_":
                return self.add(Goal(Kind.NOT, self.related(Relation.PARENT, anything)))
            return anything
        values = self.values("a node, such as NP, /^VB/ or __")
        parts = [self.add(Goal(kind, values=values))]
        while group := self.take(_GROUP):
            parts.append(self.group(group, values, kind))
        return self.joined(Kind.AND, parts)

    def group(self, found: re.Match[str], values: Values, kind: Kind) -> int:
        expression = values.expressions[0] if len(values.expressions) == 1 else None
        if values.names or expression is None or isinstance(expression, NumberTest):
            self.fail("a variable needs one regular expression before it", found.start())
        if int(found[1]) > expression.groups:
            self.fail(f"the regular expression has no group {found[1]}", found.start())
        variables = self.pattern.variables
        variables += [found[2]] * (found[2] not in variables)
        number, is_basic = variables.index(found[2]), kind == Kind.BASIC
        goal = Goal(Kind.GROUP, NO_GOAL, NO_GOAL, int(found[1]), number, is_basic, values)
        return self.add(goal)

    def field_tests(self, is_wildcard: bool) -> list[int]:
        """Read the tests in braces.

        A word's text shares its tag's fields, so a wildcard would find both.
        """
        opened = self.at
        parts: list[int] = []
        self.at += 1
        while not parts or self.takes(",") or self.takes(";"):
            test, is_negated = self.field_test()
            parts.append(self.add(Goal(Kind.NOT, self.add(test))) if is_negated else self.add(test))
        self.close("}", opened, "a comma")
        if is_wildcard:
            parts.append(self.add(Goal(Kind.NOT, self.add(Goal(Kind.TEXT)))))
        return parts

    def name(self) -> str:
        cause = 'expected a name that begins with a letter; a label such as "NP=2" needs quotes'
        return (self.take(_VARIABLE) or self.fail(cause))[0]

    def naming(self) -> int:
        start, name = self.at, self.name()
        if self.negations:
            self.fail("a node that is negated, or part of a chain, cannot have a name", start)
        if name in self.named:
            self.fail(f"an earlier node has this name; ={name} alone refers to it", start)
        self.named.add(name)
        names = self.pattern.names
        names += [name] * (name not in names)
        return self.add(Goal(Kind.BIND, number=names.index(name)))


def compiled(text: str) -> Pattern:
    """Compile a pattern, or raise an error that points at the fault in it."""
    if not isinstance(text, str):
        raise UsageError(f"the pattern comes first, and is a string, not {type(text).__name__}")
    parser = _Parser(text)
    if surrogate := re.search("[\ud800-\udfff]", text):
        parser.text = text.encode(errors="replace").decode()
        parser.fail("this is not UTF-8", surrogate.start())
    whole = parser.patterns()
    if parser.skip() < len(text):
        is_closing = text[parser.at] in ")]}"
        parser.fail(
            "nothing is open here" if is_closing else "expected a relation, such as < or $+"
        )
    assert whole == len(parser.pattern.goals) - 1
    return parser.pattern
