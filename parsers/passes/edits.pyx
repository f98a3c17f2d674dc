"""Rules that replace the start and the end of a word: for lemmas, and for a token's words."""

from os.path import commonprefix

cimport cython

from treeconv.parsers.features.characters cimport put_lower
from treeconv.trees.text cimport to_str, view

cdef enum:
    LONGEST_COMPARED = 100  # characters
# At the start of a rule's old ending, this stands for a repetition of the letter before it.
DOUBLED = "\x1d"


def change_case(str word, bint capital=False, bint dotless_i=False):
    """Return the word in lower case, or capitalized. Unlike `str.lower`, this keeps its length."""
    cdef Buffer out
    put_lower(&out, view(word), capital, dotless_i)
    return to_str(out.text())


def rule_for(int base, str word, str result):
    """Return the edit rule that turns `word` into `result` and keeps the longest piece of it.

    `word` must already be in the case that `base` names.
    """
    start, new_start, size = 0, 0, len(commonprefix([word, result]))
    if 2 * size < min(len(word), len(result)) and max(len(word), len(result)) < LONGEST_COMPARED:
        from difflib import SequenceMatcher

        start, new_start, size = SequenceMatcher(None, word, result).find_longest_match()
    if not size:
        return NOTHING, "", result, "", ""
    return base, word[:start], result[:new_start], word[start + size:], result[new_start + size:]


def table_of(rules):
    """Serialize edit rules, one to a line.

    Words contain no tabs or line breaks, so rules have none.
    """
    return "".join(["\t".join([str(int(rule[0])), *rule[1:]]) + "\n" for rule in rules]).encode()


def rules_in(table):
    """Return the rules that `table_of` has serialized."""
    lines = [line.split("\t") for line in str(table, "utf-8").split("\n")[:-1]]
    return [(int(fields[0]), *fields[1:]) for fields in lines]


@cython.final
cdef class EditRules:
    """Applies edit rules to one word at a time. It has scratch memory, so it serves one thread."""

    def __init__(self, table, bint dotless_i=False):
        cdef Edit edit
        cdef Text line
        self.table, self.dotless_i = bytes(table), dotless_i
        self.table.decode()
        cdef Text rest = Text(self.table, len(self.table))
        while rest.size:
            line = rest.take(c'\n')
            edit.base = line.take(c'\t').number()
            edit.old_start = line.take(c'\t')
            edit.new_start = line.take(c'\t')
            edit.old_end = line.take(c'\t')
            edit.new_end = line.take(c'\t')
            edit.undoubles = edit.old_end.starts("\x1d")
            if not AS_WRITTEN <= edit.base <= NOTHING:
                raise ValueError("impossible rule")
            self.each.push_back(edit)

    cdef int take(self, Text word) except -1 nogil:
        """Make `word` the word that the rules are tried on."""
        self.lowered.clear()
        self.capitalized.clear()
        put_lower(&self.lowered, word, False, self.dotless_i)
        put_lower(&self.capitalized, word, True, self.dotless_i)
        self.bases[<int>AS_WRITTEN], self.bases[<int>LOWERED] = word, self.lowered.text()
        self.bases[<int>CAPITALIZED] = self.capitalized.text()

    cdef bint fits(self, int number) noexcept nogil:
        if not 0 <= number < <int>self.each.size():
            return False
        cdef const Edit* edit = &self.each[number]
        cdef Text word = self.bases[edit.base], start = edit.old_start, end = edit.old_end
        cdef int doubled = word.size - end.size
        if edit.undoubles:
            if doubled < 2 or word.data[doubled] != word.data[doubled - 1]:
                return False
            if not c'a' <= word.data[doubled] <= c'z':
                return False
            end = end.tail(1)
        return edit.base == NOTHING or (
            word.size > start.size + edit.old_end.size and word.tail(word.size - end.size).same(end)
            and word.head(start.size).same(start)
        )

    cdef Text stem(self, int number) noexcept nogil:
        """Return the part of the word that a fitting rule keeps."""
        cdef const Edit* edit = &self.each[number]
        cdef Text word = self.bases[edit.base]
        if edit.base == NOTHING:
            return Text()
        return word.part(edit.old_start.size, word.size - edit.old_end.size)

    cdef int apply(self, int number) except -1 nogil:
        """Put the result of a rule that fits into `out`."""
        self.out.clear()
        self.out.put(self.each[number].new_start)
        self.out.put(self.stem(number))
        self.out.put(self.each[number].new_end)
