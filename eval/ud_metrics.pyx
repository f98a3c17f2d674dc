"""The metrics of the CoNLL 2018 shared task, over words that are already aligned."""

from collections import namedtuple
from functools import lru_cache

from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Text, to_str, view

from treeconv.trees.unfinished import is_partial

UdCounts = namedtuple(
    "UdCounts",
    "las gold predicted uas aligned upos xpos ufeats lemmas clas mlas blex content_gold "
    "content_predicted sentences exact_heads exact alltags elas arcs_gold arcs_predicted "
    "unknown_heads unknown_heads_aligned unknown_arcs unknown_arcs_aligned",
)
CONTENT = (
    "acl advcl advmod amod appos ccomp compound conj csubj dep discourse dislocated expl fixed "
    "flat goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum root vocative "
    "xcomp"
).split()
FUNCTIONAL = "aux case cc clf cop det mark".split()
UNIVERSAL_FEATURES = frozenset(
    "Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood Number NumType Person "
    "Polarity Polite Poss PronType Reflex Tense VerbForm Voice".split()
)

cdef enum Role:
    OTHER
    IS_CONTENT
    IS_FUNCTIONAL

cdef enum:
    ROOT = -1
    UNALIGNED = -2
    HEADLESS = -3


cdef struct Word:
    Row* row
    int head  # a place in the block, or ROOT
    int partner
    uint64_t relation  # without its subtype
    Role role
    int first_function_word
    int next_function_word
    int first_arc  # its arcs in DEPS
    int arcs_end


cdef struct Arc:
    int head
    Text label


@lru_cache(maxsize=1 << 14)
def universal(str features):
    return sorted(
        [item for item in features.split("|") if item.split("=")[0] in UNIVERSAL_FEATURES]
    )


cdef bint same_features(Row* a, Row* b) except -1:
    return a.feats.same(b.feats) or universal(to_str(a.feats)) == universal(to_str(b.feats))


def multiword_tokens(DependencyTree sentence not None):
    """Return (first word, last word, form) for each multiword token. Words count from 1."""
    cdef Text lines, line, id
    cdef size_t i
    found = []
    for i in range(sentence._rows.size()):
        lines = sentence._rows[i].before
        while lines.size:
            line = lines.take(c'\n')
            if not line.starts("#"):
                id = line.take(c'\t')
                if id.find(c'-') < id.size:
                    first = id.take(c'-').number()
                    found.append((first, id.number(), to_str(line.take(c'\t'))))
    return found


