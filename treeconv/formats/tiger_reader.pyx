"""Read TIGER-XML.

What the tree has no field for goes into `extra` and `_meta` under these keys, each prefixed by
the element it belongs to where that is not the node or sentence itself (`edge`, `graph`, ...):
`@name` for an attribute, `Lacks` for the usual attributes that were missing, and `Inner` for
other markup. `uses@xmlns:x` keeps a namespace that is declared outside the sentence.
"""

from lxml import etree

from libcpp.vector cimport vector

from treeconv.formats.base cimport note_phrase_order
from treeconv.trees.escapes cimport unspell
from treeconv.trees.phrases cimport PHRASE, WORD, Entry, Tree, first_top, leaf_kind
from treeconv.trees.text cimport Text, is_space, to_str, view

from treeconv.formats.xml_frame import FramedReader
from treeconv.trees.escapes import join_fields

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
ELEMENTS = frozenset({"graph", "terminals", "nonterminals", "t", "nt", "edge", "secedge"})
TEXT = "treeconv.text"


class TigerReader(FramedReader):
    element = b"s"

    def __init__(self, source, format):
        super().__init__(source, format)
        self._sentences = self.elements()
        self._parser = etree.XMLParser(
            resolve_entities="internal", no_network=True, load_dtd=False, collect_ids=False,
            remove_blank_text=True,
        )

    def read(self):
        text, line = next(self._sentences, (None, 0))
        if text is None:
            return None
        cdef Tree tree = Tree.__new__(Tree)
        self.begin(tree, line)
        declared = "".join([f" {name}={value}" for name, value in self.namespaces.items()])
        try:
            document = etree.fromstring(
                b"%b<file%b>%b</file>" % (self.doctype.encode(), declared.encode(), text),
                self._parser,
            )
        except etree.XMLSyntaxError as error:
            cause = error.msg.split(", line ")[0]
            if "tag mismatch" in cause or "Premature end" in cause:
                cause = "an element is not closed, or closed twice"
            raise tree._error(f"not well-formed XML: {cause}", line + error.lineno - 1) from None
        for prefix, uri in document.nsmap.items():
            if prefix and prefix.encode() + b":" in text:
                tree._meta[f"uses@xmlns:{prefix}"] = uri
        if has_text(Text(text, len(text))):
            wrap_text(document[0])
        Builder(tree).sentence(document[0], document.nsmap)
        return tree


cdef bint has_text(Text xml) noexcept:
    """Whether anything but white space may stand between the tags."""
    cdef bint between = False
    cdef int i
    for i in range(xml.size):
        if between and xml.data[i] != c'<' and not is_space(xml.data[i]):
            return True
        between = xml.data[i] == c'>' or (between and is_space(xml.data[i]))
    return False


cdef void wrap_text(sentence) except *:
    """Make elements of the text in TIGER's own elements, so that it is kept like other markup."""
    pending = [sentence]
    for element in pending:
        children = list(element)
        texts = [element.text] + [child.tail for child in children]
        for place, text in reversed(list(enumerate(texts))):
            if text and text.strip():
                element.insert(place, etree.Element(TEXT, text=text.strip()))
        pending += [child for child in children if str(child.tag).split("}")[-1] in ELEMENTS]


cdef str plain_name(element, str name):
    """Turn lxml's {uri}name back into prefix:name."""
    if not name.startswith("{"):
        return name
    uri, name = name[1:].split("}")
    if uri == XML_NAMESPACE:
        return "xml:" + name
    return next(f"{key}:{name}" for key, value in element.nsmap.items() if key and value == uri)


cdef void keep_markup(dict extra, str key, element) except *:
    if element.tag == TEXT:
        markup = element.get("text").replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    else:
        markup = etree.tostring(element, encoding="unicode", with_tail=False)
        for prefix, uri in element.getparent().nsmap.items():  # lxml repeats their declarations
            markup = markup.replace(f' xmlns:{prefix}="{uri}"' if prefix else f' xmlns="{uri}"', "", 1)
    extra[key] = extra.get(key, "") + markup


