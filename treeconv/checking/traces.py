"""Find the traces without an antecedent, and the indices that only one node has."""

from collections import Counter
from collections.abc import Iterator

from treeconv.checking.findings import SURE, Finding, in_context, location_of
from treeconv.trees.empties import empty_elements, lone_indices
from treeconv.trees.nodes import node_view
from treeconv.trees.phrases import Tree

# These traces stand for something that has been moved, if their treebank indexes them at all.
_MOVED = ("*T*", "*ICH*", "*RNR*", "*EXP*", "*PPA*", "*CL*")
_USUAL_SHARE = 0.9


class TraceChecker:
    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self._linked: Counter[str] = Counter()
        self._unlinked: dict[str, list[Finding]] = {}

    def add(self, tree: Tree) -> None:
        lone = {entry: number for number, entry in lone_indices(tree)}
        for element in empty_elements(tree):
            if element.antecedent is not None:
                self._linked[element.kind] += 1
                continue
            has_lone_index = not lone.keys().isdisjoint((element.leaf, element.indexed_node))
            word = node_view(tree, element.leaf).word
            if word != element.kind or element.kind in _MOVED:
                lone.pop(element.leaf, None)
                number = lone.pop(element.indexed_node or 0, None)
                name = word if number is None else f"{word} with the index {number}"
                evidence = in_context(tree.words, element.position, element.position, word)
                message = f"the trace {name} has no antecedent"
                finding = Finding(SURE, "trace", message, evidence, *location_of(tree))
                if has_lone_index or word != element.kind:
                    self._findings.append(finding)
                else:
                    self._unlinked.setdefault(element.kind, []).append(finding)
        for entry, number in lone.items():
            node = node_view(tree, entry)
            positions = node.word_positions
            evidence = (
                in_context(tree.words, positions[0], positions[-1] + 1) if positions else str(node)
            )
            message = f"the index {number} of {node.label} is used only once"
            self._findings.append(Finding(SURE, "index", message, evidence, *location_of(tree)))

    def findings(self) -> Iterator[Finding]:
        yield from self._findings
        for kind, unlinked in self._unlinked.items():
            if self._linked[kind] >= _USUAL_SHARE * (self._linked[kind] + len(unlinked)):
                yield from unlinked
