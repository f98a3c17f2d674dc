"""A working copy of a dependency tree, for the edits that add words or change their order.

An edit changes the copy's tokens and lines. `Revision.commit` then renumbers them, mends all that
depends on them, and only at its very end changes the tree, so that a refusal changes nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, pairwise

from treeconv.errors import UsageError
from treeconv.notes import Notes
from treeconv.trees import mentions, spacing
from treeconv.trees.conllu_lines import (
    DEPS,
    FORM,
    ID,
    Line,
    is_empty_node,
    is_multiword_token,
    is_word,
    lines_of,
    tokens_among,
    word_range,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.enhanced_arcs import reachable
from treeconv.trees.escapes import checked_text, spelled
from treeconv.trees.renumbering import check_renumberable, renumber, replace_ids, write_back
from treeconv.trees.word_removal import mend_enhanced_graph
from treeconv.trees.words import Word


@dataclass(eq=False)
class Token:
    """A word or a multiword token, with the spacing that it has had so far."""

    line: Line  # that of its only word, or its own
    words: list[Line]
    gap: str = " "  # between it and `following`
    following: "Token | None" = None
    is_tight_before: bool = False

    def take_over_end(self, other: "Token") -> None:
        """Take the place of another token towards the one that follows it."""
        self.gap, self.following = other.gap, other.following
        spacing.take_over_space(self.line, other.line)


def checked_form(form: object) -> str:
    if not (text := checked_text(form, "form")):
        raise UsageError("the form cannot be empty")
    return spelled(text, True)


def checked_label(label: object) -> str:
    text = checked_text(label, "label")
    if text.split() != [text] or "|" in text:
        raise UsageError(f"a label is one word without |, not {text!r}")
    return text


def word_of(tree: DependencyTree, word: object) -> Word:
    if not isinstance(word, Word):
        raise UsageError(f"expected a Word, not {type(word).__name__}")
    if word.tree is not tree:
        raise tree._error("the word belongs to another sentence")
    return word


class Revision:
    """The tokens and lines of one sentence. Until `commit`, an ID is only a line's unique name."""

    def __init__(self, tree: DependencyTree) -> None:
        check_renumberable(tree)
        if not len(tree):
            raise tree._error("the sentence has no words")
        self.tree, lines = tree, lines_of(tree)
        self.old_nodes = [line for line in lines if is_word(line) or is_empty_node(line)]
        self.by_id = {node[ID]: node for node in self.old_nodes}
        self.has_enhanced_graph = any(node[DEPS] != "_" for node in self.old_nodes)
        self.pieces: dict[str, list[str]] = {}  # see mentions.follow_rearrangement
        # By a word's ID, the empty nodes and comments below it. Those above all words are at "0".
        self.below: dict[str, list[Line]] = {}
        previous = "0"
        for line in lines:
            if is_word(line):
                previous = line[ID]
            elif not is_multiword_token(line):
                self.below.setdefault(previous, []).append(line)
        self._free_numbers = count(len(tree) + 1)
        self._read_tokens(lines)

    def _read_tokens(self, lines: list[Line]) -> None:
        token_lines = tokens_among(lines)
        multiword = [line for line in lines if is_multiword_token(line)]
        if multiword != [line for line in token_lines if is_multiword_token(line)] or not all(
            len(ids := word_range(line)) > 1 and ids[-1] <= len(self.tree) for line in multiword
        ):
            raise self.tree._error("its multiword tokens do not fit its words; correct them first")
        text_gaps, is_marked_tight = spacing.spacing_of(self.tree._lines(0), token_lines)
        self.follows_text = text_gaps is not None
        self.tokens = [
            Token(line, [self.by_id[str(number)] for number in word_range(line)])
            for line in token_lines
        ]
        for i, (token, following) in enumerate(pairwise(self.tokens)):
            token.gap = text_gaps[i] if text_gaps else "" if is_marked_tight[i] else " "
            token.following, following.is_tight_before = following, not token.gap
        self.last_line = [*token_lines[-1]]  # for the space at the end
        spaced = sum(bool(token.gap) for token in self.tokens)
        self._is_mostly_spaced = 2 * spaced >= len(self.tokens)

    def new_id(self) -> str:
        return str(next(self._free_numbers))

    def line(self, word: object) -> Line:
        return self.by_id[str(word_of(self.tree, word).number)]

    def token_place(self, word: Line) -> int:
        """Return the position in `tokens` of the token that has a word."""
        return next(i for i, token in enumerate(self.tokens) if word in token.words)

    def lines(self) -> list[Line]:
        lines = [*self.below.get("0", ())]
        for token in self.tokens:
            if len(token.words) > 1:
                token.line[ID] = f"{token.words[0][ID]}-{token.words[-1][ID]}"
                lines.append(token.line)
            for word in token.words:
                lines += [word, *self.below.get(word[ID], ())]
        return lines

    def nodes(self) -> list[Line]:
        """Return the words and empty nodes in their present order."""
        return [line for line in self.lines() if is_word(line) or is_empty_node(line)]

    def rename_for(self, other: "Revision") -> None:
        """Give the nodes IDs that are free in another revision, which is to take them over."""
        ids = {"0": "0"} | {
            node[ID]: other.new_id() + ("" if is_word(node) else ".1") for node in self.nodes()
        }
        replace_ids(self.lines(), ids)
        self.below = {ids[id]: lines for id, lines in self.below.items() if id in ids}

    def commit(self, notes: Notes, removed: Iterable[str] = ()) -> None:
        """Change the tree. The nodes whose IDs are in `removed` must have no dependents left."""
        tree, gone, nodes, changes = self.tree, {*removed}, self.nodes(), Notes()
        declaration = tree._meta.get("global.Entity", "")
        try:
            mentions.follow_rearrangement(self.old_nodes, nodes, self.pieces, declaration)
            if gone:
                gone |= mend_enhanced_graph(nodes, gone, reachable(nodes), changes)
                mentions.follow_removal(nodes, gone, declaration, changes)
        except mentions.MentionError as error:
            raise tree._error(f"{error}: change its brackets in MISC first") from None
        self._drop(gone)
        self._respace()
        lines = self.lines()
        numbers = [int(line[ID]) for line in lines if is_word(line)]
        renumber(lines)
        write_back(tree, lines, [number if number <= len(tree) else 0 for number in numbers])
        if self.follows_text:
            token_lines, gaps = zip(
                *((token.line, token.gap) for token in self.tokens), strict=True
            )
            tree._set_lines(0, spacing.with_text(tree._lines(0), [*token_lines], [*gaps]))
        elif spacing.TEXT_COMMENT.search(tree._lines(0)):
            changes.count(spacing.TEXT_LEFT)
        notes.absorb(changes)

    def _drop(self, gone: set[str]) -> None:
        previous = "0"
        for token in self.tokens:
            for word in token.words:
                previous = previous if word[ID] in gone else word[ID]
                if word[ID] in gone and word[ID] in self.below:
                    self.below.setdefault(previous, []).extend(self.below.pop(word[ID]))
            token.words = [word for word in token.words if word[ID] not in gone]
            if len(token.words) == 1 and token.line is not token.words[0]:
                spacing.take_over_space(token.words[0], token.line)
                token.line = token.words[0]
        self.tokens = [token for token in self.tokens if token.words]
        for lines in self.below.values():
            lines[:] = [line for line in lines if len(line) == 1 or line[ID] not in gone]

    def _respace(self) -> None:
        """Space the tokens that have become neighbours. Punctuation stays close to its word."""
        for left, right in pairwise(self.tokens):
            if left.following is right:
                continue
            forms = left.line[FORM], right.line[FORM]
            opens = not (left.gap or left.is_tight_before or forms[0][-1:].isalnum())
            closes = right.is_tight_before and not forms[1][:1].isalnum()
            is_tight = opens or closes
            is_tight |= not (self._is_mostly_spaced or spacing.would_fuse(*forms, False))
            self.set_gap(left, "" if is_tight else " ", right)
        spacing.take_over_space(self.tokens[-1].line, self.last_line)

    def set_gap(self, left: Token, gap: str, right: Token) -> None:
        left.gap, left.following = gap, right
        if not self.tree._traits.has_projective_columns:  # such a format has no MISC
            spacing.mark_gap(left.line, gap)
