"""Take sentences through the passes and the search, without the GIL."""

cimport cython

from treeconv.parsers.core.state cimport MAX_LENGTH, slots
from treeconv.parsers.passes.base cimport Pass
from treeconv.trees.text cimport Text

from treeconv.parsers.passes.description import Stage


@cython.final
cdef class Pipeline:
    """One thread's parser. With `joins_pieces`, the pieces of a very long sentence share a root."""

    def __init__(self, Lexicon lexicon not None, Search search not None, list passes,
                 bint joins_pieces, bint predicts_deps):
        cdef Pass own
        self.analysis, self.tags = Analysis(), TagSets(lexicon)
        self.lexicon, self.search, self.owned = lexicon, search, passes
        self.joins_pieces, self.predicts_deps = joins_pieces, predicts_deps
        self.attributes = search.guide.scorer.attributes
        for own in passes:
            if own.spec.stage == Stage.WORDS:
                self.for_words.push_back(<PyObject*>own)
                continue
            self.attributes |= own.attributes
            if own.spec.stage == Stage.HEADS:
                self.for_heads.push_back(<PyObject*>own)
            else:
                self.for_labels.push_back(<PyObject*>own)

    def parse(self, list sentences):
        """Fill in the sentences' heads and labels, and their missing tags, in place."""
        cdef vector[Job] jobs
        cdef DependencyTree sentence
        cdef size_t i
        for sentence in sentences:
            jobs.push_back(job_for(sentence))
        with nogil:
            for i in range(jobs.size()):
                self.parse_pieces(jobs[i])

    def take_counts(self):
        """Since the last call: tags given, unknown and ignored, and sentences parsed in pieces."""
        counts = self.tags.given, self.tags.unknown, self.tags.ignored, self.sentences_cut
        self.tags.given = self.tags.unknown = self.tags.ignored = self.sentences_cut = 0
        return counts

    cdef int parse_pieces(self, Job job) except -1 nogil:
        cdef int pieces = (job.n + MAX_LENGTH - 1) // MAX_LENGTH, piece, start, i, root = 0
        cdef Job part
        self.sentences_cut += pieces > 1
        for piece in range(pieces):
            start = job.n * piece // pieces
            part = Job(job.rows + start, job.n * (piece + 1) // pieces - start, job.pool)
            self.read(part)
            self.search.run(self.analysis)
            self.finish(part)
            for i in range(part.n if pieces > 1 else 0):
                if self.predicts_deps:
                    part.rows[i].deps = Text("_")
                if part.rows[i].head:
                    part.rows[i].head += start
                elif not root:
                    root = start + i + 1
                elif self.joins_pieces:
                    part.rows[i].head, part.rows[i].label = root, Text("dep")

    cdef int read(self, Job job) except -1 nogil:
        """All that comes before the search."""
        cdef int attributes = self.attributes
        cdef PyObject* own
        self.tags.arrange(job.rows, job.n)
        self.needed.clear()
        for own in self.for_words:
            if (<Pass>own).is_needed(job.rows, job.n):
                self.needed.push_back(own)
                attributes |= (<Pass>own).attributes
        self.lexicon.read(self.analysis, job.rows, job.n, attributes)
        self.analysis.rows, self.analysis.pool = job.rows, job.pool
        self.run(self.needed)
        self.tags.restore(job.rows)
        self.search.guide.scorer.prepare(self.analysis)

    cdef int run(self, const Passes& passes) except -1 nogil:
        cdef size_t i
        for i in range(passes.size()):
            (<Pass>passes[i]).prepare(self.analysis)
            (<Pass>passes[i]).run(self.analysis)

    cdef int finish(self, Job job) except -1 nogil:
        """From the search's final state to the rows."""
        cdef int word
        self.analysis.rows, self.analysis.pool = job.rows, job.pool
        self.run(self.for_heads)
        for word in range(1, job.n + 1):
            job.rows[word - 1].head = slots(self.analysis.state)[word].head
        self.run(self.for_labels)
