"""Declarations of the vector kernels. Their C++ headers describe them."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int8_t, uint32_t


cdef extern from "treeconv/parsers/core/rows.h" namespace "treeconv" nogil:
    cdef struct Selection:
        const uint32_t* features
        int count
        uint32_t mask

    void prefetch(const void*)
    void sum_rows[Weight](const Weight*, Selection, int, int, float*)
    void fetch_rows(const int8_t*, Selection, int)
    void sum_overlap(const uint32_t*, int, const uint32_t*, const float*, int, float*)


cdef extern from "treeconv/parsers/core/scores.h" namespace "treeconv" nogil:
    void whole_sums(const float*, const float*, int, int, float*)
    void whole_scores(const float*, int, float, float, float, float*)
    int highest(const float*, int)


cdef extern from "treeconv/parsers/core/dense.h" namespace "treeconv" nogil:
    void multiply(const float*, ptrdiff_t, ptrdiff_t, int, int, const float*, int, int, float*,
                  ptrdiff_t)
    void affine(const float*, int, int, const float*, int, float*)
    void add_rows(const float**, int, int, bint, float*)
    void add_to(float*, const float*, int)
    void lstm_step(const float*, float*, const float*, float*, float*, int)
    void lstm_gradient(const float*, const float*, const float*, const float*, float*, float*,
                       float*, float*, float*, int)
    void drop_out(float*, int, uint32_t, uint32_t, float)
    void adam_step(float*, float*, float*, float*, int, float, float)


cdef extern from "treeconv/parsers/core/sparse.h" namespace "treeconv" nogil:
    void sparse_affine(const float*, int, const float*, int, int, int, float*)


cdef extern from "treeconv/parsers/core/rounded.h" namespace "treeconv" nogil:
    cdef cppclass RoundedRows:
        pass

    cdef cppclass RoundedMatrix:
        void set(const float*, int, int) except +
        void apply(const float*, int, float, bint, RoundedRows&, float*) except +
