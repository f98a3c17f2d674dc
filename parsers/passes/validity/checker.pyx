"""Tell which of the rules in rules.py a word's relation breaks, or would break."""

cimport cython

from treeconv.parsers.core.hashing cimport text_key
from treeconv.trees.escapes cimport find_field
from treeconv.trees.growing cimport grow_to
from treeconv.trees.text cimport Text, view

from treeconv.parsers.passes.validity import rules

cdef uint32_t ANY_TAG = 0xFFFFFFFF


cdef uint64_t bits_of(names, list all_names) except? 0:
    return sum([<uint64_t>1 << all_names.index(name) for name in names])


cdef uint64_t relations(names) except? 0:
    return bits_of(names, rules.RELATIONS)


cdef uint64_t ROOT = relations(["root"]), OBJ = relations(["obj"]), OBL = relations(["obl"])
cdef uint64_t PUNCT = relations(["punct"]), ADVMOD = relations(["advmod"]), DET = relations(["det"])
cdef uint64_t FIXED = relations(["fixed"]), GOESWITH = relations(["goeswith"])
cdef uint64_t SUBJECTS = relations(rules.SUBJECTS), OF_PREDICATES = SUBJECTS | relations(["cop"])
cdef uint64_t LEFT_TO_RIGHT = relations(rules.LEFT_TO_RIGHT)
cdef uint64_t OF_NOMINALS = relations(rules.OF_NOMINALS)
cdef uint64_t OF_POSSESSIVES = relations(rules.OF_POSSESSIVE_DETERMINERS)
cdef uint32_t NOMINAL = bits_of(rules.NOMINAL_TAGS, rules.TAGS)
cdef uint32_t PROPER_NOUN = bits_of(["PROPN"], rules.TAGS)
cdef uint32_t ADVERBIAL = bits_of(["ADV", "PART"], rules.TAGS)


cdef inline bint has_field(Text fields, const char* name, const char* value) noexcept nogil:
    cdef Text found
    return find_field(fields, name, &found) and found.equals(value)


