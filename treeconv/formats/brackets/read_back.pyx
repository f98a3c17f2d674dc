"""Check that edited trees read back from brackets as they are.

What brackets mean depends on the dialect, which a reader tells from labels, words and the file's
beginning. An edit can thus make a tree that the file would misrepresent, such as a word that looks
like a trace. Reading the written text is the only test that covers every dialect.
"""

from treeconv.formats.brackets.labels cimport join_label
from treeconv.trees.escapes cimport PARENS, escape
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, to_str

from treeconv.errors import InputError, SentenceError
from treeconv.formats.brackets.reader import BracketReader
from treeconv.notes import Notes

KINDS = ("phrase", "word", "empty element")


class WrittenText:
    """Stands for the written file as a reader's Source, and gives it one tree at a time."""

    def __init__(self, head):
        self.head, self.name, self.notes, self.text = head, "", Notes(), b""

    def more(self, held):
        text, self.text = self.text, b""
        return text


cdef class ReadBack:
    """Collects written trees with their text, and checks that a reader would get them back."""

    cdef str format
    cdef object notes
    cdef list waiting  # each tree with its text

    def __init__(self, str format, notes):
        self.format, self.notes, self.waiting = format, notes, []

    def __len__(self):
        return len(self.waiting)

    def add(self, Tree tree not None, bytes text not None):
        self.waiting.append((tree, text))

    def check(self, bytes head):
        """Raise InputError for the first tree that would change. `head` begins the file."""
        source = WrittenText(head)
        reader = BracketReader(source, self.format)
        waiting, self.waiting = self.waiting, []
        for tree, source.text in waiting:
            try:
                cause = self.difference(tree, reader.read())
            except SentenceError as error:
                cause = f"a reader would find {error.cause}"
            if cause:
                error = tree._error(f"the edited tree would not read back from brackets: {cause}")
                raise InputError(*error.args)  # it is too late to skip the tree

    cdef str difference(self, Tree tree, Tree reread):
        """Return how the tree that was read differs from the one that was written, or None."""
        if reread is None:
            return "it would pass for a comment"
        cdef int count = min(tree._order.size(), reread._order.size()), i
        cdef bint keeps_dialect = tree.format == self.format
        cdef NodeData* node
        cdef NodeData* other
        cdef Buffer label, other_label
        for i in range(count - 1):
            node, other = &tree._nodes[tree._order[i]], &reread._nodes[reread._order[i]]
            if is_same_node(node, other):
                continue
            label.clear()
            other_label.clear()
            join_label(&label, node)
            join_label(&other_label, other)
            if node.kind != other.kind or node.leaves != other.leaves or not (
                is_same_text(node.word, other.word)
                and (is_same_text(label.text(), other_label.text()) or not label.size)
            ):
                return f"the {describe_node(node)} would become the {describe_node(other)}"
            if keeps_dialect and not is_same_text(node.lemma, other.lemma):
                return f"the {describe_node(node)} cannot have the lemma {to_str(node.lemma)!r}"
            if keeps_dialect and not is_same_text(node.morph, other.morph):
                return (
                    f"the {describe_node(node)} cannot have the morphology {to_str(node.morph)!r}"
                )
            if not (node.word.same(other.word) and node.lemma.same(other.lemma)) and keeps_dialect:
                self.notes.count("words with -LRB- or -RRB-, which brackets read as parentheses")
            if label.size and not (
                node.category.same(other.category) and node.index.same(other.index)
            ):
                self.notes.count("labels that brackets part differently at - or =")
        if tree._order.size() != reread._order.size():
            node = &tree._nodes[tree._order[count - 1]]
            return f"it would have other nodes from the {describe_node(node)} on"
        if reread._id is not None and reread._id != tree._id:
            return f"it would get the id {reread._id!r}"
        return None


cdef inline bint is_same_node(const NodeData* one, const NodeData* other) noexcept:
    return (
        one.kind == other.kind and one.leaves == other.leaves and one.word.same(other.word)
        and one.category.same(other.category) and one.function.same(other.function)
        and one.index.same(other.index) and one.lemma.same(other.lemma)
        and one.morph.same(other.morph)
    )


cdef bint is_same_text(Text written, Text read) except -1:
    """Return whether two texts are the same in brackets, where `-LRB-` and `(` are one."""
    cdef Buffer one, other
    if written.same(read):
        return True
    escape(&one, written, PARENS)
    escape(&other, read, PARENS)
    return one.text().same(other.text())


cdef str describe_node(NodeData* node):
    cdef Buffer label
    join_label(&label, node)
    word = "" if node.kind == PHRASE else f" {to_str(node.word)}"
    return f"{KINDS[node.kind]} ({to_str(label.text())}{word})"
