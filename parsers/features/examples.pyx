"""A training sentence, with its tree and tags as numbers."""

cimport cython

cdef double PLAIN = 0.25


@cython.final
cdef class Example:
    def __init__(self, DependencyTree tree not None, int number):
        self.tree, self.number = tree, number

    cdef int load(self, Analysis analysis, Lexicon lexicon, int attributes, Noise noise,
                  double guessed) except -1 nogil:
        """Read the words. With probability `guessed` they get the tagger's guesses;
        PLAIN times as often, their own tags as far as the lexicon's classes tell them.
        """
        cdef int word, number, n = self.tree._rows.size()
        cdef double draw = noise.random()
        lexicon.read(analysis, self.tree._rows.data(), n, attributes)
        for word in range(1, n + 1 if draw < (1 + PLAIN) * guessed else 0):
            number = self.classes[word]
            if draw < guessed and self.guessed.size():
                number = self.guessed[word]
            if number >= 0:
                lexicon.set_class(&analysis.tokens[word], number)
        noise.draw_salt()
