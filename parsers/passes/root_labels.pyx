"""Keep the labels of roots off other words, and the reverse."""

from collections import Counter

cimport cython


def labels_seen(examples, str field):
    """Return the labels in the examples' `field` that roots have, and those of other words.

    Each list has the commonest label first.
    """
    roots, others = Counter(), Counter()
    for example in examples:
        labels = getattr(example, field)[1:]
        counted = [label for label, head in zip(labels, example.heads[1:]) if not head]
        roots.update(counted)
        others.update(labels)
    return tuple(
        [tuple([n for n, _ in counted.most_common()]) for counted in (roots, others - roots)]
    )


@cython.final
cdef class RootLabelFilter:
    """Replaces a label that was never seen on a root, or never seen elsewhere, by the commonest
    that was.

    `seen` is the result of `labels_seen`. Without it, any label may stand anywhere.
    """

    def __init__(self, int count, seen):
        places = []
        for seen_there in seen or ((), ()):
            known = set(seen_there or range(count))
            places.append([label if label in known else seen_there[0] for label in range(count)])
        self.at_root, self.beneath_word = places
        if any([not 0 <= label < count for seen_there in seen for label in seen_there]):
            raise ValueError("impossible label")

    cdef int fitted(self, int label, int head) noexcept nogil:
        return self.beneath_word[label] if head else self.at_root[label]
