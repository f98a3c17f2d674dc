from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint32_t


cdef extern from "treeconv/parsers/dense.h" namespace "treeconv" nogil:
    void multiply(const float*, ptrdiff_t, ptrdiff_t, int, int, const float*, int, int, float*,
                  ptrdiff_t)
    void add_to(float*, const float*, int)
    void rectify(float*, int)
    void lstm_step(const float*, float*, const float*, float*, float*, int)
    void lstm_gradient(const float*, const float*, const float*, const float*, float*, float*,
                       float*, float*, float*, int)
    void drop_out(float*, int, uint32_t, uint32_t, float)
    void adam_step(float*, float*, float*, float*, int, float, float)
