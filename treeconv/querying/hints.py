"""Say which labels of a pattern no node of a treebank has, and what may have been meant."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from treeconv.querying.fields import value_of
from treeconv.querying.goals import FIELDS, Goal, Kind, Pattern, Values
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

SAMPLE_SIZE = 500  # sentences, in which a similar label is looked for


def name_tests(pattern: Pattern) -> list[Goal]:
    """Return a test for each label, word or value that a pattern spells out."""
    tests = (
        Goal(goal.kind, code=goal.code, values=Values((name,), feature=goal.values.feature))
        for goal in pattern.goals
        if goal.kind in (Kind.LABEL, Kind.BASIC, Kind.FIELD) and goal.values
        for name in goal.values.names
    )
    return [*dict.fromkeys(tests)]


def _values(sample: Iterable[Sentence], field: str) -> Iterator[str]:
    for sentence in sample:
        assert isinstance(sentence, Tree | DependencyTree)
        for node in sentence.nodes:
            if field != "label":
                yield value_of(node, field)
            elif isinstance(sentence, Tree):
                yield from (value_of(node, "category"), node.label)
            else:
                yield from (value_of(node, "upos") or value_of(node, "xpos"), node.label)


def hint_for(test: Goal, sample: list[Sentence]) -> str:
    """Return what to tell a user of a test that no node has passed."""
    assert test.values is not None
    (name,) = test.values.names
    field = test.values.feature or (FIELDS[test.code] if test.kind == Kind.FIELD else "label")
    hint, known = f"no node has the {field} {name}", {*_values(sample, field)}
    if field == "label":
        for other_field in ("category", "word", "function", "lemma"):
            if name in _values(sample, other_field):
                is_basic = other_field == "category" and isinstance(sample[0], Tree)
                return f"{hint}; try {f'@{name}' if is_basic else f'{{{other_field}={name}}}'}"
    by_case = {value.casefold(): value for value in sorted(known) if value}
    similar = get_close_matches(name.casefold(), by_case, 1, 0.65)
    return f"{hint}; did you mean {by_case[similar[0]]}?" if similar else hint
