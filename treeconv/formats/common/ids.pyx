"""Keep the ids of one output unique. Numbered ids take only one bit of memory each."""

import re

from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set

from treeconv.trees.growing cimport entry
from treeconv.trees.text cimport Text, is_digit, view

# Of what XML allows in a name, a part on which all its editions agree.
NOT_IN_NAME = "[^A-Za-z0-9_.À-ÖØ-öø-ıΑ-Ρα-ωА-яぁ-ゔァ-ヺ一-龥가-힣-]"
cdef uint64_t ODD = 0x9E3779B97F4A7C15


def xml_name(str id not None):
    """Return `id`, changed if need be so that it is a valid xsd:ID."""
    if not (id.isascii() and id.isalnum()):
        id = re.sub("[^A-Za-z0-9_.-]" if id.isascii() else NOT_IN_NAME, "_", id)
    return "s" + id if id[:1] in "0123456789.-" else id


cdef struct Place:
    uint64_t stem
    uint64_t block
    uint64_t bit


cdef Place place_of(Text id) noexcept:
    """Return an id's bit. An id is a stem and the number at its end, which has no leading zero."""
    cdef int start = id.size
    while start and start > id.size - 9 and is_digit(id.data[start - 1]):
        start -= 1
    while start < id.size and id.data[start] == c'0':
        start += 1
    cdef uint64_t number = id.tail(start).number() + 1, stem = id.head(start).hash()
    return Place(stem, stem + ODD * (number >> 6), <uint64_t>1 << (number & 63))


cdef class Ids:
    """A set of ids. Where two hashes collide, a free id is passed over, which does no harm."""

    cdef unordered_map[uint64_t, uint64_t] blocks
    cdef unordered_set[uint64_t] stems
    cdef dict repeats

    def __cinit__(self):
        self.repeats = {}

    cdef bint has(self, Text id) noexcept:
        cdef Place place = place_of(id)
        return self.blocks.count(place.block) and self.blocks[place.block] & place.bit != 0

    def add(self, str id not None):
        cdef Place place = place_of(view(id))
        entry(self.blocks, place.block)[0] |= place.bit
        self.stems.insert(place.stem)

    cpdef bint is_free(self, str id) except -1:
        return not self.has(view(id))

    def free_variant(self, str id not None):
        """Return `id` if it is free, or else the first free one of id-2, id-3 and so on."""
        variant = id
        while not self.is_free(variant):
            self.repeats[id] = self.repeats.get(id, 1) + 1
            variant = f"{id}-{self.repeats[id]}"
        return variant


cdef class TigerIds(Ids):
    """A set of ids in which each also reserves those of its nodes: s1_1, s1_500, s1_VROOT."""

    cpdef bint is_free(self, str id) except -1:
        owner, _, node = id.rpartition("_")
        if owner and (node.isdecimal() or node == "VROOT") and self.has(view(owner)):
            return False
        root = id + "_VROOT"
        cdef Text text = view(root)
        cdef bint has_nodes = self.has(text) or self.stems.count(text.head(text.size - 5).hash())
        return not (has_nodes or self.has(view(id)))
