"""Carry out the operations of a script on a dependency tree, with the edits that `Word` offers.

A word's children are its dependents, so a subtree is a word with all beneath it.
"""

from typing import NoReturn

from treeconv.errors import UsageError
from treeconv.names import UNIVERSAL_TAGS
from treeconv.notes import Notes
from treeconv.querying.fields import NODE_FIELDS, WORD_ATTRIBUTES, items_of, value_of
from treeconv.querying.goals import IN_MISC
from treeconv.rewriting.operations import Operation, Place, Subtree, TreeLiteral
from treeconv.rewriting.surgeon import Surgeon, with_item
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.enhanced_arcs import arcs_in
from treeconv.trees.grafting import NO_TAG
from treeconv.trees.words import Word, word_view


class DependencySurgeon(Surgeon[Word]):
    def __init__(self, tree: DependencyTree, notes: Notes) -> None:
        super().__init__(tree, notes)
        self.tree = tree

    def bind(self, name: str, number: int, is_text: bool) -> None:
        self.nodes[name] = word_view(self.tree, number + 1)

    def label_of(self, name: str) -> str:
        return self.node(name).label

    def _needs_phrases(self, _: Operation) -> NoReturn:
        raise self.refusal("this operation is for phrase structure, and these are dependencies")

    create_subtree = adjoin = adjoin_to_head = adjoin_to_foot = coindex = _needs_phrases

    def relabel(self, operation: Operation) -> None:
        """Set the relation, unless the new label is a universal tag or is made from the tag."""
        word, value = self.node(operation.names[0]), operation.value
        tag_column = "upos" if word.upos else "xpos"
        if value and value.expression:
            column = "label" if value.expression.search(word.label) else tag_column
            setattr(word, column, self.new_text(value, getattr(word, column)))
        else:
            label = self.new_text(value)
            is_tag = label in UNIVERSAL_TAGS and word.upos in UNIVERSAL_TAGS
            setattr(word, "upos" if is_tag else "label", label)

    def set_field(self, operation: Operation) -> None:
        word, field = self.node(operation.names[0]), operation.field
        if field == "index":
            raise self.refusal("only phrase structure has indices")
        value = self.new_text(operation.value, value_of(word, field))
        if field == "category":
            field = "xpos" if word.xpos or not word.upos else "upos"
        elif field not in NODE_FIELDS:
            if "|" in value:
                raise self.refusal(f"the value of {field} cannot have a |")
            is_in_misc = field.startswith(IN_MISC) or field in {"SpaceAfter", *items_of(word.misc)}
            key, field = field.removeprefix(IN_MISC), "misc" if is_in_misc else "morph"
            value = with_item(value_of(word, field), key, value)
        setattr(word, WORD_ATTRIBUTES.get(field, field), value)

    def _keep_named_words(self) -> dict[str, Word]:
        """Return the named words in a copy, in which those that are now removed can live on."""
        if self.is_last_operation:
            return {}
        copy = self.tree.copy()
        present = {name: word for name, word in self.nodes.items() if self.is_present(word)}
        return {name: word_view(copy, word.number) for name, word in present.items()}

    def _rename_removed(self, copies: dict[str, Word]) -> None:
        self.nodes |= {name: copy for name, copy in copies.items() if self.nodes[name].is_removed}

    def delete(self, operation: Operation) -> None:
        copies = self._keep_named_words()
        for word in filter(self.is_present, map(self.node, operation.names)):
            if len(word.word_positions) == len(self.tree):
                self.is_deleted = True
                return
            word.delete(notes=self.notes)
        self._rename_removed(copies)

    prune = delete

    def excise(self, operation: Operation) -> None:
        upper, lower = map(self.present_node, operation.names)
        path = [lower, *lower.ancestors]
        if upper not in path:
            raise self.refusal("the lower word is not beneath the upper one")
        copies, path = self._keep_named_words(), path[: path.index(upper) + 1]
        for word in [child for above in path[1:] for child in above.children if child not in path]:
            word.delete(notes=self.notes)
        for word in path:
            word.splice_out(notes=self.notes)
        self._rename_removed(copies)

    def _position(self, place: Place | None, moved: Word | None = None) -> tuple[Word, Word, bool]:
        """Return the head for a word, the word next to which it goes, and whether behind that."""
        assert place is not None
        node = self.present_node(place.name)
        head, neighbour, is_after = node.head, node, place.relation == "$-"
        if place.relation == ">":
            head, sisters = node, [child for child in node.children if child != moved]
            is_after = place.number < 0
            if (skipped := abs(place.number) - 1) > len(sisters):
                raise self.refusal(f"{place.name} has too few dependents for >{place.number}")
            if skipped > 0:  # it goes next to the last of the sisters that the number passes over
                neighbour, is_after = sisters[-skipped if is_after else skipped - 1], not is_after
        positions = sorted({*neighbour.word_positions} - {*(moved.word_positions if moved else ())})
        if head is None or not positions:
            raise self.refusal(f"nothing can go there: {place.name} is the root, or moves itself")
        return head, word_view(self.tree, positions[-is_after] + 1), is_after

    def _new_word(self, subtree: Subtree) -> Word:
        """Return a named word, or the one that `(TAG form)` or `(relation (TAG form))` gives."""
        if isinstance(subtree, str):
            return self.node(subtree)
        *above, leaf = subtree.top.walk()
        if len(above) > 1:
            raise self.refusal("write a new word as (TAG form), or as (relation (TAG form))")
        word = word_view(DependencyTree([leaf.word], labels=[n.label for n in above] or None), 1)
        if leaf.category != NO_TAG:
            has_upos = any(other.upos in UNIVERSAL_TAGS for other in self.tree.nodes)
            setattr(
                word, "upos" if has_upos and leaf.label in UNIVERSAL_TAGS else "xpos", leaf.label
            )
        return word

    def _name_new_word(self, subtree: Subtree, word: Word) -> Word:
        if isinstance(subtree, TreeLiteral):
            self.nodes |= dict.fromkeys(subtree.names, word)
        return word

    def _insert(self, subtree: Subtree, head: Word, neighbour: Word, is_after: bool) -> Word:
        insert = neighbour.insert_after if is_after else neighbour.insert_before
        new = insert(self._new_word(subtree), head=head, notes=self.notes)
        return self._name_new_word(subtree, new)

    def insert(self, operation: Operation) -> None:
        self._insert(operation.subtrees[0], *self._position(operation.place))

    def replace(self, operation: Operation) -> None:
        old, copies = self.present_node(operation.names[0]), self._keep_named_words()
        if len(operation.subtrees) > 1:
            raise self.refusal("a word can be replaced by only one; insert the others")
        (subtree,) = operation.subtrees
        new = old.replace(source := self._new_word(subtree), notes=self.notes)
        if isinstance(subtree, TreeLiteral) and source.label:
            new.label = source.label
        self._rename_removed(copies)
        self._name_new_word(subtree, new)

    def move(self, operation: Operation) -> None:
        (name,) = operation.names
        if not self.is_present(word := self.node(name)):
            self.nodes[name] = self._insert(name, *self._position(operation.place))
            return
        word.head, neighbour, is_after = self._position(operation.place, word)
        (word.move_after if is_after else word.move_before)(neighbour)

    move_and_prune = move

    def attach(self, operation: Operation) -> None:
        """A word that is attached to one of its dependents changes places with that."""
        word, head = map(self.present_node, operation.names)
        label = operation.value and self.new_text(operation.value, word.label)
        if word in head.ancestors:
            head.head, head.label = word.head, word.label
        word.head = head
        if label is not None:
            word.label = label

    def add_secondary(self, operation: Operation) -> None:
        word, head = map(self.present_node, operation.names)
        try:
            word.add_secondary(self.new_text(operation.value, word.label), head)
        except UsageError as error:
            raise self.refusal(str(error)) from None

    def remove_secondary(self, operation: Operation) -> None:
        word, head = map(self.present_node, operation.names)
        label = operation.value and self.new_text(operation.value)
        for arc in arcs_in(word.deps or "_"):
            if arc.head == str(head.number) and label in (None, arc.label):
                word.remove_secondary(arc.label, head)
