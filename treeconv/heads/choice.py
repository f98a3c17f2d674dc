"""Choose the built-in head rules that suit some trees, or else induce rules from the trees."""

import os
import re
from functools import cache, lru_cache

from treeconv.heads.finder import HeadRules
from treeconv.heads.survey import inventory, productions, trial
from treeconv.trees.phrases import Tree

_CANDIDATES = ("penn", "negra", "alpino", "french", "chinese", "historical")
# What a built-in set must reach to be chosen, as shares.
_KNOWN_PHRASES = 0.8
_KNOWN_TAGS = 0.92
_MOST_FALLBACKS = 0.3
_MARKED_CHOICES = 0.3  # from here on, a treebank counts as marking its heads by a function
_AGREEMENT = 0.9  # with those marks
_GOOD_ENOUGH_FIT = 2.97  # a fit at which no further set is tried
_SUFFIX = re.compile(r"[-^(\[].*")


@cache
def built_in_rules(name: str) -> HeadRules:
    """Return the rules in the folder `rules`. Callers share them, and so must copy them."""
    with open(os.path.join(os.path.dirname(__file__), "rules", f"{name}.rules"), "rb") as file:
        return HeadRules(file.read().decode(), name)


@lru_cache(maxsize=16)
def _listed_tags(text: str) -> tuple[set[str], tuple[str, ...]]:
    """Return the whole tags and the prefixes on a rule file's `# tags:` lines."""
    lines = (line[7:] for line in text.split("\n") if line.startswith("# tags:"))
    listed = " ".join(lines).lower().split()
    return set(listed), tuple(tag[:-1] for tag in listed if tag.endswith("*") and tag != "*")


class _RuleFit:
    """Measures how well sets of head rules fit the labels of some trees."""

    def __init__(self, trees: list[Tree]) -> None:
        self.trees = trees
        self.categories, self.tags = inventory(trees)

    def known_phrases(self, rules: HeadRules) -> float:
        known = sum(times for name, times in self.categories.items() if rules.knows(name))
        return known / self.categories.total() if self.categories else 1

    def known_tags(self, rules: HeadRules) -> float:
        """Return the share of words whose tag, up to any suffix, the rules list."""
        listed, prefixes = _listed_tags(rules.text)
        stems = ((_SUFFIX.sub("", tag.lower()), times) for tag, times in self.tags.items())
        known = sum(times for stem, times in stems if stem in listed or stem.startswith(prefixes))
        return known / self.tags.total() if self.tags else 1

    def fit(self, rules: HeadRules) -> float:
        """Return how well rules suit the trees, up to 3. Rules for another treebank get 0."""
        if (phrases := self.known_phrases(rules)) < _KNOWN_PHRASES:
            return 0
        tags = self.known_tags(rules)
        choices, fallbacks, marked, agreed = trial(rules, self.trees)
        if marked > _MARKED_CHOICES * choices:
            suits = agreed >= _AGREEMENT * marked
        else:
            suits = tags >= _KNOWN_TAGS
        unmatched = fallbacks / max(choices, 1)
        return phrases + tags + 1 - unmatched if suits and unmatched <= _MOST_FALLBACKS else 0

    def best_built_in(self) -> HeadRules | None:
        best, best_fit = None, 0.0
        for rules in map(built_in_rules, _CANDIDATES):
            if (fit := self.fit(rules)) > best_fit:
                best, best_fit = rules, fit
            if fit > _GOOD_ENOUGH_FIT:
                break
        return best

    def belongs_with(self, rules: HeadRules) -> bool:
        """Return whether rules that were chosen for other files suit these trees as well as any."""
        is_related = min(self.known_phrases(rules), self.known_tags(rules)) >= 0.5
        return self.fit(rules) > 0 or (is_related and self.best_built_in() is None)


def choose_rules(trees: list[Tree], may_be_built_in: bool) -> HeadRules:
    """Return the built-in rules that fit the trees best, or induced ones if none fit."""
    if may_be_built_in and (rules := _RuleFit(trees).best_built_in()) is not None:
        return rules
    from treeconv.heads.induction import induced_rules

    return HeadRules(induced_rules(productions(trees), inventory(trees)[1]), "induced")


def rules_suit(trees: list[Tree], rules: HeadRules) -> bool:
    """Return whether rules that were chosen for other files suit these trees as well as any."""
    return _RuleFit(trees).belongs_with(rules)
