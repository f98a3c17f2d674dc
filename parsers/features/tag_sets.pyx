"""Find which of the model's two tag sets a sentence's tags belong to, whatever their column."""

cimport cython

from treeconv.parsers.core.hashing cimport text_key
from treeconv.parsers.features.lexicon cimport UPOS, XPOS
from treeconv.trees.text cimport Text

cdef enum:
    NOWHERE = -1


cdef inline Text* tag_in(const Row* row, int column) noexcept nogil:
    return <Text*>(&row.xpos if column == XPOS else &row.upos)


cdef inline int count_given(const Row* rows, int n, int column) noexcept nogil:
    cdef int i, count = 0
    for i in range(n):
        count += not tag_in(&rows[i], column).equals("_")
    return count


@cython.final
cdef class TagSets:
    """Moves a sentence's tags into the columns that the model expects, and counts them.

    `given` counts all tags, `unknown` those that the parser must read without knowing them, and
    `ignored` those that the tagger replaces.
    """

    def __init__(self, Lexicon lexicon not None):
        self.lexicon = lexicon

    cdef int count_known(self, const Row* rows, int n, int column, int tag_set) noexcept nogil:
        cdef int i, count = 0
        for i in range(n):
            count += self.lexicon.known.get(text_key(tag_in(&rows[i], column)[0])) >> tag_set & 1
        return count

    cdef int arrange(self, Row* rows, int n) except -1 nogil:
        """Put tags into the column of their tag set, and hide those that would mislead the parser.

        A column belongs to the set that has most of its tags. If only one column is filled, its
        tags move permanently. All other changes last until `restore`.
        """
        cdef int main = XPOS if self.lexicon.by_xpos else UPOS, other = 1 - main, i, column
        cdef int[2] given, source
        cdef int known = self.count_known(rows, n, main, main), most = 0, tag_set, pairing
        self.as_given.clear()
        given[main] = count_given(rows, n, main)
        source[UPOS] = source[XPOS] = NOWHERE
        if 2 * known <= given[main]:
            given[other] = count_given(rows, n, other)
            for pairing in range(3):  # of a tie, the first wins
                column, tag_set = main if pairing == 2 else other, main if pairing == 1 else other
                i = self.count_known(rows, n, column, tag_set) if given[column] else 0
                if 2 * i > given[column] and i > max(most, known):
                    source[UPOS] = source[XPOS] = NOWHERE
                    source[tag_set], most = column, i
        if not most and (given[main] or not given[other]):
            self.given += given[main]
            self.unknown += given[main] - known
            return 0
        column = max(source[UPOS], source[XPOS]) if most else other
        self.given += given[column]
        self.unknown += given[column] - most if most else 0
        self.ignored += 0 if most else given[column]
        self.as_given.assign(rows, rows + n)
        for i in range(n):
            for tag_set in range(2):
                tag_in(&rows[i], tag_set)[0] = (
                    Text("_") if source[tag_set] == NOWHERE
                    else tag_in(&self.as_given[i], source[tag_set])[0]
                )
        if most and not given[1 - column]:
            self.as_given.clear()
        return 0

    cdef void restore(self, Row* rows) noexcept nogil:
        """Put the input's tags back.

        The tagger's stay only on words that had none that the model knows.
        """
        cdef size_t i
        cdef int column
        cdef Text tag
        for i in range(self.as_given.size()):
            for column in range(2):
                tag = tag_in(&self.as_given[i], column)[0]
                if self.lexicon.given(&self.as_given[i]) or not tag.equals("_"):
                    tag_in(&rows[i], column)[0] = tag
