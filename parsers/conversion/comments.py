"""Carry a sentence's id and comments over to its converted tree, which may be of the other kind."""

import os
import re

from treeconv.formats.common.losses import LAYOUT_KEYS
from treeconv.formats.registry import traits_of
from treeconv.names import WHOLE_BOS
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.editing import id_leaf
from treeconv.trees.empties import empty_elements
from treeconv.trees.escapes import spelled
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_WITH_COMMENTS = ("before", "bos", "comment", "inside", "eos", "after")  # fields, in file order
_DESCRIBE_THE_TREE = frozenset({*LAYOUT_KEYS} - {"number", "sentence"})
_COMMENT = re.compile(r"(?:^[ \t]*#+|%%|<!--)(.*?)(?:-->|$)", re.MULTILINE)
_DERIVED = re.compile(r"(?:sent_id|text|global\.columns) ?=")  # comments that need not be kept


def _comments_of(sentence: Sentence, notes: Notes) -> list[str]:
    """Return the text of a sentence's comments, and count whatever else surrounds it."""
    if isinstance(sentence, DependencyTree):
        return [line.lstrip("#").strip() for line in sentence.comments]
    comments = []
    for key, value in sentence._meta.items():
        if key in _WITH_COMMENTS:
            comments += [(_WITH_COMMENTS.index(key), text) for text in _COMMENT.findall(value)]
            value = _COMMENT.sub("", value).strip().removeprefix(WHOLE_BOS)
        if value and key not in LAYOUT_KEYS and "xmlns" not in key:
            notes.count("sentences' further attributes, and markup between them, not carried over")
    return [text.strip() for _, text in sorted(comments, key=lambda c: c[0]) if text.strip()]


def _count_metadata(source: Tree, kept: int, notes: Notes) -> None:
    if id_leaf(source) is not None:
        others = len(source.leaves) - len(source) - len(empty_elements(source)) - kept
        notes.count("CODE and other metadata nodes not carried over", max(others, 0))


def add_header(
    words: DependencyTree, source: Tree, text: str, number: int, opens_document: bool, notes: Notes
) -> None:
    """Give the words of a phrase-structure tree the comments of CoNLL-U, in place.

    `number` serves as the id of a tree that has none.
    """
    comments = _comments_of(source, notes) if source._meta else []
    _count_metadata(source, 1, notes)
    named = {comment.partition("=")[0].strip() for comment in comments}
    words._id = source.id or str(number)
    lines = [comment for comment in comments if not re.match(r"text ?=", comment)]
    if opens_document and source.file and not named & {"newdoc", "newdoc id"}:
        name = os.path.basename(source.file).partition(".")[0]
        lines.insert(0, f"newdoc id = {spelled(name)}")
    if "sent_id" not in named:
        lines.append(f"sent_id = {spelled(words._id)}")
    lines.append(f"text = {text}")
    words._set_lines(0, "".join(f"# {line}\n" for line in lines) + words._lines(0))


def carry_into_tree(tree: Tree, source: Sentence, format: str, notes: Notes) -> None:
    """Give a converted tree what surrounds its source, in place. It is to be written as `format`."""
    traits = traits_of(format)
    if isinstance(source, Tree):
        _count_metadata(source, 1, notes)
        if source.format == tree.format == format or (
            traits.is_bracketed and source._traits.is_bracketed and tree._traits.is_bracketed
        ):
            kept = {k: v for k, v in source._meta.items() if k not in _DESCRIBE_THE_TREE}
            tree._meta = tree._meta | kept
            if leaf := id_leaf(source):
                tree.root.insert(len(tree.root.children), leaf, notes=notes)
            return
    comments = [text for text in _comments_of(source, notes) if not _DERIVED.match(text)]
    if traits.comment_mark and tree.format == format:
        lines = "".join(f"{traits.comment_mark} {text}\n" for text in comments)
        tree._meta = tree._meta | ({"before": lines} if lines else {})
    else:
        notes.count(f"comments dropped, which {format} cannot hold", len(comments))
    if traits.is_bracketed and tree.format == format:
        notes.count(f"sentence ids dropped, which {format} cannot hold", tree.id is not None)
