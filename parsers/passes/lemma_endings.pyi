from collections.abc import Iterable

from treeconv.parsers.passes.lemma_rules import Word

def ending_counts(sentences: Iterable[Iterable[Word]]) -> bytes: ...
