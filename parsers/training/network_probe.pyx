"""Run the network by hand from Python: to check its scores and its gradient in tests."""

from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport clear_state
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.scorers.base cimport Decision, Option, Options
from treeconv.parsers.scorers.recurrent.learning cimport LearningLstm, LearningReadout
from treeconv.parsers.scorers.recurrent.lstm cimport Lstm
from treeconv.parsers.scorers.recurrent.network cimport Network
from treeconv.parsers.scorers.recurrent.optimizer cimport Optimizer
from treeconv.parsers.scorers.recurrent.readout cimport Readout
from treeconv.trees.growing cimport grow_to


def probe(Optimizer optimizer not None, float dropout, Lexicon lexicon not None,
          Example example not None, vector[float] factors, bint learn):
    """Return the sum of all readouts' logits for each pair of neighbours, each column times its
    factor.

    Every call drops out the same values. With `learn`, the sum's gradient is passed back; that of
    each matrix is returned with its place in `Network.to_bytes`, and embeddings take a step.
    """
    cdef Analysis analysis = Analysis()
    cdef RandomState random_state = RandomState(1)
    cdef LearningLstm lstm = LearningLstm(optimizer, random_state, dropout)
    cdef LearningReadout readout
    cdef Focus focus
    cdef double total = 0
    optimizer.step(0)  # clears the gradient
    example.load(analysis, lexicon, optimizer.network.attributes, random_state, 0)
    clear_state(analysis.state, analysis.n, False)
    clear_focus(&focus)
    cdef Decision decision = Decision(analysis.state, &focus, 1, Options(NULL, 0), NULL)
    for spec in optimizer.network.spec.readouts:
        readout = LearningReadout(lstm, spec.name)
        readout.prepare(analysis)
        grow_to(factors, readout.stride)
        for word in range(1, analysis.n + 1):
            focus.node.s0, focus.node.b0 = word - 1, word
            readout.read(analysis, &decision)
            total += sum([factors[i] * readout.logits[i] for i in range(readout.stride)])
            if learn:
                readout.learn(factors.data())
    if not learn:
        return total, {}
    lstm.learn()
    gradient = [optimizer.gradient[i] for i in range(optimizer.gradient.size())]
    return total, {
        matrix.start: gradient[matrix.start:matrix.start + (matrix.rows + 1) * matrix.width]
        for matrix in optimizer.network.matrices
    }


def scores_of(Network network not None, Lexicon lexicon not None, Example example not None,
              columns):
    """Return the first readout's scores for the first word, if it may choose these columns."""
    cdef Analysis analysis = Analysis()
    cdef Readout readout = Readout(Lstm(network), network.spec.readouts[0].name)
    cdef vector[float] scores = vector[float](readout.width)
    cdef vector[Option] options
    cdef Focus focus
    for column in columns:
        if not 0 <= column < readout.columns:
            raise ValueError("the readout has no such column")
        options.push_back(Option(column, 1, 0))
    example.load(analysis, lexicon, network.attributes, RandomState(1), 0)
    clear_state(analysis.state, analysis.n, False)
    clear_focus(&focus)
    focus.node.b0 = 1
    cdef Options choices = Options(options.data(), options.size())
    cdef Decision decision = Decision(analysis.state, &focus, 1, choices, NULL)
    readout.prepare(analysis)
    readout.score(analysis, &decision, scores.data())
    return [scores[column] for column in columns]
