"""Test whether a node's label or field fits one of a pattern's alternatives, as in `NP|/^VB/`."""

import re

cimport cython

from treeconv.querying.view cimport CATEGORY, FORM, FUNCTION, MISC, MORPH, UPOS, XPOS
from treeconv.trees.text cimport to_str, view as text_of

cdef size_t LARGEST_CACHE = 1 << 16  # texts, so that memory stays flat
CLASS = re.compile(r"\[\^?\]?(?:[^\]\\]|\\.)*\]")
MARK = re.compile(r"-|\\[()]")
# Relations of Universal Dependencies that are also words. They mean the relation.
RELATIONS = frozenset(
    "case compound cop dep det discourse dislocated fixed flat list mark orphan root vocative "
    "aux cc conj obj".split()
)


@cython.final
cdef class Alternatives:
    """The alternatives of one test: literal names and regular expressions, whose results are
    cached.
    """

    def __init__(self, values, bint is_marked=False):
        for name in values.names:
            self.names.push_back(self.pool.keep(text_of(name)))
            if name not in RELATIONS:
                self.forms.push_back(self.names.back())
        self.expressions = values.expressions
        self.feature = self.pool.keep(text_of(values.feature))
        if not is_marked:
            marked = values._replace(
                names=tuple([name for name in values.names if re.search(r"[-()]", name)]),
                expressions=tuple(
                    [
                        regex
                        for regex in self.expressions if MARK.search(CLASS.sub("", regex.pattern))
                    ]
                ),
            )
            self.marked = Alternatives(marked, True) if marked.names or marked.expressions else None

    cdef bint fits(self, Text text) except -1:
        cdef size_t i
        for i in range(self.names.size()):
            if self.names[i].same(text):
                return True
        if not self.expressions:
            return False
        if text.size > LONGEST_CACHED:
            return self.fits_expression(text)
        if self.misses >= self.cache.size() and self.cache.size() < LARGEST_CACHE:
            self.cache.resize(max(self.cache.size() * 4, <size_t>256))
            self.misses = 0
        cdef CachedResult* cached = &self.cache[(text.hash() >> 8) & (self.cache.size() - 1)]
        if cached.size != text.size + 1 or not text.same(Text(cached.text, text.size)):
            cached.fits = self.fits_expression(text)
            cached.size, self.misses = text.size + 1, self.misses + 1
            for i in range(text.size):
                cached.text[i] = text.data[i]
        return cached.fits

    cdef bint fits_expression(self, Text text) except -1:
        whole = to_str(text)
        for expression in self.expressions:
            if expression.search(whole) is not None:
                return True
        return False

    cdef bint fits_label(self, View view, int at, bint basic) except -1:
        cdef Text text
        cdef size_t i
        if view.tree is not None:
            if self.fits(view.label(at, basic)):
                return True
            if self.marked is None or (basic and not view.view_nodes[at].is_text):
                return False
            text = view.other_label(at)
            return text.size > 0 and self.marked.fits(text)
        for field in UPOS, XPOS, FUNCTION:
            text = view.field(at, field)
            if basic and field == FUNCTION:
                text = text.head(text.find(c':'))
            if text.size and self.fits(text):
                return True
        for i in range(self.forms.size()):
            if self.forms[i].same(view.field(at, FORM)):
                return True
        return False

    cdef bint fits_field(self, View view, int at, Field field) except -1:
        """Return whether a field fits.

        An absent value fits nothing, and one of several values may fit, as SBJ does in SBJ-TMP.
        """
        cdef Text text = view.field(at, field), part
        cdef char between = c'-' if field == FUNCTION else c'|' if field == MORPH else 0
        if self.feature.starts("misc."):
            text, between = value_of(view.field(at, MISC), self.feature.tail(len("misc."))), c','
        elif self.feature.size:
            text, between = value_of(text, self.feature), c','
            if not text.size:
                text = value_of(view.field(at, MISC), self.feature)
        if not text.size:
            return False
        if self.fits(text):
            return True
        if field == CATEGORY and view.tree is None:
            return self.fits_field(view, at, UPOS)
        while between and text.size:
            part = text.take(between)
            if part.size and self.fits(part):
                return True
        return False


cdef Text value_of(Text features, Text name) noexcept:
    """Return a feature's value. Names are compared without regard to case: SPMRL has `case=nom`."""
    cdef Text feature
    while features.size:
        feature = features.take(c'|')
        if feature.take(c'=').hash(True) == name.hash(True):
            return feature
    return Text()
