from treeconv.trees.text cimport Text


cdef inline bint is_punctuation(Text tag, Text word) noexcept nogil:
    """Whether a word is punctuation, by the tags of common treebanks or by its characters."""
    cdef int i
    cdef unsigned char c
    if tag.size <= 5 and (
        tag.equals("$,") or tag.equals("$.") or tag.equals("$(") or tag.equals("$[")
        or tag.equals("let") or tag.equals("LET") or tag.equals("punct") or tag.equals("PUNCT")
        or tag.equals("PU") or tag.equals("PONCT") or tag.equals("``") or tag.equals("''")
        or tag.equals("-LRB-") or tag.equals("-RRB-") or tag.equals("HYPH")
        or tag.equals(",") or tag.equals(".") or tag.equals(":")
    ):
        return True
    for i in range(word.size):
        c = word.data[i]
        if c not in b".,:;!?()[]{}\"`-":
            return False
    return word.size > 0
