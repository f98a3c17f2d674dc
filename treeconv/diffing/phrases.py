"""List the changes between two versions of a phrase-structure tree."""

import re

from treeconv.diffing.changes import Comparison, retokenized, shortened
from treeconv.diffing.pairing import out_of_order
from treeconv.formats.common.losses import LAYOUT_FIELDS, LAYOUT_KEYS, SURROUNDING_KEYS, fitted
from treeconv.notes import Notes
from treeconv.trees import editing
from treeconv.trees.alignment import Skeleton, aligned_nodes
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

# The fields of a node that only spell it, or that follow from the tree.
_DERIVED_FIELDS = {*(name.decode() for name in LAYOUT_FIELDS), "@begin", "@end", "@id", "@index"}
# Alpino repeats a sentence's words and its id there.
_SENTENCE_ELEMENT = re.compile(r"<sentence\b[^>]*/>|<sentence\b.*?</sentence\s*>", re.DOTALL)
_TAG_SPELLINGS = {"(": "-LRB-", ")": "-RRB-", "--": ""}


class _Version:
    """One version of the tree. Its nodes are numbered as in `Tree.nodes`."""

    def __init__(self, tree: Tree, has_word_functions: bool) -> None:
        self.tree, self.nodes = tree, tree.nodes
        self.numbers = {node: number for number, node in enumerate(self.nodes)}
        self.parents = [self.numbers[node.parent] if node.parent else -1 for node in self.nodes]
        self.labels = [_label(node, has_word_functions) for node in self.nodes]
        self.leaves = [self.numbers[leaf] for leaf in tree.leaves]
        self.words = [leaf for leaf in self.leaves if self.nodes[leaf].kind == "word"]

    def skeleton(self) -> Skeleton:
        words = [self.nodes[leaf].word for leaf in self.leaves]
        return Skeleton(self.labels, self.parents, self.leaves, words)

    def text(self, number: int) -> str:
        node = self.nodes[number]
        return shortened(node.words or [leaf.word for leaf in node.walk() if leaf.word])

    def surroundings(self, number: int) -> str:
        """Return the words of the lowest node that has any, from this one upwards."""
        while self.parents[number] >= 0 and not self.nodes[number].words:
            number = self.parents[number]
        return self.text(number)

    def ancestor_among(self, number: int, others: dict[int, int]) -> int:
        while (number := self.parents[number]) not in others:
            pass
        return number


def _label(node: Node, has_word_functions: bool) -> str:
    """Return a node's label without its index, as all formats have it."""
    if node.parent is None:
        return "the root"
    function = node.function if node.kind == "phrase" or has_word_functions else ""
    category = _TAG_SPELLINGS.get(node.category, node.category)
    return f"{category}-{function}" if function not in ("", "-") else category


def _kind(node: Node) -> str:
    if node.kind == "word" or node._is_metadata:
        return "word" if node.kind == "word" else "metadata"
    return "phrase" if node.kind == "phrase" else "trace"


def _form(leaf: Node) -> str:
    """Return a word without the lemma that the historical corpora join to it."""
    return leaf.word.removesuffix(f"-{leaf.lemma}") if leaf._has_joined_lemma else leaf.word


def _attributes(fields: dict[str, str]) -> dict[str, str]:
    return {key: " ".join(fields[key].split()) for key in fields if key not in _DERIVED_FIELDS}


def _values_held_by(tree: Tree) -> set[str]:
    """Return the attributes of a node that every file of a tree's format has a place for."""
    if tree._traits.is_bracketed:
        return {"index"}
    is_without_lemmas = "version" in tree._meta  # as version 3 of export is
    return {"function", "morph", "secondary", *([] if is_without_lemmas else ["lemma"])}


