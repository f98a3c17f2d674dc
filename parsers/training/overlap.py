"""Count the evaluation sentences that a parser has been trained on."""

from collections.abc import Iterable

from treeconv.trees.sentence import Sentence


def seen_in_training(evaluated: Iterable[Sentence], training: Iterable[Sentence]) -> int:
    """Return how many of `evaluated` have the same words as some training sentence."""
    known = {"\t".join(sentence.words) for sentence in training} - {""}
    return sum("\t".join(sentence.words) in known for sentence in evaluated)
