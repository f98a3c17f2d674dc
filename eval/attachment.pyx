"""Count correct heads and labels in sentences with the same words."""

import unicodedata
from collections import Counter, namedtuple

from libc.stdint cimport uint64_t
from libc.stdlib cimport abs
from libcpp.map cimport map
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.eval.symbols cimport number_of
from treeconv.trees.dependencies cimport DependencyTree, Row, mark_crossing
from treeconv.trees.growing cimport fill
from treeconv.trees.text cimport Text, to_str

AttachmentCounts = namedtuple(
    "AttachmentCounts",
    "correct words heads labels sentences exact_heads exact roots correct_roots crossing "
    "correct_crossing tags arcs gold_labels all_words length",
)
ARC_LENGTHS = ("root", "1", "2", "3-6", "7-15", "16+")


cdef inline int length_class(int word, int head) noexcept:
    cdef int length = abs(word - head)
    return 0 if not head else length if length < 3 else 3 if length < 7 else 4 + (length > 15)


cdef bint is_all_punctuation(Text form) except -1:
    cdef unsigned char first = form.data[0] if form.size else c'a'
    if c'a' <= first | 32 <= c'z' or c'0' <= first <= c'9':
        return False
    return all([unicodedata.category(c)[0] == "P" for c in to_str(form)])


cdef bint is_punctuation(Row* row) except -1:
    if row.upos.equals("PUNCT") or row.upos.equals("SYM"):
        return row.upos.equals("PUNCT")
    return row.form.equals("``") or row.form.equals("`") or is_all_punctuation(row.form)


cdef inline Text tag_of(Row* row) noexcept:
    return row.upos if row.xpos.equals("_") else row.xpos


def same_words(DependencyTree gold not None, DependencyTree predicted not None):
    cdef size_t i
    if gold._rows.size() != predicted._rows.size():
        return False
    for i in range(gold._rows.size()):
        if not gold._rows[i].form.same(predicted._rows[i].form):
            return False
    return True


cdef class AttachmentScorer:
    """Counts correct heads and labels, sentence by sentence.

    With `sublabels`, the four fields of encoded labels are also scored one by one. Unless
    `punctuation` counts, it is recognized by tags and characters, or `by_characters` alone.

    Of the counts, `words` are those with a gold head, `gold_labels` those with a gold label, and
    `arcs` those with both. The label `_` is unknown in a sentence that lacks a head, and unless
    `by_characters` is set, also in one that has other labels.
    """

    cdef bint punctuation, sublabels, by_characters
    cdef unordered_map[uint64_t, int] numbers
    cdef list names
    cdef vector[long] by_label, by_length  # correct, gold and predicted for each class
    cdef readonly long[4] correct_fields
    cdef map[pair[int, int], long] confused
    cdef vector[int] heads, wrong
    cdef vector[char] crossing

    def __init__(self, bint punctuation=True, bint sublabels=False, bint by_characters=False):
        self.by_characters = by_characters
        self.punctuation, self.sublabels = punctuation, sublabels
        self.names = []
        self.by_length.resize(3 * len(ARC_LENGTHS))

    def add(self, DependencyTree gold not None, DependencyTree predicted):
        """Score one sentence, and return its counts. A `predicted` of None is a failed parse."""
        cdef int count = gold._rows.size(), i, field, label, other
        cdef int correct = 0, words = 0, heads = 0, labels = 0, tags = 0
        cdef int roots = 0, correct_roots = 0, crossing = 0, correct_crossing = 0
        cdef int arcs = 0, gold_labels = 0, all_words = 0
        cdef bint same_head, same_label, has_label, is_partial = False
        cdef Row* gold_row
        cdef Row* predicted_row
        cdef Text gold_label, predicted_label
        if predicted is not None and len(predicted) != count:
            raise ValueError("the sentences have different numbers of words")
        fill(self.heads, 1, 0)
        self.wrong.clear()
        for i in range(count):
            gold_row = &gold._rows[i]
            is_partial |= gold_row.head < 0
            is_partial |= not (self.by_characters or gold_row.label.equals("_"))
            self.heads.push_back(gold_row.head)
        mark_crossing(self.heads, self.crossing)
        for i in range(count):
            gold_row = &gold._rows[i]
            if not self.punctuation and (
                is_all_punctuation(gold_row.form) if self.by_characters
                else is_punctuation(gold_row)
            ):
                continue
            predicted_row = <Row*>NULL if predicted is None else &predicted._rows[i]
            has_label = not (is_partial and gold_row.label.equals("_"))
            all_words, gold_labels = all_words + 1, gold_labels + has_label
            if predicted_row:
                labels += has_label and predicted_row.label.same(gold_row.label)
                tags += tag_of(gold_row).same(tag_of(predicted_row))
            if gold_row.head < 0:
                continue
            same_head = predicted_row and gold_row.head == predicted_row.head
            words, heads = words + 1, heads + same_head
            roots += not gold_row.head
            correct_roots += same_head and not gold_row.head
            crossing += self.crossing[i + 1]
            correct_crossing += same_head and self.crossing[i + 1]
            if not has_label:
                if not same_head:
                    self.wrong.push_back(i)
                continue
            arcs += 1
            label = other = number_of(self.numbers, self.names, gold_row.label)
            if predicted_row and not predicted_row.label.same(gold_row.label):
                other = number_of(self.numbers, self.names, predicted_row.label)
                self.confused[pair[int, int](label, other)] += 1
            if self.by_label.size() < 3 * len(self.names):
                self.by_label.resize(3 * len(self.names))
            self.by_label[3 * label + 1] += 1
            self.by_length[3 * length_class(i + 1, gold_row.head) + 1] += 1
            if not predicted_row or predicted_row.head != gold_row.head or label != other:
                self.wrong.push_back(i)
            if not predicted_row:
                continue
            same_label = label == other
            correct += same_head and same_label
            self.by_label[3 * label] += same_head and same_label
            self.by_label[3 * other + 2] += 1
            self.by_length[3 * length_class(i + 1, gold_row.head)] += same_head and same_label
            if predicted_row.head >= 0:
                self.by_length[3 * length_class(i + 1, predicted_row.head) + 2] += 1
            if self.sublabels:
                gold_label, predicted_label = gold_row.label, predicted_row.label
                for field in range(4):
                    self.correct_fields[field] += gold_label.take(c'/').same(
                        predicted_label.take(c'/')
                    )
        parsed = predicted is not None
        return tuple.__new__(AttachmentCounts, (
            correct, words, heads, labels, 1, int(parsed and heads == words),
            int(parsed and self.wrong.empty()), roots, correct_roots, crossing, correct_crossing,
            tags, arcs, gold_labels, all_words, count,
        ))

    def unmatched(self):
        """Return the positions of the last sentence's words with a wrong head or label, for both
        trees.
        """
        return set(self.wrong), set(self.wrong)

    @property
    def confusions(self):
        return Counter({
            (self.names[gold], self.names[other]): times
            for (gold, other), times in dict(self.confused).items()
        })

    def breakdowns(self):
        """Return each label's and each arc length's correct, gold and predicted count."""
        return [
            {name: tuple(table[3 * i:3 * i + 3]) for i, name in enumerate(names)}
            for names, table in ((self.names, list(self.by_label)),
                                 (ARC_LENGTHS, list(self.by_length)))
        ]
