"""Find the traces without an antecedent, and the indices that only one node has."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from treeconv.checking.findings import (
    LIKELY,
    SURE,
    Finding,
    in_context,
    location_of,
    node_in_context,
)
from treeconv.trees.empties import empty_elements, lone_indices
from treeconv.trees.nodes import node_view
from treeconv.trees.phrases import Tree

# These traces need an antecedent, if their treebank gives one to nearly all of them. A `*` whose
# phrase has an index is then likely to need one too.
_MOVED = ("*T*", "*ICH*", "*RNR*", "*EXP*", "*PPA*", "*CL*")
_USUAL_SHARE = 0.9
_SCORE_OF_CHAIN_WITHOUT_WORDS = 7.0  # such a `*` may be right in a reduced relative clause


class TraceChecker:
    """Collects the faults of each tree, and how its treebank treats each kind of trace."""

    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self._linked: Counter[str] = Counter()
        self._unlinked: dict[str, list[Finding]] = {}

    def add(self, tree: Tree) -> None:
        lone = {entry: number for number, entry in lone_indices(tree)}
        for element in empty_elements(tree):
            word = node_view(tree, element.leaf).word
            index = node_view(tree, element.indexed_node).index if element.indexed_node else ""
            index = index.partition("=")[0]  # one for gapping links phrases, and not traces
            if word == element.kind and word not in _MOVED and not (word == "*" and index):
                continue
            if element.antecedent is not None:
                self._linked[element.kind] += 1
                continue
            is_lone = [lone.pop(entry or 0, None) for entry in (element.leaf, element.indexed_node)]
            name = f"{word} with the index {index.lstrip('-')}" if index else word
            evidence = in_context(tree.words, element.position, element.position, word)
            message = f"the trace {name} has no antecedent"
            finding = Finding(SURE, "trace", message, evidence, *location_of(tree))
            if word != element.kind or is_lone != [None, None]:
                self._findings.append(finding)
            elif word == "*":
                likely = replace(finding, certainty=LIKELY, score=_SCORE_OF_CHAIN_WITHOUT_WORDS)
                self._unlinked.setdefault(word, []).append(likely)
            else:
                self._unlinked.setdefault(word, []).append(finding)
        for entry, number in lone.items():
            node = node_view(tree, entry)
            message = f"the index {number} of {node.label} is used only once"
            evidence = node_in_context(node)
            self._findings.append(Finding(SURE, "index", message, evidence, *location_of(tree)))

    def findings(self) -> Iterator[Finding]:
        """Yield the traces first. An index too many does less harm."""
        yield from (finding for finding in self._findings if finding.kind == "trace")
        for kind, unlinked in self._unlinked.items():
            if self._linked[kind] >= _USUAL_SHARE * (self._linked[kind] + len(unlinked)):
                yield from unlinked
        yield from (finding for finding in self._findings if finding.kind == "index")
