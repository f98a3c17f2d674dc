"""A sentence as a row of tokens, by whose characters two treebanks are compared."""

cimport cython

from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport stripped, to_str

import re
from functools import lru_cache

from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.trees.comparison_keys import ESCAPES, comparison_key

# What stands before a token that is not a later word of a multiword token (IN_TOKEN).
SPACE, NO_SPACE = " ", ""
NO_SPACE_AFTER = "SpaceAfter=No"
_CHARACTER = re.compile("|".join(map(re.escape, ESCAPES)) + "|.[\u0300-\u036f]*", re.DOTALL)
cdef enum:
    MISC_COLUMN = 9


@cython.final
@cython.no_gc
cdef class SurfaceToken:
    """A word, or a contraction: a multiword token that is not just its words in a row.

    While the target's tokens are made, it may also be a part of a source token, or several.
    """

    def __init__(self, str form not None, int first, int last, str gap not None,
                 bint is_whole=True, list words=None):
        self.form, self.first, self.last = form, first, last
        self.gap, self.is_whole, self.words = gap, is_whole, words


def key_of(form):
    """Return the characters by which a token is compared. There is at least one."""
    return comparison_key(form) or "_"


cdef Text multiword_line(Text lines) noexcept:
    """Return the line of a multiword token among the lines above a word, or an empty text."""
    cdef Text line
    while lines.size:
        line = lines.take(c'\n')
        if not line.starts("#") and line.find(c'-') < line.find(c'\t'):
            return line
    return Text()


cpdef list surface_tokens(DependencyTree sentence, bint keeps_contractions=True):
    """Return the tokens of a sentence. Without `keeps_contractions` each word is one."""
    cdef int count = sentence._rows.size(), first = 0, last, word
    cdef const Row* rows = sentence._rows.data()
    cdef list tokens = []
    cdef str space = SPACE, no_space = NO_SPACE, gap = space
    cdef Text cells, numbers, misc
    while first < count:
        cells = multiword_line(rows[first].before)
        numbers, last = cells.take(c'\t'), first
        if numbers.size and numbers.take(c'-').number() == first + 1:
            last = numbers.number() - 1
        if first < last < count:
            form, words = to_str(cells.take(c'\t')), []
            for word in range(first, last + 1):
                words.append(to_str(rows[word].form))
            if keeps_contractions and "".join(map(key_of, words)) != key_of(form):
                tokens.append(new_token(form, first, last, gap, True))
            else:
                for word, form in enumerate(words, first):
                    tokens.append(new_token(form, word, word, gap, True))
                    gap = IN_TOKEN
            for _ in range(2, MISC_COLUMN):
                cells.take(c'\t')
            misc = stripped(cells.take(c'\t'))
        else:
            last, misc = first, rows[first].misc
            tokens.append(new_token(to_str(rows[first].form), first, last, gap, True))
        gap, first = no_space if forbids_space(misc) else space, last + 1
    return tokens


def characters_of(str form not None):
    """Return the characters of a token, and what stands between each two, such as `_` or nothing.

    An escape such as -LRB-, and a letter with its accents, count as one character.
    """
    if form.isalnum():
        return tuple(form), ("",) * (len(form) - 1)
    return _mixed_characters_of(form)


@lru_cache(maxsize=1 << 12)
def _mixed_characters_of(str form):
    characters, separators, pending = [], [], ""
    for character in _CHARACTER.findall(form):
        if not (character.isalnum() or comparison_key(character)):
            pending += character
        elif characters:
            characters.append(character)
            separators.append(pending)
            pending = ""
        else:
            characters.append(pending + character)
            pending = ""
    if "".join(map(comparison_key, characters)) != key_of(form):
        return (form,), ()
    characters[-1] += pending
    return tuple(characters), tuple(separators)
