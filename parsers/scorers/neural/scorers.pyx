"""The scorers that use the neural network's output: word vectors for readouts, and arc scores for
moves.
"""

cimport cython
from libc.math cimport expf, logf
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis, heads_of, vectors_of
from treeconv.parsers.core.kernels cimport RoundedRows
from treeconv.parsers.core.state cimport NONE, Move
from treeconv.parsers.scorers.base cimport SCALE, Decision, Option, Scorer
from treeconv.parsers.scorers.recurrent.lstm cimport Lstm
from treeconv.parsers.scorers.recurrent.network cimport Network
from treeconv.trees.growing cimport fill, grow_to

cdef float LEAST_CHANCE = 1e-4  # of an arc that is forgone being wrong


cdef int require_network_output(Analysis analysis) except -1 nogil:
    if not analysis.network_output:
        raise ValueError("a neural scorer needs a neural network")


@cython.final
cdef class NeuralVectors(Lstm):
    """Takes the place of an LSTM for the readouts, and projects the neural network's
    word vectors.
    """

    cdef RoundedRows rounded

    def __init__(self, Network network not None):
        super().__init__(network)
        if network.rounded.empty():
            raise ValueError("the network has no rounded weights")

    cdef int read(self, Analysis analysis) except -1 nogil:
        if self.serial == analysis.serial:
            return 0
        require_network_output(analysis)
        self.n = analysis.n + 1
        grow_to(self.vectors, self.n * self.network.outputs)
        self.network.rounded[self.network.projection.number].apply(
            vectors_of(analysis), self.n, 0, False, self.rounded, self.vectors.data()
        )
        self.serial = analysis.serial


@cython.final
cdef class ArcScorer(Scorer):
    """Scores a move by how far the head that it assigns is below the word's likeliest head.

    With `forgoes`, the score is instead the log probability that the other arcs between the same
    two words are wrong. That penalizes a mistake when it is made, in systems that never return to a
    pair of words.
    """

    cdef bint forgoes
    cdef vector[float] best  # by word

    def __init__(self, int columns, bint forgoes):
        super().__init__(columns)
        self.forgoes = forgoes

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        cdef int word, head
        require_network_output(analysis)
        fill(self.best, analysis.n + 1, -1e30)
        for word in range(1, 0 if self.forgoes else analysis.n + 1):
            for head in range(analysis.n + 1):
                self.best[word] = max(self.best[word], heads_of(analysis, word)[head])

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef const Option* option
        cdef const Move* move
        cdef int i, column
        cdef float score
        if not decision.moves:
            raise ValueError("only moves build arcs")
        for i in range(decision.options.count):
            option, move, score = &decision.options.each[i], &decision.moves[i], 0
            if self.forgoes:
                score = self.forgone(analysis, decision, i)
            elif move.head != NONE:
                score = heads_of(analysis, move.dependent)[move.head] - self.best[move.dependent]
            for column in range(option.column, option.column + option.count):
                out[option.site * self.width + column] = SCALE * score

    cdef float forgone(
        self, Analysis analysis, const Decision* decision, int option_number
    ) noexcept nogil:
        cdef const Option* each = decision.options.each
        cdef const Move* move
        cdef int i = option_number, counted = NONE
        cdef float chance = 1
        while i and each[i - 1].site == each[option_number].site:
            i -= 1
        while i < decision.options.count and each[i].site == each[option_number].site:
            move = &decision.moves[i]
            if (
                move.head != NONE and move.head != counted
                and move.head != decision.moves[option_number].head
            ):
                chance -= expf(heads_of(analysis, move.dependent)[move.head])
                counted = move.head  # moves that build the same arc are neighbours
            i += 1
        return logf(max(chance, LEAST_CHANCE))
