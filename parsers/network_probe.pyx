"""Run the network by hand from Python: for checking its gradient, in tests and when changing it."""

from libcpp.vector cimport vector

from treeconv.parsers.lexicon cimport Example, Lexicon
from treeconv.parsers.network cimport Network, Readout
from treeconv.parsers.state cimport B0, S0, Focus, clear_focus, clear_state
from treeconv.parsers.workspace cimport Workspace


def probe(Network network not None, Lexicon lexicon not None, Example example not None,
          vector[float] factors, bint learn):
    """The sum of all readouts' scores for each pair of neighbours, each column times its factor.

    Every call drops out the same values. With `learn`, the sum's gradient is passed back; that of
    each matrix is returned with its place in `Parameters.to_bytes`, and embeddings take a step.
    """
    cdef Workspace work = Workspace(1)
    cdef Readout readout
    cdef Focus focus
    cdef vector[float] scores
    cdef double total = 0
    if not network.parameters.learning:
        raise ValueError("the network is not in training")
    network.parameters.step(0)  # clears the gradient
    example.load(work, lexicon, network.columns, 0)
    clear_state(work.state, work.n, False)
    clear_focus(&focus)
    network.read(work)
    for readout in network.readouts.values():
        scores.resize(readout.width)
        factors.resize(max(<int>factors.size(), readout.width))
        for word in range(1, work.n + 1):
            focus.node[S0], focus.node[B0] = word - 1, word
            readout.score(work, work.state, &focus, scores.data())
            total += sum([factors[i] * scores[i] for i in range(readout.width)])
            if learn:
                readout.learn(work, factors.data())
    if not learn:
        return total, {}
    network.learn(work)
    gradient = list(network.parameters.gradient)
    return total, {
        matrix.start: gradient[matrix.start:matrix.start + (matrix.rows + 1) * matrix.width]
        for matrix in network.parameters.matrices
    }
