"""Memory for tables of weights."""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.memoryview cimport PyMemoryView_Check, PyMemoryView_GET_BUFFER
from libc.stdlib cimport free
from libc.string cimport memset


@cython.final
cdef class Block:
    """A block of memory that is aligned for random access. Python reads it through `memoryview`."""

    def __cinit__(self, size_t size, bint zeroed=True):
        self.data, self.size = <char*>allocate_table(size), size
        if not self.data:
            raise MemoryError
        if zeroed:
            memset(self.data, 0, size)

    def __dealloc__(self):
        free(self.data)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, False, flags)


cdef const char* address_of(view) except NULL:
    """Return the address of a memoryview's bytes, which is valid for as long as the view lives."""
    if not (PyMemoryView_Check(view) and view.c_contiguous):
        raise ValueError("a table must be one piece of memory")
    return <const char*>PyMemoryView_GET_BUFFER(view).buf
