"""The scorer that reads the network: one hidden layer over words' vectors and hashed features."""

from libc.math cimport expf, logf
from libc.stdint cimport int32_t
from libc.string cimport memset

from treeconv.parsers.core.kernels cimport add_to, rectify
from treeconv.parsers.core.state cimport NONE
from treeconv.parsers.scorers.base cimport SCALE
from treeconv.trees.growing cimport make_room

cdef float NEGLIGIBLE = 7  # nats behind the best
cdef float LEAST_LOG_PROBABILITY = -100


cdef class Readout(Scorer):
    def __init__(self, Lstm lstm not None, str name, bint normalized=False):
        number = [readout.name for readout in lstm.network.spec.readouts].index(name)
        spec = lstm.network.spec.readouts[number]
        super().__init__(spec.columns)
        self.lstm, self.weights, self.normalized = lstm, lstm.network.readouts[number], normalized
        self.features, self.attributes = Features(spec.templates), lstm.network.attributes
        self.size, self.mask, self.stride = spec.hidden, spec.rows - 1, self.weights.output.width
        self.hidden.resize(self.size)

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        self.lstm.read(analysis)

    cdef int embedding(self, int feature) noexcept nogil:
        """Where that of an extracted feature is, in the network's embeddings."""
        return self.weights.table + (self.features.values[feature] & self.mask) * self.size

    cdef int share(self, int number) noexcept nogil:
        """Where that of an addressed word is, in the LSTM's vectors; -1 if there is no word."""
        cdef int word = self.features.words[self.features.vectors[number]]
        if word == NONE:
            return -1
        return word * self.lstm.network.outputs + self.weights.first + number * self.size

    cdef void read_site(self, Analysis analysis, const Decision* decision, int site) noexcept nogil:
        """Fill `hidden`, and the site's row of `logits`."""
        cdef int i, size = self.size
        cdef float* hidden = <float*>memset(self.hidden.data(), 0, sizeof(float) * size)
        self.features.extract(analysis.tokens, decision.state, &decision.sites[site])
        for i in range(self.features.count):
            add_to(hidden, &self.lstm.network.embeddings[self.embedding(i)], size)
        for i in range(self.features.vectors.size()):
            if self.share(i) >= 0:
                add_to(hidden, &self.lstm.vectors[self.share(i)], size)
        rectify(hidden, size)
        self.lstm.network.apply(self.weights.output, hidden, 1, &self.logits[site * self.stride])

    cdef int read(self, Analysis analysis, const Decision* decision) except -1 nogil:
        cdef int site
        make_room(self.logits, decision.site_count * self.stride)
        for site in range(decision.site_count):
            self.read_site(analysis, decision, site)

    cdef float log_mass(self, Options options) noexcept nogil:
        """What makes log probabilities of the options' `logits` when it is taken from them."""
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
        self.read(analysis, decision)
        cdef float mass = self.log_mass(decision.options) if self.normalized else 0
        for site in range(decision.site_count):
            logits = &self.logits[site * self.stride]
            if self.normalized:
                for i in range(self.width):
                    out[i] = <int32_t>(SCALE * max(logits[i] - mass, LEAST_LOG_PROBABILITY))
            else:
                for i in range(self.width):
                    out[i] = SCALE * logits[i]
            out += self.width
