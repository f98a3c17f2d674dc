"""Split and join the words of a dependency tree, and group them into multiword tokens."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import spacing
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    FORM,
    HEAD,
    ID,
    UPOS,
    XPOS,
    Line,
    is_multiword_token,
    lines_of,
    new_line,
    word_range,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_arguments import checked_forms, piece_offsets
from treeconv.trees.edit_lock import locked
from treeconv.trees.enhanced_arcs import Arc, deps_cell
from treeconv.trees.revision import Revision, Token, checked_form, checked_label, word_of
from treeconv.trees.token_ranges import set_offsets
from treeconv.trees.word_insertion import hand_over_arcs
from treeconv.trees.words import Word, word_view


def multiword_tokens(tree: DependencyTree) -> list[tuple[str, list[Word]]]:
    words = tree.nodes
    return [
        (line[FORM], words[word_range(line).start - 1 : word_range(line).stop - 1])
        for line in lines_of(tree)
        if is_multiword_token(line)
    ]


def _commit(revision: Revision) -> None:
    with noting(None) as notes:
        revision.commit(notes)


def _group(revision: Revision, place: int, size: int, form: str, words: list[Line]) -> None:
    """Put one multiword token in the place of `size` tokens."""
    token, line = revision.tokens[place], new_line("", form)
    last = revision.tokens[place + size - 1]
    spacing.take_over_space(line, last.line)
    token.line, token.words, token.gap, token.following = line, words, last.gap, last.following
    del revision.tokens[place + 1 : place + size]
    for word in words:
        spacing.take_over_space(word, None)


def _ungroup(revision: Revision, place: int, text: str, words: list[Line]) -> None:
    """Make these words tokens in the place of one, spaced as its text has them."""
    first, others = revision.tokens[place], [Token(word, [word]) for word in words[1:]]
    others[-1].take_over_end(first)
    first.line, first.words = words[0], words[:1]
    gaps = spacing.gaps_between(text, [word[FORM] for word in words])
    for (left, right), gap in zip(pairwise([first, *others]), gaps, strict=False):
        revision.set_gap(left, gap, right)
    revision.tokens[place + 1 : place + 1] = others


@locked
def add_multiword_token(tree: DependencyTree, form: object, words: object) -> None:
    if isinstance(words, str) or not isinstance(words, Iterable):
        raise UsageError(f"give the words as a list, not as {type(words).__name__}")
    revision = Revision(tree)
    lines = [revision.line(word) for word in words]
    place = revision.token_place(lines[0]) if lines else 0
    if len(lines) < 2 or lines != [token.line for token in revision.tokens[place:][: len(lines)]]:
        raise tree._error("a multiword token needs two or more neighbours that are in no other")
    _group(revision, place, len(lines), checked_form(form), lines)
    _commit(revision)


@locked
def remove_multiword_token(tree: DependencyTree, word: object) -> None:
    revision = Revision(tree)
    place = revision.token_place(revision.line(word))
    if len((token := revision.tokens[place]).words) == 1:
        raise tree._error(f"the word {token.line[FORM]!r} is in no multiword token")
    _ungroup(revision, place, token.line[FORM], token.words)
    _commit(revision)


@locked
def split(word: Word, given: Sequence[object], label: object, as_token: bool) -> list[Word]:
    tree, forms = word.tree, [checked_form(form) for form in checked_forms(given)]
    revision, offsets, position = Revision(tree), tree.offsets, word.number - 1
    first, relation = revision.line(word), checked_label(label)
    old_form, first[FORM] = first[FORM], forms[0]
    others = [new_line(revision.new_id(), form) for form in forms[1:]]
    for piece in others:
        piece[UPOS], piece[XPOS], piece[HEAD], piece[DEPREL] = (
            *first[UPOS : XPOS + 1],
            first[ID],
            relation,
        )
        piece[DEPS] = deps_cell([Arc(first[ID], relation)] if first[DEPS] != "_" else [])
    revision.pieces[first[ID]] = [piece[ID] for piece in others]
    revision.below[others[-1][ID]] = revision.below.pop(first[ID], [])
    place = revision.token_place(first)
    if len(token_words := revision.tokens[place].words) > 1:
        behind = token_words.index(first) + 1
        token_words[behind:behind] = others
    elif as_token:
        _group(revision, place, 1, old_form, [first, *others])
    else:
        _ungroup(revision, place, old_form, [first, *others])
    _commit(revision)
    if offsets:
        is_token = as_token or len(token_words) > 1
        spans = piece_offsets("" if is_token else old_form, offsets[position], forms)
        set_offsets(tree, offsets[:position] + spans + offsets[position + 1 :])
    return [word_view(tree, position + 1 + i) for i in range(len(forms))]


@locked
def join(word: Word, given: object, form: object, notes: Notes | None) -> None:
    tree, position = word.tree, word.number - 1
    if (following := word_of(tree, given)).number != word.number + 1:
        raise tree._error(f"{following.form!r} is not the word after {word.form!r}")
    revision, offsets = Revision(tree), tree.offsets
    left, right = revision.line(word), revision.line(following)
    token, next_token = (revision.tokens[revision.token_place(line)] for line in (left, right))
    if token is next_token:
        as_in_text = token.line[FORM] if len(token.words) == 2 else left[FORM] + right[FORM]
    elif len(token.words) > 1 or len(next_token.words) > 1:
        raise tree._error("the words are in different tokens; remove the multiword token first")
    else:
        as_in_text = left[FORM] + " " * bool(token.gap) + right[FORM]
        token.take_over_end(next_token)
    left[FORM] = as_in_text if form is None else checked_form(form)
    hand_over_arcs(revision, right, left, following in word.ancestors)
    with noting(notes) as notes:
        revision.commit(notes, [right[ID]])
    if offsets:
        offsets[position : position + 2] = [(offsets[position][0], offsets[position + 1][1])]
        set_offsets(tree, offsets)
