from libc.stdint cimport uint32_t


cdef extern from "treeconv/parsers/keymap.h" namespace "treeconv" nogil:
    cdef cppclass KeyMap:
        uint32_t get(uint32_t)
        void set(uint32_t, uint32_t) except +
