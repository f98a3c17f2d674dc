"""A training sentence, with its tree and tags as numbers."""

cimport cython

cdef double PLAIN = 0.25
cdef double REDUCED = 0.3  # how often a source tree is seen without its functions and traces


@cython.final
cdef class Example:
    """One training sentence. Its arrays are indexed by word, from 1."""

    def __init__(self, DependencyTree tree not None, int number):
        self.tree, self.number, self.source = tree, number, tree._source_tree

    cdef int load(self, Analysis analysis, Lexicon lexicon, int attributes,
                  RandomState random_state,
                  double predicted_tag_rate) except -1 nogil:
        """Load the words into `analysis`.

        With probability `predicted_tag_rate` they get the tagger's jackknifed tags. PLAIN times as
        often, they get their gold tags reduced to the tagger's classes.
        """
        cdef int word, number, n = self.tree._rows.size()
        cdef double draw = random_state.random()
        lexicon.read(analysis, self.tree._rows.data(), n, attributes)
        if self.source is not None:
            analysis.source = self.source.view()
            if self.source.reduced is not None and random_state.random() < REDUCED:
                analysis.source = self.source.reduced.view()
        for word in range(1, n + 1 if draw < (1 + PLAIN) * predicted_tag_rate else 0):
            number = self.classes[word]
            if draw < predicted_tag_rate and self.predicted_classes.size():
                number = self.predicted_classes[word]
            if number >= 0:
                lexicon.set_class(&analysis.tokens[word], number)
        random_state.draw_dropout_seed()
