cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.sentence cimport Sentence


cdef enum:
    MAX_LINKS = 2  # the traces and secondary edges that features see of one word


# What features can read of one word of the source, mostly as hashes. docs/conversion.md explains
# the fields. Model files depend on their order.
cdef struct SourceAttributes:
    uint32_t part  # that of the target word is read in its place
    uint32_t tag
    uint32_t coarse_tag
    uint32_t morph
    uint32_t function
    uint32_t category
    uint32_t label
    uint32_t spine
    uint32_t parent
    uint32_t level
    uint32_t distance
    uint32_t rule
    uint32_t sisters
    uint32_t dependents
    uint32_t opens
    uint32_t closes
    uint32_t boundary
    uint32_t empties
    uint32_t link


cdef struct SourceSteps:  # each holds a word of the source, or NONE
    int head
    int ls  # the nearest dependents of the same head
    int rs
    int lc  # the outermost dependents
    int rc
    int first  # the edges of the subtree
    int last
    int antecedent  # of a trace or a secondary edge beneath the word


cdef struct SourceWord:
    SourceAttributes attributes
    SourceSteps steps
    int target  # the first target word that stands for it
    int depth
    int level  # the place in its head's spine of the phrase that it joins
    uint32_t parent_category  # of that phrase
    uint32_t head_category  # of that phrase's head child
    int[MAX_LINKS] linked  # the words above its traces, and its secondary parents
    uint32_t[MAX_LINKS] link_labels


cdef struct TargetWord:
    int source  # the highest source word that it stands for
    uint32_t part  # 0 if the two are the same word


cdef struct SourceView:  # the source of the words that are being parsed
    const SourceWord* words  # from NONE on; NULL without a source
    const TargetWord* targets  # from 1
    int offset  # how many target words come before, in a sentence that is parsed in pieces


@cython.final
cdef class SourceTree:
    cdef vector[SourceWord] words  # NONE, the root, and then the words
    cdef vector[TargetWord] targets  # the first is not used
    cdef readonly Sentence sentence
    cdef readonly DependencyTree columns
    cdef public SourceTree reduced

    cdef SourceView view(self) noexcept nogil


cdef inline int source_of(const SourceView* view, int word) noexcept nogil:
    """Return the source word of a target word. The root and NONE stand for themselves."""
    return view.targets[view.offset + word].source if word > 0 else word


cdef inline uint32_t source_attribute(const SourceView* view, int word, int field) noexcept nogil:
    """Return the field of SourceAttributes at this position, for a target word."""
    if not field and word > 0:
        return view.targets[view.offset + word].part
    return (<const uint32_t*>&view.words[source_of(view, word)].attributes)[field]
