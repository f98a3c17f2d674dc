"""Make the dependency tree of a <sentence> element of PROIEL or AGLDT.

The attributes of a token that no column holds go into MISC under their own names. So does the value
of any other that its column cannot show, such as `lemma=""`. The sentence's attributes become
comments. Other markup is kept as text: `Above` and `Inner` in `_meta`, and `Inner` in MISC.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.formats.common.graph_building cimport ROOT, GraphArc, GraphBuilder, GraphNode
from treeconv.formats.common.xml_cursor cimport Item, next_attribute, next_item, whole_item
from treeconv.formats.conll.comments cimport Sections
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.escapes cimport (
    NOT_IN_XML,
    SPACES,
    STRAY_SPACES,
    may_be_escaped,
    put_field,
    unescape,
)
from treeconv.trees.growing cimport entry
from treeconv.trees.text cimport Buffer, Text, otherwise, to_bytes, to_str, view

from treeconv.formats.classics.morphology import derived_columns
from treeconv.trees.spacing import text_piece

# These names of comments mean something else, so such an attribute gets an `@` before its name.
RESERVED_COMMENTS = frozenset({"sent_id", "text", "newdoc", "newpar", "treeconv"})
LOST_HEADS = "heads that name no token of their sentence, read as unknown"


cdef struct Links:  # of one token, as its attributes have them
    Text id
    Text head
    const char* place


cdef struct Slash:
    int token
    Text target
    Text label
    Text source  # the whole element


@cython.final
cdef class TokenReader(GraphBuilder):
    """Reads the sentences of one file, each from a well-formed document of its own."""

    cdef bint is_proiel
    cdef object notes
    cdef Sections sections
    cdef Text document, rest
    cdef Buffer misc, text
    cdef vector[Links] links
    cdef vector[Slash] slashes
    cdef unordered_map[uint64_t, int] ids
    cdef dict inner_markup  # by token
    cdef str document_id

    def __init__(self, bint is_proiel, notes):
        self.is_proiel, self.notes, self.sections = is_proiel, notes, Sections()

    def fill(self, DependencyTree tree not None, bytes document not None, str new_document=None):
        """Fill a sentence. `new_document` is the id of the document that it begins, if any."""
        cdef Item element, item
        self.start(tree)
        self.document = self.rest = tree._pool.keep(Text(document, len(document)))
        self.links.clear()
        self.slashes.clear()
        self.ids.clear()
        self.text.clear()
        self.inner_markup = {}
        next_item(&self.rest, &element)
        next_item(&self.rest, &element)
        self.read_sentence_attributes(&element, new_document)
        while element.has_content and next_item(&self.rest, &item):
            if item.name.equals("token" if self.is_proiel else "word"):
                self.read_token(&item)
            else:
                key = "Inner" if self.nodes.size() else "Above"
                tree._meta[key] = tree._meta.get(key, "") + to_str(whole_item(&self.rest, &item))
        self.link_heads()
        self.link_slashes()
        for token, markup in self.inner_markup.items():
            self.add_field(token, "Inner", view(markup))
        if self.is_proiel:
            self.add_text()
        else:
            self.forget_plain_ids()
        self.finish()
        self.sections.place(tree)

    cdef int add_field(self, int token, const char* key, Text value) except -1:
        self.nodes[token].row.misc = self.with_field(self.nodes[token].row.misc, key, value)

    cdef int read_sentence_attributes(self, Item* element, str new_document) except -1:
        cdef Text name, value, attributes = element.attributes
        while next_attribute(&attributes, &self.tree._pool, &name, &value):
            if name.equals("id"):
                self.tree._id = " ".join(to_str(value).split()) or None
            elif name.equals("document_id") and value.size and to_str(value) != self.document_id:
                new_document = self.document_id = to_str(value)
        for key, text in ("newdoc id", new_document), ("sent_id", self.tree._id):
            if text:
                line = f"# {key} = {' '.join(text.split())}\n"
                self.comments.put(view(line))
        while next_attribute(&element.attributes, &self.tree._pool, &name, &value):
            if not (name.equals("id") and value.size):
                key = to_str(name)
                key = f"@{key}" if key.partition(".")[0] in RESERVED_COMMENTS else key
                self.add_comment(view(key), value)
        return 0

    cdef int set_cell(self, Text* cell, Text name, Text value, int what) except -1:
        if not value.size or value.equals("_"):
            return put_field(&self.misc, name, value)
        if may_be_escaped(value):
            value = unescape(&self.tree._pool, value, NOT_IN_XML)
        cell[0] = self.cell(value, what)

    cdef int read_token(self, Item* element) except -1:
        cdef GraphNode* node = self.add()
        cdef Links links
        cdef Text name, value, morphology, before, after
        cdef bint is_proiel = self.is_proiel, has_form = False, has_relation = False
        cdef bint has_morphology = False, has_after = False
        links.place = element.source.data
        self.misc.clear()
        while next_attribute(&element.attributes, &self.tree._pool, &name, &value):
            if name.equals("form"):
                has_form = True
                self.set_cell(&node.row.form, name, value, STRAY_SPACES)
            elif name.equals("lemma"):
                self.set_cell(&node.row.lemma, name, value, STRAY_SPACES)
            elif name.equals("part-of-speech" if is_proiel else "postag"):
                self.set_cell(&node.row.xpos, name, value, SPACES)
            elif name.equals("relation"):
                has_relation = True
                self.set_cell(&node.row.label, name, value, SPACES)
            elif name.equals("head-id" if is_proiel else "head") and value.size:
                links.head = value
            elif name.equals("id") and value.size:
                links.id = value
            elif is_proiel and name.equals("morphology"):
                has_morphology, morphology = True, value
            elif is_proiel and name.equals("presentation-after"):
                has_after, after = True, value
            else:
                put_field(&self.misc, name, value)
                if name.equals("empty-token-sort" if is_proiel else "artificial"):
                    node.is_empty = value.size > 0
                elif name.equals("presentation-before"):
                    before = value
        node.is_empty |= not has_form
        self.derive_columns(node, morphology, has_morphology)
        if is_proiel:
            self.read_presentation(node, before, after, has_after)
            if has_relation and not links.head.size:
                node.head = ROOT
        node.row.misc = otherwise(self.tree._pool.keep(self.misc.text()), "_")
        self.links.push_back(links)
        if element.has_content:
            self.read_content(self.nodes.size() - 1)

    cdef int derive_columns(self, GraphNode* node, Text morphology, bint has_morphology) except -1:
        cdef bytes upos, feats
        upos, feats = derived_columns(self.is_proiel, to_bytes(node.row.xpos), to_bytes(morphology))
        node.row.upos = self.tree._pool.keep(Text(upos, len(upos)))
        node.row.feats = self.tree._pool.keep(Text(feats, len(feats)))
        if has_morphology and node.row.feats.equals("_"):
            put_field(&self.misc, Text("morphology"), morphology)

    cdef int read_presentation(
        self, GraphNode* node, Text before, Text after, bint has_after
    ) except -1:
        """Keep what follows a token, apart from one final space, and add the token to the text."""
        cdef bint is_spaced = after.ends(" ") and not node.is_empty
        cdef Text rest = after.head(after.size - is_spaced)
        if rest.size or (has_after and not after.size):
            put_field(&self.misc, Text("presentation-after"), rest)
        if node.is_empty:
            return 0
        if not is_spaced:
            put_field(&self.misc, Text("SpaceAfter"), Text("No"))
        self.put_piece(before)
        self.text.put(node.row.form)
        self.put_piece(rest)
        if is_spaced:
            self.text.byte(c' ')

    cdef int put_piece(self, Text piece) except -1:
        if piece.size == 1 and piece.above(32):
            self.text.put(piece)
        elif piece.size:
            spaced = text_piece(to_str(piece))
            self.text.put(view(spaced))

    cdef int add_text(self) except -1:
        cdef Text text = self.text.text()
        if text.size:
            self.comments.add("# text = ")
            self.comments.put(text.head(text.size - text.ends(" ")))
            self.comments.byte(c'\n')

    cdef int read_content(self, int token) except -1:
        cdef Item item
        cdef Slash slash
        cdef Text name, value
        cdef int attributes
        while next_item(&self.rest, &item):
            slash.token, slash.target, slash.label, attributes = token, Text(), Text(), 0
            slash.source = whole_item(&self.rest, &item)
            while self.is_proiel and item.name.equals("slash") and next_attribute(
                &item.attributes, &self.tree._pool, &name, &value
            ):
                attributes += 1
                if name.equals("target-id"):
                    slash.target = value
                elif name.equals("relation"):
                    slash.label = value
            if attributes == 2 and slash.target.size and slash.label.size:
                self.slashes.push_back(slash)
            else:
                self.keep_markup(token, slash.source)
        return 0

    cdef int keep_markup(self, int token, Text markup) except -1:
        self.inner_markup[token] = self.inner_markup.get(token, "") + to_str(markup)

    cdef int token_named(self, Text id) noexcept:
        return self.ids[id.hash()] if self.ids.count(id.hash()) else -1

    cdef int link_heads(self) except -1:
        cdef Links links
        cdef int token, head
        for token in range(<int>self.links.size()):
            links = self.links[token]
            if links.id.size and self.token_named(links.id) >= 0:
                above = self.document.head(links.place - self.document.data).count(c'\n')
                cause = f"two tokens have the id {to_str(links.id)!r}"
                raise self.tree._error(cause, self.tree.line + above)
            if links.id.size:
                entry(self.ids, links.id.hash())[0] = token
                self.add_field(token, "id", links.id)
        for token in range(<int>self.links.size()):
            links = self.links[token]
            if links.head.equals("0") and (not self.is_proiel or self.token_named(links.head) < 0):
                self.nodes[token].head = ROOT
            elif links.head.size and (head := self.token_named(links.head)) >= 0:
                self.nodes[token].head = head
            elif links.head.size:
                self.add_field(token, "head-id" if self.is_proiel else "head", links.head)
                self.notes.count(LOST_HEADS)
        return 0

    cdef int link_slashes(self) except -1:
        """Add the secondary arcs. A slash stands in the head, and points to the dependent.

        The order of a token's slashes is noted unless it is that of their targets.
        """
        cdef Slash slash
        cdef int target, previous_token = -1, previous_target = -1
        unordered = set()
        for slash in self.slashes:
            if (target := self.token_named(slash.target)) < 0:
                self.keep_markup(slash.token, slash.source)
                continue
            self.secondary.push_back(GraphArc(target, slash.token, self.cell(slash.label, SPACES)))
            if slash.token == previous_token and target < previous_target:
                unordered.add(slash.token)
            previous_token, previous_target = slash.token, target
        if not unordered:
            return 0
        targets = {token: [] for token in unordered}
        for slash in self.slashes:
            targets.get(slash.token, []).append(to_str(slash.target))
        for token, ids in targets.items():
            order = ",".join(ids)
            self.add_field(token, "SlashOrder", view(order))
        return 0

    cdef int forget_plain_ids(self) except -1:
        """Take the ids out of MISC if they only count the tokens, as the writer then does."""
        cdef Buffer kept
        cdef Text field, rest
        cdef int token
        for token in range(<int>self.links.size()):
            if self.links[token].id.number() != token + 1 or self.links[token].id.starts("0"):
                return 0
        for token in range(<int>self.links.size()):
            rest = self.nodes[token].row.misc
            kept.clear()
            while rest.size:
                field = rest.take(c'|')
                if not field.starts("id="):
                    kept.put(Text("|", kept.size > 0))
                    kept.put(field)
            self.nodes[token].row.misc = otherwise(self.tree._pool.keep(kept.text()), "_")
        return 0
