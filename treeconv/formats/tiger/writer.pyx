"""Write TIGER-XML. The reader's module explains the keys of `extra` and `_meta`."""

import re

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.formats.common.base cimport Writer, id_number, phrase_order
from treeconv.trees.escapes cimport FIRST, find_field, escape_for_xml
from treeconv.trees.phrases cimport PHRASE, NodeData, Secondary, Tree, first_top
from treeconv.trees.text cimport Buffer, Pool, Text, to_str, view

from treeconv.formats.common.ids import TigerIds, xml_name
from treeconv.formats.common.xml_frame import FramedWriter, attribute, checked
from treeconv.trees.escapes import split_fields

CORPUS_ID = re.compile(r"""<corpus\b[^>]*?\sid\s*=\s*["']([^"']*)""")
cdef dict NOTHING = {}


class TigerWriter(FramedWriter):
    """Writes an <s> element for each tree."""

    default_prolog = '<corpus id="treebank">\n<body>'

    def put(self, Tree tree not None, /):
        header = self.new_header(tree)
        if self.count == 1:
            self.ids = TigerIds()
            for id in CORPUS_ID.findall(header + self.default_prolog)[:1]:
                self.ids.add(id)
        self.put_frame(tree, header)
        self.begin_sentence()
        SentenceWriter(self, tree).sentence(self.declared)
        self.end_sentence(tree)


cdef dict fields_of(Text extra):
    return split_fields(to_str(extra)) if extra.size else NOTHING


cdef bint is_reserved(Text id, Text sentence) noexcept:
    if id.size <= sentence.size + 1 or id.data[sentence.size] != c'_':
        return False
    cdef Text rest = id.tail(sentence.size + 1)
    return id.head(sentence.size).same(sentence) and (rest.number() >= 0 or rest.equals("VROOT"))


