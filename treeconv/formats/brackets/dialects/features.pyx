"""The features of the SPMRL treebanks: `(NN##lem=Hund|case=nom## Hund)`.

Where lemma and morphology would not be written as they came, the field `Features` keeps the text,
with a tab in the lemma's place and a line end in the morphology's.
"""

from treeconv.formats.brackets.dialects.base cimport HASH, Dialect, add_field, put_filled
from treeconv.trees.escapes cimport PARENS, SPACES, find_field, spell
from treeconv.trees.phrases cimport Entry, Tree
from treeconv.trees.text cimport Buffer, Text


cdef inline Text usual_form(Entry* node) noexcept:
    if node.lemma.size:
        return Text("##lem=\t|\n##") if node.morph.size else Text("##lem=\t|_##")
    return Text("##\n##") if node.morph.size else Text()


cdef class Features(Dialect):
    cdef Buffer scratch

    def __cinit__(self):
        self.signs = HASH
        self.name, self.writes, self.suits_discbracket = "features", True, True

    cdef bint read(self, Tree tree) except -1:
        cdef Entry* nodes = tree._nodes.data()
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
                self.take_apart(tree, &nodes[at], label.part(start + 2, label.size - 2))
                found = True
        return found

    cdef int take_apart(self, Tree tree, Entry* node, Text features) except -1:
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

    cdef int write(self, Entry* node, Buffer* label, Buffer* word) except -1:
        cdef Text template
        cdef size_t start = label.size
        cdef Buffer spaced
        if not find_field(node.extra, "Features", &template):
            template = usual_form(node)
        self.scratch.clear()
        if node.morph.size:
            spell(&self.scratch, node.morph, PARENS | SPACES)
        put_filled(label, template, node.lemma, self.scratch.text())
        if node.lemma.find(c' ') < node.lemma.size:  # a label cannot hold it
            spaced.put(label.text().tail(start))
            label.size = start
            template = spaced.text()
            while template.size:
                label.put(template.take(c' '))
                label.add("-U+0020-" if template.size else "")
