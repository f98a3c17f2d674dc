"""The labels of the `spine` encoding, taken apart for training."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class SpineLabel(NamedTuple):
    function: str
    edges: list[str]
    categories: list[str]
    level: int  # -1 where the word belongs to the root

    @classmethod
    def of(cls, label: str) -> "SpineLabel":
        function, *paths, level = label.split("/")
        edges, categories = ([] if path == "_" else path.split("|") for path in paths)
        return cls(function, edges, categories, -1 if level == "^" else int(level))


def by_frequency(counts: Counter[str], known: Iterable[str] = ()) -> dict[str, int]:
    """Number the names: first those that are `known`, and then the commonest."""
    names = dict.fromkeys([*known, *(name for name, _ in counts.most_common())])
    return {name: number for number, name in enumerate(names)}


def inventory(
    labels: Mapping[str, int],
    known_categories: Iterable[str] = (),
    known_functions: Iterable[str] = (),
) -> tuple[tuple[str, ...], tuple[str, ...], list[list[int]]]:
    """Return the categories, the functions, and each label as a list of numbers.

    That list holds the label's level, its function, the height of its spine, and the spine's
    categories and edges.
    """
    spines = [SpineLabel.of(label) for label in labels]
    category_counts: Counter[str] = Counter()
    function_counts: Counter[str] = Counter()
    for spine, times in zip(spines, labels.values(), strict=True):
        for category in spine.categories:
            category_counts[category] += times
        for function in (spine.function, *spine.edges):
            function_counts[function] += times
    categories = by_frequency(category_counts, known_categories) or {"X": 0}
    functions = by_frequency(function_counts, known_functions)
    table = [
        [
            *(spine.level, functions[spine.function], len(spine.categories)),
            *(categories[category] for category in spine.categories),
            *(functions[edge] for edge in spine.edges),
        ]
        for spine in spines
    ]
    return tuple(categories), tuple(functions), table
