"""Take sentences through the passes and the search, without the GIL."""

cimport cython

from treeconv.parsers.core.source_tree cimport SourceTree
from treeconv.parsers.core.state cimport MAX_LENGTH, slots
from treeconv.parsers.model.evidence cimport Evidence
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.systems.constraints cimport Constraints
from treeconv.trees.text cimport Text

from treeconv.parsers.passes.description import Stage

# The keys under which a sentence carries its Constraints and its Evidence in `_meta`.
CONSTRAINTS, EVIDENCE = "constraints", "evidence"


cdef inline int piece_count(int n) noexcept nogil:
    return (n + MAX_LENGTH - 1) // MAX_LENGTH


cdef inline int piece_start(int n, int piece) noexcept nogil:
    return <long long>n * piece // piece_count(n)


cdef list pieces_of(words):
    cdef int i, n = len(words)
    return [words[piece_start(n, i):piece_start(n, i + 1)] for i in range(piece_count(n))]


@cython.final
cdef class Pipeline:
    """One thread's parser: the passes before the search, the search, and the passes after it.

    A very long sentence is parsed in pieces, which get one root if `joins_pieces` is set. A neural
    model has a `reader`, which runs its network on many sentences at once.
    """

    def __init__(self, Lexicon lexicon not None, Search search not None, list passes,
                 bint joins_pieces, bint predicts_deps, reader=None):
        cdef Pass each_pass
        self.analysis, self.tags = Analysis(), TagSets(lexicon)
        self.lexicon, self.search, self.references = lexicon, search, passes
        self.joins_pieces, self.predicts_deps, self.reader = joins_pieces, predicts_deps, reader
        self.attributes = search.guide.scorer.attributes
        for each_pass in passes:
            if each_pass.spec.stage == Stage.WORDS:
                self.for_words.push_back(<PyObject*>each_pass)
                continue
            self.attributes |= each_pass.attributes
            if each_pass.spec.stage == Stage.HEADS:
                self.for_heads.push_back(<PyObject*>each_pass)
            else:
                self.for_labels.push_back(<PyObject*>each_pass)

    def gather_evidence(self, RivalSearch rivals not None):
        """From now on, give each parse the Evidence for its arcs."""
        self.rivals, self.analysis.notes_surprisals = rivals, True

    cdef Job job_for(self, DependencyTree sentence) except *:
        cdef SourceTree tree = sentence._source_tree
        cdef SourceView source = SourceView(NULL, NULL, 0) if tree is None else tree.view()
        cdef Constraints constraints
        cdef Job job = Job(
            sentence._rows.data(), sentence._rows.size(), &sentence._pool, NULL,
            source, NULL, NULL,
        )
        if tree is not None and tree.targets.size() != sentence._rows.size() + 1:
            raise ValueError("the source tree is aligned with other words")
        if self.constrained_search is not None and CONSTRAINTS in sentence._meta:
            constraints = sentence._meta[CONSTRAINTS]
            if not constraints.n == job.n <= MAX_LENGTH:
                raise ValueError("the constraints do not fit the words")
            job.constraints = <PyObject*>constraints
        if self.rivals is not None:
            evidence = Evidence()
            sentence._meta = sentence._meta | {EVIDENCE: evidence}
            job.evidence = <PyObject*>evidence
        return job

    def network_outputs(self, list sentences):
        """Run the neural network.

        Return, for each sentence, its output for each of the sentence's pieces.
        """
        if self.reader is None:
            return [()] * len(sentences)
        pieces = [pieces_of(self.lexicon.words(sentence)) for sentence in sentences]
        found = iter(self.reader([piece for of_sentence in pieces for piece in of_sentence]))
        return [[next(found) for _ in of_sentence] for of_sentence in pieces]

    def parse(self, list sentences, list network_outputs=None):
        """Fill in the sentences' heads and labels, and their missing tags, in place."""
        cdef vector[Job] jobs
        cdef vector[const float*] addresses
        cdef DependencyTree sentence
        cdef size_t i, done = 0
        for sentence in sentences:
            jobs.push_back(self.job_for(sentence))
        if self.reader is not None:
            network_outputs = network_outputs or self.network_outputs(sentences)
            for sentence, outputs in zip(sentences, network_outputs, strict=True):
                for piece, network_output in zip(
                    pieces_of(range(len(sentence))), outputs, strict=True
                ):
                    addresses.push_back(self.address_of(network_output, len(piece)))
        with nogil:
            for i in range(jobs.size()):
                self.parse_pieces(jobs[i], addresses.data() + done if addresses.size() else NULL)
                done += piece_count(jobs[i].n)

    cdef const float* address_of(self, network_output, int n) except? NULL:
        """Return the address of a network output, which is valid for as long as the caller holds
        that.
        """
        cdef const float[::1] values = network_output
        if len(values) != (n + 1) * (n + 1 + self.reader.width):
            raise ValueError("the network's output does not fit its sentence")
        return &values[0]

    def take_counts(self):
        """Return and reset four counts: tags given, unknown and ignored, and sentences parsed in
        pieces.
        """
        counts = self.tags.given, self.tags.unknown, self.tags.ignored, self.sentences_cut
        self.tags.given = self.tags.unknown = self.tags.ignored = self.sentences_cut = 0
        return counts

    cdef int parse_pieces(self, Job job, const float** network_outputs) except -1 nogil:
        cdef int pieces = piece_count(job.n), piece, start, i, root = 0
        cdef Job part = job
        self.sentences_cut += pieces > 1
        for piece in range(pieces):
            start = piece_start(job.n, piece)
            part.rows, part.n = job.rows + start, piece_start(job.n, piece + 1) - start
            part.source.offset = start
            if network_outputs:
                part.network_output = network_outputs[piece]
            self.read(part)
            if job.constraints:
                self.constrained_search.run(self.analysis)
            else:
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
        """Do all that comes before the search: make the tokens, then tag and lemmatize."""
        cdef int attributes = self.attributes
        cdef PyObject* each_pass
        self.tags.arrange(job.rows, job.n)
        self.needed.clear()
        for each_pass in self.for_words:
            if (<Pass>each_pass).is_needed(job.rows, job.n):
                self.needed.push_back(each_pass)
                attributes |= (<Pass>each_pass).attributes
        self.lexicon.read(self.analysis, job.rows, job.n, attributes)
        self.analysis.rows, self.analysis.pool = job.rows, job.pool
        self.analysis.network_output, self.analysis.source = job.network_output, job.source
        self.analysis.constraints = job.constraints
        if job.constraints:
            self.analysis.given_heads = (<Constraints>job.constraints).heads.data()
            self.analysis.given_labels = (<Constraints>job.constraints).labels.data()
        self.run(self.needed)
        self.tags.restore(job.rows)
        self.search.guide.scorer.prepare(self.analysis)

    cdef int run(self, const Passes& passes) except -1 nogil:
        cdef size_t i
        for i in range(passes.size()):
            (<Pass>passes[i]).prepare(self.analysis)
            (<Pass>passes[i]).run(self.analysis)

    cdef int finish(self, Job job) except -1 nogil:
        """Run the passes that follow the search, and write heads and labels into the rows."""
        cdef int word
        self.analysis.rows, self.analysis.pool = job.rows, job.pool
        if job.evidence:
            self.rivals.run(self.analysis)
        self.run(self.for_heads)
        for word in range(1, job.n + 1):
            job.rows[word - 1].head = slots(self.analysis.state)[word].head
        self.run(self.for_labels)
        if job.evidence:
            (<Evidence>job.evidence).add_piece(self.analysis, self.rivals)
