"""The features of the SPMRL treebanks: `(NN##lem=Hund|case=nom## Hund)`.

Where lemma and morphology would not be written as they came, the field `Features` keeps the text,
with a tab in the lemma's place and a line end in the morphology's.
"""

from treeconv.formats.brackets.dialects.base cimport HASH, Dialect, add_field
from treeconv.trees.escapes cimport PARENS, SPACES, find_field, escape, unquote
from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text


cdef inline Text usual_form(NodeData* node) noexcept:
    if node.lemma.size:
        return Text("##lem=\t|\n##") if node.morph.size else Text("##lem=\t|_##")
    return Text("##\n##") if node.morph.size else Text()


cdef class Features(Dialect):
    """The dialect `features`."""

    cdef Buffer scratch

    def __cinit__(self):
        self.signs = HASH
        self.name, self.writes, self.suits_discbracket = "features", True, True

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef Text label
        cdef int at, start
        cdef bint found = False
        for at in range(1, tree._nodes.size()):
            label = nodes[at].category
            if label.size < 5 or not label.ends("##"):
                continue
            start = 1
            while not label.tail(start).starts("##"):
                start += 1
            if start <= label.size - 4:
                nodes[at].category = label.head(start)
                self.split_features(tree, &nodes[at], label.part(start + 2, label.size - 2))
                found = True
        return found

    cdef int split_features(self, Tree tree, NodeData* node, Text features) except -1:
        """Split the text between `##` into a node's lemma and morphology."""
        cdef Buffer* out = &self.scratch
        cdef int end
        out.clear()
        out.add("##")
        if features.starts("lem=") and features.size > 4:
            end = features.find(c'|', 5)  # the lemma may be a bar itself
            if features.part(4, end).equals("--") or features.part(4, end).equals("_"):
                out.put(features.head(end))
            else:
                node.lemma = features.part(4, end)
                out.add("lem=\t")
            if end < features.size:
                out.byte(c'|')
            features = features.tail(min(end + 1, features.size))
        if features.equals("_") or features.equals("--"):
            out.put(features)
        elif features.size:
            node.morph = features
            out.byte(c'\n')
        out.add("##")
        if not out.text().same(usual_form(node)):
            add_field(tree, node, "Features", out.text())

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        cdef Text template
        cdef Pool pool
        cdef int i
        if not find_field(node.extra, "Features", &template):
            template = usual_form(node)
        template = unquote(&pool, template)
        for i in range(template.size):
            if template.data[i] == c'\t':
                put_lemma(label, node.lemma)
            elif template.data[i] != c'\n':
                label.byte(template.data[i])
            elif node.morph.size:
                escape(label, node.morph, PARENS | SPACES)


cdef int put_lemma(Buffer* out, Text lemma) except -1:
    """Write a lemma with its bars escaped, since a bar would end it unless it comes first."""
    cdef Buffer spelled
    escape(&spelled, lemma, PARENS | SPACES)
    cdef Text rest = spelled.text()
    cdef int bar = rest.find(c'|', 1)
    while bar < rest.size:
        out.put(rest.head(bar))
        out.add("-U+007C-")
        rest = rest.tail(bar + 1)
        bar = rest.find(c'|')
    out.put(rest)
