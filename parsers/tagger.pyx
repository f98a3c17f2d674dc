"""A greedy left-to-right tagger. It also completes tags that are given only in part."""

cimport cython

from treeconv.parsers.lexicon cimport Example
from treeconv.parsers.state cimport B0, FORM, TAG_SET, Focus, Token, clear_focus, clear_state


@cython.final
cdef class Tagger(Stage):
    def __init__(self, dict classifiers, Lexicon lexicon not None):
        super().__init__(classifiers)
        self.classifier, self.lexicon = classifiers["tags"], lexicon
        if self.classifier.classes != lexicon.classes.size():
            raise ValueError("the tagger does not fit the lexicon")
        self.constraints = Choices(self.classifier.classes, lexicon.constraints())

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil:
        """Whether the sentence lacks anything that the classes would supply."""
        cdef bint has_feats = False
        cdef int i
        for i in range(n):
            if self.lexicon.has_upos and rows[i].upos.equals("_"):
                return True
            if self.lexicon.has_xpos and rows[i].xpos.equals("_"):
                return True
            has_feats |= not rows[i].feats.equals("_")
        return self.lexicon.has_feats and not has_feats

    cdef int tag(self, Workspace work, const Row* given, const int* gold, int* out) except -1 nogil:
        """Set the tokens' tags, and `out` from 1 on to their classes.

        Tags in `given` narrow the choice; an unknown one stays as it is, with the class -1.
        """
        cdef int word
        cdef const int* options
        cdef Focus focus
        cdef Token* token
        clear_state(work.state, work.n, False)
        clear_focus(&focus)
        for word in range(1, work.n + 1):
            options = self.classifier.choices.find(work.tokens[word].column[FORM])
            if options:
                work.tokens[word].column[TAG_SET] = options - self.classifier.choices.lists.data()
        for word in range(1, work.n + 1):
            token = &work.tokens[word]
            focus.node[B0] = word
            if given and self.lexicon.given(&given[word - 1]):
                options = self.constraints.find(self.lexicon.given(&given[word - 1]))
                out[word] = -1
                if not options or self.lexicon.is_complete(&given[word - 1]):
                    continue
            else:
                options = self.classifier.options(token.column[FORM], 0, gold[word] if gold else -1)
                if gold and work.random() < 0.03:  # practise on known words for the unknown ones
                    options = self.classifier.options(0, 0, -1)
            out[word] = self.classifier.decide(work, &focus, options, gold[word] if gold else -1)
            self.lexicon.set_class(token, out[word])

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        work.marks.resize(work.n + 1)
        self.tag(work, NULL, example.classes.data(), work.marks.data())

    def guess(self, list examples, Workspace work not None):
        cdef Example example
        for example in examples:
            example.guessed.resize(len(example.tree) + 1)
            with nogil:
                example.load(work, self.lexicon, self.columns, 0)
                self.tag(work, NULL, NULL, example.guessed.data())
