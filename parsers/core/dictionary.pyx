"""A map from hashes to numbers that is used straight from a model's table, however large it is."""

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from treeconv.parsers.core cimport kernels
from treeconv.parsers.core.memory cimport address_of


cdef struct NodeData:
    uint32_t key
    uint32_t value  # 0 marks a free place


cdef inline uint32_t first_place(uint32_t key) noexcept nogil:
    return <uint32_t>(key * 0x9E3779B1U) >> 6


def build_dictionary_table(dict numbers):
    """Return the bytes of an open-addressing hash table with these keys and values."""
    cdef vector[NodeData] entries
    cdef uint32_t at, mask = (1 << (3 * len(numbers) // 2).bit_length()) - 1
    entries.resize(mask + 1)
    for key, value in sorted(numbers.items()):
        at = first_place(key) & mask
        while entries[at].value:
            at = (at + 1) & mask
        entries[at] = NodeData(key, value)
    return (<char*>entries.data())[:entries.size() * sizeof(NodeData)]


def dictionary_entries(table):
    """Return the keys and values that `build_dictionary_table` was given."""
    numbers = memoryview(bytes(table)).cast("I")
    return {key: value for key, value in zip(numbers[::2], numbers[1::2]) if value}


@cython.final
cdef class Dictionary:
    """A read-only hash table over the bytes that `build_dictionary_table` has made."""

    def __init__(self, table):
        self.owner = memoryview(table)
        size, rest = divmod(self.owner.nbytes, sizeof(NodeData))
        if rest or not size or size & (size - 1):
            raise ValueError("a dictionary has the wrong size")
        self.entries, self.mask = address_of(self.owner), size - 1

    cdef void prefetch(self, uint32_t key) noexcept nogil:
        """Start to bring a key's entry into the cache, so that `get` need not wait for it."""
        kernels.prefetch(self.entries + sizeof(NodeData) * (first_place(key) & self.mask))

    cdef uint32_t get(self, uint32_t key) noexcept nogil:
        """Return the value for a key, or 0 if the key is missing."""
        cdef uint32_t step, at = first_place(key)
        cdef NodeData entry
        for step in range(self.mask + 1):
            memcpy(
                &entry, self.entries + sizeof(NodeData) * ((at + step) & self.mask),
                sizeof(NodeData)
            )
            if entry.key == key or not entry.value:
                return entry.value
        return 0
