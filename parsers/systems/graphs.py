"""Prepare gold graphs for systems that cannot derive them as they are."""

from treeconv.trees.dependencies import DependencyTree

_DEPS = 8  # the place of that column


def lift_crossing_arcs(heads: list[int]) -> list[int]:
    """Raise the shortest crossing arc until none is left (Nivre and Nilsson 2005).

    `heads` is indexed by word, from 1.
    """
    heads = list(heads)

    def crosses(word: int) -> bool:
        head = heads[word]
        low, high = sorted((word, head))
        inside = {head}
        for start in range(low + 1, high):
            path, at = [], start
            while at and at not in inside:
                path.append(at)
                at = heads[at]
            if at not in inside:
                return True
            inside.update(path)
        return False

    while crossing := [word for word in range(1, len(heads)) if heads[word] and crosses(word)]:
        for word in sorted(crossing, key=lambda word: abs(heads[word] - word)):
            if crosses(word):
                heads[word] = heads[heads[word]]
    return heads


def enhanced_arcs(tree: DependencyTree) -> dict[tuple[int, int], str]:
    """Return the label of each (head, dependent) in DEPS, without those from empty nodes."""
    deps = [row[_DEPS] for row in tree.rows]
    arcs: dict[tuple[int, int], str] = {}
    for word, cell in enumerate(deps, 1):
        for head, _, label in (item.partition(":") for item in cell.split("|")):
            if head.isdecimal() and int(head) <= len(deps) and label:
                arcs.setdefault((int(head), word), label)
    return arcs


def planar_extras(heads: list[int], arcs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Return those of `arcs` that can be added to a tree without a crossing, a cycle or a second
    arc between two words. The root stands behind the last word, and gets no further dependent.
    """
    spans = {tuple(sorted((heads[word] or len(heads), word))) for word in range(1, len(heads))}
    above = [[head] for head in heads]
    kept = []
    for head, word in arcs:
        low, high = sorted((head, word))
        if not low or (low, high) in spans:
            continue
        if any(a < low < b < high or low < a < high < b for a, b in spans):
            continue
        ancestors = [head]
        for ancestor in ancestors:
            ancestors += [node for node in above[ancestor] if node not in ancestors]
        if word not in ancestors:
            spans.add((low, high))
            above[word].append(head)
            kept.append((head, word))
    return kept
