"""Read the analytical layer of PML, with the words of the morphological layer.

PML calls the attributes and the child elements of a node its *members*. Those that no column holds
go into MISC. A list of one item may do without its <LM> element.
"""

import re

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.formats.common.graph_building cimport ROOT, GraphBuilder, GraphNode
from treeconv.formats.common.xml_cursor cimport (
    Item,
    next_attribute,
    next_item,
    resolved,
    whole_item,
)
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.escapes cimport SPACES, STRAY_SPACES, put_field
from treeconv.trees.text cimport Buffer, Pool, Text, otherwise, stripped, to_bytes, to_str, view

from treeconv.errors import InputError, SentenceError
from treeconv.formats.common.xml_checking import CheckingReader
from treeconv.formats.common.xml_frame import check_size
from treeconv.formats.pml.layers import Spacing, coarse_tag, opened_layer, referenced_name

NOT_READ = "structured members of PML nodes not read"


cdef struct Member:
    Text name
    Text value  # its text, or that of its last item
    Text inside  # all its content, if that has elements
    Text attributes


cdef Member member_of(Item* item, Text* rest, Pool* pool) except *:
    """Read the element that was just found, and move past it."""
    cdef Member member = Member(item.name, Text(), Text(), item.attributes)
    cdef Text content = whole_item(rest, item).tail(item.source.size)
    cdef Buffer text
    cdef Item inner
    member.inside = content
    while content.size > item.name.size + 3:  # more than its end tag
        if not next_item(&content, &inner):
            continue
        if inner.name.size:
            text.clear()
        elif inner.source.starts("<![CDATA["):
            text.put(inner.source.part(9, inner.source.size - 3))
        elif not inner.source.starts("<"):
            text.put(resolved(pool, inner.source) if inner.source.count(c'&') else inner.source)
    if not stripped(member.inside).starts("<") or stripped(member.inside).starts("</") or (
        stripped(member.inside).starts("<!")
    ):
        member.inside = Text()
    member.value = pool.keep(stripped(text.text()))
    return member


cdef int read_members(Item* element, Text* rest, Pool* pool, vector[Member]& members) except -1:
    """List the members of the element that was just found, and move past it."""
    cdef Item item
    cdef Text name, value
    members.clear()
    while next_attribute(&element.attributes, pool, &name, &value):
        members.push_back(Member(name, value, Text(), Text()))
    while element.has_content and next_item(rest, &item):
        if item.name.size:
            members.push_back(member_of(&item, rest, pool))
    return 0


cdef Text attribute_of(Text attributes, const char* wanted, Pool* pool) except *:
    cdef Text name, value
    while next_attribute(&attributes, pool, &name, &value):
        if name.equals(wanted):
            return value
    return Text()


cdef Text target_of(Text reference) noexcept:
    """Return the id that a reference such as `m#m-1` names."""
    return reference.tail(reference.find(c'#') + 1) if reference.count(c'#') else reference


cdef Member chosen_tag(Member tag, Pool* pool) except *:
    """Return the alternative that is selected, or else recommended, or else the first."""
    cdef Member best = tag
    cdef Item item
    cdef int rank, best_rank = -1
    while next_item(&tag.inside, &item):
        if item.name.size:
            rank = 2 * attribute_of(item.attributes, "selected", pool).equals("1")
            rank += attribute_of(item.attributes, "recommended", pool).equals("1")
            if rank > best_rank:
                best, best_rank = member_of(&item, &tag.inside, pool), rank
            else:
                whole_item(&tag.inside, &item)
    return best


cdef tuple word_of(vector[Member]& members, Pool* pool, notes):
    """Return the id, form, lemma, tag, MISC fields and token id of a node of the m layer."""
    cdef Text id, form, lemma, tag, token
    cdef Buffer misc
    cdef Member member
    for member in members:
        if member.name.equals("id"):
            id = member.value
        elif member.name.equals("form"):
            form = member.value
        elif member.name.equals("lemma"):
            lemma = member.value
        elif member.name.equals("tag"):
            member = chosen_tag(member, pool)
            tag = member.value
            if member.attributes.size and not lemma.size:
                lemma = attribute_of(member.attributes, "lemma", pool)
        elif member.name.equals("w.rf"):
            token = target_of(member.value)
        elif member.inside.size:
            notes.count(NOT_READ)
        elif member.value.size and not member.name.equals("src.rf"):
            put_field(&misc, member.name, member.value)
    return (
        to_bytes(id), to_bytes(form), to_bytes(lemma), to_bytes(tag), to_bytes(misc.text()),
        to_bytes(token),
    )


