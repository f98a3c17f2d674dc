"""Make the sentence that a converter fills in: the target's words, with the source's comments."""

from treeconv.parsers.conversion.surface_tokens cimport (
    SurfaceToken,
    forbids_space,
    multiword_line,
    new_token,
    surface_tokens,
)
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Buffer, Text, stripped, to_str, view

import re

from treeconv.parsers.conversion import misc_fields
from treeconv.parsers.conversion import surface_tokens as gaps
from treeconv.parsers.passes.tokenizer import description
from treeconv.trees.conllu_lines import FORM, ID, MISC, new_line

cdef str SPACE = gaps.SPACE, IN_TOKEN = description.IN_TOKEN
_TEXT = re.compile(r"^(# ?text ?= ?)(.*)", re.MULTILINE)


cpdef str text_of(DependencyTree sentence):
    """Return the running text that a sentence's tokens and their SpaceAfter stand for."""
    cdef SurfaceToken token
    cdef Buffer out
    for token in surface_tokens(sentence):
        if token.first and token.gap == SPACE:
            out.byte(c' ')
        out.put(view(token.form))
    return to_str(out.text())


cpdef renew_text(DependencyTree sentence):
    """Write `# text` anew if it no longer consists of the tokens."""
    cdef SurfaceToken token
    cdef int place = 0
    header = sentence._lines(0)
    if not (found := _TEXT.search(header)):
        return
    cdef str old = found[2]
    for token in surface_tokens(sentence):
        if not old.startswith(token.form, place):
            text = text_of(sentence)
            sentence._set_lines(0, header[:found.start(2)] + text + header[found.end(2):])
            return
        place += len(token.form)
        while place < len(old) and old[place].isspace():
            place += 1


cdef list written_tokens(list tokens):
    """Return the tokens with the words of each multiword token joined."""
    cdef list joined = []
    cdef SurfaceToken token, last, both
    for token in tokens:
        if token.gap == IN_TOKEN and joined:
            last = joined[-1]
            both = new_token(last.form + token.form, last.first, token.last, last.gap, False)
            both.words = (last.words or [last]) + (token.words or [token])
            joined[-1] = both
        else:
            joined.append(token)
    return joined


cdef inline bint has_fields(Text misc) noexcept:
    return not (misc.equals("_") or misc.equals("SpaceAfter=No"))


cdef bint has_mentions(DependencyTree sentence) noexcept:
    cdef size_t i
    cdef Text misc
    for i in range(sentence._rows.size()):
        misc = sentence._rows[i].misc
        while misc.size:
            if misc.take(c'|').starts("Entity="):
                return True
    return False


cdef int add_words(DependencyTree sentence, DependencyTree source, list ranges, notes) except -1:
    """Give a sentence a row for each range of source words.

    The first piece of a split word gets its MISC, and the first of joined words gives its own.
    """
    cdef int count = source._rows.size(), owner, previous = -1, word
    cdef bint moves_mentions = has_mentions(source)
    for word in range(len(ranges) + 1):
        owner = ranges[word][0] if word < len(ranges) else count
        for gone in range(previous + 1, owner):
            if has_fields(source._rows.at(gone).misc) and not moves_mentions:
                notes.count(misc_fields.DROPPED)
        if word < len(ranges):
            sentence._rows.push_back(source._rows.at(owner))
            sentence._rows.back().before = Text()
            if owner == previous:
                sentence._rows.back().misc = Text("_")
        previous = owner
    if moves_mentions:
        cells = [to_str(source._rows[word].misc) for word in range(count)]
        owners, declaration = [first for first, _ in ranges], source._meta.get("global.Entity", "")
        for word, misc in enumerate(
            misc_fields.with_mentions_moved(cells, owners, declaration, notes)
        ):
            sentence._rows.at(word).misc = sentence._pool.keep(view(misc))


cdef int set_spacing(DependencyTree sentence, Row* row, bint is_tight) except -1:
    if not has_fields(row.misc):
        row.misc = Text("SpaceAfter=No") if is_tight else Text("_")
    elif forbids_space(row.misc) != is_tight:
        misc = misc_fields.with_spacing(to_str(row.misc), is_tight)
        row.misc = sentence._pool.keep(view(misc))


cdef int put_comments(Buffer* out, Text lines) except -1:
    """Write the lines above a word, without that of its multiword token."""
    cdef Text line
    while lines.size:
        line = lines.take(c'\n')
        if not multiword_line(line).size:
            out.put(line)
            out.byte(c'\n')


cdef str new_multiword_line(SurfaceToken token, int number, Text old_line, bint is_tight):
    """Return the line of a multiword token whose first word has this ID."""
    cells = to_str(stripped(old_line)).split("\t")
    if len(cells) <= MISC or cells[FORM] != token.form:
        cells = new_line("", token.form)
    cells[ID] = f"{number}-{number + len(token.words) - 1}"
    if is_tight or cells[MISC] != "_":
        cells[MISC] = misc_fields.with_spacing(cells[MISC], is_tight)
    return "\t".join(cells) + "\n"


def with_tokens(DependencyTree source not None, list tokens not None, notes):
    """Return a sentence with other tokens, and the first and last source word of each of its words.

    `source` must have no empty nodes.
    """
    cdef DependencyTree sentence = source.copy()
    cdef list written = written_tokens(tokens), words = [], ranges
    cdef SurfaceToken token, word
    for token in written:
        if token.words is None:
            words.append(token)
        else:
            words += token.words
    ranges = [(word.first, word.last) for word in words]
    sentence.check_size(len(words), 0)
    sentence._rows.clear()
    add_words(sentence, source, ranges, notes)
    if "rows" in sentence._meta:
        notes.count("sentences whose further columns were dropped, as their words have changed")
        sentence._meta = {key: value for key, value in sentence._meta.items() if key != "rows"}
    cdef int place, size, number = 0, i
    cdef int seen = 0  # the source words whose comments have been placed
    cdef bint is_tight
    cdef Buffer lines
    for place, token in enumerate(written, 1):
        size = 1 if token.words is None else len(token.words)
        if place < len(written):
            is_tight = (<SurfaceToken>written[place]).gap != SPACE
        else:
            is_tight = forbids_space(source._rows.back().misc)
        lines.clear()
        while seen <= token.last:
            put_comments(&lines, source._rows.at(seen).before)
            seen += 1
        if size > 1:
            line = new_multiword_line(
                token, number + 1, multiword_line(source._rows.at(token.first).before), is_tight
            )
            lines.put(view(line))
        sentence._rows.at(number).before = sentence._pool.keep(lines.text())
        for i in range(number, number + size):
            sentence._rows[i].form = sentence._pool.keep(view((<SurfaceToken>words[i]).form))
            set_spacing(sentence, &sentence._rows[i], is_tight and size == 1)
        number += size
    sentence._offsets = None
    renew_text(sentence)
    return sentence, ranges
