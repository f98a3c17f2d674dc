from treeconv.trees.phrases cimport NodeData
from treeconv.trees.text cimport Buffer, Pool, Text, is_space


cdef inline int token_end(Text text, int at) noexcept:
    """Return where the label or word that begins at `at` ends."""
    cdef unsigned char c
    while at < text.size:
        c = text.data[at]
        if c <= c')' and (is_space(c) or c == c'(' or c == c')'):
            break
        at += 1
    return at


cdef inline Text single_spaced(Pool* pool, Text text) except *:
    """Return `text` with each run of white space as one space."""
    cdef Buffer out
    cdef int i = 0
    while i < text.size and <unsigned char>text.data[i] > 32:
        i += 1
    if i == text.size:
        return text
    for i in range(text.size):
        if not is_space(text.data[i]):
            out.byte(text.data[i])
        elif not (i and is_space(text.data[i - 1])):
            out.byte(c' ')
    return pool.keep(out.text())


cdef inline int join_label(Buffer* out, NodeData* node) except -1:
    out.put(node.category)
    if node.function.size:
        out.byte(c'-')
        out.put(node.function)
    out.put(node.index)


cdef inline bint split_label(Pool* pool, Text label, NodeData* node) except? -1:
    """Split NP-SBJ-1=2 into category, function and index.

    Return whether joining them restores it.
    """
    cdef int start = 0, end
    cdef Buffer function, index
    cdef bint in_order = True
    while start < label.size and (
        label.data[0] == c'-' or start == 0 or label.data[start] not in b"-="
    ):
        start += 1
    node.category = label.head(start)
    if start == label.size:
        return True
    if label.tail(start).equals("--"):  # TüBa-D/Z has "-" as the function of what is no head
        node.function = label.tail(start + 1)
        return True
    cdef Text rest = label.tail(start + 1)
    if label.data[start] == c'-' and rest.size and rest.number() < 0 and (
        rest.find(c'-') == rest.size == rest.find(c'=')
    ):
        node.function, node.index = rest, Text()
        return True
    while start < label.size:
        end = start + 1
        while end < label.size and label.data[end] not in b"-=":
            end += 1
        if label.part(start + 1, end).number() >= 0:
            index.put(label.part(start, end))
        elif function.size or (label.data[start] == c'-' and end > start + 1):
            in_order &= not index.size
            function.put(label.part(start + (function.size == 0), end))
        else:  # neither function nor index, as in "S=X": the label stays whole
            node.category = label
            node.function = node.index = Text()
            return True
        start = end
    node.function = pool.keep(function.text()) if function.size else Text()
    node.index = pool.keep(index.text()) if index.size else Text()
    return in_order


cdef inline bint is_paren_tag(Text tag) noexcept:
    return tag.equals("-LRB-") or tag.equals("-RRB-")
