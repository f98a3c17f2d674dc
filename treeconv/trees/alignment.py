"""Find out which nodes of two versions of a tree are the same nodes.

The leaves are aligned first, by their words. A phrase is then known by its yield, which is the set
of aligned leaves beneath it.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

_MOST_COMPARISONS = 250_000  # of phrases whose yields differ, in one sentence


class Skeleton(NamedTuple):
    """A tree as lists. Nodes are numbered with children before parents, so the root is last."""

    labels: Sequence[Hashable]  # by node
    parents: Sequence[int]  # by node; -1 for the root
    leaves: Sequence[int]  # the nodes, from left to right
    words: Sequence[Hashable]  # by leaf


def common_subsequence(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[int, int]]:
    """Return the positions in `old` and `new` of a long subsequence that they share."""
    start, end, shortest = 0, 0, min(len(old), len(new))
    while start < shortest and old[start] == new[start]:
        start += 1
    while end < shortest - start and old[-1 - end] == new[-1 - end]:
        end += 1
    blocks = [(0, 0, start)]
    if start + end < shortest:
        middles = old[start : len(old) - end], new[start : len(new) - end]
        matcher = SequenceMatcher(None, *middles, autojunk=shortest > 1000)
        blocks += [(start + i, start + j, size) for i, j, size in matcher.get_matching_blocks()]
    blocks.append((len(old) - end, len(new) - end, end))
    return [(i + k, j + k) for i, j, size in blocks for k in range(size)]


def unaligned_stretches(
    pairs: Sequence[tuple[int, int]], old_size: int, new_size: int
) -> Iterator[tuple[range, range]]:
    """Yield what stands on both sides between two neighbouring pairs of a common subsequence."""
    old_start = new_start = 0
    for i, j in (*pairs, (old_size, new_size)):
        if i > old_start or j > new_start:
            yield range(old_start, i), range(new_start, j)
        old_start, new_start = i + 1, j + 1


def aligned_words(
    old: Sequence[tuple[Hashable, Hashable]], new: Sequence[tuple[Hashable, Hashable]]
) -> dict[int, int]:
    """Return the old position for each new position that has one. An item is a word and its tag.

    A word is looked for in its place, and then anywhere. Words that are left over in equal numbers
    in the same place count as respelled.
    """
    pairs = common_subsequence(old, new)
    for left, right in [*unaligned_stretches(pairs, len(old), len(new))]:
        retagged = common_subsequence([old[i][0] for i in left], [new[j][0] for j in right])
        pairs += [(left[i], right[j]) for i, j in retagged]
    stretches = [*unaligned_stretches(sorted(pairs), len(old), len(new))]
    old_positions = {j: i for i, j in pairs}
    missing: dict[Hashable, list[int]] = {}
    for left, _ in stretches:
        for i in left:
            missing.setdefault(old[i], []).append(i)
    for _, right in stretches:
        old_positions |= {j: missing[new[j]].pop(0) for j in right if missing.get(new[j])}
    taken = {*old_positions.values()}
    for left, right in stretches:
        lost = [i for i in left if i not in taken]
        gained = [j for j in right if j not in old_positions]
        if len(lost) == len(gained):
            old_positions.update(zip(gained, lost, strict=True))
    return old_positions


def _yields(tree: Skeleton, bits: dict[int, int]) -> list[int]:
    """Return each node's yield as a bit set. `bits` has the bit of each aligned leaf position."""
    yields = [0] * len(tree.labels)
    for position, bit in bits.items():
        yields[tree.leaves[position]] = 1 << bit
    for node, parent in enumerate(tree.parents):
        if parent >= 0:
            yields[parent] |= yields[node]
    return yields


def aligned_nodes(old: Skeleton, new: Skeleton) -> dict[int, int]:
    """Return the old node for each new node that has one. The roots always correspond."""
    positions = aligned_words(
        *(
            [(word, tree.labels[leaf]) for word, leaf in zip(tree.words, tree.leaves, strict=True)]
            for tree in (old, new)
        )
    )
    old_nodes = {new.leaves[j]: old.leaves[i] for j, i in positions.items()}
    old_nodes[len(new.labels) - 1] = len(old.labels) - 1
    old_yields = _yields(old, {i: i for i in positions.values()})
    new_yields = _yields(new, positions)

    def unaligned() -> tuple[list[int], list[int]]:
        taken = {*old_nodes.values()}
        return (
            [node for node, bits in enumerate(old_yields) if bits and node not in taken],
            [node for node, bits in enumerate(new_yields) if bits and node not in old_nodes],
        )

    def align_by(key: Callable[[Hashable, int], Hashable]) -> None:
        waiting: dict[Hashable, list[int]] = {}
        lost, gained = unaligned()
        for node in reversed(lost):
            waiting.setdefault(key(old.labels[node], old_yields[node]), []).append(node)
        for node in gained:
            if candidates := waiting.get(key(new.labels[node], new_yields[node])):
                old_nodes[node] = candidates.pop()

    align_by(lambda label, bits: (label, bits))
    align_by(lambda _, bits: bits)
    lost, gained = unaligned()
    if len(lost) * len(gained) <= _MOST_COMPARISONS:
        overlaps = [
            (-shared.bit_count() / (old_yields[i] | new_yields[j]).bit_count(), i, j)
            for i in lost
            for j in gained
            if old.labels[i] == new.labels[j] and (shared := old_yields[i] & new_yields[j])
        ]
        taken = set()
        for _, i, j in sorted(overlaps):
            if i not in taken and j not in old_nodes:
                old_nodes[j] = i
                taken.add(i)
    return old_nodes