class MorphologicalLayer(CheckingReader):
    """Gives the words of an .m file by their ids. It reads no further than it has to."""

    element = b"s"

    def __init__(self, source, format):
        super().__init__(source, format)
        self._sentences, self._words = self.elements(), {}

    def take(self, bytes id):
        """Return a word as `word_of` does, or None. Each can be taken once."""
        while id not in self._words and self._read_sentence():
            pass
        return self._words.pop(id, None)

    def _read_sentence(self):
        cdef Item element, item
        cdef vector[Member] members
        cdef DependencyTree place = DependencyTree.__new__(DependencyTree)
        text, _ = next(self._sentences, (None, 0))
        if text is None:
            return False
        self.pending.clear()
        self.begin_element(place)
        check_size(place, text, b"<m ")
        cdef bytes document = self.checked(place, text)
        cdef Text rest = Text(document, len(document))
        next_item(&rest, &element)
        next_item(&rest, &element)
        while element.has_content and next_item(&rest, &item):
            if item.name.equals("m"):
                read_members(&item, &rest, &place._pool, members)
                word = word_of(members, &place._pool, self.source.notes)
                self._words[word[0]] = word
            else:
                whole_item(&rest, &item)
        return True


class PmlReader(CheckingReader):
    """Reads a dependency tree from each item of <trees>."""

    element, nests = b"LM", True

    def __init__(self, source, format):
        super().__init__(source, format)
        if re.search(rb"<trees\s[^>]*\bid\s*=", source.head):
            self.element = b"trees"
        words, tokens = opened_layer(source, "m"), None
        if words is not None:
            tokens = opened_layer(words, "w")
            missing = tokens is None and referenced_name(words, "w")
            if missing:
                source.notes.count("PML files read without their spacing, for want of the .w file")
        elif name := referenced_name(source, "m"):
            cause = f"its words are in {name}, which must lie beside it, compressed or not"
            raise InputError(cause, source.name, 1)
        layer = words and MorphologicalLayer(words, format)
        self._builder = TreeBuilder(layer, tokens and Spacing(tokens), source.notes)
        self._sentences, self._is_in_trees = self.elements(), self.element == b"trees"

    def read(self):
        for text, _ in self._sentences:
            for parts in self.pending.values():
                self._is_in_trees |= "<trees" in "".join(parts)
            self.pending.clear()
            if self._is_in_trees:
                tree = DependencyTree()
                self.begin_element(tree)
                check_size(tree, text, b"<ord")
                self._builder.fill(tree, self.checked(tree, text))
                return tree
        self.pending.clear()
        return None


cdef struct AnalyticalNode:
    int parent
    int order
    Text word  # the id in the m layer
    Text function
    Text misc
    Text embedded  # the members of its word, if it has those itself
    bint is_member, is_parenthesis


