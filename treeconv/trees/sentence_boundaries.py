"""Split a dependency tree into two sentences, and join two into one."""

import re

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import mentions, spacing
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    HEAD,
    ID,
    is_empty_node,
    is_word,
    set_misc_value,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_arguments import COMMENTS_REMOVED, second_id, split_position
from treeconv.trees.edit_lock import locked
from treeconv.trees.enhanced_arcs import Arc, arcs_in, deps_cell, reachable, reconnect
from treeconv.trees.revision import Revision, checked_label
from treeconv.trees.word_removal import mend_enhanced_graph

_ID_OR_TEXT = re.compile(r"# *(?:sent_id|text) *=")
_NEW_DOCUMENT, _NEW_PARAGRAPH = re.compile(r"# *newdoc\b"), re.compile(r"# *newpar\b")


def _part(tree: DependencyTree, position: int, is_second: bool, notes: Notes) -> DependencyTree:
    """Return the words before a position as a new sentence, or those from it on."""
    part = tree.copy()
    revision = Revision(part)
    first_word, nodes = revision.by_id[str(position + 1)], revision.old_nodes
    place, cut = revision.token_place(first_word), nodes.index(first_word)
    if revision.tokens[place].words[0] is not first_word:
        raise tree._error("a sentence cannot be split inside a multiword token")
    if entity := mentions.entity_across(nodes, cut):
        raise tree._error(f"a mention of {entity} would be torn apart: change its brackets in MISC")
    own, others = (nodes[cut:], nodes[:cut]) if is_second else (nodes[:cut], nodes[cut:])
    connected, other_ids = reachable(nodes), {node[ID] for node in others}
    _attach_tops(revision, [node[ID] for node in own if is_word(node)], other_ids, notes)
    stranded = mend_enhanced_graph(nodes, other_ids, connected, notes)
    revision.old_nodes = own
    if is_second:
        del revision.tokens[:place]
        revision.below["0"] = [
            line for line in revision.below.get("0", ()) if _ID_OR_TEXT.match(line[0])
        ]
    else:
        del revision.tokens[place:]
        revision.last_line = [*revision.tokens[-1].line]
    revision.commit(notes, stranded)
    return part


def _attach_tops(revision: Revision, ids: list[str], other_ids: set[str], notes: Notes) -> None:
    """Give a part of a sentence a root, and attach to it the words whose heads are elsewhere."""
    words, old_root = revision.tree.nodes, revision.tree.root
    tops = [
        id for id in ids if revision.by_id[id][HEAD] in other_ids or revision.by_id[id][HEAD] == "0"
    ]
    if not tops:
        return

    def prominence(id: str) -> tuple[bool, bool, int]:
        word = words[int(id) - 1]
        return word == old_root, word.upos != "PUNCT", len(word.word_positions)

    root = revision.by_id[max(tops, key=prominence)]
    for line in (revision.by_id[id] for id in tops):
        if line[HEAD] == "0":
            continue
        line[HEAD] = "0" if line is root else root[ID]
        if line is root:
            line[DEPREL] = old_root.label if old_root and old_root.label else "root"
        else:
            notes.count("words attached to a root, as their heads are in the other sentence")


@locked
def split(
    tree: DependencyTree, before: object, notes: Notes | None
) -> tuple[DependencyTree, DependencyTree]:
    position = split_position(tree, before)
    with noting(notes) as notes:
        first, second = (_part(tree, position, is_second, notes) for is_second in (False, True))
    first._meta = {key: value for key, value in tree._meta.items() if key != "after"}
    second._meta = {key: value for key, value in tree._meta.items() if key != "before"}
    second.id = second_id(tree)
    return first, second


@locked
def join(tree: DependencyTree, other: object, label: object, notes: Notes | None) -> DependencyTree:
    if not isinstance(other, DependencyTree):
        raise UsageError(f"expected a DependencyTree, not {type(other).__name__}")
    if any(map(_NEW_DOCUMENT.match, other.comments)):
        raise other._error("it begins a document; to join it, first remove its `# newdoc`")
    joined, relation = tree.copy(), checked_label(label)
    revision, second = Revision(joined), Revision(other)
    second.rename_for(revision)
    root = str(tree.root.number) if tree.root else "0"
    for node in second.old_nodes if tree.root else ():
        if node[HEAD] == "0":
            node[HEAD], node[DEPREL] = root, relation
        arcs = arcs_in(node[DEPS])
        node[DEPS] = deps_cell(Arc(root, relation) if arc.head == "0" else arc for arc in arcs)
    last = revision.tokens[-1]
    if not spacing.is_marked_tight(last.line):
        last.following = second.tokens[0]
    else:
        revision.set_gap(last, "", second.tokens[0])
    if any(map(_NEW_PARAGRAPH.match, other.comments)):
        set_misc_value(second.tokens[0].line, "NewPar", "Yes")
    first_empty_nodes = filter(is_empty_node, second.below.pop("0", ()))
    revision.below.setdefault(last.words[-1][ID], []).extend(first_empty_nodes)
    revision.below |= second.below
    revision.tokens += second.tokens
    revision.old_nodes += second.old_nodes
    revision.last_line = second.last_line
    if revision.has_enhanced_graph != second.has_enhanced_graph:
        reconnect(revision.old_nodes, {node[ID] for node in revision.old_nodes})
    with noting(notes) as notes:
        revision.commit(notes)
        lost = [line for line in other.comments if not _ID_OR_TEXT.match(line)]
        notes.count(COMMENTS_REMOVED, len(lost))
    if "after" in other._meta:
        joined._meta = joined._meta | {"after": other._meta["after"]}
    joined._set_offsets(tree.offsets + other.offsets if tree.offsets and other.offsets else None)
    return joined
