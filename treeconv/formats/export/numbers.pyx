"""Give each sentence of an export file a number of its own."""

from treeconv.trees.text cimport Text, is_digit, view

from treeconv.formats.common.ids import Ids

cdef long SPARE_NUMBERS = 9_000_000
cdef int MOST_DIGITS = 18


cdef object number_in(str id):
    """Return the number in an id such as 12 or s12, or None."""
    cdef Text digits = view(id)
    cdef long long number = 0
    cdef int i
    digits = digits.tail(digits.starts("s"))
    if not 0 < digits.size <= MOST_DIGITS:
        return None
    for i in range(digits.size):
        if not is_digit(digits.data[i]):
            return None
        number = 10 * number + digits.data[i] - c'0'
    return number


cdef class SentenceNumbers:
    """The numbers of one output, which is given the ids of its sentences in order."""

    cdef object notes, ids, highest
    cdef long count

    def __init__(self, notes):
        self.notes, self.ids, self.highest = notes, Ids(), 0

    def kept(self, str id not None):
        """Return the id as it is, even if it is repeated or no number."""
        self.count += 1
        if id.isdecimal() and len(id) <= MOST_DIGITS:
            self.ids.add(str(int(id)))
            self.highest = max(self.highest, int(id))
        return id

    def kept_or_spare(self, str id):
        """Return the id if it is a free number, and else one so high that no later one has it."""
        if (id or "").isdecimal() and self.ids.is_free(id.lstrip("0") or "0"):
            return self.assigned(id)
        self.notes.count("sentence ids replaced by numbers", id is not None)
        return self.kept(str(max(self.highest, SPARE_NUMBERS) + 1))

    cpdef str assigned(self, str id):
        """Return the id's number or else the sentence's position, or if that is taken, the next
        above all so far.
        """
        self.count += 1
        if id is None or (number := number_in(id)) is None:
            number = self.count
        if not self.ids.is_free(new := str(number)):
            number = self.highest + 1
            new = str(number)
        if id is not None and new != id:
            self.notes.count("sentence ids replaced by numbers")
        self.ids.add(new)
        self.highest = max(self.highest, number)
        return new
