"""The lists that sentences give out are copies, so `sentence.heads[0] = 5` could have no effect."""

cdef extern from *:
    """
    #if PY_VERSION_HEX >= 0x030E0000
    #define TREECONV_IS_TEMPORARY(own) PyUnstable_Object_IsUniqueReferencedTemporary(own)
    #else
    #define TREECONV_IS_TEMPORARY(own) (Py_REFCNT(own) == 1)
    #endif
    """
    bint is_temporary "TREECONV_IS_TEMPORARY"(object)


cdef class Copy(list):
    """Whoever keeps one may change it like any list. A change to one that nobody has kept would be
    lost with it, and is refused.
    """

    def __reduce__(self):
        return list, (self[:],)

    def __setitem__(self, index, value):
        check(self)
        LIST.__setitem__(self, index, value)

    def __delitem__(self, index):
        check(self)
        LIST.__delitem__(self, index)

    def append(self, value, /):
        check(self)
        LIST.append(self, value)

    def extend(self, values, /):
        check(self)
        LIST.extend(self, values)

    def insert(self, index, value, /):
        check(self)
        LIST.insert(self, index, value)

    def remove(self, value, /):
        check(self)
        LIST.remove(self, value)

    def clear(self):
        check(self)
        LIST.clear(self)

    def reverse(self):
        check(self)
        LIST.reverse(self)

    def sort(self, **options):
        check(self)
        LIST.sort(self, **options)


cdef object LIST = list  # by its own name, Cython would insist on an exact list


cdef inline int check(Copy own) except -1:
    if is_temporary(own):
        raise TypeError(f"this list is a copy, so the sentence would not change: {own.instead}")
    return 0


cpdef Copy guarded(items, str instead):
    """`instead` says how to make such a change."""
    cdef Copy own = Copy(items)
    own.instead = instead
    return own
