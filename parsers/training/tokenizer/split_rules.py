"""The rules that split a treebank's tokens into their words."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from treeconv.parsers.passes.edits import Base, change_case, rule_for
from treeconv.parsers.passes.lemma_rules import Rule
from treeconv.parsers.passes.tokenizer.description import APART, IN_TOKEN
from treeconv.parsers.passes.tokenizer.splitter import plain

Split: TypeAlias = tuple[str, str]  # a token, and its words with IN_TOKEN or APART between them

_SEPARATOR = re.compile(f"[{IN_TOKEN}{APART}]")
_MAX_GENERAL, _MAX_RULES = 500, 4000
_LONGEST = 60  # characters of a token


class SplitRules(NamedTuple):
    rules: list[Rule]  # the first is no split
    general: int
    classes: dict[Split, int]


def _plain(text: str) -> str:
    parts = _SEPARATOR.split(text)
    return (APART if APART in text else IN_TOKEN).join(change_case(plain(part)) for part in parts)


def _rule(token: str, result: str, shared: Counter[str]) -> Rule:
    """Return the rule for a split.

    If the token is merely cut, the rule keeps as its stem the word that fewest other tokens have.
    """
    parts, separator = _SEPARATOR.split(result), APART if APART in result else IN_TOKEN
    if "".join(parts) != token:
        return rule_for(Base.LOWERED, token, result)
    stem = min(range(len(parts)), key=lambda i: (shared[parts[i]], -len(parts[i])))
    before, after = parts[:stem], parts[stem + 1 :]
    return (
        *(Base.LOWERED, "".join(before), separator.join([*before, ""])),
        *("".join(after), separator.join(["", *after])),
    )


def split_rules(splits: Iterable[Split], known: SplitRules | None = None) -> SplitRules:
    """Return the rules. Those that an earlier training has made `known` keep their numbers."""
    counts = Counter(split for split in splits if len(split[0]) <= _LONGEST)
    plainer = {split: (_plain(split[0]), _plain(split[1])) for split in counts}
    kinds = dict.fromkeys(plainer.values())
    shared = Counter(part for _, result in kinds for part in _SEPARATOR.split(result))
    rule_of = {kind: _rule(*kind, shared) for kind in kinds}
    users = Counter(rule_of.values())
    general = [
        rule
        for rule, times in users.most_common(_MAX_GENERAL)
        if times > 2 and (rule[1] or rule[3])
    ]
    others = [rule_of[plainer[split]] for split, _ in counts.most_common()]
    known = known or SplitRules([(Base.LOWERED, "", "", "", ""), *general], 1 + len(general), {})
    rules = [*dict.fromkeys([*known.rules, *others])][:_MAX_RULES]
    numbers = {rule: number for number, rule in enumerate(rules)}
    classes = {split: numbers.get(rule_of[kind], 0) for split, kind in plainer.items()}
    return SplitRules(rules, known.general, classes)
