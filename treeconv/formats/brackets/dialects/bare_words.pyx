"""Words in brackets of their own: `(NN (rumah sakit))`, and without tags: `( ( dogs) ( bark))`.

One such bracket looks like a phrase without children, so the file as a whole decides. Traces have
no tag: `(NP-SBJ (*))`, `(SBAR (0) …)`.
"""

import re

from treeconv.formats.brackets.dialects.base cimport (
    ALWAYS,
    REMOVED,
    SPELLING_IN_WORD,
    Dialect,
    add_field,
)
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Buffer, Text, is_space, to_bytes

SINGLE = re.compile(rb"\((?:[^\s()]++|\s++[^\s()]++\s*+)\)")
INNERMOST = re.compile(rb"\(([^()]*+)\)")
TAGGED = re.compile(rb"\(\s*+([^\s()]++)\s*+\([^()]*+\)\s*+\)")
LABEL = re.compile(rb"[A-Z][A-Z0-9$=+-]*|-[A-Z]+-")
TRACE = re.compile(rb"(?:\*|\*[^*\s]+\*|0)(?:-\d+)?")
PHRASE_LABEL = re.compile(rb"(?:[A-Z]*[^NPR]P|NP|PP|S|SBARQ?|SINV|SQ)(?:[-=].*)?")
cdef int SHORT_SAMPLE = 1500, SAMPLE = 30000  # bytes


def has_bare_words(bytes text):
    """Return whether the innermost brackets mostly hold one token that does not look
    like a label.
    """
    if not SINGLE.search(text, 0, SHORT_SAMPLE):
        return False
    from treeconv.formats.brackets.dialects.parentheses import likeliest_reading

    words = marks = against = 0
    for content in INNERMOST.findall(likeliest_reading(text[:SAMPLE])):
        tokens = content.split()
        if not tokens:
            continue
        if len(tokens) > 1:
            against += 1 if LABEL.fullmatch(tokens[0]) else 0.5
        elif LABEL.fullmatch(tokens[0]) or (content[-1:].isspace() and not content[:1].isspace()):
            against += 1
        elif re.search(rb"[\w\x80-\xff]", content):
            words += 1
        else:
            marks += 1
    return words > 0 and words + marks > against


cdef class BareWords(Dialect):
    """The dialect `words-in-brackets`."""

    cdef set tags
    cdef Buffer scratch

    def __init__(self, bytes head):
        self.name, self.writes = "words-in-brackets", True
        if has_bare_words(head):
            self.signs = ALWAYS
            tags = set(TAGGED.findall(head, 0, SAMPLE))
            self.tags = {tag for tag in tags if not PHRASE_LABEL.fullmatch(tag)}

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at
        cdef bint found = False
        plain = []
        for at in range(1, tree._nodes.size()):
            if nodes[at].last != at or nodes[at].rank == REMOVED or not nodes[at].category.size:
                continue
            if nodes[at].kind == EMPTY or (nodes[at].kind == WORD and self.has_own_tag(nodes, at)):
                plain.append(at)
            else:
                make_word(nodes, at)
                found = True
        for at in plain if found else ():
            add_field(tree, &nodes[at], "Plain", Text())
        return found

    cdef bint has_own_tag(self, NodeData* nodes, int at) except -1:
        """Tell a usual leaf that has strayed into the file from a word with a space."""
        cdef NodeData* parent = &nodes[nodes[at].parent]
        if parent.leaves == 1 and to_bytes(parent.category) in self.tags:
            return False
        return bool(LABEL.fullmatch(to_bytes(nodes[at].category))) and not (
            is_space(nodes[at].category.data[-1])
        )

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        cdef Text ignored
        if node.kind == PHRASE or find_field(node.extra, "Plain", &ignored):
            return 0
        self.scratch.clear()
        self.scratch.put(word.text())
        if node.category.size:
            word.clear()
            word.byte(c'(')
            word.put(self.scratch.text())
            word.byte(c')')
        elif node.kind == EMPTY:
            word.clear()
            label.put(self.scratch.text())


cdef int make_word(NodeData* nodes, int at) except -1:
    """Turn a bracket that holds only a word into a leaf, or into the word of the tag above it."""
    cdef NodeData* node = &nodes[at]
    cdef NodeData* parent = &nodes[node.parent]
    cdef Text word = node.category
    if node.word.size:
        word = Text(word.data, node.word.data + node.word.size - word.data)
    # `( dogs)` has an empty tag, unless the file puts spaces inside all its brackets.
    cdef bint untagged = is_space(word.data[-1]) and not is_space(word.data[word.size])
    cdef bint in_tag = node.parent and parent.leaves == 1 and parent.category.size and not (
        untagged or parent.kind != PHRASE
    )
    cdef bint is_trace = not untagged and word.data[0] in b"*0" and TRACE.fullmatch(to_bytes(word))
    if is_trace and in_tag and word.size == 1:
        is_trace = bool(PHRASE_LABEL.fullmatch(to_bytes(parent.category)))
    if in_tag and not (is_trace and not parent.category.equals("-NONE-")):
        node.rank = REMOVED
        parent.kind, parent.word, parent.leaves = WORD, word, 0
        parent.first |= SPELLING_IN_WORD
    else:
        node.first |= SPELLING_IN_WORD
        node.kind, node.word, node.category = EMPTY if is_trace else WORD, word, Text()
    return 0
