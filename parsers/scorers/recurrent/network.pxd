from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.hashing cimport KeyMap, mix
from treeconv.parsers.core.kernels cimport RoundedMatrix
from treeconv.parsers.core.memory cimport Aligned
from treeconv.parsers.core.source_tree cimport source_attribute
from treeconv.parsers.core.tokens cimport Token, attributes_of


cdef extern from "treeconv/parsers/core/byte_products.h" namespace "treeconv" nogil:
    cdef cppclass ByteRows:
        pass

    cdef cppclass ByteMatrix:
        void set(const float*, int, int) except +
        void apply(const float*, int, float, bint, ByteRows&, float*) except +


cdef enum:
    LANES = 16  # every size is a multiple
    MAX_SIZE = 512
    DIRECTIONS = 2
    GATES = 4  # input, forget, output and candidate


cdef struct Matrix:  # a place in `Network.weights`; a row of biases follows its rows
    int number
    int start
    int rows
    int width


cdef struct LayerWeights:
    Matrix inputs  # to the gates of both directions
    Matrix[DIRECTIONS] recurrent  # their biases are not used


cdef struct ReadoutWeights:
    int table  # where its features' embeddings begin
    Matrix output
    int first  # where its shares begin in each word's vector


cdef class Network:
    cdef readonly object spec
    cdef readonly int attributes
    cdef int size, hidden, outputs
    cdef vector[int] inputs  # positions of attributes
    cdef KeyMap vocabulary  # where each value's embedding ends
    cdef Aligned weights, embeddings
    cdef vector[Matrix] matrices
    cdef vector[RoundedMatrix] rounded  # by a matrix's number, if the description asks for them
    cdef vector[ByteMatrix] in_bytes  # likewise
    cdef vector[LayerWeights] layers
    cdef vector[ReadoutWeights] readouts
    cdef Matrix projection

    cdef Matrix add_matrix(self, int rows, int width) except *
    cdef int add_embeddings(self, int rows, int width) except -1
    cdef void apply(self, Matrix matrix, const float* inputs, int count, float* out) noexcept nogil


cdef inline uint32_t input_key(Analysis analysis, int word, int attribute) noexcept nogil:
    """Return the vocabulary key of a word's attribute, which is in its token or its source."""
    cdef int in_source = attribute - <int>(sizeof(Token) // sizeof(uint32_t))
    if in_source < 0:
        return mix(attributes_of(&analysis.tokens[word])[attribute], attribute)
    if not analysis.source.words:
        return 0
    return mix(source_attribute(&analysis.source, word, in_source), attribute)
