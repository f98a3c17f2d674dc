"""Insert, replace and move the words of a dependency tree, each time whole or not at all."""

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    HEAD,
    ID,
    Line,
    is_word,
    misc_value,
    new_line,
    set_misc_value,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_arguments import checked_order
from treeconv.trees.edit_lock import locked
from treeconv.trees.enhanced_arcs import Arc, arcs_in, deps_cell, reconnect
from treeconv.trees.revision import Revision, Token, checked_form, checked_label, word_of
from treeconv.trees.words import Word, word_view

UNSPECIFIED = "dep"  # the relation of a word of which nothing more is known
# These items of MISC are about a word's place in its sentence or its document.
_LINKS = ("Entity", "Bridge", "SplitAnte", "Cxn", "CxnElt", "CopyOf", "Discourse", "PDTB", "NewPar")


def _top_word(new: object) -> Word:
    if isinstance(new, str):
        new = DependencyTree.fromstring(new)
    if isinstance(new, DependencyTree):
        if len(roots := [word for word in new.nodes if word.head is None]) != 1:
            raise new._error(f"the sentence has {len(roots)} words without a head; give one word")
        return roots[0]
    if not isinstance(new, Word):
        raise UsageError(f"expected a form, a Word or a DependencyTree, not {type(new).__name__}")
    return new


def _copied_tokens(top: Word, revision: Revision, notes: Notes) -> tuple[list[Token], Line]:
    """Return the tokens of a word and all beneath it with new IDs, and that word's line."""
    source = Revision(top.tree)
    top_line, ids = source.line(top), {str(position + 1) for position in top.word_positions}
    tokens = []
    for token in source.tokens:
        words = [word for word in token.words if word[ID] in ids]
        tokens += [token] if words == token.words else [Token(word, [word]) for word in words]
    source.tokens, source.below = tokens, {}
    for word in source.nodes():
        word[DEPS] = deps_cell(arc for arc in arcs_in(word[DEPS]) if arc.head in ids)
        for name in _LINKS:
            if misc_value(word, name) is not None:
                set_misc_value(word, name, None)
                notes.count(f"{name} values left out of the copied words' MISC")
    source.rename_for(revision)
    return tokens, top_line


def _new_tokens(new: object, revision: Revision, notes: Notes) -> tuple[list[Token], Line]:
    if isinstance(new, str) and "\t" not in new and "\n" not in new:
        line = new_line(revision.new_id(), checked_form(new))
        return [Token(line, [line], is_tight_before=new in (",", ".", ")"))], line
    return _copied_tokens(_top_word(new), revision, notes)


def add_tokens(revision: Revision, place: int, tokens: list[Token], top: Line) -> None:
    """Add attached tokens. They get enhanced arcs if the sentence has any, and else none."""
    revision.tokens[place:place] = tokens
    words = [word for token in tokens for word in token.words]
    if not revision.has_enhanced_graph:
        for word in words:
            word[DEPS] = "_"
        return
    if top[DEPS] == "_":
        top[DEPS] = deps_cell([Arc(top[HEAD], top[DEPREL])])
    reconnect(revision.nodes(), {word[ID] for word in words})


def _place_beside(revision: Revision, word: Line, is_after: bool) -> int:
    place = revision.token_place(word)
    if revision.tokens[place].words[-is_after] is not word:
        raise revision.tree._error("nothing can be put inside a multiword token; split its word")
    return place + is_after


@locked
def insert(
    word: Word, new: object, is_after: bool, head: object, label: object, notes: Notes | None
) -> Word:
    revision, changes = Revision(word.tree), Notes()
    with noting(notes) as notes:
        place = _place_beside(revision, revision.line(word), is_after)
        tokens, top = _new_tokens(new, revision, changes)
        top[HEAD] = revision.line(word if head is None else head)[ID]
        if label is not None:
            top[DEPREL] = checked_label(label)
        elif top[DEPREL].lower() in ("_", "root"):
            top[DEPREL] = UNSPECIFIED
        add_tokens(revision, place, tokens, top)
        revision.commit(changes)
        notes.absorb(changes)
    return word_view(word.tree, int(top[ID]))


def hand_over_arcs(revision: Revision, old: Line, heir: Line, takes_its_place: bool) -> None:
    """Give a word the basic and enhanced dependents of another, and perhaps its heads too."""
    if takes_its_place:
        heir[HEAD], heir[DEPREL], heir[DEPS] = old[HEAD], old[DEPREL], old[DEPS]
    old[DEPS] = "_"
    for node in revision.nodes():
        if is_word(node) and node[HEAD] == old[ID]:
            node[HEAD] = heir[ID]
        arcs = arcs_in(node[DEPS])
        if node is heir:
            node[DEPS] = deps_cell(arc for arc in arcs if arc.head not in (old[ID], heir[ID]))
        elif any(arc.head == old[ID] for arc in arcs):
            node[DEPS] = deps_cell(
                Arc(heir[ID], arc.label) if arc.head == old[ID] else arc for arc in arcs
            )
    if revision.has_enhanced_graph:
        reconnect(revision.nodes(), {heir[ID]})


@locked
def replace(word: Word, new: object, notes: Notes | None) -> Word:
    revision, changes = Revision(word.tree), Notes()
    old, gone = revision.line(word), {str(position + 1) for position in word.word_positions}
    if any(len({each[ID] in gone for each in token.words}) > 1 for token in revision.tokens):
        raise word.tree._error("a part of a multiword token cannot be replaced; set its columns")
    with noting(notes) as notes:
        tokens, top = _new_tokens(new, revision, changes)
        top[HEAD], top[DEPREL], top[DEPS] = old[HEAD], old[DEPREL], old[DEPS]
        place = revision.token_place(old)
        tokens[0].is_tight_before = revision.tokens[place].is_tight_before
        add_tokens(revision, place + 1, tokens, top)
        hand_over_arcs(revision, old, top, True)
        ids = [each[ID] for token in tokens for each in token.words]
        revision.pieces = {each[ID]: ids for each in revision.tokens[place].words}
        revision.commit(changes, gone)
        notes.absorb(changes)
    return word_view(word.tree, int(top[ID]))


def _put_in_order(tree: DependencyTree, positions: list[int]) -> None:
    if positions == sorted(positions):
        return
    revision = Revision(tree)
    places = {str(position + 1): place for place, position in enumerate(positions)}
    for token in revision.tokens:
        first = places[token.words[0][ID]]
        if any(places[word[ID]] != first + i for i, word in enumerate(token.words)):
            raise tree._error("a multiword token would be torn apart; remove it first")
    revision.tokens.sort(key=lambda token: places[token.words[0][ID]])
    with noting(None) as notes:
        revision.commit(notes)


@locked
def reorder(tree: DependencyTree, order: object) -> None:
    _put_in_order(tree, checked_order(order, tree.nodes, "words"))


@locked
def move_beside(word: Word, other: object, is_after: bool) -> None:
    moved, anchor = word.word_positions, word_of(word.tree, other).number - 1
    if anchor in moved:
        raise word.tree._error("a word moves with all beneath it, and so not among those words")
    order = sorted({*range(len(word.tree))}.difference(moved))
    place = order.index(anchor) + is_after
    _put_in_order(word.tree, order[:place] + moved + order[place:])
