"""The tree that is to be converted, as the features of a converter see it."""

cimport cython


@cython.final
cdef class SourceTree:
    """A source sentence with one head for each word, aligned with the words of its target.

    `conversion/source_builder.pyx` makes it. `sentence` is the source as it was read, and `columns`
    has its words as rows. In training, `reduced` may hold the same tree without the annotation that
    a parser's output lacks.
    """

    cdef SourceView view(self) noexcept nogil:
        return SourceView(self.words.data() + 1, self.targets.data(), 0)

    def target_depths(self):
        """Return, for each target word, the depth of its source word."""
        cdef size_t i
        return [self.words[self.targets[i].source + 1].depth for i in range(1, self.targets.size())]
