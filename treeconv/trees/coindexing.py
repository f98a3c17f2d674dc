"""Keep the indices of traces and antecedents true through edits.

The nodes that share a number form a chain. When an edit breaks a chain, its remaining nodes lose
the number. The tree remembers that, and gives it back if a later edit uses the number again, as
when an index is moved from one phrase to another in two steps.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from treeconv.notes import Notes
from treeconv.trees import editing
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

_INDICES = re.compile(r"(?<=.)(?:[-=][0-9]+)+\Z")
_INDEX = re.compile(r"[-=][0-9]+")
_TRACE_INDEX = re.compile(r"(?<=.)-[0-9]+\Z")


class Index(NamedTuple):
    """One node's use of a number: `-1`, or `=1` for gapping, at the end of a stored value."""

    node: Node
    field: Literal["index", "category", "word"]
    text: str
    is_on_word: bool = False  # on the tag of an overt word

    @property
    def number(self) -> str:
        return self.text[1:]


class DroppedIndex(NamedTuple):
    """An index that was removed from a node when its chain broke."""

    number: str
    field: str
    value: str  # the field's, with the index


class Chain(NamedTuple):
    """The nodes that share an index."""

    indices: list[Index]
    overt: set[Node]  # those of its nodes that have words


def indices_of(node: Node) -> list[Index]:
    if node.kind == "phrase":
        return [Index(node, "index", text) for text in _INDEX.findall(node.index)]
    if node._is_metadata:
        return []
    on_tag = _INDICES.search(node._stored("category"))
    texts = _INDEX.findall(on_tag[0] if on_tag else "")
    found = [Index(node, "category", text, node.kind == "word") for text in texts]
    on_trace = _TRACE_INDEX.search(node.word) if node.kind == "empty" else None
    return [*found, Index(node, "word", on_trace[0])] if on_trace else found


def chains_in(tree: Tree) -> dict[str, Chain]:
    """Return the chain of each number."""
    chains: dict[str, Chain] = {}
    for node in editing.indexed_nodes(tree):
        for index in indices_of(node):
            chain = chains.setdefault(index.number, Chain([], set()))
            chain.indices.append(index)
            if node.words:
                chain.overt.add(node)
    return chains


def _is_linked(indices: list[Index]) -> bool:
    """Return whether these indices link nodes. Tags that merely end in one number do not."""
    return (
        len(indices) > 1
        and any(index.field != "word" for index in indices)
        and not all(index.is_on_word for index in indices)
    )


def _has_lost_antecedent(before: Chain, after: Chain) -> bool:
    if all(index.field == "word" for index in after.indices):
        return True
    remaining = {index.node for index in after.indices}
    return bool(before.overt) and not (after.overt or before.overt & remaining)


def _store(node: Node, field: str, value: str) -> None:
    editing.store(node, {field: value}, node._extra, node.kind)


def _replace(index: Index, text: str) -> None:
    value = index.node._stored(index.field)
    pattern = rf"{re.escape(index.text)}(?=(?:[-=][0-9]+)*\Z)"
    _store(index.node, index.field, re.sub(pattern, text, value, count=1))


def _drop(tree: Tree, chain: Chain, notes: Notes) -> None:
    dropped = tree._dropped_indices = tree._dropped_indices or {}
    for index in chain.indices:
        value = index.node._stored(index.field)
        dropped.setdefault(index.node, []).append(DroppedIndex(index.number, index.field, value))
        _replace(index, "")
    notes.count("indices removed, as their antecedent or their last trace is gone", len(chain[0]))


def follow_removal(tree: Tree, before: dict[str, Chain], notes: Notes) -> None:
    """Take the numbers off the chains that a removal of nodes has broken."""
    for number, chain in chains_in(tree).items() if before else ():
        old = before.get(number)
        if old is None or len(chain.indices) == len(old.indices) or not _is_linked(old.indices):
            continue
        if len(chain.indices) == 1 or _has_lost_antecedent(old, chain):
            _drop(tree, chain, notes)


