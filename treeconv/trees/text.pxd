from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport uint64_t


cdef extern from "treeconv/trees/text.h" namespace "treeconv" nogil:
    cdef cppclass Text:
        const char* data
        int size
        Text()
        Text(const char*)
        Text(const char*, int)
        bint same(Text)
        bint equals(const char*)
        bint starts(const char*)
        bint ends(const char*)
        Text head(int)
        Text tail(int)
        Text part(int, int)
        int find(char)
        int find(char, int)
        int find_blank_or(int, ...)
        int count(char)
        int find_all(char, int*, int)
        int close_brackets(int, int*)
        Text take(char)
        bint above(unsigned char)
        int number()
        uint64_t hash()
        uint64_t hash(bint)

    cdef cppclass Pool:
        Text keep(Text) except +

    cdef cppclass Buffer:
        size_t size
        void put(Text) except +
        void add(const char*) except +
        void byte(char) except +
        void cell(Text) except +
        void number(unsigned) except +
        void clear()
        Text text()


cdef inline str to_str(Text text):
    return PyUnicode_DecodeUTF8(text.data, text.size, "replace")


cdef inline bytes to_bytes(Text text):
    return text.data[:text.size]


cdef inline Text view(str string) except *:
    """Return the UTF-8 bytes of a string, which are valid for as long as the string lives."""
    cdef Py_ssize_t size = 0
    if string is None:
        return Text()
    cdef const char* data = PyUnicode_AsUTF8AndSize(string, &size)
    if size >> 30:  # a Text counts in an int
        raise MemoryError
    return Text(data, size)


cdef inline bint is_space(char c) noexcept nogil:
    return c == 32 or 9 <= c <= 13


cdef inline bint is_digit(char c) noexcept nogil:
    return 48 <= c <= 57


cdef inline Text stripped(Text text) noexcept nogil:
    cdef int start = 0, end = text.size
    while start < end and is_space(text.data[start]):
        start += 1
    while end > start and is_space(text.data[end - 1]):
        end -= 1
    return text.part(start, end)


cdef inline Text unless(Text text, const char* placeholder) noexcept nogil:
    """Return `text`, or the empty text if it is a format's placeholder for no value."""
    return Text() if text.equals(placeholder) else text


cdef inline Text otherwise(Text text, const char* placeholder) noexcept nogil:
    """Return `text`, or the placeholder if it is empty."""
    return text if text.size else Text(placeholder)
