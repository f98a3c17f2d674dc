from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map

from treeconv.trees.growing cimport entry
from treeconv.trees.text cimport Text, to_str


cdef inline int number_of(unordered_map[uint64_t, int]& numbers, list names, Text name) except -1:
    """Number names from 0 as they come."""
    cdef int* number = entry(numbers, name.hash())
    if not number[0]:
        names.append(to_str(name))
        number[0] = len(names)
    return number[0] - 1
