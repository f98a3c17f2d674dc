"""Carry a sentence's id and comments over to its converted tree, which may be of the other kind."""

import os
import re
from collections.abc import Collection

from treeconv.formats.common.losses import LAYOUT_KEYS, fitted
from treeconv.formats.registry import traits_of, uncompressed_name
from treeconv.names import WHOLE_BOS
from treeconv.notes import Notes
from treeconv.trees import grafting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.editing import id_leaf
from treeconv.trees.empties import empty_elements
from treeconv.trees.escapes import spelled
from treeconv.trees.nodes import Node, node_view
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_WITH_COMMENTS = ("before", "bos", "comment", "inside", "eos", "after")  # fields, in file order
_WITHOUT_COMMENTS = frozenset(LAYOUT_KEYS).difference(_WITH_COMMENTS)
_DESCRIBE_THE_TREE = frozenset({*LAYOUT_KEYS, "unparsed"} - {"number", "sentence"})
_OF_DOCUMENT = frozenset({"document", "begin"})  # CoNLL-2012's, which become `# newdoc`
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
        if value and key not in LAYOUT_KEYS | _OF_DOCUMENT and "xmlns" not in key:
            notes.count("sentences' further attributes, and markup between them, not carried over")
    texts = (text.strip() for _, text in sorted(comments, key=lambda comment: comment[0]))
    return [
        f"newdoc id = {spelled(str(sentence.document))}"
        if text.startswith("begin document")
        else text
        for text in texts
        if text and not text.startswith("end document")
    ]


def _metadata_of(source: Tree) -> list[Node]:
    """Return the leaves that are neither words nor empty elements, such as `(CODE …)`."""
    if id_leaf(source) is None:  # only the dialects with ids have any
        return []
    empties = {node_view(source, empty.leaf) for empty in empty_elements(source)}
    return [leaf for leaf in source.leaves if leaf.kind == "empty" and leaf not in empties]


def _count_metadata(source: Tree, notes: Notes, kept: Collection[Node] = ()) -> None:
    lost = {*_metadata_of(source)} - {*kept, id_leaf(source)}
    notes.count("CODE and other metadata nodes not carried over", len(lost))


def _graft_metadata(source: Tree, tree: Tree, notes: Notes) -> None:
    """Copy the nodes beside the source's top phrase that hold only metadata, such as its id."""
    metadata, kept, position = {*_metadata_of(source)}, [], 0
    for top in source.root.children if metadata else ():
        leaves = [node for node in top.walk() if node.kind != "phrase"]
        if top.words:
            position = len(tree.leaves)
        elif leaves and metadata.issuperset(leaves):
            before = len(tree.leaves)
            grafting.graft(top, tree.root, position)
            position += len(tree.leaves) - before
            kept += leaves
    _count_metadata(source, notes, kept)


def add_header(
    words: DependencyTree, source: Tree, text: str, number: int, opens_document: bool, notes: Notes
) -> None:
    """Give the words of a phrase-structure tree the comments of CoNLL-U, in place.

    `number` serves as the id of a tree that has none.
    """
    lines, named = [], set()
    if not source._meta.keys() <= _WITHOUT_COMMENTS:
        comments = _comments_of(source, notes)
        named = {comment.partition("=")[0].strip() for comment in comments}
        lines = [comment for comment in comments if not re.match(r"text ?=", comment)]
    if id_leaf(source) is not None:
        _count_metadata(source, notes)
    words._id = source.id or str(number)
    if opens_document and source.file and not named & {"newdoc", "newdoc id"}:
        name = os.path.splitext(os.path.basename(uncompressed_name(source.file)))[0]
        lines.insert(0, f"newdoc id = {spelled(name)}")
    if "sent_id" not in named:
        lines.append(f"sent_id = {spelled(words._id)}")
    lines.append(f"text = {text}")
    words._set_lines(0, "# " + "\n# ".join(lines) + "\n" + words._lines(0))


def with_comments_of(source: Sentence, tree: Tree, format: str, notes: Notes) -> Tree:
    """Return a converted tree with what surrounds its source, as far as `format` can hold it."""
    traits = traits_of(format)
    if traits.holds_phrases and format != tree.format:
        tree = fitted(tree, format, notes)
        tree.format = format
    elif traits.is_bracketed and not source._traits.is_bracketed:
        notes.count(f"sentence ids dropped, which {format} cannot hold", tree.id is not None)
    if isinstance(source, Tree):
        if source.format == format or (traits.is_bracketed and source._traits.is_bracketed):
            kept = {k: v for k, v in source._meta.items() if k not in _DESCRIBE_THE_TREE}
            tree._meta = tree._meta | kept
            _graft_metadata(source, tree, notes)
            return tree
        _count_metadata(source, notes)
    comments = [text for text in _comments_of(source, notes) if not _DERIVED.match(text)]
    if not traits.comment_mark:
        holder = format if traits.holds_phrases else "an encoded tree"
        notes.count(f"comments dropped, which {holder} cannot hold", len(comments))
        return tree
    if tree.id and not tree.id.isdecimal():  # the writer will number it
        comments.append(f"sent_id = {tree.id}")
    if comments:
        lines = "".join(f"{traits.comment_mark} {text}\n" for text in comments)
        tree._meta = tree._meta | {"before": lines}
    return tree