@cython.final
cdef class SentenceWriter:
    """Writes the <s> element of one tree."""

    cdef Buffer* out
    cdef Buffer scratch
    cdef Pool pool
    cdef Tree tree
    cdef str id
    cdef object notes
    cdef bint with_root, keeps_ids
    cdef vector[Text] ids
    cdef vector[int] phrases
    cdef vector[pair[int, int]] children
    cdef dict secondary

    def __init__(self, Writer writer, Tree tree):
        cdef int at = tree._nodes[0].child
        self.out = &writer.out
        self.tree = tree
        self.with_root = tree.format != "tiger" or tree._nodes[0].category.size
        while at >= 0:
            self.with_root |= tree._nodes[at].function.size > 0
            if tree._is_edited and tree._nodes[at].kind == PHRASE:  # it must not pass for the root
                self.with_root |= to_str(tree._nodes[at].category) in ("VROOT", "ROOT", "TOP")
            at = tree._nodes[at].sibling
        self.secondary = {}
        for at in range(tree._secondary.size()):
            self.secondary.setdefault(tree._secondary[at].child, []).append(at)
            self.with_root |= not tree._secondary[at].parent
        phrase_order(tree, self.phrases)
        if self.with_root and not tree._nodes[0].id.size:
            self.phrases.push_back(0)
        self.notes = writer.notes
        self.name_sentence(writer)
        if not self.keeps_ids:
            self.name_nodes()

    cdef name_sentence(self, writer):
        """Keep the file's ids if every node has one, and none of them is taken."""
        cdef Tree tree = self.tree
        cdef Text id, sentence_id = view(tree._id)
        cdef int at
        self.ids.resize(tree._nodes.size())
        self.keeps_ids = tree.format == "tiger" and tree._document is not None
        others = []  # the nodes' ids that the sentence's does not reserve
        for at in tree._order if self.keeps_ids else self.phrases:
            self.ids[at] = id = tree._nodes[at].id
            self.keeps_ids &= id.size > 0 or not (at or self.with_root)
            if self.keeps_ids and id.size and not is_reserved(id, sentence_id):
                others.append(to_str(id))
        wanted = tree._id or f"s{writer.count}"
        if self.keeps_ids and tree._id and writer.is_copying:
            self.id = wanted
        else:
            self.id = writer.ids.free_variant(xml_name(wanted))
            if tree._id and self.id not in (wanted, "s" + wanted):
                self.notes.count("sentence ids changed to be valid and unique")
            if self.keeps_ids and not writer.is_copying and (
                self.id != wanted
                or not all([name == xml_name(name) and writer.ids.is_free(name) for name in others])
            ):
                self.keeps_ids = False
                self.notes.count("sentences whose node ids were changed to be valid and unique")
        for name in [self.id, *others] if self.keeps_ids else [self.id]:
            writer.ids.add(name)

    cdef name_nodes(self):
        """Make the nodes' ids from the sentence's."""
        cdef NodeData* nodes = self.tree._nodes.data()
        cdef int at, number = 0, last = 0
        cdef bint numbered = True
        for at in self.tree._leaves:
            if nodes[at].kind != PHRASE:
                number += 1
                self.make_id(at, number)
        last = number
        for at in self.phrases:
            if at:
                numbered &= id_number(nodes[at].id) > last
                last = id_number(nodes[at].id)
        number = max(number + 1, 500)
        for at in self.phrases:
            self.make_id(at, -1 if not at else id_number(nodes[at].id) if numbered else number)
            number += 1

    cdef make_id(self, int at, int number):
        self.scratch.clear()
        self.scratch.put(view(self.id))
        self.scratch.byte(c'_')
        if number < 0:
            self.scratch.add("VROOT")
        else:
            self.scratch.number(number)
        self.ids[at] = self.pool.keep(self.scratch.text())

    cdef inline int put_attribute(self, const char* opening, Text value) except -1:
        cdef int i, start = 0
        cdef unsigned char c
        self.out.add(opening)
        for i in range(value.size):
            c = value.data[i]
            if c <= c'>' and (c < 32 or c in b'&<>"'):
                self.out.put(value.part(start, i))
                start = i + 1
                if c < 32:
                    self.out.add("&#")
                    self.out.number(c)
                    self.out.byte(c';')
                elif c == c'&':
                    self.out.add("&amp;")
                elif c == c'"':
                    self.out.add("&quot;")
                elif c == c'<':
                    self.out.add("&lt;")
                else:
                    self.out.add("&gt;")
        self.out.put(value.tail(start))
        self.out.byte(c'"')

    cdef inline int put_id(self, const char* opening, int at) except -1:
        if self.keeps_ids:
            self.put_attribute(opening, self.ids[at])
        else:  # made by us, so there is nothing to escape
            self.out.add(opening)
            self.out.put(self.ids[at])
            self.out.byte(c'"')

    cdef inline int put_escaped(self, const char* opening, Text value, int what) except -1:
        if value.above(c'>') and value.find(<char>0xEF) == value.size:
            self.out.add(opening)
            self.out.put(value)
            self.out.byte(c'"')
            return 0
        self.scratch.clear()
        if value.size:
            escape_for_xml(&self.scratch, value, what)
        self.put_attribute(opening, self.scratch.text())

    cdef inline put_value(self, const char* opening, Text value, dict extra, str prefix):
        """Write an attribute for which "--" means no value, unless the file had it otherwise."""
        if value.size:
            self.put_escaped(opening, value, FIRST if value.equals("--") else 0)
            if extra:
                extra.pop(f"{prefix}@{opening.decode()[1:-2]}", None)
            return
        if extra:
            name = opening.decode()[1:-2]
            if f"{prefix}@{name}" in extra or name in extra.get(prefix + "Lacks", "").split(","):
                return
        self.put_attribute(opening, Text("--"))

    cdef inline put_others(self, dict extra, str prefix):
        if not extra:
            return
        for key, value in extra.items():
            if key.startswith(prefix + "@"):
                self.put(attribute(key[len(prefix) + 1:], value))

    cdef put(self, str text):
        self.out.put(view(text))

    cdef put_inner(self, dict extra, str key):
        if key in extra:
            self.put(checked(extra[key]) + "\n")

    def sentence(self, declared):
        cdef Tree tree = self.tree
        cdef dict meta = tree._meta
        cdef int at
        self.put_attribute('<s id="', view(self.id))
        self.put_others(meta, "")
        for key, value in meta.items():
            if key.startswith("uses@") and key[5:] not in declared and key[4:] not in meta:
                self.put(attribute(key[5:], value))
        if self.has_no_graph():
            self.out.add("/>\n")
            return
        self.out.add(">\n")
        self.put_inner(meta, "Above")
        self.out.add("  <graph")
        if meta.get("root") and self.keeps_ids:
            self.put_attribute(' root="', view(meta["root"]))
        elif "root" not in meta or not self.keeps_ids:
            self.put_attribute(' root="', self.ids[0 if self.with_root else first_top(tree)])
        self.put_others(meta, "graph")
        self.out.add(">\n    <terminals")
        self.put_others(meta, "terminals")
        self.out.add(">\n")
        for at in tree._leaves:
            if tree._nodes[at].kind != PHRASE:
                self.node(at)
        self.put_inner(meta, "terminalsInner")
        self.out.add("    </terminals>\n    <nonterminals")
        self.put_others(meta, "nonterminals")
        self.out.add(">\n")
        for at in self.phrases:
            self.node(at)
        self.put_inner(meta, "nonterminalsInner")
        self.out.add("    </nonterminals>\n")
        self.put_inner(meta, "graphInner")
        self.out.add("  </graph>\n")
        if self.keeps_ids or "<match" not in meta.get("Inner", ""):
            self.put_inner(meta, "Inner")
        else:
            self.notes.count("<matches> dropped, whose node ids were changed")
        self.out.add("</s>\n")

    cdef bint has_no_graph(self) except -1:
        """Return whether to leave out <graph>. The schema allows that, but no graph without a
        terminal.
        """
        cdef Tree tree = self.tree
        if self.keeps_ids:
            return "Lacks" in tree._meta
        for at in tree._leaves:
            if tree._nodes[at].kind != PHRASE:
                return False
        what = "phrases of sentences without words dropped, which tiger cannot hold"
        self.notes.count(what, tree._nodes.size() - 1)
        return True

    cdef node(self, int at):
        """Write the <t> or <nt> element of one node."""
        cdef NodeData* node = &self.tree._nodes[at]
        cdef dict extra = fields_of(node.extra)
        cdef Secondary* edge
        cdef Text category = node.category
        if node.kind == PHRASE:
            if not at and not (category.equals("ROOT") or category.equals("TOP")):
                category = Text("VROOT")
            self.put_id('      <nt id="', at)
            self.put_value(' cat="', category, extra, "")
        else:
            self.put_id('      <t id="', at)
            self.put_escaped(' word="', node.word, 0)
            self.put_value(' lemma="', node.lemma, extra, "")
            self.put_value(' pos="', category, extra, "")
            self.put_value(' morph="', node.morph, extra, "")
        self.put_others(extra, "")
        if node.child < 0 and at not in self.secondary and "Inner" not in extra:
            self.out.add("/>\n")
            return
        self.out.add(">\n")
        self.edges(at)
        for i in self.secondary.get(at, ()):
            edge = &self.tree._secondary[i]
            self.edge("secedge", edge.function, edge.parent, edge.extra)
        self.put_inner(extra, "Inner")
        self.put("      </nt>\n" if node.kind == PHRASE else "      </t>\n")

    cdef edges(self, int at):
        cdef NodeData* nodes = self.tree._nodes.data()
        cdef int child = nodes[at].child
        cdef size_t i
        cdef Text ignored
        self.children.clear()
        while child >= 0:
            if at or not find_field(nodes[child].extra, "Loose", &ignored):
                self.children.push_back(
                    pair[int, int](nodes[child].rank or nodes[child].first + 1, child)
                )
            child = nodes[child].sibling
        sort(self.children.begin(), self.children.end())
        for i in range(self.children.size()):
            child = self.children[i].second
            self.edge("edge", nodes[child].function, child, nodes[child].extra)

    cdef edge(self, const char* name, Text function, int target, Text fields):
        cdef dict extra = fields_of(fields)
        self.out.add("        <")
        self.out.add(name)
        self.put_value(' label="', function, extra, "edge")
        self.put_id(' idref="', target)
        self.put_others(extra, "edge")
        if "edgeInner" in extra:
            self.put(f">{checked(extra['edgeInner'])}</{name.decode()}>\n")
        else:
            self.out.add("/>\n")


def annotate_parse(tree, int rank, str confidence):
    """Put a parse's rank and confidence on its root, since the schema allows them only on nodes."""
    attributes = {"@rank": str(rank), "@confidence": confidence}
    tree._set(0, tree.root.category or "VROOT", extra=attributes)
