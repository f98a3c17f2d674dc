"""Make new phrase-structure trees: from their parts, or by splitting and joining sentences."""

from collections.abc import Iterable, Sequence
from operator import index as as_integer

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.registry import CONTINUOUS_BRACKETS, DISCONTINUOUS_BRACKETS
from treeconv.notes import Notes, counted, noting
from treeconv.trees import coindexing, editing, format_fields, grafting
from treeconv.trees.edit_arguments import COMMENTS_REMOVED, second_id, split_position
from treeconv.trees.edit_lock import locked
from treeconv.trees.escapes import checked_text
from treeconv.trees.node_editing import ROOT_LABELS, label_parts, remove_by, store_values
from treeconv.trees.node_insertion import check_fits, fit_leaves, take_over_dialects, top_of
from treeconv.trees.nodes import Node, node_view
from treeconv.trees.phrases import Tree


def _finished(tree: Tree) -> Tree:
    """Make a new tree one that is written like a tree from brackets."""
    tree.format = CONTINUOUS_BRACKETS if tree.is_continuous else DISCONTINUOUS_BRACKETS
    if not tree.root.category and len(tree.root.children) == 1:
        tree._meta["wrapper"] = "none"
    tree._is_edited = True
    return tree


def _required_text(value: object, name: str) -> str:
    if not (text := checked_text(value, name)):
        raise TreeconvError(f"a {name} cannot be empty")
    return text


@locked
def from_children(label: object, given: Sequence[object]) -> Tree:
    """Return the tree of a label above its children, or of a tag above its word."""
    text, tree = checked_text(label, "label"), Tree()
    children = [*given[0]] if len(given) == 1 and isinstance(given[0], list | tuple) else given
    tree.format = CONTINUOUS_BRACKETS
    if len(children) == 1 and isinstance(word := children[0], str) and not _is_brackets(word):
        tree._set(tree._add(0, _required_text(word, "word")), _required_text(text, "tag"))
        tree._finish([1])
        fit_leaves(tree.leaves)
        return _finished(tree)
    if words := [child for child in children if isinstance(child, str) and not _is_brackets(child)]:
        raise UsageError(f'the word {words[0]!r} needs a tag of its own: Tree("NN", {words[0]!r})')
    if not children:
        raise UsageError("a phrase needs one or more children")
    parent = tree.root
    if text in ROOT_LABELS:
        tree._set(0, text)
    else:
        parent = node_view(tree, tree._add(0))
        tree._finish([])
        store_values(parent, label_parts(text))
    for top in map(top_of, children):
        check_fits(top, tree)
        grafting.graft(top, parent, len(tree.leaves))
    return _finished(tree)


def _is_brackets(text: str) -> bool:
    return text.lstrip().startswith("(") and text.rstrip().endswith(")") and " " in text


def _listed(values: object, name: str) -> list[object]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise UsageError(f"give the {name} as a list, not as {type(values).__name__}")
    return [*values]


def _checked_phrase(phrase: object, size: int) -> tuple[str, set[int]]:
    if not (isinstance(phrase, tuple | list) and len(phrase) == 2):
        raise UsageError('a phrase is a label and its words\' positions, as in ("NP", [0, 1])')
    label, positions = _required_text(phrase[0], "label"), set()
    for position in _listed(phrase[1], "positions of a phrase's words"):
        if not hasattr(position, "__index__"):
            raise UsageError(f"a position is a number, not {type(position).__name__}")
        positions.add(as_integer(position))
    if not positions or min(positions) < 0 or max(positions) >= size:
        raise TreeconvError(f"the phrase {label} needs positions from 0 to {size - 1}")
    return label, positions


