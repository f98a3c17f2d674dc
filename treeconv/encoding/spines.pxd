from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Text


cdef enum:
    FLOATING = -1  # the level of a word whose spine belongs to the root, whatever its head


cdef struct SpinePhrase:  # one phrase of a spine
    Text category
    Text edge  # the function of its head child
    int node


cdef struct SpineWord:  # one word, its spine, and the arc to its head
    int head
    int level
    Text function
    int start  # its spine in Spines.steps, bottom-up
    int size
    int node


cdef class Spines:
    cdef vector[SpineWord] words  # from 1; entry 0 is the root
    cdef vector[SpinePhrase] steps
    cdef vector[int] head_child  # by node
    cdef vector[int] head_word  # by node; 0 for the root and for nodes without overt words
    cdef vector[int] height  # by node: 0 for a word, 1 for the first phrase of its spine

    cdef int reset(self, int count) except -1
    cdef int add_step(self, int word, Text category, Text edge) except -1
    cdef int analyse(self, Tree tree, HeadRules rules, bint single_root) except -1
    cdef int follow_heads(self, Tree tree, HeadRules rules, bint single_root) except -1
    cdef int attach_low(self, Tree tree, vector[char]& floats, vector[char]& ignored) except -1
    cdef int repair_heads(self) except? -1
    cdef int build(self, Tree tree) except? -1
    cdef int top(self, int word) noexcept
