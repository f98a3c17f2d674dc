"""Remove words from a dependency tree, and mend all that names them or depends on them.

The work is done on a copy of the sentence's lines, so that a refusal changes nothing.
"""

from treeconv.notes import Notes
from treeconv.trees import enhanced_arcs, mentions, spacing
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    FORM,
    HEAD,
    ID,
    Line,
    is_empty_node,
    is_multiword_token,
    is_word,
    lines_of,
    set_misc_value,
    tokens_among,
    word_range,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.enhanced_arcs import Arc, arcs_in, deps_cell
from treeconv.trees.renumbering import check_renumberable, renumber, write_back


def _hand_over_dependents(tree: DependencyTree, nodes: list[Line], spliced: Line) -> None:
    """Attach a word's dependents to its head. A root can only hand its place to one of them."""
    dependents = [node for node in nodes if is_word(node) and node[HEAD] == spliced[ID]]
    is_root = spliced[HEAD] == "0"
    if is_root and len(dependents) > 1 and tree.heads.count(0) == 1:
        raise tree._error(
            f"splicing out the root would leave {len(dependents)} roots: first attach its other "
            "dependents to the one that is to take its place"
        )
    for word in dependents:
        word[HEAD] = spliced[HEAD]
        word[DEPREL] = spliced[DEPREL] if is_root else word[DEPREL]
    root_label = spliced[DEPREL] if tree._traits.has_empty_heads else "root"
    for node in nodes:
        if is_empty_node(node):  # it has no basic arc to fall back on
            heir = dependents[0][ID] if is_root and dependents else spliced[HEAD]
        elif any(node is word for word in dependents):
            heir = spliced[HEAD]
        else:
            continue
        arcs = arcs_in(node[DEPS])
        if any(arc.head == spliced[ID] for arc in arcs) and heir != "_":
            node[DEPS] = deps_cell(
                Arc(heir, root_label if heir == "0" else arc.label)
                if arc.head == spliced[ID]
                else arc
                for arc in arcs
            )


def mend_enhanced_graph(
    nodes: list[Line], gone: set[str], connected: set[str], notes: Notes
) -> set[str]:
    """Keep connected what was. Returns the IDs of the empty nodes that hung from `gone` alone."""

    def drop_arcs(heads: set[str]) -> None:
        for node in remaining:
            arcs = arcs_in(node[DEPS])
            if len(kept := [arc for arc in arcs if arc.head not in heads]) < len(arcs):
                node[DEPS] = deps_cell(kept)
                notes.count("arcs in DEPS removed with their heads", len(arcs) - len(kept))

    remaining = [node for node in nodes if node[ID] not in gone]
    drop_arcs(gone)
    reconnected = enhanced_arcs.reconnect(remaining, connected)
    notes.count("basic arcs added to DEPS, to keep the graph connected", len(reconnected))
    cut_off = connected - enhanced_arcs.reachable(remaining)
    stranded = {node[ID] for node in remaining if is_empty_node(node) and node[ID] in cut_off}
    remaining = [node for node in remaining if node[ID] not in stranded]
    drop_arcs(stranded)
    notes.count("empty nodes removed with their heads", len(stranded))
    return stranded


def _dissolve_tokens(
    lines: list[Line], gone: set[str], gaps: dict[str, str], notes: Notes
) -> list[Line]:
    """Return the lines without the multiword tokens that lose a word. `gaps` is by token's ID."""
    words = {line[ID]: line for line in lines if is_word(line)}
    kept = []
    for line in lines:
        ids = [str(n) for n in word_range(line)[: len(words)]] if is_multiword_token(line) else []
        if gone.isdisjoint(ids):
            kept.append(line)
            continue
        notes.count("multiword tokens removed with a word of theirs")
        if ids[-1] in words:
            gaps[ids[-1]] = gaps.get(line[ID], " ")
            spacing.take_over_space(words[ids[-1]], line)
        staying = [id for id in ids if id in words and id not in gone]
        for id in ids[:-1]:  # the words that stay stand where their token stood
            gaps[id] = " " if id in staying[:-1] else ""
            if id in words:
                set_misc_value(words[id], "SpaceAfter", None if gaps[id] else "No")
    return kept


def _close_gaps(tokens: list[Line], gone: set[str], gaps: dict[str, str]) -> None:
    """Two tokens that become neighbours get a space if there was any between them."""
    is_mostly_spaced = 2 * sum(map(bool, gaps.values())) >= len(tokens)
    left: Line | None = None
    between: list[Line] = []
    for token in tokens:
        if token[ID] in gone:
            between.append(token)
            continue
        if left is not None and between and not gaps.get(left[ID], " "):
            spaced = next((other for other in between if gaps.get(other[ID])), None)
            if spaced or spacing.would_fuse(left[FORM], token[FORM], is_mostly_spaced):
                gaps[left[ID]] = gaps[spaced[ID]] if spaced else " "
                spacing.take_over_space(left, spaced)
        left, between = token, []
    if left is not None and between:  # it now ends the sentence
        spacing.take_over_space(left, between[-1])


def remove(tree: DependencyTree, numbers: set[int], notes: Notes) -> None:
    """Remove a whole subtree, or one word whose dependents then go to its head."""
    if len(numbers) == len(tree):
        raise tree._error("nothing would be left of the sentence; leave it out instead")
    check_renumberable(tree)
    lines, gone, changes = lines_of(tree), {*map(str, numbers)}, Notes()
    nodes = [line for line in lines if is_word(line) or is_empty_node(line)]
    tokens = tokens_among(lines)
    text_gaps, is_marked_tight = spacing.spacing_of(tree._lines(0), tokens)
    gaps = {
        token[ID]: text_gaps[i] if text_gaps else "" if is_marked_tight[i] else " "
        for i, token in enumerate(tokens)
    }
    connected = enhanced_arcs.reachable(nodes)
    if len(numbers) == 1:
        _hand_over_dependents(tree, nodes, next(node for node in nodes if node[ID] in gone))
    gone |= mend_enhanced_graph(nodes, gone, connected, changes)
    try:
        mentions.follow_removal(nodes, gone, tree._meta.get("global.Entity", ""), changes)
    except mentions.MentionError as error:
        raise tree._error(f"{error}: change its brackets in MISC first") from None
    lines = _dissolve_tokens(lines, gone, gaps, changes)
    _close_gaps(tokens_among(lines), gone, gaps)
    lines = [line for line in lines if len(line) == 1 or line[ID] not in gone]
    tokens = tokens_among(lines)
    new_gaps = [gaps.get(token[ID], " ") for token in tokens]
    renumber(lines)
    write_back(tree, lines, [n for n in range(1, len(tree) + 1) if n not in numbers])
    if text_gaps:
        tree._set_lines(0, spacing.with_text(tree._lines(0), tokens, new_gaps))
    elif spacing.TEXT_COMMENT.search(tree._lines(0)):
        changes.count(spacing.TEXT_LEFT)
    notes.absorb(changes)
