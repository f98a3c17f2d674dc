"""Choose head rules: a built-in set, the user's file, or rules induced from the trees."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeAlias

from treeconv.encoding.heads import HeadRules
from treeconv.errors import TreeconvError
from treeconv.formats.source import read_text
from treeconv.names import HEAD_RULES
from treeconv.trees.phrases import Node, Tree

Heads: TypeAlias = str | os.PathLike[str] | HeadRules

_ALIASES = {"collins": "penn", "tiger": "negra", "yamada-matsumoto": "yamada"}
_SAMPLE = 200
_FITS = 0.8  # the share of phrases that a built-in set must know


def _built_in(name: str) -> HeadRules:
    path = os.path.join(os.path.dirname(__file__), "rules", f"{name}.rules")
    return HeadRules(read_text(path), name)


def head_rules(heads: Heads, trees: Iterable[Tree]) -> tuple[HeadRules, Iterator[Tree]]:
    """The rules, and the trees again: "auto" has to look at the first ones."""
    rest = iter(trees)
    if isinstance(heads, HeadRules):
        return heads, rest
    name = _ALIASES.get(os.fspath(heads), os.fspath(heads))
    if name in HEAD_RULES:
        return _built_in(name), rest
    if name not in ("auto", "induced"):
        if not os.path.exists(name):
            raise TreeconvError(
                f"the head rules {name!r} are no file, nor one of auto, induced, "
                + ", ".join(HEAD_RULES)
            )
        return HeadRules(read_text(name), name), rest
    sample = list(islice(rest, _SAMPLE))
    phrases = [node for tree in sample for node in tree.nodes[:-1] if node.kind == "phrase"]
    counts = Counter(node.category for node in phrases)

    def known(rules: HeadRules) -> int:
        return sum(times for category, times in counts.items() if rules.knows(category))

    best = max(map(_built_in, ("penn", "negra", "alpino")), key=known)
    if name == "induced" or known(best) < _FITS * len(phrases):
        best = HeadRules(_induced(phrases), "induced")
    return best, chain(sample, rest)


def _induced(phrases: list[Node]) -> str:
    """Prefer a head function, then a tag named like the phrase, then the commonest tags."""
    scores: dict[str, Counter[str]] = defaultdict(Counter)
    lean: Counter[str] = Counter()
    for phrase in phrases:
        children = [child for child in phrase.children if child.kind != "empty"]
        for place, child in enumerate(children):
            name, parent = child.category, phrase.category
            if name[:1].isalpha() and len(name.split()) == len(parent.split()) == 1:
                is_word = child.kind == "word"
                weight = (1 + 9 * is_word) * (1 + 9 * (name[0].lower() == parent[0].lower()))
                scores[parent][name] += weight
                lean[parent] += weight * (2 * place + 1 - len(children))
    lines = ["* left @HD @head @H"]
    for category, children_scores in scores.items():
        items = " ".join(name for name, _ in children_scores.most_common(30))
        lines.append(f"{category} {'right' if lean[category] > 0 else 'left'} {items}")
    return "\n".join(lines)
