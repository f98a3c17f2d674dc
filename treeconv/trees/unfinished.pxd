from treeconv.trees.phrases cimport PHRASE, NodeData
from treeconv.trees.text cimport Text


cdef inline Text without_mark(Text label) noexcept:
    return label.head(label.size - label.ends("?"))


cdef inline bint is_unfinished(const NodeData* node) noexcept:
    return node.kind == PHRASE and (
        without_mark(node.category).size < node.category.size
        or without_mark(node.function).size < node.function.size
    )
