"""Convert phrase structure to ordinary dependencies by head rules. That cannot be inverted."""

from treeconv.encoding.spines cimport Spines
from treeconv.heads.finder cimport HeadRules
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.escapes cimport SPACES, escape
from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, otherwise, unless, view

from treeconv.encoding.codec import words_of


cdef class PlainEncoder:
    """Converts trees to ordinary dependencies.

    The arcs are those of the scheme `ordered`, so each sentence has one root.
    """

    cdef Spines spines
    cdef Buffer out
    cdef long count

    def __cinit__(self):
        self.spines = Spines()

    def encode(self, Tree tree not None, HeadRules rules not None):
        cdef DependencyTree arcs = words_of(tree)
        cdef const NodeData* top
        cdef Row* row
        cdef size_t i
        self.count += 1
        self.spines.analyse(tree, rules, True)
        arcs._document, arcs._id = None, " ".join((tree._id or "").split()) or str(self.count)
        for i in range(arcs._rows.size()):
            row, top = &arcs._rows[i], &tree._nodes[self.spines.top(i + 1)]
            row.head, row.label = self.spines.words[i + 1].head, Text("root")
            if row.head:
                self.out.clear()
                escape(&self.out, label_of(top), SPACES)
                row.label = arcs._pool.keep(self.out.text())
        comments = f"# sent_id = {arcs._id}\n# text = {' '.join(arcs.words)}"
        arcs.add_comment(view(comments))
        return arcs


cdef inline Text label_of(const NodeData* top) noexcept:
    cdef Text function = unless(unless(top.function, "-"), "--")
    return function if function.size else otherwise(top.category, "dep")
