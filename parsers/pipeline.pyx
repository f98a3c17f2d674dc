"""Tag, parse and label sentences, without the GIL."""

cimport cython

from treeconv.parsers.labeller cimport order_tree, set_tree
from treeconv.parsers.state cimport FORM, LEMMA, MAX_LENGTH, NONE, Slot, slots
from treeconv.trees.text cimport Text

LONGEST = MAX_LENGTH


@cython.final
cdef class Pipeline:
    """One thread's parser. The stages are shared; `search` and the workspace are its own.

    `spare_labels` are the transition system's labels for a root and for any other arc that has
    to be made up. With `joins_pieces`, the pieces of a very long sentence share one root.
    """

    def __init__(self, Lexicon lexicon not None, Tagger tagger, Network network,
                 Search search not None, Lowering lowering, Labeller labeller not None,
                 Labeller enhancer, tuple spare_labels, bint joins_pieces):
        self.work, self.tags = Workspace(), TagSets(lexicon)
        self.lexicon, self.tagger, self.network, self.search = lexicon, tagger, network, search
        self.lowering, self.labeller, self.enhancer = lowering, labeller, enhancer
        self.root_label, self.other_label = [min(max(label, 0), 32000) for label in spare_labels]
        self.joins_pieces = joins_pieces
        for part in (search.guide.features, network, lowering, labeller, enhancer):
            self.columns |= part.columns if part is not None else 0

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

    cdef int parse_pieces(self, Job job) except -1 nogil:
        cdef int pieces = (job.n + MAX_LENGTH - 1) // MAX_LENGTH, piece, start, i, root = 0
        cdef Job part
        self.sentences_cut += pieces > 1
        for piece in range(pieces):
            start = job.n * piece // pieces
            part = Job(job.rows + start, job.n * (piece + 1) // pieces - start, job.pool)
            self.read(part)
            self.search.run(self.work)
            self.finish(part)
            for i in range(part.n if pieces > 1 else 0):
                if self.enhancer is not None:
                    part.rows[i].deps = Text("_")
                if part.rows[i].head:
                    part.rows[i].head += start
                elif not root:
                    root = start + i + 1
                elif self.joins_pieces:
                    part.rows[i].head, part.rows[i].label = root, Text("dep")

    cdef int read(self, Job job) except -1 nogil:
        self.tags.arrange(job.rows, job.n)
        cdef bint tagging = self.tagger is not None and self.tagger.is_needed(job.rows, job.n)
        self.lexicon.read(
            self.work, job.rows, job.n, self.columns | (self.tagger.columns if tagging else 0)
        )
        if tagging:
            self.tag(job)
        self.tags.restore(job.rows)
        if self.network is not None:
            self.network.read(self.work)

    cdef int tag(self, Job job) except -1 nogil:
        cdef int i
        cdef Row* row
        cdef Row* guess
        self.classes.resize(job.n + 1)
        self.tagger.tag(self.work, job.rows, NULL, self.classes.data())
        for i in range(job.n):
            row = &job.rows[i]
            if not self.lexicon.given(row):
                self.words_tagged += 1
                self.work.tokens[i + 1].column[LEMMA] = self.work.tokens[i + 1].column[FORM]
                guess = &self.lexicon.classes[self.classes[i + 1]]
                if self.lexicon.has_upos:
                    row.upos = job.pool.keep(guess.upos)
                if self.lexicon.has_xpos:
                    row.xpos = job.pool.keep(guess.xpos)

    cdef int settle_heads(self, int n) except -1 nogil:
        """From the search's final state to a tree, in `work.heads` and `work.state`."""
        cdef Slot* w = slots(self.work.state)
        cdef int word, main = 0, roots = 0
        cdef bint changed = self.work.state.headless > 0
        self.work.heads.resize(n + 1)
        self.work.labels.resize(n + 1)
        cdef int* heads = self.work.heads.data()
        cdef int* labels = self.work.labels.data()
        for word in range(1, n + 1):
            heads[word] = max(w[word].head, 0)
            labels[word] = self.root_label if w[word].head == NONE else w[word].label - 1
            if not heads[word]:
                roots += 1
                if not main or weight(&w[word]) > weight(&w[main]):
                    main = word
        if roots > 1 and self.search.guide.system.single_root:
            changed = True
            for word in range(1, n + 1):
                if not heads[word] and word != main:
                    heads[word], labels[word] = main, self.other_label
        if changed:
            set_tree(self.work, heads, labels)
        else:
            order_tree(self.work)
        if self.lowering is not None:
            self.lowering.run(self.work, NULL)
            for word in range(1, n + 1):
                if heads[word] != w[word].head:
                    set_tree(self.work, heads, labels)
                    break

    cdef int finish(self, Job job) except -1 nogil:
        """From the search's final state to the rows."""
        cdef int word
        self.settle_heads(job.n)
        for word in range(1, job.n + 1):
            job.rows[word - 1].head = self.work.heads[word]
        self.labeller.label(self.work, job.rows, job.pool)
        if self.enhancer is not None:
            self.enhancer.label(self.work, job.rows, job.pool)


cdef inline int weight(const Slot* root) noexcept nogil:
    """Of several roots, the one that the system chose or that spans the most stays."""
    return root.last - root.first + (MAX_LENGTH if root.head == 0 else 0)