def from_spans(given_words: object, given_tags: object, given_phrases: object) -> Tree:
    words = [_required_text(word, "word") for word in _listed(given_words, "words")]
    tags = [_required_text(tag, "tag") for tag in _listed(given_tags, "tags")]
    if len(words) != len(tags):
        raise TreeconvError(f"{counted(len(words), 'word')} but {counted(len(tags), 'tag')}")
    phrases = [_checked_phrase(phrase, len(words)) for phrase in _listed(given_phrases, "phrases")]
    phrases.sort(key=lambda phrase: -len(phrase[1]))
    tree, labels = Tree(), {0: ""}
    if phrases and phrases[0][0] in ROOT_LABELS and len(phrases[0][1]) == len(words):
        tree._set(0, phrases.pop(0)[0])
    parents = [0] * len(words)  # the lowest phrase so far above each word
    for label, positions in phrases:
        if len(above := {parents[position] for position in positions}) > 1:
            other = labels[max(above)]
            raise TreeconvError(f"the phrase {label} over {sorted(positions)} crosses {other}")
        labels[phrase := tree._add(above.pop())] = label
        for position in positions:
            parents[position] = phrase
    leaves = [tree._add(parent, word) for parent, word in zip(parents, words, strict=True)]
    for leaf, tag in zip(leaves, tags, strict=True):
        tree._set(leaf, tag)
    tree._finish(leaves)
    _finished(tree)
    for phrase in range(1, len(labels)):
        store_values(node_view(tree, phrase), label_parts(labels[phrase]))
    fit_leaves(tree.leaves)
    return tree


def _first_leaf_of_part(tree: Tree, word_position: int) -> int:
    """Return the leaf at which the second part begins. An empty element stays with its phrase."""
    leaves = tree.leaves
    positions = [position for position, leaf in enumerate(leaves) if leaf.kind == "word"]
    cut, left = positions[word_position], leaves[positions[word_position - 1]]
    only_right = {*leaves[cut].ancestors} - {*left.ancestors}
    while leaves[cut - 1] != left and not only_right.isdisjoint(leaves[cut - 1].ancestors):
        cut -= 1
    return cut


def _remove_leaves(part: Tree, leaves: list[Node], notes: Notes) -> None:
    """Remove the other part's leaves. Their secondary edges are not lost, and so not counted."""

    def removal(_: Node) -> int:
        grafting.remove_leaves(part, [leaf for leaf in leaves if not _is_about_sentence(leaf)])
        return 0

    remove_by(part.root, removal, notes)


@locked
def split(tree: Tree, before: object, notes: Notes | None) -> tuple[Tree, Tree]:
    cut = _first_leaf_of_part(tree, split_position(tree, before))
    first, second = tree.copy(), tree.copy()
    first._meta.pop("after", None)
    for key in ("before", "comment"):
        second._meta.pop(key, None)
    with noting(notes) as notes:
        _remove_leaves(first, first.leaves[cut:], notes)
        _remove_leaves(second, second.leaves[:cut], notes)
        edges = [len(each._secondary_edges()) for each in (tree, first, second)]
        notes.count("secondary edges removed between the parts", max(edges[0] - sum(edges[1:]), 0))
    second.id = second_id(tree)
    return first, second


def _is_about_sentence(leaf: Node) -> bool:
    return leaf == editing.id_leaf(leaf.tree) or (
        leaf._is_metadata and any(above.category == "META" for above in leaf.ancestors)
    )


@locked
def join(tree: Tree, other: object, notes: Notes | None) -> Tree:
    if not isinstance(other, Tree):
        raise UsageError(f"expected a Tree, not {type(other).__name__}")
    joined, second = tree.copy(), other.copy()
    offsets = tree.offsets and other.offsets and tree.offsets + other.offsets
    with noting(notes) as notes:
        if metadata := [*filter(_is_about_sentence, second.leaves)]:
            grafting.remove_leaves(second, metadata)
        notes.count("sentence ids removed from the joined sentences", other.id is not None)
        if second.leaves:
            whole = editing.insert_phrase(second, second.root.children)  # it keeps their order
            check_fits(whole, joined)
            tops = [top for top in joined.root.children if top.words]
            end = max((grafting.span_of(top)[1] for top in tops), default=0)
            copies = grafting.graft(whole, joined.root, end)
            grafting.excise(copies[0], copies[0])
            take_over_dialects(joined, second)
            format_fields.editor_for(joined).after_joining(copies[1:], notes)
            coindexing.follow_insertion(copies[1:], coindexing.chains_in(second), False, notes)
        edges = [len(each._secondary_edges()) for each in (joined, tree, other)]
        notes.count("secondary edges to the root removed", sum(edges[1:]) - edges[0])
        has_comments = not {"before", "comment"}.isdisjoint(other._meta)
        notes.count(COMMENTS_REMOVED, has_comments and not other._traits.is_xml)
    if "after" in other._meta:
        joined._meta["after"] = other._meta["after"]
    joined._set_offsets(offsets or None)
    return joined
