"""All that a search has found for one sentence, made into parses only on demand."""

cimport cython
from libc.string cimport memcpy
from libcpp.vector cimport vector

from treeconv.parsers.decisions cimport Decisions
from treeconv.parsers.pipeline cimport Job, Pipeline, job_for
from treeconv.parsers.state cimport MAX_LENGTH, Token
from treeconv.trees.dependencies cimport DependencyTree


@cython.final
cdef class Candidates:
    """Valid until `pipeline` gets another sentence. `scores` has those of the sequences, best
    first; `tagging` has the tagger's decisions, and `words_tagged` counts the tags that it gave.
    """

    cdef Pipeline pipeline
    cdef DependencyTree tagged
    cdef vector[Token] tokens  # before a labeller writes to them
    cdef readonly list scores
    cdef readonly Decisions tagging
    cdef readonly long words_tagged

    def __init__(self, Pipeline pipeline not None, DependencyTree sentence not None):
        if not 0 < len(sentence) <= MAX_LENGTH:
            raise ValueError("impossible length")
        self.pipeline, self.tagged = pipeline, sentence.copy()
        self.tagging = pipeline.work.decisions = Decisions()
        cdef Job job = job_for(self.tagged)
        cdef long before = pipeline.words_tagged
        cdef int count, rank
        with nogil:
            pipeline.read(job)
            count = pipeline.search.run(pipeline.work)
        pipeline.work.decisions = None
        self.tokens.assign(pipeline.work.tokens, pipeline.work.tokens + job.n + 1)
        self.words_tagged = pipeline.words_tagged - before
        self.scores = [pipeline.search.score_of(rank) for rank in range(count)]

    cdef int take(self, int rank) except -1:
        if not 0 <= rank < len(self.scores):
            raise IndexError(rank)
        memcpy(self.pipeline.work.tokens, self.tokens.data(), self.tokens.size() * sizeof(Token))
        self.pipeline.search.take(self.pipeline.work, rank)
        return 0

    def heads(self, int rank):
        self.take(rank)
        self.pipeline.settle_heads(len(self.tagged))
        return list(self.pipeline.work.heads)[1:]

    def parse(self, int rank, int overruled=-1):
        """The parse, and the decisions that labelled it."""
        cdef DependencyTree parse = self.tagged.copy()
        cdef Job job = job_for(parse)
        cdef Decisions decisions = Decisions(overruled)
        self.take(rank)
        self.pipeline.work.decisions = decisions
        with nogil:
            self.pipeline.finish(job)
        self.pipeline.work.decisions = None
        return parse, decisions