def follow_assignment(node: Node, old_indices: list[Index], notes: Notes) -> None:
    """Let the traces follow an antecedent whose index was changed, or was taken away."""
    tree = node.tree
    old, new = ({index.number for index in each} for each in (old_indices, indices_of(node)))
    forget_dropped(node)
    _restore_dropped(tree, new - old)
    lost = [index for index in old_indices if index.number not in new and index.field != "word"]
    chains = chains_in(tree) if lost else {}
    for index in lost:
        chain = chains.get(index.number)
        if chain is None or not _is_linked([index, *chain.indices]):
            continue
        was = Chain([index, *chain.indices], chain.overt | ({node} if node.words else set()))
        if not _has_lost_antecedent(was, chain):
            continue
        gained = [*new - old]
        if len(lost) == len(gained) == len(chains[gained[0]].indices if gained else ()) == 1:
            for trace in chain.indices:
                _replace(trace, trace.text[0] + gained[0])
            notes.count("indices renumbered with their antecedent's", len(chain.indices))
        else:
            _drop(tree, chain, notes)


def _free_number(chains: Iterable[str]) -> str:
    return str(max((int(number) for number in chains if len(number) < 10), default=0) + 1)


def follow_insertion(
    copies: list[Node], source_chains: dict[str, Chain] | None, is_same_tree: bool, notes: Notes
) -> None:
    """Keep the indices of inserted nodes from linking to what they did not link to.

    A chain that lies wholly within the new nodes gets a free number if its own is taken. Any other
    index stays if the user has typed it, in which case there are no `source_chains`, or if it makes
    the copy of a trace one more trace of the same antecedent.
    """
    if not copies:
        return
    tree, new = copies[0].tree, {*copies}
    chains = chains_in(tree)
    taken, joined = {*chains}, set()
    for number, chain in chains.items():
        inside = Chain([index for index in chain.indices if index.node in new], chain.overt & new)
        source = (source_chains or {}).get(number, inside)
        is_whole = _is_linked(inside.indices) and bool(inside.overt or not source.overt)
        is_shared = len(inside.indices) < len(chain.indices)
        if not inside.indices:
            continue
        if is_whole and is_shared:
            taken.add(free := _free_number(taken))
            for index in inside.indices:
                _replace(index, index.text[0] + free)
            notes.count("indices renumbered, as theirs was taken", len(inside.indices))
        elif source_chains is None:
            joined.add(number)
        elif is_whole or (is_same_tree and not inside.overt):
            continue
        elif _is_linked(source.indices) or (is_shared and _is_linked(chain.indices)):
            for index in inside.indices:
                _replace(index, "")
            what = "indices removed from copies, which do not have the rest of their chain"
            notes.count(what, len(inside.indices))
    _restore_dropped(tree, joined)


def _coindex_of(node: Node) -> Index | None:
    return next((index for index in indices_of(node)[::-1] if index.text[0] == "-"), None)


def link(nodes: list[Node], notes: Notes) -> int:
    """Give nodes the index of the first, or a new one if it has none. Return its number."""
    tree = nodes[0].tree
    before, first = chains_in(tree), _coindex_of(nodes[0])
    number = first.number if first else _free_number(before)
    for node in nodes:
        forget_dropped(node)
        if index := _coindex_of(node):
            _replace(index, f"-{number}")
            continue
        field = {"phrase": "index", "word": "category", "empty": "word"}[node.kind]
        value = node._stored(field)
        _store(node, field, f"-{number}{value}" if field == "index" else f"{value}-{number}")
    follow_removal(tree, {key: chain for key, chain in before.items() if key != number}, notes)
    return int(number)


def _restore_dropped(tree: Tree, numbers: set[str]) -> None:
    """Restore the indices with these numbers, which an earlier edit has removed."""
    for node, dropped in [*(tree._dropped_indices or {}).items()]:
        if dropped and dropped[-1].number in numbers and not node.is_removed:
            _store(node, *dropped.pop()[1:])


def forget_dropped(node: Node) -> None:
    """Forget a node's removed indices, since the user has given it a new label or word."""
    if node.tree._dropped_indices:
        node.tree._dropped_indices.pop(node, None)
