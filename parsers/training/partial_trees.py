"""Prepare trees that are annotated only in part for training.

Features need whole trees, so the missing parts are filled in with guesses. In dependencies the
examples mark those, and nothing is taught from them: each move that keeps the given arcs counts as
correct. Phrases leave open which words head them, and a parser that is free to choose does so
inconsistently. So there the guesses are taught, as in Viterbi training.
"""

from collections.abc import Sequence

from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.parsers.features.examples import Example
from treeconv.parsers.model.given import arc_constraints, given_heads
from treeconv.parsers.model.given_phrases import GivenPhrases
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial, without_marks

_NO_RULES = HeadRules("", "no rules")


def count_unknown_parts(sentences: Sequence[Sentence], notes: Notes) -> None:
    for sentence in filter(is_partial, sentences):
        if isinstance(sentence, DependencyTree):
            notes.count("heads not learnt, as they are missing (_)", sentence.heads.count(None))
        elif isinstance(sentence, Tree):
            notes.count("phrases that are unfinished (?)", len(without_marks(sentence)[1]))


def annotated_words(sentence: Sentence) -> int:
    """Return the number of words, less those that lack a head."""
    return len(sentence) - (
        sentence.heads.count(None) if isinstance(sentence, DependencyTree) else 0
    )


def with_placeholders(sentence: Sentence) -> Sentence:
    """Return a whole tree with all that is given, and the flattest structure for the rest."""
    if isinstance(sentence, Tree):
        return GivenPhrases(sentence, _NO_RULES, False).tree
    assert isinstance(sentence, DependencyTree)
    heads, whole = given_heads(sentence), sentence.copy()
    root = 1 + heads.index(0 if 0 in heads else None)
    for word, head in zip(whole.nodes, heads, strict=True):
        head = head if head is not None else 0 if word.number == root else root
        whole._set_head(word.number, head)
    return whole


def mark_guesses(
    example: Example,
    partial: Sentence,
    rules: HeadRules | None,
    takes_constraints: bool,
    has_placeholders: bool,
) -> None:
    """Mark what an example has beyond the `partial` sentence that it was made from."""
    if isinstance(partial, DependencyTree):
        example.lacks_head = lacks_head = [False, *(head is None for head in given_heads(partial))]
        example.lacks_label = [
            label == "_" or (has_placeholders and is_headless)
            for label, is_headless in zip(["", *partial.labels], lacks_head, strict=True)
        ]
        if takes_constraints:
            example.constraints = arc_constraints(partial, {})
    elif has_placeholders:
        assert rules and isinstance(partial, Tree)
        example.lacks_label = GivenPhrases(partial, rules, False).open_spines()
