from treeconv.trees.text cimport Buffer, Pool, Text


cdef enum:  # what `spell` escapes beside control characters
    PARENS = 1  # parentheses, as -LRB- and -RRB-
    STRAY_SPACES = 2  # every space but a single one between other characters
    SPACES = 4  # every space
    FIRST = 8  # the first character
    NOT_IN_XML = 16  # for `unspell`: what `spell_for_xml` escapes beside those

cdef enum:  # how much `quote` escapes
    IN_LINE = 0
    IN_FIELD = 1
    IN_LABEL = 2


cdef int spell(Buffer* out, Text text, int what) except -1
cdef int spell_for_xml(Buffer* out, Text text, int what) except -1
cdef Text unspell(Pool* pool, Text text, int what) except *
cdef int quote(Buffer* out, Text text, int where) except -1
cdef Text unquote(Pool* pool, Text text) except *
cdef int put_field(Buffer* out, Text key, Text value) except -1
cdef bint find_field(Text fields, const char* key, Text* value) noexcept


cdef inline bint may_be_spelled(Text text) noexcept:
    return text.find(c'-') <= text.size - 4


cdef inline int set_unspelled(Text* target, Pool* pool, Text text) except -1:
    """As `unspell` without PARENS, and quicker for the usual text."""
    target[0] = unspell(pool, text, False) if may_be_spelled(text) else text
