"""The scorer that reads the network: one hidden layer over words' vectors and hashed features."""

cimport cython
from libc.math cimport expf, logf
from libc.string cimport memcmp, memcpy, memset

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.kernels cimport add_rows, sparse_affine, whole_scores
from treeconv.parsers.scorers.base cimport SCALE, Option
from treeconv.parsers.scorers.recurrent.network cimport LANES
from treeconv.trees.growing cimport grow_to

cdef enum:
    REMEMBERED = 64
    SPARSE_OPTIONS = 64  # columns to each option, from which the options are scored one by one
cdef float NEGLIGIBLE = 7  # nats behind the best
cdef float LEAST_LOG_PROBABILITY = -100


cdef class Readout(Scorer):
    """Scores a decision from an LSTM's vectors for the words that it concerns."""

    def __init__(self, Lstm lstm not None, str name, bint normalized=False):
        number = [readout.name for readout in lstm.network.spec.readouts].index(name)
        spec = lstm.network.spec.readouts[number]
        super().__init__(spec.columns)
        self.lstm, self.weights, self.normalized = lstm, lstm.network.readouts[number], normalized
        self.features, self.attributes = Features(spec.templates), lstm.network.attributes
        self.size, self.mask, self.stride = spec.hidden, spec.rows - 1, self.weights.output.width
        self.hidden.resize(self.size)
        self.rows.resize(self.features.count + self.features.vectors.size())

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        self.lstm.read(analysis)

    cdef int list_rows(self, Analysis analysis, const Decision* decision, int site) noexcept nogil:
        """Fill `rows`, and return how many there are."""
        cdef int i, share, count = self.features.count
        cdef const float** rows = self.rows.data()
        self.features.extract(analysis, decision.state, &decision.sites[site])
        for i in range(count):
            rows[i] = &self.lstm.network.embeddings[embedding_of(self, i)]
        for i in range(self.features.vectors.size()):
            share = share_of(self, i)
            rows[count] = self.lstm.vectors.data() + max(share, 0)
            count += share >= 0
        return count

    cdef void read_rows(self, int count, float* logits) noexcept nogil:
        add_rows(self.rows.data(), count, self.size, True, self.hidden.data())
        cdef const float* matrix = &self.lstm.network.weights[self.weights.output.start]
        sparse_affine(self.hidden.data(), self.size, matrix, self.stride, 0, self.stride, logits)

    cdef int read_options(self, Analysis analysis, const Decision* decision) except -1 nogil:
        """Fill the options' `logits` for a decision with one site, and leave most others out."""
        cdef const float* matrix = &self.lstm.network.weights[self.weights.output.start]
        cdef const Option* options = decision.options.each
        cdef int i, first, end, count = self.list_rows(analysis, decision, 0)
        grow_to(self.logits, self.stride)
        add_rows(self.rows.data(), count, self.size, True, self.hidden.data())
        for i in range(decision.options.count):
            first = options[i].column & -LANES
            end = (options[i].column + options[i].count + LANES - 1) & -LANES
            sparse_affine(
                self.hidden.data(), self.size, matrix, self.stride, first, end, self.logits.data()
            )

    cdef void read_site(self, Analysis analysis, const Decision* decision, int site) noexcept nogil:
        """Fill `hidden`, and the site's row of `logits`."""
        self.read_rows(self.list_rows(analysis, decision, site), &self.logits[site * self.stride])

    cdef int read(self, Analysis analysis, const Decision* decision) except -1 nogil:
        cdef int site
        grow_to(self.logits, decision.site_count * self.stride)
        for site in range(decision.site_count):
            self.read_site(analysis, decision, site)

    cdef float log_mass(self, Options options) noexcept nogil:
        """Return the log-sum-exp of the options' `logits`, which normalizes them to log
        probabilities.
        """
        cdef float top = -1e30, mass = 0, logit
        cdef const float* logits
        cdef int i, k
        for i in range(options.count):
            logits = &self.logits[options.each[i].site * self.stride + options.each[i].column]
            for k in range(options.each[i].count):
                logit = logits[k]
                if logit > top:
                    mass = (mass * expf(top - logit) if logit < top + NEGLIGIBLE else 0) + 1
                    top = logit
                elif logit > top - NEGLIGIBLE:
                    mass += expf(logit - top)
        return top + logf(mass)

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef int site, i
        cdef const float* logits
        if decision.site_count == 1 and SPARSE_OPTIONS * decision.options.count < self.stride:
            self.read_options(analysis, decision)
        else:
            self.read(analysis, decision)
        cdef float mass = self.log_mass(decision.options) if self.normalized else 0
        for site in range(decision.site_count):
            logits = &self.logits[site * self.stride]
            if self.normalized:
                whole_scores(logits, self.width, mass, LEAST_LOG_PROBABILITY, <float>SCALE, out)
            else:
                for i in range(self.width):
                    out[i] = SCALE * logits[i]
            out += self.width


@cython.final
cdef class CachingReadout(Readout):
    """A readout that caches its last results, since most states of a beam have the same inputs."""

    cdef Aligned known  # logits
    cdef vector[const float*] known_rows
    cdef int[REMEMBERED] counts  # of those rows

    def __init__(self, lstm, name, normalized):
        super().__init__(lstm, name, normalized)
        self.known.resize(REMEMBERED * self.stride)
        self.known_rows.resize(REMEMBERED * self.rows.size())

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        memset(self.counts, 0, sizeof(self.counts))
        return Readout.prepare(self, analysis)

    cdef void read_site(self, Analysis analysis, const Decision* decision, int site) noexcept nogil:
        cdef int i, count = self.list_rows(analysis, decision, site)
        cdef size_t size = count * sizeof(float*), key = 0
        for i in range(count):
            key += <size_t>self.rows[i] * (2 * i + 1)
        cdef int at = mix(key, 0) % REMEMBERED
        cdef const float** rows = &self.known_rows[at * self.rows.size()]
        cdef float* logits = &self.known[at * self.stride]
        if self.counts[at] != count or memcmp(rows, self.rows.data(), size):
            self.read_rows(count, logits)
            memcpy(rows, self.rows.data(), size)
            self.counts[at] = count
        memcpy(&self.logits[site * self.stride], logits, sizeof(float) * self.stride)
