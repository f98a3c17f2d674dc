from treeconv.trees.text cimport Buffer, Pool, Text


cdef enum:  # what `escape` escapes beside control characters
    PARENS = 1  # parentheses, as -LRB- and -RRB-
    STRAY_SPACES = 2  # every space but a single one between other characters
    SPACES = 4  # every space
    FIRST = 8  # the first character
    NOT_IN_XML = 16  # for `unescape`: what `escape_for_xml` escapes beside those

cdef enum:  # how much `quote` escapes
    IN_LINE = 0
    IN_FIELD = 1
    IN_LABEL = 2


cdef int escape(Buffer* out, Text text, int what) except -1
cdef int escape_for_xml(Buffer* out, Text text, int what) except -1
cdef Text unescape(Pool* pool, Text text, int what) except *
cdef int quote(Buffer* out, Text text, int where) except -1
cdef Text unquote(Pool* pool, Text text) except *
cdef int put_field(Buffer* out, Text key, Text value) except -1
cdef bint find_field(Text fields, const char* key, Text* value) noexcept nogil


cdef inline bint may_be_escaped(Text text) noexcept:
    return text.find(c'-') <= text.size - 4


cdef inline int set_unescaped(Text* target, Pool* pool, Text text) except -1:
    """Set `target` as `unescape` does without PARENS, but more quickly for the usual text."""
    target[0] = unescape(pool, text, False) if may_be_escaped(text) else text
