"""Turn the value of `--heads` into head rules: a built-in set, a file, or the treebank's own."""

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

from treeconv.errors import TreeconvError
from treeconv.formats.io.source import read_text
from treeconv.heads.choice import built_in_rules, rules_suit
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import BY_SAMPLE, OF_PARSER, Sample, look_ahead
from treeconv.names import HEAD_RULES
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)


class TreebankRules(NamedTuple):
    """The rules that were chosen for a whole treebank, as given to one of its files.

    If they do not suit that file, `otherwise` says how to choose its rules.
    """

    rules: HeadRules
    otherwise: str


Heads: TypeAlias = str | os.PathLike[str] | HeadRules | TreebankRules

_ALIASES = {"collins": "penn", "tiger": "negra", "yamada-matsumoto": "yamada"}


def needs_sample(heads: Heads) -> bool:
    return isinstance(heads, TreebankRules) or heads in BY_SAMPLE


def named_rules(heads: Heads) -> HeadRules:
    """Return a built-in set, or the rules in a file."""
    if isinstance(heads, HeadRules):
        return heads
    assert not isinstance(heads, TreebankRules)
    name = _ALIASES.get(os.fspath(heads), os.fspath(heads))
    if name in HEAD_RULES:
        return built_in_rules(name).copy()
    if not os.path.exists(name):
        choices = ", ".join(BY_SAMPLE + HEAD_RULES)
        raise TreeconvError(f"the head rules {name!r} are neither a file nor one of {choices}")
    return HeadRules(read_text(name), name)


def rules_for(sample: Sample, heads: Heads) -> HeadRules:
    """Return the rules that `heads` stands for in this treebank, with counters of their own."""
    if isinstance(heads, TreebankRules):
        if rules_suit(sample.trees, heads.rules):
            return heads.rules
        heads = heads.otherwise
    if heads not in BY_SAMPLE:
        return named_rules(heads)
    assert isinstance(heads, str)
    return sample.rules_for(heads).copy()


def with_rules(
    sentences: Iterable[_S], heads: Heads, prefers_parsers: bool = False
) -> Iterator[tuple[_S, HeadRules]]:
    """Yield each sentence with its head rules.

    A sentence that carries its treebank's sample gets the same rules whatever it is mixed with.
    With `prefers_parsers`, "auto" means the parser's rules for a parser's output.
    """
    rules, sentences = head_rules(heads, sentences)
    sample, current_rules = None, rules
    known: WeakKeyDictionary[Sample, HeadRules] = WeakKeyDictionary()
    for sentence in sentences:
        if sentence._sample is not sample and heads in BY_SAMPLE:
            if (sample := sentence._sample) is not None and sample not in known:
                known[sample] = rules_for(sample, heads) if sample.can_choose(heads) else rules
                if prefers_parsers and heads == "auto" and OF_PARSER in sample.rules:
                    known[sample] = sample.rules[OF_PARSER].copy()
            current_rules = rules if sample is None else known[sample]
        yield sentence, current_rules


def rules_of(tree: Tree, heads: Heads) -> HeadRules:
    """Return the rules of the tree's treebank or parser, or else those that suit the tree alone."""
    if heads == "auto" and tree._sample and OF_PARSER in tree._sample.rules:
        return tree._sample.rules[OF_PARSER].copy()
    return head_rules(heads, [tree])[0]


def head_rules(heads: Heads, trees: Iterable[_S]) -> tuple[HeadRules, Iterator[_S]]:
    """Return one set of rules for all the trees, and an iterator over the same trees.

    Trees that were read together keep their treebank's rules, however they are picked or ordered.
    """
    if not needs_sample(heads):
        return named_rules(heads), iter(trees)
    leading, trees = look_ahead(trees)
    wordless_sentences_in = {tree._sample for tree in leading.trees}
    common = wordless_sentences_in.pop() if len(wordless_sentences_in) == 1 else None
    return rules_for(common if common and common.can_choose(heads) else leading, heads), trees


def sample_for_parser(rules: str) -> Sample:
    """Return the sample that a parser's output carries, which gives it the parser's head rules.

    `penn-parsing` is replaced by `penn`, whose heads are those that users expect.
    """
    sample, is_penn = Sample(), rules == built_in_rules("penn-parsing").text
    sample.rules[OF_PARSER] = built_in_rules("penn") if is_penn else HeadRules(rules, "the model's")
    return sample
