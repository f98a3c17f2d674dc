"""Read Penn brackets and discbracket. Each tree is built literally, and then the dialects interpret
it.
"""

cimport cython
from libcpp.vector cimport vector

from treeconv.formats.brackets.blocks cimport BlockReader
from treeconv.formats.brackets.dialects.base cimport (
    ALWAYS,
    EQUALS,
    HASH,
    HYPHEN,
    HYPHEN_IN_TAG,
    KEYWORD,
    REMOVED,
    SEMICOLON,
    SPELLING_IN_WORD,
    STAR_OR_ZERO,
    TEXT_AND_BRACKETS,
    Dialect,
    add_field,
)
from treeconv.formats.brackets.labels cimport is_paren_tag, single_spaced, split_label, token_end
from treeconv.formats.brackets.lines cimport (
    is_wrapper,
    skip_layout,
    skip_spaces,
    tree_start,
    wide_space_at,
)
from treeconv.formats.brackets.positions cimport order_leaves, take_words_behind
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.escapes cimport unescape
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Text, stripped, to_bytes, to_str

from treeconv.formats.brackets.dialects import catalogue, line_numbers
from treeconv.formats.brackets.lines import COMMENT

WIDE_SPACES = "no-break-spaces"

cdef enum:
    BYTES_PER_NODE = 7  # few trees have less
    RESERVED_NODES = 512

cdef enum:  # beside the dialects' signs
    SPACE = 1 << 10
    BRACKET = 1 << 11
    MAY_BE_WIDE = 1 << 12

cdef int[256] KINDS  # of each byte
for characters, kind in (
    (b"-", HYPHEN), (b"=", EQUALS), (b"#", HASH), (b";", SEMICOLON), (b" \t\n\r\v\f", SPACE),
    (b"()", BRACKET), (b"\xc2\xe2\xe3", MAY_BE_WIDE),
):
    for character in characters:
        KINDS[character] = kind


cdef inline int scan(Text text, int at, int stops, int* seen) noexcept:
    """Move to the next byte of a kind in `stops`. The text must end with a bracket."""
    cdef int kinds = 0
    while not KINDS[<unsigned char>text.data[at]] & stops:
        kinds |= KINDS[<unsigned char>text.data[at]]
        at += 1
    seen[0] = kinds
    return at


cdef inline bint may_be_keyword(Text label) noexcept:
    return label.size >= 2 and (
        label.starts("ID") or label.starts("CO") or label.starts("ME") or label.starts("OR")
        or label.starts("VE")
    )


