"""Cut the lines of a table into cells."""

from libcpp.vector cimport vector

from treeconv.trees.text cimport Text, is_space, stripped


cdef inline int split_at_tabs(Text line, vector[Text]& cells) except -1:
    """Set `cells` to what stands between the tabs, without the spaces around it."""
    cdef int start = 0, at
    cells.clear()
    for at in range(line.size + 1):
        if at == line.size or line.data[at] == c'\t':
            cells.push_back(stripped(line.part(start, at)))
            start = at + 1
    return 0


cdef inline int split_at_spaces(Text line, vector[Text]& cells) except -1:
    """Set `cells` to what stands between the runs of white space."""
    cdef int start = 0, at
    cells.clear()
    for at in range(line.size + 1):
        if at == line.size or is_space(line.data[at]):
            if at > start:
                cells.push_back(line.part(start, at))
            start = at + 1
    return 0
