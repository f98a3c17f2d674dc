"""Count the labels of a treebank, by which its annotation scheme is recognised."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport KeyMap, text_key
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree
from treeconv.trees.text cimport Text, to_str

KINDS = ("labels", "tags", "attachments")
cdef enum:
    LABELS  # phrase categories, or relations without their subtypes
    TAGS
    ATTACHMENTS  # a category with its parent's, or a relation with its word's tag and side
    MOST_NAMES = 20000  # so that memory stays flat; all further ones count as one


@cython.final
cdef class LabelCounts:
    """Counts the labels, the tags and the local attachments of the sentences that it is given."""

    cdef KeyMap numbers  # of the names, from 1
    cdef list names
    cdef vector[long] counts

    def __cinit__(self):
        self.names = [(kind, "others") for kind in KINDS]
        self.counts.resize(len(KINDS))

    cdef int count(self, int kind, Text first, Text second, const char* joint) except -1:
        cdef uint32_t key = text_key(first) + 31 * text_key(second) + 7919 * (kind + 4 * joint[0])
        cdef int number = self.numbers.get(key)
        if not number and self.counts.size() < MOST_NAMES:
            self.names.append((KINDS[kind], to_str(first) + joint.decode() + to_str(second)))
            self.counts.push_back(0)
            number = self.counts.size()
            self.numbers.set(key, number)
        self.counts[number - 1 if number else kind] += 1

    def add(self, sentence):
        if isinstance(sentence, Tree):
            self.add_phrases(sentence)
        else:
            self.add_dependencies(sentence)

    cdef int add_phrases(self, Tree tree) except -1:
        cdef const NodeData* node
        cdef int at
        for at in tree._order:
            node = &tree._nodes[at]
            if not (at and node.words):
                continue
            self.count(LABELS if node.kind == PHRASE else TAGS, node.category, Text(), "")
            if node.parent:
                self.count(ATTACHMENTS, tree._nodes[node.parent].category, node.category, " > ")

    cdef int add_dependencies(self, DependencyTree sentence) except -1:
        cdef const Row* row
        cdef Text relation, tag
        cdef int i
        for i in range(sentence._rows.size()):
            row = &sentence._rows[i]
            relation = row.label.head(row.label.find(c':'))
            tag = row.xpos if row.upos.equals("_") else row.upos
            self.count(LABELS, relation, Text(), "")
            self.count(TAGS, tag, Text(), "")
            if row.head > i:
                self.count(ATTACHMENTS, tag, relation, "<")
            else:
                self.count(ATTACHMENTS, relation, tag, ">")

    def of_kind(self, str kind):
        """Return how often each name of one of KINDS has occurred."""
        return {
            name: self.counts[i] for i, (its_kind, name) in enumerate(self.names)
            if its_kind == kind and self.counts[i]
        }
