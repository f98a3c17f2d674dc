from libc.stdint cimport uint64_t

from treeconv.trees.sentence cimport Sentence


cpdef uint64_t fingerprint(Sentence sentence) except? 0
cdef uint64_t storage_fingerprint(Sentence sentence) except? 0