@cython.final
cdef class RuleChecker:
    """Holds one parse, and numbers its labels as in `labels`. Those that repairs need follow."""

    def __init__(self, labels):
        names = list(labels)
        names += [name for name in ("dep", "punct", "root") if name not in names]
        self.names = Names(names)
        for number, name in enumerate(names, 1):
            relation, _, subtype = name.partition(":")
            relation = relation if relation in rules.RELATIONS else "dep"
            self.labels.push_back(Label(
                relations([relation]), bits_of(rules.TAGS_OF[relation], rules.TAGS),
                relations(rules.DEPENDENTS_OF.get(relation, rules.RELATIONS)), subtype == "outer",
            ))
            self.label_numbers.set(text_key(view(name)), number)
        for tag in rules.TAGS:
            self.tag_bits.set(text_key(view(tag)), bits_of([tag], rules.TAGS))
        self.unspecified, self.punctuation = names.index("dep"), names.index("punct")

    cdef int load(self, const Row* rows, int n) except -1 nogil:
        cdef int word, number
        self.rows, self.n = rows, n
        grow_to(self.words, n + 1)
        self.words[0] = WordData(0, self.unspecified, 0, False, False, False)
        for word in range(1, n + 1):
            number = self.label_numbers.get(text_key(rows[word - 1].label))
            self.words[word] = self.described(&rows[word - 1])
            self.words[word].head = rows[word - 1].head
            self.words[word].label = number - 1 if number else self.unspecified

    cdef WordData described(self, const Row* row) noexcept nogil:
        """Return what the rules ask about a word's tag and features."""
        cdef uint32_t upos = self.tag_bits.get(text_key(row.upos)), tag = upos
        cdef Text external
        if find_field(row.feats, "ExtPos", &external):
            tag = self.tag_bits.get(text_key(external))
        return WordData(
            0, 0, tag if tag else ANY_TAG, upos & NOMINAL != 0,
            upos & ADVERBIAL != 0 and has_field(row.feats, "Polarity", "Neg"),
            has_field(row.feats, "Poss", "Yes"),
        )

    cdef uint64_t relation_of(self, int word) noexcept nogil:
        return self.labels[self.words[word].label].relation

    cdef bint suits_tag(self, int word, int label) noexcept nogil:
        return self.labels[label].tags & self.words[word].tag != 0

    cdef bint suits_place(self, int word, int label) noexcept nogil:
        """Return whether a label suits the direction of a word's arc, and its head's tag."""
        cdef uint64_t relation = self.labels[label].relation
        cdef int other, head = self.words[word].head
        if (relation == ROOT) != (head == 0) or (relation & LEFT_TO_RIGHT and word < head):
            return False
        if relation == FIXED:
            return self.words[head].tag != PROPER_NOUN
        if relation == GOESWITH:
            return self.continues_word(word)
        if relation == OBL and self.words[head].is_nominal and self.relation_of(head) & OF_NOMINALS:
            for other in range(1, self.n + 1):
                if other != word and self.words[other].head == head:
                    if self.relation_of(other) & OF_PREDICATES:
                        return True
            return False
        return True

    cdef bint continues_word(self, int word) noexcept nogil:
        """Return whether a word has the place and the columns that `goeswith` requires."""
        cdef int head = self.words[word].head
        cdef const Row* row = &self.rows[word - 1]
        cdef bint is_next = word == head + 1 or (
            self.words[word - 1].head == head and self.relation_of(word - 1) == GOESWITH
        )
        return (
            is_next and row.lemma.equals("_") and row.feats.equals("_")
            and has_field(self.rows[head - 1].feats, "Typo", "Yes")
            and not has_field(row[-1].misc, "SpaceAfter", "No")
        )

    cdef bint may_depend(self, int word, int label, int head_label) noexcept nogil:
        """Return whether a word with this label may depend on a head that has `head_label`."""
        cdef uint64_t relation = self.labels[label].relation
        cdef const Label* above = &self.labels[head_label]
        if relation & above.dependents:
            return True
        if relation == ADVMOD and self.words[word].is_negation:
            return above.relation != PUNCT
        return above.relation == DET and relation & OF_POSSESSIVES and (
            self.words[self.words[word].head].is_possessive
        )

    cdef int rival_of(self, int word, int label) noexcept nogil:
        """Return a sister that is a subject or an object as this label would be, or else 0."""
        cdef uint64_t relation = self.labels[label].relation
        cdef uint64_t alike = SUBJECTS if relation & SUBJECTS else relation & OBJ
        cdef int other
        if not alike or self.labels[label].is_outer:
            return 0
        for other in range(1, self.n + 1):
            if other != word and self.words[other].head == self.words[word].head:
                if self.relation_of(other) & alike and not (
                    self.labels[self.words[other].label].is_outer
                ):
                    return other
        return 0

    cdef int misplaced_dependents(self, int word, int label) noexcept nogil:
        """Return how many of a word's dependents it could not have with this label."""
        cdef int other, count = 0
        for other in range(1, self.n + 1):
            if self.words[other].head == word:
                count += not self.may_depend(other, self.words[other].label, label)
        return count

    cdef bint is_punctuation(self, int word) noexcept nogil:
        return self.relation_of(word) == PUNCT

    cdef bint dominates(self, int ancestor, int word) noexcept nogil:
        while word and word != ancestor:
            word = self.words[word].head
        return word == ancestor

    cdef bint crosses(self, int mark) noexcept nogil:
        """Return whether a punctuation mark's arc is not projective, or makes another arc so."""
        cdef int head = self.words[mark].head, word, above
        cdef int left = min(head, mark), right = max(head, mark)
        for word in range(left + 1, right):
            if not self.dominates(head, word):
                return True
        for word in range(1, self.n + 1):
            above = self.words[word].head
            if min(word, above) < mark < max(word, above) and not self.dominates(above, mark):
                if not min(word, above) <= head <= max(word, above):
                    return True
        return False