@cython.final
cdef class BracketReader(BlockReader):
    """Builds a tree from the text of each block."""

    cdef list dialects, spellings
    cdef dict names
    cdef bint has_empty_brackets, has_wide_spaces
    cdef int signs
    cdef Text text  # of the tree that is being built
    cdef vector[int] places

    def __init__(self, source, format):
        super().__init__(source, format)
        self.dialects, self.spellings = catalogue.for_reading(source.head)
        self.names = {}

    def state(self):
        return None if self.has_recovered else [dialect.state() for dialect in self.dialects]

    cpdef list trees(self, bytes block, int line, bint is_first_attempt):
        cdef Text text = Text(block, len(block)), rest
        cdef int at = 0, start, end, first
        cdef Tree tree
        found = []
        while True:
            start, at = at, self.skip(text, at)
            if at == text.size:
                return found
            line += block.count(b"\n", start, at) if at > start else 0
            tree = Tree.__new__(Tree)
            self.begin(tree, line)
            first = at
            if text.data[at] != c'(':
                at += self.take_number(tree, text.part(at, text.find(c'\n', at)))
            start, end = at, closing(text, at)
            self.text = tree._pool.keep(text.part(start, end))
            self.parse(tree)
            if is_first_attempt and self.has_empty_brackets:
                return None
            at = skip_layout(text, end)
            if at < text.size:
                rest = text.part(end, text.find(c'\n', end))
                if at < end + rest.size and (
                    text.data[at] != c'(' or (self.numbered and rest.starts("\t"))
                ):
                    self.take_comment(tree, rest, is_first_attempt)
                    end += rest.size
                line += block.count(b"\n", start, end)
            if self.locates:
                self.locate(
                    tree, tree.line, self.column_of(text, first),
                    tree.line + text.part(first, end).count(c'\n'), self.column_of(text, end),
                )
            at = end
            self.interpret(tree, is_first_attempt)
            found.append(tree)

    cdef int column_of(self, Text block, int at) noexcept:
        """Return the column in the file of a place in a block."""
        if at + 1 == block.size and block.data[at] == c'\n':
            return END_OF_LINE
        cdef int start = at
        while start and block.data[start - 1] != c'\n':
            start -= 1
        return at - start if start else at + self.column

    cdef inline int skip(self, Text text, int at) noexcept:
        at = skip_spaces(text, at)
        if at < text.size and <unsigned char>text.data[at] >= 0xC2 and wide_space_at(text, at):
            self.has_wide_spaces = True
            return skip_layout(text, at)
        return at

    cdef int take_number(self, Tree tree, Text line) except -1:
        cdef int start = tree_start(line)
        if start < 0:
            raise tree._error("text outside any tree; is an opening bracket missing?")
        tree._meta["number"] = to_str(line.head(start))
        tree._id = line_numbers.id_in(tree._meta["number"])
        self.document.dialects.add(line_numbers.NAME)
        return start

    cdef take_comment(self, Tree tree, Text rest, bint is_first_attempt):
        comment = to_bytes(rest).rstrip()
        if not is_first_attempt:
            from treeconv.formats.brackets.dialects.parentheses import unmasked

            comment = unmasked(comment)
        if not self.numbered and not COMMENT.match(comment.strip()):
            if not comment.startswith(b"\t") or b")" in comment:
                raise tree._error("text behind the tree; is an opening bracket missing?")
        tree._meta["comment"] = comment.decode()

    cdef int parse(self, Tree tree) except -1:
        """Build the literal tree of `text`."""
        cdef Text text = self.text, label
        cdef int current = -1, at = 0, end, in_label, in_word, signs = ALWAYS
        cdef NodeData* node
        if not text.ends(")"):
            raise tree._error("the tree that begins here lacks a closing bracket")
        self.has_empty_brackets = False
        tree._nodes.reserve(min(text.size // BYTES_PER_NODE, <int>RESERVED_NODES))
        while at < text.size:
            if text.data[at] == c')':
                node = &tree._nodes[current]
                node.last, current = tree._nodes.size() - 1, node.parent
                at = self.skip(text, at + 1)
                continue
            if text.data[at] != c'(':
                raise self.stray(tree, text.tail(at))
            at = self.skip(text, at + 1)
            end = scan(text, at, SPACE | BRACKET, &in_label)
            label = text.part(at, end)
            if in_label & MAY_BE_WIDE:
                label = label.head(self.without_wide_spaces(label))
            at = skip_spaces(text, end) if at + label.size == end else (
                skip_layout(text, at + label.size)
            )
            end = scan(text, at, BRACKET, &in_word)
            if in_word & MAY_BE_WIDE and text.data[end] == c'(' and self.skip(text, at) == end:
                at = end
            if not label.size:
                self.has_empty_brackets |= current > 0 and text.data[end] == c')'
            if current < 0:
                current = 0
                if end == at and is_wrapper(label):
                    tree._nodes[0].category = label
                    continue
                tree._meta["wrapper"] = "none"
            tree._nodes[current].leaves += 1
            current = tree.add(WORD if end > at else PHRASE, current)
            node = &tree._nodes[current]
            node.category, node.first = label, in_label & (HYPHEN | EQUALS | HASH | SEMICOLON)
            signs |= node.first | KEYWORD * may_be_keyword(label)
            if end > at:
                node.word = text.part(at, end)
                if in_word & (SPACE | HYPHEN | EQUALS):
                    node.word = stripped(node.word)
                    node.first |= SPELLING_IN_WORD
                    signs |= STAR_OR_ZERO * self.numbered
                if not in_label & HYPHEN or not label.equals("-NONE-"):
                    signs |= HYPHEN_IN_TAG * (in_label & HYPHEN)
                    signs |= STAR_OR_ZERO * (text.data[at] in b"*0")
                if text.data[end] == c'(':
                    signs |= TEXT_AND_BRACKETS
                    while node.word.size > 2 and node.word.ends(b"\xc2\xa0"):
                        node.word = stripped(node.word.head(node.word.size - 2))
            at = end
        tree._nodes[0].last = tree._nodes.size() - 1
        self.signs = signs
        return 0

    cdef int without_wide_spaces(self, Text label) noexcept:
        """Return the length of a label that is ended by a space other than the plain one."""
        cdef int at
        for at in range(1, label.size):
            if <unsigned char>label.data[at] >= 0xC2 and wide_space_at(label, at):
                self.has_wide_spaces = True
                return at
        return label.size

    cdef object stray(self, Tree tree, Text word):
        above = to_bytes(self.text.head(word.data - self.text.data))
        word = word.head(token_end(word, 0))
        cause = f"the word {to_str(word)!r} has no brackets and tag of its own"
        return tree._error(cause, tree.line + above.count(b"\n"))

    cdef int interpret(self, Tree tree, bint unmasked) except -1:
        """Let the dialects change a literal tree, and then finish it."""
        cdef Dialect dialect
        cdef size_t at
        cdef int bit = 1, found = 0
        for dialect in self.dialects if unmasked else self.dialects + self.spellings:
            if dialect.signs & self.signs and dialect.read(tree):
                self.signs |= HYPHEN_IN_TAG | STAR_OR_ZERO  # it may have made new leaves
                found |= bit
            bit <<= 1
        self.list_leaves(tree)
        if self.numbered:
            order_leaves(tree)
        for at in range(1, tree._nodes.size()):
            set_node_values(tree, &tree._nodes[at])
        if self.numbered and "words" in tree._meta:
            take_words_behind(tree)
        if self.numbered:
            tree.finish()
        else:
            tree.link()
        if self.has_wide_spaces:
            self.document.dialects.add(WIDE_SPACES)
        written = self.note_dialects(found) if found else None
        if written:
            tree._meta["dialect"] = written
        return 0

    cdef str note_dialects(self, int found):
        """Record the dialects whose bits are in `found`.

        Return the names that the writer has to know.
        """
        if found not in self.names:
            seen = [d for i, d in enumerate(self.dialects + self.spellings) if found >> i & 1]
            self.document.dialects.update([dialect.name for dialect in seen])
            self.names[found] = ",".join([dialect.name for dialect in seen if dialect.writes])
        return self.names[found]

    cdef int list_leaves(self, Tree tree) except -1:
        """Leave out the brackets that the dialects have taken into a leaf."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at, count = 1
        self.places.resize(tree._nodes.size())
        for at in range(1, tree._nodes.size()):
            if nodes[at].rank == REMOVED:
                continue
            if nodes[at].kind != PHRASE and nodes[at].leaves:
                raise self.stray(tree, nodes[at].word)
            if not nodes[at].leaves:
                tree._leaves.push_back(count)
            self.places[at] = count
            if count < at:
                nodes[count] = nodes[at]
                nodes[count].parent = self.places[nodes[at].parent]
            count += 1
        tree._nodes.resize(count)
        return 0


cdef inline int closing(Text text, int at) noexcept:
    """Return the end of the tree that opens at `at`."""
    cdef int depth = 0
    return text.close_brackets(at, &depth)


cdef inline int set_node_values(Tree tree, NodeData* node) except -1:
    """Turn what a node's brackets say into its category, function, index and word."""
    cdef Text label = node.category
    if node.first & HYPHEN and not is_paren_tag(label):
        label = unescape(&tree._pool, label, True)
    if node.lemma.size | node.morph.size | node.function.size:
        node.lemma = unescape(&tree._pool, node.lemma, True)
        node.morph = unescape(&tree._pool, node.morph, True)
        node.function = unescape(&tree._pool, node.function, True)
    if node.kind == PHRASE:
        if node.first & (HYPHEN | EQUALS) and not split_label(&tree._pool, label, node):
            add_field(tree, node, "Spelling", label)
        return 0
    node.category = label
    if node.first & SPELLING_IN_WORD:
        node.word = unescape(&tree._pool, single_spaced(&tree._pool, node.word), True)
    if label.equals("-NONE-"):
        node.kind = EMPTY
    elif node.kind == EMPTY and (label.equals("ID") or label.equals("ID-LOCAL")):
        if not node.parent or (tree._id is None and not tree._nodes[node.parent].parent):
            tree._id = to_str(node.word)
    return 0
