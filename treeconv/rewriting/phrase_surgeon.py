"""Carry out the operations of a script on a phrase-structure tree, as Tsurgeon does.

Tsurgeon has a node for each word beneath that of its tag, and a root like any other node. Our trees
have neither. An operation that needs such a node first makes it one, and the tree gets its usual
form back when the match is done.
"""

from treeconv.notes import Notes
from treeconv.querying.fields import NODE_FIELDS, value_of
from treeconv.rewriting import primitives
from treeconv.rewriting.operations import Operation, Place, Subtree, TreeLiteral
from treeconv.rewriting.surgeon import Surgeon, with_item
from treeconv.trees import editing, format_fields, grafting, node_editing, node_links
from treeconv.trees.node_editing import ROOT_LABELS, label_values, store_values
from treeconv.trees.node_insertion import fit_leaves, position_among, take_over_edge
from treeconv.trees.nodes import Node, node_view
from treeconv.trees.phrases import Tree

_LOOSE_ENDS = ("indices left without an antecedent or a trace", "phrases left without children")
_DEPENDENCY_FIELDS = ("upos", "deps", "misc")


class PhraseSurgeon(Surgeon[Node]):
    """Indices are a part of the labels here: an operation changes only those that it names."""

    def __init__(self, tree: Tree, notes: Notes) -> None:
        super().__init__(tree, notes)
        self.tree, self.is_bracketed = tree, tree._traits.is_bracketed
        self.text_names: set[str] = set()  # those that stand for the word of a leaf, not its tag
        self.has_detached_words = self.has_demoted_root = False
        self.last_index: int | None = None  # that `coindex` has given in this match
        self._id_leaf = editing.id_leaf(tree) if tree.id else None
        self._loose_ends = primitives.loose_ends(tree)
        self._editor = None if self.is_bracketed else format_fields.editor_for(tree)
        if self._editor:
            self._editor.before_removal()

    def begin_match(self) -> None:
        self.nodes.clear()
        self.text_names.clear()
        self.last_index = None

    def bind(self, name: str, number: int, is_text: bool) -> None:
        self.nodes[name] = node_view(self.tree, number)
        if is_text:
            self.text_names.add(name)

    def end_match(self) -> None:
        if self.has_detached_words:
            self._absorb_words()
        if self.has_demoted_root or (
            "wrapper" in self.tree._meta and primitives.has_wrapper(self.tree)
        ):
            self._promote_root()

    def finish(self) -> None:
        tree = self.tree
        if self._id_leaf:
            tree._id = None if self._id_leaf.is_removed else self._id_leaf.word
        if self._editor:
            self._editor.after_removal(self.notes)
        if (loose_ends := primitives.loose_ends(tree)) != self._loose_ends:
            for what, now, before in zip(_LOOSE_ENDS, loose_ends, self._loose_ends, strict=True):
                self.notes.count(what, max(now - before, 0))

    # Words and the root as nodes of their own.

    def _is_word(self, name: str) -> bool:
        return name in self.text_names or (
            self.has_detached_words and self.node(name).category == grafting.NO_TAG
        )

    def _with_word_beneath(self, node: Node) -> Node:
        """Make a leaf a phrase above its word, and return it."""
        if node.kind != "phrase":
            if node.category == grafting.NO_TAG:
                raise self.refusal(f"the word {node.word!r} cannot have children")
            word, self.has_detached_words = grafting.detach_word(node), True
            for name in [name for name in self.text_names if self.nodes[name] == node]:
                self.nodes[name] = word
                self.text_names.remove(name)
        return node

    def _own_node(self, name: str) -> Node:
        """Return the node of a name, which for a word is not that of its tag."""
        if name in self.text_names:
            self._with_word_beneath(self.node(name))
        return self.node(name)

    def _absorb_words(self) -> None:
        for word in [leaf for leaf in self.tree.leaves if leaf.category == grafting.NO_TAG]:
            parent = word.parent
            if parent is None or parent.parent is None or len(parent.children) > 1:
                raise self.refusal(f"the word {word.word!r} would have no tag of its own")
            tag = primitives.whole_label(parent) if self.is_bracketed else parent.category
            store_values(parent, {"function": ""} if self.is_bracketed else {})
            grafting.absorb_word(word, tag)
            fit_leaves([parent])
        grafting.name_unnamed_nodes(self.tree)
        self.has_detached_words = False

    def _movable(self, name: str) -> Node:
        """Return the node of a name as one that has a parent, even if it is the root."""
        self.present_node(name)
        if (root := self._own_node(name))._parent_entry >= 0:
            return root
        if not self.is_bracketed:
            raise self.refusal(f"{name} is the root, which in {self.tree.format} has to stay")
        phrase = editing.insert_phrase(self.tree, root.children)
        primitives.set_phrase_label(phrase, root.category)
        primitives.set_phrase_label(root, "")
        self.tree._meta["wrapper"], self.has_demoted_root = "none", True
        self.nodes = {key: phrase if node == root else node for key, node in self.nodes.items()}
        return phrase

    def _promote_root(self) -> None:
        self.has_demoted_root = False
        if primitives.has_wrapper(self.tree):
            (top,) = self.tree.root.children
            primitives.set_phrase_label(self.tree.root, top.category)
            grafting.excise(top, top)
            del self.tree._meta["wrapper"]

    def _is_top(self, node: Node) -> bool:
        """Return whether patterns see a node as the root."""
        parent = node._parent_entry
        return parent < 0 or (
            not parent and "wrapper" in self.tree._meta and len(self.tree.root.children) == 1
        )

    # Labels and fields.

    def label_of(self, name: str) -> str:
        node = self.node(name)
        if self._is_word(name):
            return node.word
        return primitives.whole_label(node) if self.is_bracketed else node.category

    def _set_label(self, name: str, label: str, is_whole: bool = False) -> None:
        """Unless the label `is_whole`, a node in export or XML keeps a function that it lacks."""
        node = self.node(name)
        if self._is_word(name):
            self._set_values(
                node, {"word": primitives.unescaped(label) if self.is_bracketed else label}
            )
        elif not self.is_bracketed:
            values = label_values(node, label)
            self._set_values(node, {key: new for key, new in values.items() if new or is_whole})
        elif not (label or node._parent_entry < 0):
            raise self.refusal("the label cannot be empty")
        elif node.kind == "phrase":
            is_wrapper = node._parent_entry < 0 and label not in ROOT_LABELS
            primitives.set_phrase_label(self._movable(name) if is_wrapper else node, label)
        elif not primitives.set_plain_tag(node, label):
            self._set_values(node, label_values(node, label))

    def _set_values(self, node: Node, values: dict[str, str]) -> None:
        for field, value in values.items():
            if cause := node_editing.refusal(node, field, value):
                raise self.refusal(cause)
        store_values(node, values)

    def relabel(self, operation: Operation) -> None:
        (name,), value = operation.names, operation.value
        expression = value and value.expression
        old = self.label_of(name) if expression else ""
        is_whole = not (self.is_bracketed or expression is None or expression.search(old))
        if is_whole and not self._is_word(name):
            old = self.node(name).label
        self._set_label(name, self.new_text(value, old), is_whole)

    def set_field(self, operation: Operation) -> None:
        node, field = self.node(operation.names[0]), operation.field
        if field.partition(".")[0] in _DEPENDENCY_FIELDS:
            raise self.refusal(f"only dependency trees have the field {field}")
        value = self.new_text(operation.value, value_of(node, field))
        if field not in NODE_FIELDS:
            if node.morph and "=" not in node.morph:
                raise self.refusal(
                    f"the morphology {node.morph!r} has no named features; set morph"
                )
            field, value = "morph", with_item(node.morph, field, value)
        self._set_values(node, {"category" if field == "xpos" else field: value})

    def coindex(self, operation: Operation) -> None:
        self.last_index = primitives.next_index(self.tree, self.last_index or 0)
        for name in operation.names:
            self._set_label(name, f"{self.label_of(name)}-{self.last_index}")

    # Removing.

    def _remove(self, upper: Node, lower: Node | None = None) -> None:
        """Remove a subtree but for the children of `lower`. Its named nodes live on in a copy."""
        if not self.is_last_operation:
            before = self.tree.copy()
            copies = {
                name: node_view(before, node._entry)
                for name, node in self.nodes.items()
                if self.is_present(node)
            }
        edges = grafting.excise(upper, lower)
        self.notes.count("secondary edges removed with their nodes", edges)
        if not self.is_last_operation:
            self.nodes |= {
                name: copy for name, copy in copies.items() if self.nodes[name].is_removed
            }
        self.is_deleted = grafting.span_of(self.tree.root)[1] == 0

    def _prune(self, node: Node) -> None:
        node = primitives.highest_with_same_leaves(node)
        if node._parent_entry < 0:
            self.is_deleted = True
        else:
            self._remove(node)

    def delete(self, operation: Operation) -> None:
        for name in operation.names:
            if self.is_present(self.node(name)) and not self.is_deleted:
                if (node := self._own_node(name))._parent_entry < 0:
                    self.is_deleted = True
                else:
                    self._remove(node)

    def prune(self, operation: Operation) -> None:
        for name in operation.names:
            if self.is_present(node := self.node(name)) and not self.is_deleted:
                self._prune(node)

    def excise(self, operation: Operation) -> None:
        upper, lower = operation.names
        self.present_node(lower)
        if not self._is_word(lower):
            self._with_word_beneath(self.node(lower))
        top, bottom = self._movable(upper), self._own_node(lower)
        if self._is_top(top) and len(bottom.children) != 1:
            raise self.refusal("excising the root would not leave one tree")
        self._remove(top, bottom)

    # Adding and moving.

    def _position(self, place: Place | None, moved: Node | None = None) -> tuple[Node, int]:
        """Return the parent for a node, and the position for its leaves."""
        assert place is not None
        self.present_node(place.name)
        node = self._own_node(place.name)
        if place.relation != ">":
            if self._is_top(node) or node == moved or (parent := node.parent) is None:
                raise self.refusal(f"{place.name} can have no sister here")
            return parent, grafting.span_of(node)[place.relation == "$-"]
        sisters = [child for child in self._with_word_beneath(node).children if child != moved]
        index = max(place.number - 1, 0) if place.number >= 0 else len(sisters) + 1 + place.number
        if not 0 <= index <= len(sisters):
            raise self.refusal(f"{place.name} has too few children for the place >{place.number}")
        return node, position_among(node, sisters, index)

    def _adopt(self, copies: list[Node], literal: TreeLiteral | None) -> None:
        if literal is not None:
            self.has_detached_words |= literal.has_lone_word
            for name, (position, is_text) in literal.names.items():
                self.nodes[name] = copies[position]
                self.text_names = self.text_names | {name} if is_text else self.text_names - {name}
            if not literal.is_plain:
                fit_leaves(copies)
        if self._editor:
            self._editor.after_insertion(copies)

    def _top_of(self, subtree: Subtree) -> Node:
        if not isinstance(subtree, str):
            return subtree.top
        node = self._own_node(subtree)
        return self._movable(subtree) if node._parent_entry < 0 else node

    def _add(self, subtree: Subtree, top: Node, parent: Node, position: int) -> Node:
        copies = grafting.graft(top, parent, position)
        self._adopt(copies, None if isinstance(subtree, str) else subtree)
        return copies[0]

    def insert(self, operation: Operation) -> None:
        (subtree,) = operation.subtrees
        self._add(subtree, self._top_of(subtree), *self._position(operation.place))

    def replace(self, operation: Operation) -> None:
        tops = [self._top_of(subtree) for subtree in operation.subtrees]
        old = self._movable(operation.names[0])
        if len(tops) > 1 and self._is_top(old):
            raise self.refusal("the root can be replaced by only one tree")
        parent = old.parent
        assert parent is not None
        for subtree, top in zip(operation.subtrees, tops, strict=True):
            if not (isinstance(subtree, str) and len(tops) == 1 and old in top.ancestors):
                new = self._add(subtree, top, parent, grafting.span_of(old)[0])
            else:  # it stays the same node, with its id and its secondary edges
                grafting.lift(new := top, old)
            if not self.is_bracketed:
                take_over_edge(new, old)
        self._remove(old)

    def move(self, operation: Operation) -> None:
        (name,) = operation.names
        if not self.is_present(node := self._own_node(name)):
            self.nodes[name] = self._add(name, node, *self._position(operation.place))
        else:
            grafting.move_subtree(node, *self._position(operation.place, node))

    def move_and_prune(self, operation: Operation) -> None:
        old_parent = self._own_node(operation.names[0]).parent
        self.move(operation)
        if old_parent and self.is_present(old_parent) and not old_parent.children:
            self._prune(old_parent)

    def _wrap(self, operation: Operation, sisters: list[Node]) -> tuple[Node, Node]:
        """Put an operation's tree above some sisters, and return its top and its foot."""
        (literal,) = operation.subtrees
        assert isinstance(literal, TreeLiteral)
        assert literal.foot is not None
        copies = grafting.wrap(literal.top, literal.foot, sisters)
        self._adopt(copies, literal)
        return copies[0], copies[literal.foot._entry - 1]

    def _dissolve(self, new: Node, heir: Node | None) -> None:
        """Splice out a node that has just been added. Its name goes to `heir`."""
        grafting.excise(new, new)
        for name in [name for name, node in self.nodes.items() if node == new]:
            if heir is None:
                del self.nodes[name]
            else:
                self.nodes[name] = heir

    def create_subtree(self, operation: Operation) -> None:
        first, last = map(self._movable, operation.names)
        if first.parent is None or first.parent != last.parent:
            raise self.refusal(f"{' and '.join(operation.names)} are not sisters")
        sisters = first.parent.children
        start, end = sorted((sisters.index(first), sisters.index(last)))
        _, foot = self._wrap(operation, sisters[start : end + 1])
        if not foot.category:
            self._dissolve(foot, None)

    def adjoin_to_foot(self, operation: Operation) -> None:
        target = self._movable(operation.names[0])
        self._dissolve(self._wrap(operation, [target])[1], target)

    def adjoin(self, operation: Operation) -> None:
        """The target stays the same node, and becomes the foot with the foot's label."""
        (name,) = operation.names
        top, foot = self._wrap(operation, [target := self._movable(name)])
        if top != foot:
            take_over_edge(top, target)
        if foot.category:
            self._set_label(name, primitives.whole_label(foot), is_whole=top != foot)
        self._dissolve(foot, target)

    def adjoin_to_head(self, operation: Operation) -> None:
        self.present_node(operation.names[0])
        target = self._with_word_beneath(self._own_node(operation.names[0]))
        if not target.children:
            raise self.refusal(f"{operation.names[0]} has no children to go beneath the foot")
        top, foot = self._wrap(operation, target.children)
        self._dissolve(top, target)
        if top != foot and not foot.category:
            self._dissolve(foot, None)

    # Edges.

    def attach(self, operation: Operation) -> None:
        node, parent = map(self.present_node, operation.names)
        editing.reattach(node, parent)
        if operation.value:
            self._set_values(node, {"function": self.new_text(operation.value, node.function)})

    def add_secondary(self, operation: Operation) -> None:
        node, parent = map(self.present_node, operation.names)
        node_links.add_secondary(node, self.new_text(operation.value, node.function), parent)

    def remove_secondary(self, operation: Operation) -> None:
        node, parent = map(self.present_node, operation.names)
        grafting.remove_secondary(node, parent, operation.value and self.new_text(operation.value))
