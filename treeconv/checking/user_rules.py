"""Read and apply a user's patterns that must never match.

Each begins a line. Its message stands behind a tab, or on the indented lines below it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from treeconv.checking.findings import RULE, Finding, in_context, location_of, node_in_context
from treeconv.errors import InputError, TreeconvError
from treeconv.heads.finder import HeadRules
from treeconv.querying.goals import Pattern
from treeconv.querying.language import compiled
from treeconv.querying.matcher import Matcher
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import node_view
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_COMMENT = re.compile(r"\s*(?:%|#(?! *[<>$]))")  # `# < …` is a pattern, about the tag #


class UserRule(NamedTuple):
    pattern: Pattern
    matcher: Matcher
    text: str  # of the pattern
    message: list[str]  # its lines


def read_rules(text: str, name: str) -> list[UserRule]:
    rules: list[UserRule] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or _COMMENT.match(line):
            continue
        if line[0].isspace() and rules:
            rules[-1].message.append(line.strip())
            continue
        pattern_text, _, message = line.strip().partition("\t")
        try:
            pattern = compiled(pattern_text)
        except TreeconvError as error:
            hint = "a message stands behind a tab, or indented below its pattern"
            raise InputError(f"{error}\n  ({hint})", name, number) from None
        rules.append(UserRule(pattern, Matcher(pattern), pattern_text, message.split(None, 0)))
    if not rules:
        raise InputError("the file has no rule", name)
    return rules


def rule_findings(rule: UserRule, sentence: Sentence, heads: HeadRules | None) -> Iterator[Finding]:
    for found, *_ in rule.matcher.matches(sentence, heads):
        assert found is not None
        message, line = " ".join(rule.message) or f"the pattern {rule.text} matches", 0
        if isinstance(sentence, DependencyTree):
            evidence = in_context(sentence.words, found[0], found[0] + 1)
            line = sentence._word_lines()[found[0]]
        else:
            assert isinstance(sentence, Tree)
            evidence = node_in_context(node_view(sentence, found[0]))
        yield Finding(RULE, rule.text, message, evidence, *location_of(sentence, line))
