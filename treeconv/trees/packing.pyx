"""Pack sentences as bytes for pickle. That is for passing them between processes, not
for storage.
"""

from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.phrases cimport NodeData, Kind, Secondary, Tree
from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Buffer, Text, to_bytes

from treeconv.errors import TreeconvError

LAYOUT = 3  # a change to what follows needs a new number


cdef class Archive:
    """The numbers and texts of a packed sentence.

    The same walk over a sentence writes or reads it.
    """

    cdef bint is_reading
    cdef vector[int] numbers
    cdef Buffer written
    cdef Text rest
    cdef size_t place

    cdef int number(self, int* value) except -1:
        if self.is_reading:
            value[0] = self.numbers.at(self.place)
            self.place += 1
        else:
            self.numbers.push_back(value[0])
        return 0

    cdef int size(self, int size) except -1:
        self.number(&size)
        return size

    cdef int text(self, Text* value) except -1:
        cdef int size = self.size(value.size)
        if not self.is_reading:
            if size:
                self.written.put(value[0])
        elif size > self.rest.size:
            raise ValueError("the pickled sentence is cut short")
        else:
            value[0], self.rest = self.rest.head(size), self.rest.tail(size)
        return 0

    cdef int phrases(self, Tree tree) except -1:
        """Write or read all nodes, leaves and secondary edges of a tree."""
        cdef NodeData* node
        cdef Secondary* edge
        cdef size_t i
        tree._nodes.resize(self.size(tree._nodes.size()))
        for i in range(tree._nodes.size()):
            node = &tree._nodes[i]
            node.kind = <Kind>self.size(node.kind)
            self.number(&node.parent)
            self.number(&node.rank)
            self.text(&node.category)
            self.text(&node.function)
            self.text(&node.word)
            self.text(&node.lemma)
            self.text(&node.morph)
            self.text(&node.index)
            self.text(&node.id)
            self.text(&node.extra)
        tree._leaves.resize(self.size(tree._leaves.size()))
        for i in range(tree._leaves.size()):
            self.number(&tree._leaves[i])
        tree._secondary.resize(self.size(tree._secondary.size()))
        for i in range(tree._secondary.size()):
            edge = &tree._secondary[i]
            self.number(&edge.child)
            self.number(&edge.parent)
            self.number(&edge.rank)
            self.text(&edge.function)
            self.text(&edge.extra)
        tree._is_edited = self.size(tree._is_edited)
        return tree.link() if self.is_reading else 0

    cdef int dependencies(self, DependencyTree tree) except -1:
        cdef Row* row
        cdef size_t i
        tree._rows.resize(self.size(tree._rows.size()))
        for i in range(tree._rows.size()):
            row = &tree._rows[i]
            self.number(&row.head)
            self.text(&row.before)
            self.text(&row.form)
            self.text(&row.lemma)
            self.text(&row.upos)
            self.text(&row.xpos)
            self.text(&row.feats)
            self.text(&row.label)
            self.text(&row.deps)
            self.text(&row.misc)
        return self.text(&tree._after)

    cdef int walk(self, Sentence sentence) except -1:
        return self.phrases(sentence) if isinstance(sentence, Tree) else self.dependencies(sentence)


def packed(Sentence sentence not None):
    """Return the arguments of `unpacked`."""
    cdef Archive parcel = Archive()
    if isinstance(sentence, DependencyTree):
        (<DependencyTree>sentence)._renew_text()
    parcel.walk(sentence)
    numbers = (<char*>parcel.numbers.data())[:sizeof(int) * parcel.numbers.size()]
    place = (
        sentence._id, sentence.file, sentence.line, sentence.number, sentence.format,
        sentence._offsets
    )
    shared = sentence._meta, sentence._document, sentence._sample, sentence._provenance
    source = sentence._source, sentence._source and sentence._source.is_unchanged(sentence)
    return LAYOUT, type(sentence), numbers, to_bytes(parcel.written.text()), place, shared, source


def unpacked(layout, *parts):
    cdef Archive parcel = Archive()
    cdef Sentence sentence
    cdef bytes numbers, texts
    if not 1 <= layout <= LAYOUT:
        raise TreeconvError("the sentence was pickled by another treeconv; pass it as a file")
    kind, numbers, texts, place, shared = parts[:5]
    sentence = kind.__new__(kind)
    sentence._id, sentence.file, sentence.line, sentence.number = place[:4]
    sentence.format, sentence._offsets = place[4:]
    sentence._meta, sentence._document, sentence._sample = dict(shared[0]), shared[1], shared[2]
    sentence._provenance = shared[3] if layout > 2 else None
    cdef const int* first = <const int*><const char*>numbers
    parcel.numbers.assign(first, first + len(numbers) // sizeof(int))
    parcel.is_reading, parcel.rest = True, sentence._pool.keep(Text(texts, len(texts)))
    parcel.walk(sentence)
    sentence._source, is_unchanged = parts[5] if layout > 1 else (None, False)
    if is_unchanged:
        sentence._source.note_state(sentence)
    return sentence
