"""Choose head rules: a built-in set, the user's file, or rules induced from the trees."""

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

from treeconv.encoding.heads import HeadRules
from treeconv.encoding.survey import inventory, productions, trial
from treeconv.errors import TreeconvError
from treeconv.formats.io.source import read_text
from treeconv.names import HEAD_RULES
from treeconv.trees.context import OF_PARSER, Sample, look_ahead
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)


class Shared(NamedTuple):
    """The rules of a treebank, for one of its files. A file that they do not suit gets its own."""

    rules: HeadRules
    otherwise: str


Heads: TypeAlias = str | os.PathLike[str] | HeadRules | Shared

BY_SAMPLE = ("auto", "induced")
_ALIASES = {"collins": "penn", "tiger": "negra", "yamada-matsumoto": "yamada"}
_CANDIDATES = ("penn", "negra", "alpino", "french", "chinese", "historical")
# What a built-in set must reach to be chosen, as shares.
_KNOWN_PHRASES = 0.8
_KNOWN_TAGS = 0.92
_MOST_FALLBACKS = 0.3
_MARKED_CHOICES = 0.3  # from here on, a treebank counts as marking its heads by a function
_AGREEMENT = 0.9  # with those marks
_BEYOND_DOUBT = 2.97  # a fit at which no further set is tried
_SUFFIX = re.compile(r"[-^(\[].*")


@cache
def _built_in(name: str) -> HeadRules:
    with open(os.path.join(os.path.dirname(__file__), "rules", f"{name}.rules"), "rb") as file:
        return HeadRules(file.read().decode(), name)


@lru_cache(maxsize=16)
def _listed_tags(text: str) -> tuple[set[str], tuple[str, ...]]:
    """The whole tags and the prefixes on a rule file's `# tags:` lines."""
    lines = (line[7:] for line in text.split("\n") if line.startswith("# tags:"))
    listed = " ".join(lines).lower().split()
    return set(listed), tuple(tag[:-1] for tag in listed if tag.endswith("*") and tag != "*")


class _Survey:
    def __init__(self, trees: list[Tree]) -> None:
        self.trees = trees
        self.categories, self.tags = inventory(trees)

    def known_phrases(self, rules: HeadRules) -> float:
        known = sum(times for name, times in self.categories.items() if rules.knows(name))
        return known / self.categories.total() if self.categories else 1

    def known_tags(self, rules: HeadRules) -> float:
        """The share of words whose tag, up to any suffix, the rules list."""
        listed, prefixes = _listed_tags(rules.text)
        stems = ((_SUFFIX.sub("", tag.lower()), times) for tag, times in self.tags.items())
        known = sum(times for stem, times in stems if stem in listed or stem.startswith(prefixes))
        return known / self.tags.total() if self.tags else 1

    def fit(self, rules: HeadRules) -> float:
        """How well rules suit the trees, up to 3; 0 if they were made for another treebank."""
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
        for rules in map(_built_in, _CANDIDATES):
            if (fit := self.fit(rules)) > best_fit:
                best, best_fit = rules, fit
            if fit > _BEYOND_DOUBT:
                break
        return best

    def belongs_with(self, rules: HeadRules) -> bool:
        """Whether rules that were chosen for other files suit these trees as well as any."""
        is_related = min(self.known_phrases(rules), self.known_tags(rules)) >= 0.5
        return self.fit(rules) > 0 or (is_related and self.best_built_in() is None)


def needs_sample(heads: Heads) -> bool:
    return isinstance(heads, Shared) or heads in BY_SAMPLE


def named_rules(heads: Heads) -> HeadRules:
    """A built-in set, or the rules in a file."""
    if isinstance(heads, HeadRules):
        return heads
    assert not isinstance(heads, Shared)
    name = _ALIASES.get(os.fspath(heads), os.fspath(heads))
    if name in HEAD_RULES:
        return _built_in(name).copy()
    if not os.path.exists(name):
        choices = ", ".join(BY_SAMPLE + HEAD_RULES)
        raise TreeconvError(f"the head rules {name!r} are no file, nor one of {choices}")
    return HeadRules(read_text(name), name)


def rules_for(sample: Sample, heads: Heads) -> HeadRules:
    """The rules that `heads` stands for in this treebank, with counters of their own."""
    if isinstance(heads, Shared):
        if _Survey(sample.trees).belongs_with(heads.rules):
            return heads.rules
        heads = heads.otherwise
    if heads not in BY_SAMPLE:
        return named_rules(heads)
    assert isinstance(heads, str)
    if heads not in sample.rules:
        rules = _Survey(sample.trees).best_built_in() if heads == "auto" else None
        if rules is None:
            from treeconv.encoding.induction import induced_rules

            text = induced_rules(productions(sample.trees), inventory(sample.trees)[1])
            rules = HeadRules(text, "induced")
        sample.rules[heads] = rules
    return sample.rules[heads].copy()


def with_rules(sentences: Iterable[_S], heads: Heads) -> Iterator[tuple[_S, HeadRules]]:
    """Each with its rules. One that carries its treebank's sample gets the same in any company."""
    rules, sentences = head_rules(heads, sentences)
    sample, own = None, rules
    known: WeakKeyDictionary[Sample, HeadRules] = WeakKeyDictionary()
    for sentence in sentences:
        if sentence._sample is not sample and heads in BY_SAMPLE:
            if (sample := sentence._sample) is not None and sample not in known:
                known[sample] = rules_for(sample, heads) if sample.settles(heads) else rules
            own = rules if sample is None else known[sample]
        yield sentence, own


def rules_of(tree: Tree, heads: Heads) -> HeadRules:
    """Those of the tree's treebank, or of its parser's; else those that suit it alone."""
    if heads == "auto" and tree._sample and OF_PARSER in tree._sample.rules:
        return tree._sample.rules[OF_PARSER].copy()
    return head_rules(heads, [tree])[0]


def head_rules(heads: Heads, trees: Iterable[_S]) -> tuple[HeadRules, Iterator[_S]]:
    """One set of rules for all the trees, and the trees again.

    Trees that were read together keep their treebank's rules, however they are picked or ordered.
    """
    if not needs_sample(heads):
        return named_rules(heads), iter(trees)
    own, trees = look_ahead(trees)
    carried = {tree._sample for tree in own.trees}
    common = carried.pop() if len(carried) == 1 else None
    return rules_for(common if common and common.settles(heads) else own, heads), trees


def parsers_sample(rules: str) -> Sample:
    """For the trees of a parser with these rules. Users know Penn's heads, not `penn-parsing`."""
    sample, is_penn = Sample(), rules == _built_in("penn-parsing").text
    sample.rules[OF_PARSER] = _built_in("penn") if is_penn else HeadRules(rules, "the model's")
    return sample
