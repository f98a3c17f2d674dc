from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.source_tree cimport SourceTree
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.systems.constraints cimport Constraints
from treeconv.trees.dependencies cimport DependencyTree


cdef class Example:
    cdef readonly DependencyTree tree
    cdef readonly int number  # in its corpus
    cdef SourceTree source  # None unless a converter is trained
    cdef public Constraints constraints  # None unless parts of the tree are only guessed
    # By word, from 1:
    cdef public vector[int] heads, labels
    cdef public vector[int] target, coarse  # the tree that the transition system is to derive
    cdef public vector[int] classes, predicted_classes  # of the lexicon
    cdef public vector[char] lacks_tags, lacks_lemma, lacks_label  # see unknown_values.py
    cdef public vector[char] lacks_head  # see partial_trees.py
    cdef public vector[int] extra  # head and dependent of each further arc in `target`

    cdef int load(self, Analysis analysis, Lexicon lexicon, int attributes,
                  RandomState random_state,
                  double predicted_tag_rate) except -1 nogil


cdef inline bint is_marked(const vector[char]& marks, int word) noexcept nogil:
    """Return whether a word is flagged. An empty vector flags none."""
    return marks.size() and marks[word]
