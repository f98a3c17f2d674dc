"""Offsets in the MISC column of CoNLL-U, as UDPipe writes them: `TokenRange=4:11`.

The field stands on each token's line. The words of a multiword token have none of their own.
"""

from libc.stdint cimport int64_t

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.escapes cimport find_field
from treeconv.trees.text cimport Buffer, Text, to_str, unless, view

cdef enum:
    MISC = 9  # the number of columns before it
    MOST_DIGITS = 18


cdef int multiword_end(Text line, int word) noexcept:
    """Return the last word of the multiword token on this line if it begins with `word`, else 0."""
    cdef Text last = line.head(line.find(c'\t'))
    if line.count(c'\t') != MISC or last.take(c'-').number() != word:
        return 0
    return max(last.number(), 0)


cdef Text misc_of(Text line) noexcept:
    for _ in range(MISC):
        line.take(c'\t')
    return line


cdef object range_in(Text misc):
    cdef Text value
    if not find_field(misc, "TokenRange", &value):
        return None
    start, _, end = to_str(value).partition(":")
    if start.isdecimal() and end.isdecimal() and max(len(start), len(end)) <= MOST_DIGITS:
        return int(start), int(end)
    return None


def token_ranges(DependencyTree tree not None):
    """Return the offsets that MISC gives the words, or None unless it gives them to all."""
    cdef Text rest, line, misc
    cdef int word, covered = 0
    found, span = [], None
    for word in range(1, len(tree) + 1):
        if word > covered:
            rest, misc = tree._rows.at(word - 1).before, tree._rows.at(word - 1).misc
            while rest.size:
                line = rest.take(c'\n')
                if multiword_end(line, word):
                    covered, misc = multiword_end(line, word), misc_of(line)
            if (span := range_in(misc)) is None:
                return None
        found.append(span)
    return found or None


cdef int put_misc(Buffer* out, Text misc, int64_t start, int64_t end) except -1:
    """Write MISC with this range in place of any other, or with none if `start` is negative."""
    cdef Text field
    cdef size_t size = out.size
    misc = unless(misc, "_")
    while misc.size:
        field = misc.take(c'|')
        if not field.starts("TokenRange="):
            out.add("|" if out.size > size else "")
            out.put(field)
    if start >= 0:
        out.add("|" if out.size > size else "")
        text = f"TokenRange={start}:{end}"
        out.put(view(text))
    out.add("_" if out.size == size else "")


def set_token_ranges(DependencyTree tree not None):
    """Write a sentence's offsets into its MISC column, if it has any."""
    cdef Buffer out
    cdef Text rest, line, misc
    cdef Row* row
    cdef int word, last, covered = 0, count = len(tree)
    cdef bytes packed = tree._offsets
    if packed is None or len(packed) != 2 * sizeof(int64_t) * count:
        return
    cdef const int64_t* offsets = <const int64_t*><const char*>packed
    for word in range(1, count + 1):
        row = &tree._rows.at(word - 1)
        out.clear()
        rest = row.before
        while rest.size:
            line = rest.take(c'\n')
            if word <= (last := multiword_end(line, word)) <= count:
                covered, misc = last, misc_of(line)
                out.put(line.head(line.size - misc.size))
                put_misc(&out, misc, offsets[2 * word - 2], offsets[2 * last - 1])
            else:
                out.put(line)
            out.byte(c'\n')
        if word <= covered:
            row.before = tree._pool.keep(out.text())
        out.clear()
        put_misc(
            &out, row.misc, -1 if word <= covered else offsets[2 * word - 2], offsets[2 * word - 1]
        )
        row.misc = tree._pool.keep(out.text())


def set_offsets(DependencyTree tree not None, list offsets):
    """Give an edited sentence its new offsets, in MISC too if that had the old ones."""
    tree._set_offsets(offsets)
    if "TokenRange=" in str(tree):
        set_token_ranges(tree)