class _TreeComparer:
    """Aligns the nodes of two trees, and adds their differences to a Comparison."""

    def __init__(self, comparison: Comparison, old: Tree, new: Tree) -> None:
        self.comparison, self.add = comparison, comparison.add
        self.is_same_format = old.format == new.format

        held = _values_held_by(old) & _values_held_by(new)

        def can_compare(name: str, attribute: str) -> bool:
            if self.is_same_format or attribute in held:
                return True
            sides = (tree.leaves if attribute == "function" else tree.nodes for tree in (old, new))
            found = [any(getattr(node, attribute) for node in nodes) for nodes in sides]
            return comparison.can_compare(name, *found)

        has_word_functions = can_compare("functions of words", "function")
        fields = {"lemma": "lemma", "morphology": "morph", "index": "index"}
        self.fields = {kind: name for kind, name in fields.items() if can_compare(kind, name)}
        self.has_edges = can_compare("secondary edges", "secondary")
        self.old, self.new = _Version(old, has_word_functions), _Version(new, has_word_functions)
        self.old_of = {
            j: i
            for j, i in aligned_nodes(self.old.skeleton(), self.new.skeleton()).items()
            if _kind(self.old.nodes[i]) == _kind(self.new.nodes[j])
        }
        self.new_of = {i: j for j, i in self.old_of.items()}

    def compare(self) -> None:
        old, new = self.old, self.new
        explained = self._compare_tokens()
        for i in range(len(old.nodes)):
            if i not in self.new_of and (0, i) not in explained:
                self._add_unaligned(old, i, is_new=False)
        for j in range(len(new.nodes) - 1):
            if j in self.old_of:
                self._compare_nodes(self.old_of[j], j)
            elif (1, j) not in explained:
                self._add_unaligned(new, j, is_new=True)
        self._compare_order()
        if self.has_edges:
            self._compare_edges()
        if self.is_same_format:
            self._compare_sentence_fields()

    def _compare_tokens(self) -> set[tuple[int, int]]:
        """Note the words that were split or joined. Return those, each with 0 if it is old."""
        explained: set[tuple[int, int]] = set()
        old_words, new_words = self.old.tree.words, self.new.tree.words
        for left, right in retokenized(old_words, new_words):
            texts = " ".join(old_words[i] for i in left), " ".join(new_words[j] for j in right)
            self.add("tokens", *texts, "", self.old.words[left[0]], self.new.words[right[0]])
            explained |= {(0, self.old.words[i]) for i in left}
            explained |= {(1, self.new.words[j]) for j in right}
        return explained

    def _add_unaligned(self, version: _Version, number: int, is_new: bool) -> None:
        node, label = version.nodes[number], version.labels[number]
        if (kind := _kind(node)) == "phrase" and not node.words and node.children:
            return  # it comes and goes with its empty elements
        if node == editing.id_leaf(version.tree):
            return
        value, words = label, version.text(number)
        if kind != "phrase":
            value, words = node.word, version.surroundings(version.parents[number])
        if is_new:
            self.add(kind, "", value, words, None, number)
        else:
            self.add(kind, value, "", words, number, None)

    def _compare_nodes(self, i: int, j: int) -> None:
        old, new = self.old, self.new
        was, now = old.nodes[i], new.nodes[j]
        differences = [("tag" if now.kind == "word" else "label", old.labels[i], new.labels[j])]
        if was.word != now.word and now != editing.id_leaf(new.tree):
            differences.append((_kind(now), _form(was), _form(now)))
        for kind, name in self.fields.items():
            if self.is_same_format or now.kind != "phrase" or kind == "index":
                differences.append((kind, getattr(was, name), getattr(now, name)))
        if self.is_same_format and was._extra != now._extra:
            differences += _attribute_differences(_attributes(was._extra), _attributes(now._extra))
        above, new_above = old.ancestor_among(i, self.new_of), new.ancestor_among(j, self.old_of)
        if self.old_of[new_above] != above:
            label = new.labels[j]
            places = f"{label} in {old.labels[above]}", f"in {new.labels[new_above]}"
            differences.append(("attachment", *places))
        for kind, old_value, new_value in differences:
            if old_value != new_value:
                self.add(kind, old_value, new_value, new.surroundings(j), i, j)

    def _compare_order(self) -> None:
        old_places = {leaf: place for place, leaf in enumerate(self.old.leaves)}
        # Most formats give a childless phrase no position.
        leaves = [leaf for leaf in self.new.leaves if self.new.nodes[leaf].kind != "phrase"]
        leaves = [leaf for leaf in leaves if self.old_of.get(leaf) in old_places]
        for index in sorted(out_of_order([old_places[self.old_of[leaf]] for leaf in leaves])):
            leaf = leaves[index]
            self.add("order", "", "", self.new.text(leaf), self.old_of[leaf], leaf)

    def _compare_edges(self) -> None:
        old_edges, new_edges = (
            [(version.numbers[edge[0]], version.numbers[edge[1]], edge[2]) for edge in edges]
            for version in (self.old, self.new)
            for edges in [version.tree._secondary_edges()]
        )
        for child, parent, function in new_edges:
            if (edge := (self.old_of.get(child), self.old_of.get(parent), function)) in old_edges:
                old_edges.remove(edge)
            else:
                value = f"{function} to {self.new.labels[parent]}"
                self.add("secondary edge", "", value, self.new.text(child), None, child)
        for child, parent, function in old_edges:
            value = f"{function} to {self.old.labels[parent]}"
            self.add("secondary edge", value, "", self.old.text(child), child, None)

    def _compare_sentence_fields(self) -> None:
        old, new = (_sentence_fields(version.tree) for version in (self.old, self.new))
        for kind, old_value, new_value in _attribute_differences(old, new):
            if old_value != new_value:
                self.add(kind, old_value, new_value, "", None, None)


def _sentence_fields(tree: Tree) -> dict[str, str]:
    """Return what a file says of a sentence as a whole, apart from its layout and its id."""
    ignored = LAYOUT_KEYS | SURROUNDING_KEYS | {"graph@discontinuous"}
    fields = {key: value for key, value in tree._meta.items() if key not in ignored}
    inner = _SENTENCE_ELEMENT.sub("", fields.pop("Inner", "")).strip()
    return _attributes(fields | {"Inner": inner} if inner else fields)


def _attribute_differences(old: dict[str, str], new: dict[str, str]) -> list[tuple[str, str, str]]:
    def spelled(fields: dict[str, str], key: str) -> str:
        return f"{key.lstrip('@')}={fields[key]}" if key in fields else ""

    return [("attributes", spelled(old, key), spelled(new, key)) for key in old | new]


def compare_trees(old: Tree, new: Tree) -> Comparison:
    """Compare two trees. Leaves that only brackets can hold are left out against another format."""
    if old._traits.is_bracketed != new._traits.is_bracketed:
        old, new = (
            fitted(tree, other.format, Notes())
            if tree._traits.is_bracketed and other.format
            else tree
            for tree, other in ((old, new), (new, old))
        )
    comparison = Comparison(old, new)
    _TreeComparer(comparison, old, new).compare()
    return comparison