cdef class Builder:
    """Makes the tree of one <s> element."""

    cdef Tree tree
    cdef dict ids, extras
    cdef list edges
    cdef int cut  # the length of the namespace in front of each element's name

    def __init__(self, Tree tree):
        self.tree = tree
        self.ids = {}
        self.extras = {}
        self.edges = []

    cdef object fault(self, str cause, element):
        return self.tree._error(cause, self.tree.line + element.sourceline - 1)

    cdef str name(self, element):
        tag = element.tag
        return (tag[self.cut:] if self.cut else tag) if type(tag) is str else ""

    cdef void keep_attributes(self, dict extra, str prefix, element, str known) except *:
        for name, value in element.items():
            if name != known:
                extra[f"{prefix}@{plain_name(element, name)}"] = value

    def sentence(self, element, dict inherited):
        cdef dict meta = self.tree._meta
        self.cut = len(element.tag) - 1
        self.tree.id = element.get("id")
        for prefix, uri in element.nsmap.items():
            if inherited.get(prefix) != uri:
                meta[f"@xmlns:{prefix}" if prefix else "@xmlns"] = uri
        self.keep_attributes(meta, "", element, "id")
        graph = None
        for child in element:
            if graph is None and self.name(child) == "graph":
                graph = child
            else:
                keep_markup(meta, "Above" if graph is None else "Inner", child)
        if graph is None:
            raise self.fault("the sentence has no <graph>", element)
        self.keep_attributes(meta, "graph", graph, "root")
        self.graph(graph)

    cdef graph(self, graph):
        cdef Tree tree = self.tree
        cdef vector[int] phrases
        cdef int at
        root = graph.get("root")
        for part in graph:
            section = self.name(part)
            if section not in ("terminals", "nonterminals"):
                keep_markup(tree._meta, "graphInner", part)
                continue
            self.keep_attributes(tree._meta, section, part, "")
            wanted = "t" if section == "terminals" else "nt"
            for element in part:
                if self.name(element) != wanted:
                    keep_markup(tree._meta, section + "Inner", element)
                elif wanted == "t":
                    tree._leaves.push_back(self.node(element, tree.add(WORD, -1)))
                elif self.is_root(element, root):
                    phrases.push_back(self.node(element, 0))
                else:
                    phrases.push_back(self.node(element, tree.add(PHRASE, -1)))
        if root is not None and root not in self.ids and self.ids:
            tree._meta["root"] = root
        self.connect()
        for at in range(1, tree._nodes.size()):
            if tree._nodes[at].parent < 0:
                tree._nodes[at].parent = 0
                if tree._nodes[0].id.size:
                    self.extras.setdefault(at, {})["Loose"] = ""
        for at, extra in self.extras.items():
            fields = join_fields(extra)
            tree._nodes[at].extra = tree._pool.keep(view(fields))
        note_phrase_order(tree, phrases)
        tree.finish()
        self.forget_plain_ranks()
        if not tree._nodes[0].id.size and root != to_str(tree._nodes[first_top(tree)].id):
            tree._meta["root"] = root or ""

    cdef bint is_root(self, element, root) except -1:
        return (
            element.get("id") == root and not self.tree._nodes[0].id.size
            and element.get("cat") in ("VROOT", "ROOT", "TOP")
        )

    cdef Text text(self, str value) except *:
        return unspell(&self.tree._pool, self.tree._pool.keep(view(value)), False)

    cdef int node(self, element, int at) except -1:
        cdef Entry* node = &self.tree._nodes[at]
        cdef bint terminal = node.kind != PHRASE
        cdef int usual = 0, rank = 0
        cdef str name, value
        cdef Text* field
        for name, value in element.items():
            field = NULL
            if name == "id":
                if self.ids.setdefault(value, at) != at:
                    raise self.fault(f"two nodes have the id {value!r}", element)
                node.id = self.tree._pool.keep(view(value))
                continue
            if terminal and name == "word":
                node.word = self.text(value)
                usual += 1
                continue
            if name == ("pos" if terminal else "cat"):
                field = &node.category
            elif terminal and name == "lemma":
                field = &node.lemma
            elif terminal and name == "morph":
                field = &node.morph
            usual += field != NULL
            if field == NULL or not value:
                self.extras.setdefault(at, {})["@" + plain_name(element, name)] = value
            elif value != "--":
                field[0] = self.text(value)
        if usual < (4 if terminal else 1):
            if terminal and element.get("word") is None:
                raise self.fault("a terminal has no word attribute", element)
            lacking = [
                name for name in (("lemma", "pos", "morph") if terminal else ("cat",))
                if element.get(name) is None
            ]
            self.extras.setdefault(at, {})["Lacks"] = ",".join(lacking)
        if not node.id.size:
            raise self.fault("a node has no id", element)
        if terminal:
            node.kind = leaf_kind(node.category)
        for child in element if len(element) else ():
            name = self.name(child)
            if name == "secedge":
                self.edges.append((child, at, 0))
            elif name == "edge" and not terminal:
                rank += 1
                self.edges.append((child, at, rank))
            elif name == "edge":
                raise self.fault("a terminal cannot have an <edge>", child)
            else:
                keep_markup(self.extras.setdefault(at, {}), "Inner", child)
        return at

    cdef connect(self):
        cdef Tree tree = self.tree
        cdef int at, rank, other
        cdef Text function
        cdef str name, value
        for element, at, rank in self.edges:
            other, function, extra, labelled = -1, Text(), None, False
            for name, value in element.items():
                if name == "idref":
                    other = self.ids.get(value, -1)
                    continue
                labelled |= name == "label"
                if name != "label" or not value:
                    extra = extra or {}
                    extra["edge@" + plain_name(element, name)] = value
                elif value != "--":
                    function = self.text(value)
            if other < 0:
                target = element.get("idref")
                raise self.fault(f"an edge leads to {target!r}, which does not exist", element)
            if not labelled or len(element):
                extra = extra or {}
                if not labelled:
                    extra["edgeLacks"] = "label"
                for child in element:
                    keep_markup(extra, "edgeInner", child)
            if not rank:
                fields = join_fields(extra or {})
                tree.add_secondary(at, other, function, tree._pool.keep(view(fields)))
                continue
            if tree._nodes[other].parent >= 0 or not other:
                cause = "has two parents" if other else "is the root, but has a parent"
                raise self.fault(f"the node {element.get('idref')!r} {cause}", element)
            tree._nodes[other].parent = at
            tree._nodes[other].rank = rank
            tree._nodes[other].function = function
            if extra:
                self.extras.setdefault(other, {}).update(extra)

    cdef void forget_plain_ranks(self) noexcept:
        """Ranks matter only where a file lists edges in another order than the sentence's."""
        cdef Entry* nodes = self.tree._nodes.data()
        cdef int at, child, rank
        for at in self.tree._order:
            child, rank = nodes[at].child, 1
            while child >= 0 and nodes[child].rank == rank:
                child, rank = nodes[child].sibling, rank + 1
            child = nodes[at].child if child < 0 else -1
            while child >= 0:
                nodes[child].rank = 0
                child = nodes[child].sibling
