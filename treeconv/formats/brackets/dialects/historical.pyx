"""The style of the Penn historical corpora: `ID` and `CODE` nodes, and traces without `-NONE-`.

All of them become empty elements. In other files, `*` and `0` are words unless their label shows
that they stand for a phrase, or the file has that style's clauses and traces, as a parser's has.
"""

import re

from treeconv.formats.brackets.dialects.base cimport KEYWORD, REMOVED, STAR_OR_ZERO, Dialect
from treeconv.trees.phrases cimport EMPTY, WORD, NodeData, Tree
from treeconv.trees.text cimport Text, to_bytes

SIGN = re.compile(rb"\((?:ID|CODE)\s++[^\s()]++\s*+\)\s*+\)\s*+(?:\n\(|\Z)")
CLAUSE = re.compile(rb"\([CI]P[-=;\s]")
BARE = re.compile(
    rb"""\( (?: (?:[NPQCI]|AD[JV])P [^\s()]*+ \s++ (?:\d+=)? \*\w+\*
            | NP-[^\s()]++ \s++ (?:\d+=)? \*
            | (?:C|W[A-Z]+P[^\s()]*+) \s++ (?:\d+=)? 0 \s*+ \)
            | (?:CONJ|SCON|TO) \s++ (?:\d+=)? \* \s*+ \) )""",
    re.VERBOSE,
)
SIGN_TAG = re.compile(rb"(?:NUM|CD|SYM|PU|FW|LS|NN|NPR|N(?:-|\Z)|[^A-Z])")  # of a real * or 0
TRACE = re.compile(rb"\*(?:T|ICH|PRO|con|exp|pro|arb)\*(?:-|\Z)")
ANY_EMPTY = re.compile(rb"(?:\*|\*[^*]+\*(?:-.*)?|\*-\d+|0)\Z")
PHRASE_LABEL = re.compile(rb"(?:(?:WH?)?(?:N|P|Q|ADJ|ADV)P|[CIV]P)(?:[-=;]|\Z)")
NULL_LABEL = re.compile(rb"WH?(?:N|P|Q|ADJ|ADV)P(?:[-=;]|\Z)")


cdef class Historical(Dialect):
    """The dialect `historical`."""

    cdef bint active, has_looked, has_traces, is_likely

    def __cinit__(self):
        self.signs = STAR_OR_ZERO | KEYWORD
        self.name = "historical"

    def state(self):
        return self.active, self.has_traces

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at
        cdef bint found = False
        for at in range(1, tree._nodes.size()):
            if (
                not nodes[at].parent and nodes[at].kind == WORD
                and is_id_or_code(nodes[at].category)
            ):
                self.active = True
        for at in range(1, tree._nodes.size()):
            if nodes[at].kind != WORD or nodes[at].rank == REMOVED:
                continue
            if (
                nodes[at].word.data[0] <= c'9' or nodes[at].category.size in (2, 4)
            ) and self.is_empty_leaf(&nodes[at]):
                nodes[at].kind = EMPTY
                found = True
        return found

    cdef bint is_empty_leaf(self, NodeData* node) except -1:
        """Return whether a leaf is a trace, or an ID or CODE node, and so no word."""
        cdef Text tag = node.category, word = node.word
        if self.active and is_id_or_code(tag):
            return True
        if word.data[0] >= c'0' and word.find(c'=') < word.size and (
            word.head(word.find(c'=')).number() >= 0
        ):
            word.take(c'=')  # discbracket's position
        if not (word.starts("*") or word.equals("0")) or tag.equals("-NONE-"):
            return False
        if self.active and (word.size == 1 or 1 < word.find(c'*', 1) == word.size - 1):
            return not (word.equals("0") and tag.starts("NUM"))  # as below, but quicker
        text = to_bytes(word)
        if not ANY_EMPTY.match(text):
            return False
        if not (self.active or self.has_looked):
            self.active, self.has_looked = bool(SIGN.search(self.head)), True
            self.is_likely = bool(CLAUSE.search(self.head) and BARE.search(self.head))
        if self.is_likely and not SIGN_TAG.match(to_bytes(tag)):
            return True
        if word.equals("0"):
            return not tag.starts("NUM") if self.active else bool(NULL_LABEL.match(to_bytes(tag)))
        if self.active or TRACE.match(text):
            return True
        if not PHRASE_LABEL.match(to_bytes(tag)):
            return False
        self.has_traces |= word.size > 1 or tag.find(c'-') < tag.size  # NP is also a tag
        return self.has_traces


cdef inline bint is_id_or_code(Text tag) noexcept:
    return tag.equals("ID") or tag.equals("CODE")