cdef class UdScorer:
    """Counts the CoNLL 2018 metrics and ELAS, block by block."""

    cdef unordered_map[uint64_t, Role] roles
    cdef vector[Word] gold, predicted
    cdef vector[Arc] arcs  # of both sides
    cdef readonly long several_roots, unreadable_arcs

    def __init__(self):
        for name in CONTENT:
            self.roles[view(name).hash()] = IS_CONTENT
        for name in FUNCTIONAL:
            self.roles[view(name).hash()] = IS_FUNCTIONAL

    cdef int load(self, list sentences, vector[Word]& words, bint is_checked) except -1:
        """Load the words of one side of a block, and return the number of content words."""
        cdef DependencyTree sentence
        cdef Word word
        cdef int offset, i, roots, content = 0
        words.clear()
        word.partner, word.first_function_word, word.next_function_word = UNALIGNED, -1, -1
        for sentence in sentences:
            if is_checked and (faults := sentence._faults(&words == &self.gold)):
                raise faults[0]
            offset, roots = words.size(), 0
            for i in range(sentence._rows.size()):
                word.row = &sentence._rows[i]
                word.head = offset + word.row.head - 1 if word.row.head else ROOT
                if not 0 <= word.row.head <= <int>sentence._rows.size():
                    word.head = HEADLESS
                word.relation = word.row.label.head(word.row.label.find(c':')).hash()
                word.role = self.roles[word.relation]
                content += word.role == IS_CONTENT
                roots += word.head == ROOT
                word.first_arc = self.arcs.size()
                if not sentence._traits.has_projective_columns:
                    self.load_arcs(word.row.deps, offset, sentence._rows.size())
                word.arcs_end = self.arcs.size()
                words.push_back(word)
            self.several_roots += roots > 1
        for i in range(<int>words.size() - 1, -1, -1):
            if words[i].role == IS_FUNCTIONAL and words[i].head >= 0:
                words[i].next_function_word = words[words[i].head].first_function_word
                words[words[i].head].first_function_word = i
        return content

    cdef int load_arcs(self, Text deps, int offset, int length) except -1:
        """Load a word's arcs in DEPS. Those from empty nodes do not count."""
        cdef Text label, head
        while deps.size and not deps.equals("_"):
            label = deps.take(c'|')
            head = label.take(c':')
            if 0 <= head.number() <= length:
                self.arcs.push_back(
                    Arc(offset + head.number() - 1 if head.number() else ROOT, label)
                )
            elif head.find(c'.') == head.size:
                self.unreadable_arcs += 1
        return 0

    cdef inline int gold_head(self, int predicted_head) noexcept:
        return predicted_head if predicted_head < 0 else self.predicted[predicted_head].partner

    cdef int shared_arcs(self, Word* gold, Word* predicted) noexcept:
        cdef int g, p, shared = 0
        for g in range(gold.first_arc, gold.arcs_end):
            for p in range(predicted.first_arc, predicted.arcs_end):
                if self.arcs[g].head == self.gold_head(self.arcs[p].head):
                    shared += self.arcs[g].label.same(self.arcs[p].label)
        return shared

    cdef bint same_function_words(self, Word* gold, Word* predicted) except -1:
        cdef int g = gold.first_function_word, p = predicted.first_function_word
        while g >= 0 and p >= 0:
            gold, predicted = &self.gold[g], &self.predicted[p]
            if not (
                gold.partner == p and gold.relation == predicted.relation
                and gold.row.upos.same(predicted.row.upos)
                and same_features(gold.row, predicted.row)
            ):
                return False
            g, p = gold.next_function_word, predicted.next_function_word
        return g == p

    def add(self, list gold, list predicted, list pairs, bint allows_headless=False):
        """Return the counts of a block that covers the same text in both files.

        `pairs` are the aligned words' positions in the block. None aligns them one to one.
        With `allows_headless`, a predicted word may lack a head, and then has a wrong one.
        """
        cdef int i, j
        self.arcs.clear()
        cdef int content_predicted = self.load(predicted, self.predicted, not allows_headless)
        cdef int arcs_predicted = self.arcs.size()
        self.load(gold, self.gold, True)
        if pairs is None:
            for i in range(self.gold.size()):
                self.gold[i].partner = self.predicted.at(i).partner = i
        else:
            for i, j in pairs:
                self.gold.at(i).partner, self.predicted.at(j).partner = j, i
        return self.count(gold, content_predicted, arcs_predicted)

    cdef object count(self, list sentences, int content_predicted, int arcs_predicted):
        """Count each metric over the aligned words of the loaded block."""
        cdef int las = 0, uas = 0, aligned = 0, upos = 0, xpos = 0, ufeats = 0, lemmas = 0
        cdef int clas = 0, mlas = 0, blex = 0, content = 0, alltags = 0, elas = 0
        cdef int exact_heads = 0, exact = 0, start = 0, length, uas_before, las_before, i
        cdef int unknown_heads = 0, unknown_heads_aligned = 0, unknown_arcs = 0
        cdef int unknown_arcs_aligned = 0
        cdef bint same_upos, same_feats, same_lemma, is_incomplete, lacks_head, lacks_arc
        cdef Word* g
        cdef Word* p
        for sentence in sentences:
            length, uas_before, las_before = len(sentence), uas + unknown_heads, las + unknown_arcs
            is_incomplete = is_partial(sentence)
            for i in range(start, start + length):
                g = &self.gold[i]
                lacks_head = g.head == HEADLESS
                lacks_arc = lacks_head or (is_incomplete and g.row.label.equals("_"))
                unknown_heads, unknown_arcs = unknown_heads + lacks_head, unknown_arcs + lacks_arc
                content += g.role == IS_CONTENT and not lacks_arc
                if g.partner == UNALIGNED:
                    continue
                p = &self.predicted[g.partner]
                same_upos, same_feats = g.row.upos.same(p.row.upos), same_features(g.row, p.row)
                same_lemma = g.row.lemma.equals("_") or g.row.lemma.same(p.row.lemma)
                aligned += 1
                upos += same_upos
                xpos += g.row.xpos.same(p.row.xpos)
                ufeats += same_feats
                lemmas += same_lemma
                alltags += same_upos and same_feats and g.row.xpos.same(p.row.xpos)
                elas += self.shared_arcs(g, p)
                unknown_heads_aligned += lacks_head
                unknown_arcs_aligned += lacks_arc
                content_predicted -= lacks_arc and p.role == IS_CONTENT
                if lacks_head or g.head != self.gold_head(p.head):
                    continue
                uas += 1
                las += g.relation == p.relation and not lacks_arc
                if g.relation == p.relation and g.role == IS_CONTENT:
                    clas += 1
                    blex += same_lemma
                    mlas += same_upos and same_feats and self.same_function_words(g, p)
            exact_heads += uas + unknown_heads - uas_before == length
            exact += las + unknown_arcs - las_before == length
            start += length
        return tuple.__new__(UdCounts, (
            las, self.gold.size(), self.predicted.size(), uas, aligned, upos, xpos, ufeats, lemmas,
            clas, mlas, blex, content, content_predicted, len(sentences), exact_heads, exact,
            alltags, elas, self.arcs.size() - arcs_predicted, arcs_predicted, unknown_heads,
            unknown_heads_aligned, unknown_arcs, unknown_arcs_aligned,
        ))