@cython.final
cdef class TreeBuilder(GraphBuilder):
    """Makes the tree of one item of <trees>, whose top node is a technical root."""

    cdef object words, spacing, notes
    cdef vector[AnalyticalNode] found

    def __init__(self, words, spacing, notes):
        self.words, self.spacing, self.notes = words, spacing, notes

    def fill(self, DependencyTree tree not None, bytes document not None):
        cdef Text rest = tree._pool.keep(Text(document, len(document)))
        cdef vector[pair[int, int]] order
        cdef vector[int] places
        cdef int at, i
        self.start(tree)
        self.walk(rest)
        for at in range(1, <int>self.found.size()):
            order.push_back(pair[int, int](self.found[at].order, at))
        sort(order.begin(), order.end())
        places.resize(self.found.size(), ROOT)
        for i in range(<int>order.size()):
            if order[i].first < 0 or (i and order[i].first == order[i - 1].first):
                raise tree._error("each node needs a number of its own as `ord`")
            places[order[i].second] = i
        for i in range(<int>order.size()):
            at = order[i].second
            self.add_word(at).head = places[self.found[at].parent]
        if tree._id:
            line = f"# sent_id = {tree._id}\n"
            self.comments.put(view(line))
        self.finish()

    cdef int walk(self, Text rest) except -1:
        """List the nodes, parents first."""
        cdef vector[pair[int, bint]] stack  # a node, and whether the element lists its children
        cdef Item item
        cdef bint is_list
        self.found.clear()
        next_item(&rest, &item)
        stack.push_back(pair[int, bint](-1, True))
        while stack.size():
            at, is_list = stack.back().first, stack.back().second
            if not next_item(&rest, &item):
                stack.pop_back()
            elif not item.name.size:
                continue
            elif not (is_list or item.name.equals("children")):
                self.set_member(at, member_of(&item, &rest, &self.tree._pool))
            elif is_list or stripped(item.attributes).size > 1 or begins_node(rest, item):
                self.add_node(at, item.attributes)
                if item.has_content:
                    stack.push_back(pair[int, bint](self.found.size() - 1, False))
            elif item.has_content:
                stack.push_back(pair[int, bint](at, True))
        return 0

    cdef int add_node(self, int parent, Text attributes) except -1:
        cdef Text name, value
        self.found.push_back(
            AnalyticalNode(parent, -1, Text(), Text(), Text(), Text(), False, False)
        )
        while next_attribute(&attributes, &self.tree._pool, &name, &value):
            self.set_member(self.found.size() - 1, Member(name, value, Text(), Text()))
        return 0

    cdef int set_member(self, int at, Member member) except -1:
        cdef AnalyticalNode* node = &self.found[at]
        cdef Text name = member.name
        if name.equals("id"):
            if not at:
                self.tree._id = " ".join(to_str(member.value).split()) or None
        elif name.equals("ord"):
            node.order = member.value.number()
        elif name.equals("m.rf"):
            node.word = target_of(member.value)
        elif name.equals("afun"):
            node.function = member.value
        elif name.equals("is_member"):
            node.is_member = member.value.equals("1")
        elif name.equals("is_parenthesis_root"):
            node.is_parenthesis = member.value.equals("1")
        elif name.equals("m"):
            node.embedded = member.inside
        elif member.inside.size:
            self.notes.count(NOT_READ)
        elif member.value.size and not name.equals("s.rf"):
            key = to_bytes(name)
            if at:
                node.misc = self.with_field(node.misc, key, member.value)
            else:
                self.add_comment(name, member.value)
        return 0

    cdef tuple word_at(self, int at):
        cdef AnalyticalNode* node = &self.found[at]
        cdef vector[Member] members
        cdef Item element = Item(Text(), Text(), Text(), True)
        if node.embedded.size:
            read_members(&element, &node.embedded, &self.tree._pool, members)
            return word_of(members, &self.tree._pool, self.notes)
        try:
            word = self.words.take(to_bytes(node.word)) if self.words and node.word.size else None
        except SentenceError as error:
            raise self.tree._error(f"its words cannot be read: {error}") from None
        if word is None:
            name = to_str(node.word) or f"for node {node.order}"
            raise self.tree._error(f"the morphological layer has no word {name}")
        return word

    cdef Text kept(self, bytes value, int what) except *:
        if not value:
            return Text("_")
        return self.cell(self.tree._pool.keep(Text(value, len(value))), what)

    cdef GraphNode* add_word(self, int at) except NULL:
        cdef bytes form, lemma, tag, misc, token
        _, form, lemma, tag, misc, token = self.word_at(at)
        cdef GraphNode* node = self.add()
        node.row.form = self.kept(form, STRAY_SPACES)
        node.row.lemma, node.row.xpos = self.kept(lemma, STRAY_SPACES), self.kept(tag, SPACES)
        node.row.upos = self.kept(coarse_tag(tag.decode()).encode(), SPACES)
        node.row.label = self.label_of(at)
        cdef Buffer fields
        fields.put(self.found[at].misc)
        if misc:
            fields.put(Text("|", fields.size > 0))
            fields.put(Text(misc, len(misc)))
        if self.spacing is not None and token and self.spacing.is_tight(token):
            put_field(&fields, Text("SpaceAfter"), Text("No"))
        node.row.misc = otherwise(self.tree._pool.keep(fields.text()), "_")
        return node

    cdef Text label_of(self, int at) except *:
        """Return a node's function with the suffixes of the first Prague treebank.

        A member belongs to the nearest Coord or Apos above it. Prepositions and conjunctions may
        stand between them.
        """
        cdef AnalyticalNode* nodes = self.found.data()
        cdef Buffer label
        cdef int above = nodes[at].parent
        label.put(self.cell(otherwise(nodes[at].function, "_"), SPACES))
        if nodes[at].is_member:
            while above and (
                nodes[above].function.equals("AuxP") or nodes[above].function.equals("AuxC")
            ):
                above = nodes[above].parent
            label.add("_Ap" if nodes[above].function.equals("Apos") else "_Co")
        if nodes[at].is_parenthesis:
            label.add("_Pa")
        return self.tree._pool.keep(label.text())


cdef bint begins_node(Text rest, Item element) noexcept:
    """Return whether <children> is itself the only child, and not a list of <LM> elements."""
    cdef Item item
    while element.has_content and next_item(&rest, &item):
        if item.name.size:
            return not item.name.equals("LM")
    return False
