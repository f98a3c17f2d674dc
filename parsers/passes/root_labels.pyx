"""Keep the labels of roots off other words, and the reverse."""

from collections import Counter

cimport cython


def labels_seen(examples, str field):
    """The labels in the examples' `field` that roots have, and those of others; commonest first."""
    roots, others = Counter(), Counter()
    for example in examples:
        labels = getattr(example, field)[1:]
        own = [label for label, head in zip(labels, example.heads[1:]) if not head]
        roots.update(own)
        others.update(labels)
    return tuple([tuple([n for n, _ in own.most_common()]) for own in (roots, others - roots)])


@cython.final
cdef class LabelPlaces:
    """`seen` is what `labels_seen` gave. Without it, any label may stand anywhere."""

    def __init__(self, int count, seen):
        places = []
        for own in seen or ((), ()):
            known = set(own or range(count))
            places.append([label if label in known else own[0] for label in range(count)])
        self.at_root, self.beneath_word = places
        if any([not 0 <= label < count for own in seen for label in own]):
            raise ValueError("impossible label")

    cdef int fitted(self, int label, int head) noexcept nogil:
        return self.beneath_word[label] if head else self.at_root[label]
