"""The vector kernels. Their headers describe them."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int16_t, int8_t, uint32_t


cdef extern from "treeconv/parsers/core/rows.h" namespace "treeconv" nogil:
    void prefetch(const void*)
    void sum_rows(const int16_t*, const uint32_t*, int, uint32_t, int, float*)
    void sum_byte_rows(const int8_t*, const uint32_t*, int, uint32_t, int, int, float*)
    void sum_overlap(const uint32_t*, int, const uint32_t*, const float*, int, float*)


cdef extern from "treeconv/parsers/core/dense.h" namespace "treeconv" nogil:
    void multiply(const float*, ptrdiff_t, ptrdiff_t, int, int, const float*, int, int, float*,
                  ptrdiff_t)
    void add_to(float*, const float*, int)
    void rectify(float*, int)
    void whole_sums(const float*, const float*, int, int, float*)
    void lstm_step(const float*, float*, const float*, float*, float*, int)
    void lstm_gradient(const float*, const float*, const float*, const float*, float*, float*,
                       float*, float*, float*, int)
    void drop_out(float*, int, uint32_t, uint32_t, float)
    void adam_step(float*, float*, float*, float*, int, float, float)
