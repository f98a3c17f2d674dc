"""Tell whether the input of a converter is in the annotation scheme that it was trained on."""

from collections.abc import Iterable, Sequence

from treeconv.parsers.conversion.description import InventorySpec
from treeconv.parsers.conversion.label_counts import KINDS, LabelCounts
from treeconv.trees.sentence import Sentence

# The share of unknown names, beyond that expected, that another genre can bring.
_TOLERATED = {"labels": 0.05, "tags": 0.1, "attachments": 0.15}
_EXAMPLES = 5
_MOST_NAMES = 5000  # of each kind, in a model


def inventories_of(sentences: Iterable[Sentence]) -> tuple[InventorySpec, ...]:
    """Return the names that a treebank uses.

    The share of those that occur once estimates that of unseen ones in new text (Good 1953).
    """
    counts = LabelCounts()
    for sentence in sentences:
        counts.add(sentence)
    inventories = []
    for kind in KINDS:
        seen = counts.of_kind(kind)
        names = sorted(seen, key=lambda name: -seen[name])
        rare = sum(
            seen[name] for i, name in enumerate(names) if seen[name] == 1 or i >= _MOST_NAMES
        )
        unseen = round(rare / max(sum(seen.values()), 1), 4)
        inventories.append(InventorySpec(kind, tuple(names[:_MOST_NAMES]), unseen))
    return tuple(inventories)


def scheme_warning(
    inventories: Sequence[InventorySpec], counts: LabelCounts, has_phrases: bool
) -> str | None:
    """Return a warning if the counted input has too many names that training has not seen."""
    for inventory in inventories:
        seen, known = counts.of_kind(inventory.kind), {*inventory.names}
        unknown = sorted(seen.keys() - known, key=lambda name: (-seen[name], name))
        total, times = sum(seen.values()), sum(seen[name] for name in unknown)
        expected = (_TOLERATED.get(inventory.kind, 1) + 2 * inventory.unseen) * total
        if times > expected + 2 * expected**0.5:  # a few sentences vary more than many
            what = inventory.kind
            if what == "labels":
                what = "phrase categories" if has_phrases else "relations"
            return (
                f"warning: the input seems to be in another scheme than the model's source: "
                f"{times / total:.0%} of its {what} are unknown to the model, such as "
                f"{', '.join(unknown[:_EXAMPLES])}; the converted trees will be poor"
            )
    return None
