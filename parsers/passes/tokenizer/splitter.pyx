"""Split a token into its words, as `du` into `de le`, where its context says so."""

cimport cython
from libc.string cimport memcpy, memset

from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.state cimport NONE, clear_state
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.features.characters cimport is_ascii
from treeconv.parsers.features.stems cimport Stem, find_stem
from treeconv.parsers.features.word_forms cimport normalized_form, needs_normalizing
from treeconv.parsers.passes.classifier cimport NO_ANSWER, option_for
from treeconv.parsers.passes.tokenizer.pieces cimport IS_TOKEN
from treeconv.parsers.scorers.base cimport Options
from treeconv.trees.text cimport to_str, view


cpdef str plain(str token):
    """Return the token in NFC and with straight apostrophes, which is the form that the rules apply
    to.
    """
    return normalized_form(token).replace("’", "'").replace("ʼ", "'")


@cython.final
cdef class Splitter:
    """Splits multiword tokens in the sentence that `boundaries` found last."""

    def __init__(self, Boundaries boundaries not None, Classifier classifier not None,
                 EditRules edits not None, int general, Dictionary stems=None):
        self.boundaries, self.classifier, self.edits = boundaries, classifier, edits
        self.stems = stems
        self.general, self.analysis = min(general, classifier.classes), Analysis()

    cdef int begin(self) except -1:
        cdef int n = self.boundaries.tokens.size()
        self.analysis.begin(n)
        clear_state(self.analysis.state, n, False)
        memset(&self.analysis.tokens[NONE], 0, 2 * sizeof(Token))
        memcpy(&self.analysis.tokens[1], self.boundaries.tokens.data(), n * sizeof(Token))

    cdef str split(self, int number, Text token, int answer):
        """Return the output of the best split rule, or None if the token is one word."""
        cdef const Token* token_features = &self.analysis.tokens[number + 1]
        cdef bint is_known = token_features.tag_set & IS_TOKEN
        cdef int i, rule
        cdef int start = self.classifier.choices.starts.get(token_features.form) if is_known else 0
        if not start and (is_known or self.general < 2):
            return None
        cdef Options seen = self.classifier.choices.at(start)
        if not is_ascii(token) or needs_normalizing(token):
            text = plain(to_str(token))
            token = view(text)
        self.edits.take(token)
        self.fitting.clear()
        for i in range(seen.count if start else self.general):
            rule = seen.each[i].column
            if not rule or self.edits.fits(rule):
                self.fitting.push_back(option_for(rule))
        if self.fitting.empty():
            return None
        cdef Focus focus
        cdef Stem stem
        clear_focus(&focus)
        focus.node.b0, focus.value.v0 = number + 1, is_known
        if self.stems is not None:
            find_stem(self.stems, token, &stem)
            focus.value.v1, focus.value.v2 = stem.tags, stem.ending
        seen = Options(self.fitting.data(), self.fitting.size())
        rule = self.classifier.decide(self.analysis, &focus, seen, answer)
        if not rule or answer != NO_ANSWER:
            return None
        self.edits.apply(rule)
        return to_str(self.edits.out.text())
