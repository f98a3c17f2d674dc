"""Give each sentence its head rules, if a pattern needs them."""

from collections.abc import Iterable, Iterator

from treeconv.encoding.rule_sets import Heads, with_rules
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import sampled
from treeconv.querying.goals import Pattern
from treeconv.trees.sentence import Sentence


def with_rules_for(
    patterns: Iterable[Pattern], sentences: Iterable[Sentence], heads: Heads
) -> Iterator[tuple[Sentence, HeadRules | None]]:
    """Yield each sentence with the rules by which `Node.head` finds its heads."""
    sentences = sampled(sentences, keeps_parsers=True)
    if any(pattern.needs_heads for pattern in patterns):
        return with_rules(sentences, heads, prefers_parsers=True)
    return ((sentence, None) for sentence in sentences)
