"""Add the atoms that read the source tree of a conversion to the features of their templates."""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.source_relations cimport SourceRelation, relate
from treeconv.parsers.core.source_tree cimport SourceView, source_attribute, source_of
from treeconv.parsers.core.state cimport NONE


cdef struct SourceAtom:
    bint is_of_pair
    int field
    int address  # or the number of a pair of addresses
    uint64_t factor
    uint32_t hash  # of its value at the current decision


cdef struct AddressPair:
    int first
    int second
    SourceRelation relation  # of their words at the current decision


cdef struct SourceTerm:  # one source atom of one template
    int feature
    int atom


cdef struct SourceFeatures:
    vector[AddressPair] pairs
    vector[SourceAtom] atoms
    vector[SourceTerm] terms


cdef inline int source_step(const SourceView* view, int word, int field, int n) noexcept nogil:
    """Return the target word that a step in the source leads to, of `n` that are being parsed."""
    cdef int found = (<const int*>&view.words[source_of(view, word)].steps)[field]
    if found <= 0:
        return found
    found = view.words[found].target - view.offset
    return found if 0 < found <= n else NONE


cdef inline void add_source_features(SourceFeatures* plan, const SourceView* view,
                                     const int* words, uint32_t* features) noexcept nogil:
    """Add the hashes of the source atoms to `features`. `words` has the word at each address."""
    cdef AddressPair* pairs = plan.pairs.data()
    cdef SourceAtom* atoms = plan.atoms.data()
    cdef const SourceTerm* terms = plan.terms.data()
    cdef size_t i
    cdef uint64_t value
    for i in range(plan.pairs.size()):
        relate(
            view.words, source_of(view, words[pairs[i].first]),
            source_of(view, words[pairs[i].second]), &pairs[i].relation,
        )
    for i in range(plan.atoms.size()):
        if atoms[i].is_of_pair:
            value = (<const uint32_t*>&pairs[atoms[i].address].relation)[atoms[i].field]
        else:
            value = source_attribute(view, words[atoms[i].address], atoms[i].field)
        atoms[i].hash = (value + 0x9E3779B9U) * atoms[i].factor >> 32
    for i in range(plan.terms.size()):
        features[terms[i].feature] += atoms[terms[i].atom].hash
