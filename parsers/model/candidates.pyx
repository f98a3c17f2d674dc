"""Hold the results of several searches on one sentence, and turn them into parses on demand."""

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.decisions cimport Decisions
from treeconv.parsers.core.state cimport MAX_LENGTH, Slot, slots
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.model.pipeline cimport Job, Pipeline
from treeconv.parsers.search.greedy cimport Search
from treeconv.trees.dependencies cimport DependencyTree


@cython.final
cdef class Candidates:
    """The move sequences that the `searches` have found for a sentence.

    The searches have the pipeline's guide. This is valid until that gets another sentence.

    `scores` has those of each search's sequences, best first; `tagging` has the decisions before
    the search, and `words_tagged` counts the tags that they gave.
    """

    cdef Pipeline pipeline
    cdef list searches
    cdef DependencyTree tagged
    cdef object network_outputs  # the pipeline's of the sentence, into which its analysis points
    cdef vector[Token] tokens  # before a labeller writes to them
    cdef readonly list scores
    cdef readonly Decisions tagging
    cdef readonly int words_tagged

    def __init__(self, Pipeline pipeline not None, list searches, DependencyTree sentence not None,
                 network_outputs):
        if not 0 < len(sentence) <= MAX_LENGTH:
            raise ValueError("impossible length")
        self.pipeline, self.searches, self.tagged = pipeline, searches, sentence.copy()
        cdef Analysis analysis = pipeline.analysis
        cdef Job job = pipeline.job_for(self.tagged)
        cdef Search search
        cdef int count
        self.network_outputs = network_outputs
        if pipeline.reader is not None:
            job.network_output = pipeline.address_of(network_outputs[0], job.n)
        self.tagging = analysis.decisions = Decisions()
        with nogil:
            pipeline.read(job)
        analysis.decisions = None
        self.tokens.assign(analysis.tokens, analysis.tokens + job.n + 1)
        self.words_tagged, self.scores = analysis.words_tagged, []
        for search in reversed(searches):  # the widest first: a lack of memory then shows at once
            with nogil:
                count = search.run(analysis)
            self.scores.insert(0, [search.score_of(rank) for rank in range(count)])

    cdef int take(self, int search, int rank) except -1:
        cdef Analysis analysis = self.pipeline.analysis
        if not 0 <= rank < len(self.scores[search]):
            raise IndexError(rank)
        memcpy(analysis.tokens, self.tokens.data(), self.tokens.size() * sizeof(Token))
        return (<Search>self.searches[search]).take(analysis, rank)

    def heads(self, int search, int rank):
        self.take(search, rank)
        self.pipeline.run(self.pipeline.for_heads)
        cdef const Slot* slot_of = slots(self.pipeline.analysis.state)
        return [slot_of[word].head for word in range(1, len(self.tagged) + 1)]

    def parse(self, int search, int rank, int overruled=-1):
        """Return the parse at this rank of a search, and the record of its labelling decisions."""
        cdef DependencyTree parse = self.tagged.copy()
        cdef Job job = self.pipeline.job_for(parse)
        cdef Decisions decisions = Decisions(overruled)
        self.take(search, rank)
        self.pipeline.analysis.decisions = decisions
        with nogil:
            self.pipeline.finish(job)
        self.pipeline.analysis.decisions = None
        return parse, decisions
