"""A compiled pattern. Each goal is something that holds or fails at one node."""

import operator
import re
from contextlib import suppress
from enum import IntEnum, auto
from typing import NamedTuple


class Kind(IntEnum):
    """The kinds of goals. `matcher.pyx` lists them in the same order."""

    ANY = 0
    TEXT = auto()  # it is the text of a word, beneath its tag
    AND = auto()  # of `first` and `second`
    OR = auto()
    NOT = auto()  # of `first`
    OPTIONAL = auto()
    RELATED = (
        auto()
    )  # `first` holds at a node in the relation `code`; `second` is for those between
    LABEL = auto()  # it fits `values`
    BASIC = auto()  # its label without function and index does
    FIELD = auto()  # the field `code` does
    COUNT = auto()  # the count `code` is from `number` to `limit`
    BIND = auto()  # gives it the name `number`
    SAME = auto()  # it has that name
    SAME_LABEL = auto()  # its label is that of the node with that name
    GROUP = auto()  # the group `code` of the regular expression is the variable `number`


class Relation(IntEnum):
    """What the other node is to this one. `relations.pxd` lists them in the same order."""

    SELF = 0
    ANYWHERE = auto()
    CHILD = auto()
    PARENT = auto()
    SELF_OR_CHILD = auto()
    NTH_CHILD = auto()  # from 1, or from -1 at the end
    PARENT_OF_NTH = auto()
    ONLY_CHILD = auto()
    PARENT_OF_ONLY = auto()
    DESCENDANT = auto()
    ANCESTOR = auto()
    LEFTMOST_DESCENDANT = auto()
    ANCESTOR_OF_LEFTMOST = auto()
    RIGHTMOST_DESCENDANT = auto()
    ANCESTOR_OF_RIGHTMOST = auto()
    UNARY_DESCENDANT = auto()
    UNARY_ANCESTOR = auto()
    LEAF = auto()  # any, or with a number as for NTH_CHILD
    SISTER = auto()
    LATER_SISTER = auto()
    EARLIER_SISTER = auto()
    NEXT_SISTER = auto()
    PREVIOUS_SISTER = auto()
    LATER = auto()
    EARLIER = auto()
    NEXT = auto()
    PREVIOUS = auto()
    HEAD = auto()
    HEADED = auto()
    HEAD_CHAIN = auto()
    HEADED_CHAIN = auto()
    SECONDARY_CHILD = auto()
    SECONDARY_PARENT = auto()


_R = Relation
RELATIONS = {
    **{"==": _R.SELF, ":": _R.ANYWHERE, "<": _R.CHILD, ">": _R.PARENT, "<=": _R.SELF_OR_CHILD},
    **{"<:": _R.ONLY_CHILD, ">:": _R.PARENT_OF_ONLY, "<<": _R.DESCENDANT, ">>": _R.ANCESTOR},
    **{"<<,": _R.LEFTMOST_DESCENDANT, ">>,": _R.ANCESTOR_OF_LEFTMOST},
    **dict.fromkeys(("<<-", "<<`"), _R.RIGHTMOST_DESCENDANT),
    **dict.fromkeys((">>-", ">>`"), _R.ANCESTOR_OF_RIGHTMOST),
    **{"<<:": _R.UNARY_DESCENDANT, ">>:": _R.UNARY_ANCESTOR, "<<<": _R.LEAF},
    **dict.fromkeys(("$", "$$"), _R.SISTER),
    **dict.fromkeys(("$++", "$.."), _R.LATER_SISTER),
    **dict.fromkeys(("$--", "$,,"), _R.EARLIER_SISTER),
    **dict.fromkeys(("$+", "$."), _R.NEXT_SISTER),
    **dict.fromkeys(("$-", "$,"), _R.PREVIOUS_SISTER),
    **{"..": _R.LATER, ",,": _R.EARLIER, ".": _R.NEXT, ",": _R.PREVIOUS},
    **{"<#": _R.HEAD, ">#": _R.HEADED, "<<#": _R.HEAD_CHAIN, ">>#": _R.HEADED_CHAIN},
    **{"<^": _R.SECONDARY_CHILD, ">^": _R.SECONDARY_PARENT},
}
# `view.pxd` lists these in the same order. A feature, such as Case, is a part of `morph`.
FIELDS = ("category", "function", "word", "lemma", "morph", "upos", "xpos", "index", "kind")
OTHER_FIELD_NAMES = {"tag": "category", "form": "word", "feats": "morph", "label": "function"}
OTHER_FIELD_NAMES["confidence"] = "Confidence"
IN_MISC = "misc."  # as in misc.SpaceAfter
COUNTS = ("gaps", "words")
NO_GOAL = -1


_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class NumberTest(NamedTuple):
    """Takes the place of a regular expression, and finds the numbers on one side of a bound."""

    comparison: str
    bound: float
    pattern: str = ""

    def search(self, text: str) -> str | None:
        with suppress(ValueError):
            return text if _COMPARISONS[self.comparison](float(text), self.bound) else None
        return None


class Values(NamedTuple):
    """Alternatives, of which a text must fit one."""

    names: tuple[str, ...] = ()
    expressions: tuple[re.Pattern[str] | NumberTest, ...] = ()
    feature: str = ""  # of `morph`, whose value is meant


class Goal(NamedTuple):
    """One test in a pattern. Which fields it uses depends on its kind."""

    kind: Kind
    first: int = NO_GOAL  # the places of other goals, which come earlier
    second: int = NO_GOAL
    code: int = 0
    number: int = 0
    limit: int = 0
    values: Values | None = None


class Pattern(NamedTuple):
    """A compiled pattern, as a list of goals of which the last is the whole pattern."""

    goals: list[Goal]
    names: list[str]
    variables: list[str]

    def uses(self, *relations: Relation) -> bool:
        return any(step.kind == Kind.RELATED and step.code in relations for step in self.goals)

    @property
    def needs_heads(self) -> bool:
        return self.uses(_R.HEAD, _R.HEADED, _R.HEAD_CHAIN, _R.HEADED_CHAIN)
