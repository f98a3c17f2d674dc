from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.classifier cimport Classifier, Stage
from treeconv.parsers.state cimport NONE, Slot, attach, clear_state, slots
from treeconv.parsers.workspace cimport Workspace
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Pool, Text


cdef class Labeller(Stage):
    cdef Pool pool
    cdef vector[Text] names

    cdef int label(self, Workspace work, Row* rows, Pool* pool) except -1 nogil


cdef class RelationLabeller(Labeller):
    cdef Classifier classifier
    cdef bint trusting

    cdef int run(self, Workspace work, const int* gold) except -1 nogil


cdef class Lowering(Stage):
    cdef Classifier classifier
    cdef vector[uint32_t] marks

    cdef int run(self, Workspace work, const int* gold) except -1 nogil


cdef class Enhancer(Labeller):
    cdef Classifier classifier
    cdef int left_kind, right_kind

    cdef int choose(self, Workspace work, int head, int word, int gold) except? -1 nogil


cdef inline int set_tree(Workspace work, const int* heads, const int* labels) except -1 nogil:
    """Make `work.state` a finished tree; the arrays count from 1."""
    cdef int word
    clear_state(work.state, work.n, False)
    for word in range(1, work.n + 1):
        attach(work.state, heads[word], word, labels[word])
    order_tree(work)


cdef inline int order_tree(Workspace work) except -1 nogil:
    """List the words top-down in `work.order`, the root first, and bring the edges up to date."""
    cdef Slot* w = slots(work.state)
    cdef int i, count = 1, word, head
    work.order.resize(work.n + 1)
    cdef int* order = work.order.data()
    order[0] = 0
    for i in range(work.n + 1):
        word = w[order[i]].rc
        while word != NONE:
            order[count], word = word, w[word].ls
            count += 1
        word = w[order[i]].lc
        while word != NONE:
            order[count], word = word, w[word].rs
            count += 1
    for i in range(work.n, 0, -1):
        word = order[i]
        head = w[word].head
        if head:
            w[head].first = min(w[head].first, w[word].first)
            w[head].last = max(w[head].last, w[word].last)
