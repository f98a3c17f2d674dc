"""Split, join and respell the tokens of a source sentence as the target's scheme has them."""

cimport cython
from libc.stdint cimport uint64_t

from treeconv.parsers.conversion.surface_tokens cimport SurfaceToken, new_token, surface_tokens
from treeconv.parsers.conversion.token_cutter cimport TokenCutter
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Text, to_str, unless, view

import re

from treeconv.parsers.conversion import token_contexts as contexts
from treeconv.parsers.conversion.surface_tokens import NO_SPACE
from treeconv.parsers.conversion.token_contexts import outcome_in
from treeconv.parsers.passes.tokenizer import description
from treeconv.parsers.passes.tokenizer.spelling import words_in

cdef str CUT = contexts.CUT, AS_IT_IS = contexts.AS_IT_IS, ONE_WORD = contexts.ONE_WORD
cdef str IN_TOKEN = description.IN_TOKEN
cdef enum:
    MOST_CACHED = 1 << 15  # entries; a cache that is full starts anew, so that memory stays flat


cpdef str usual_outcome(SurfaceToken token):
    """Return the outcome before a token that leaves the source as it is."""
    return IN_TOKEN if token.gap == IN_TOKEN else CUT


def words_contexts_of(tokens, tags, relations):
    """Yield the arguments of `words_contexts` for each finished token of a sentence."""
    cdef SurfaceToken token
    is_second = {}
    for token in tokens:
        lower = token.form.lower()
        is_second[lower] = not is_second.get(lower, True)
        yield (
            lower, is_contraction(token), not token.is_whole, is_second[lower],
            tags[token.first], relations[token.first],
        )


cdef inline bint is_contraction(SurfaceToken token) noexcept:
    return token.is_whole and token.last > token.first


cdef inline Text tag_of(const Row* row) noexcept:
    return unless(row.upos if row.xpos.equals("_") else row.xpos, "_")


cdef inline uint64_t combined(uint64_t first, uint64_t second) noexcept:
    cdef uint64_t value = (first ^ first >> 29) * 0x9E3779B97F4A7C15ULL
    return (value ^ value >> 32) + second


cdef int remember(dict cache, key, value) except -1:
    if len(cache) >= MOST_CACHED:
        cache.clear()
    cache[key] = value


@cython.final
@cython.no_gc
cdef class _WordType:
    """What the rules say about one form, wherever it stands."""

    cdef str lower, respelled
    cdef list parts  # None if the form is not cut, or if that `depends_on_tag`
    cdef bint depends_on_tag
    cdef bint is_named  # by a rule for the places between tokens, or for a token's words
    cdef uint64_t as_left, as_right  # hashes of what the former rules can see of it


@cython.final
cdef class Retokenizer:
    """Applies the rules of a RetokenizerSpec, and caches their outcomes."""

    cdef object bracket_pattern
    cdef dict brackets, between_rules, words_rules
    cdef dict types, parts_by_tag, between_outcomes, words_outcomes  # the caches
    cdef set named
    cdef TokenCutter cutter
    cdef bint trims, concerns_all

    def __init__(self, spec):
        self.brackets, self.trims = dict(spec.brackets), spec.trims
        self.bracket_pattern = re.compile("|".join(map(re.escape, self.brackets)) or "(?!)")
        self.cutter, self.between_rules, self.words_rules = (
            TokenCutter(spec.inside), spec.between, spec.words
        )
        self.named = contexts.named_tokens(spec.between, spec.words)
        self.concerns_all = contexts.concern_all_tokens(spec.between, spec.words)
        self.types, self.parts_by_tag, self.between_outcomes, self.words_outcomes = {}, {}, {}, {}

    cpdef str respelled(self, str form):
        """Return a word with the brackets and the outer spaces that the target would give it."""
        if form.isalnum():
            return form
        form = self.bracket_pattern.sub(self.bracket_for, form)
        return (form.strip() or form) if self.trims else form

    def bracket_for(self, match):
        return self.brackets[match[0]]

    cdef list parts_of(self, str form, str tag):
        return [(self.respelled(part), gap) for part, gap in self.cutter.parts_of(form, tag)]

    cdef _WordType type_of(self, str form):
        cdef _WordType found = self.types.get(form)
        if found is not None:
            return found
        found = _WordType.__new__(_WordType)
        lower = form.lower()
        found.lower, found.respelled = form if lower == form else lower, self.respelled(form)
        found.is_named, found.depends_on_tag = lower in self.named, self.cutter.depends_on_tag(form)
        if self.cutter.rules and not found.depends_on_tag:
            parts = self.parts_of(form, "")
            found.parts = None if parts == [(found.respelled, "")] else parts
        if found.is_named:
            found.as_left = found.as_right = ~view(lower).hash()
        elif self.between_rules:
            found.as_left, found.as_right = view(lower[-1:]).hash(), view(lower[:1]).hash()
        remember(self.types, form, found)
        return found

    def respell(self, DependencyTree sentence not None, list words not None):
        """Respell the words of a sentence, also in their list. Return whether any has changed."""
        cdef bint is_changed = False
        cdef int position
        for position in range(len(words)):
            form = self.type_of(words[position]).respelled
            if form != <str>words[position]:
                sentence._rows.at(position).form = sentence._pool.keep(view(form))
                words[position], is_changed = form, True
        return is_changed

    def tokens(self, DependencyTree source not None, list words not None):
        """Return the target's tokens for a source with these words.

        None means that they are the source's, but for what `respell` does.
        """
        cdef SurfaceToken token, old
        cdef int place
        if not (self.concerns_all or self.may_change(words)):
            return None
        cdef list given = surface_tokens(source), tokens = self.cut_and_joined(given, source)
        cdef bint is_changed = len(tokens) != len(given)
        for place in range(0 if is_changed else len(tokens)):
            token, old = tokens[place], given[place]
            is_changed |= token.gap != old.gap or token.form != self.type_of(old.form).respelled
        is_changed |= self.choose_words(tokens, source)
        return tokens if is_changed else None

    cdef bint may_change(self, list words) except -1:
        cdef _WordType word_type
        for word in words:
            word_type = self.type_of(word)
            if word_type.is_named or word_type.depends_on_tag or word_type.parts is not None:
                return True
        return False

    cdef str outcome_between(self, _WordType left, _WordType right, SurfaceToken token,
                             const Row* row):
        """Return the outcome before a token, which begins with the word in `row`."""
        if not (self.between_rules and (self.concerns_all or left.is_named or right.is_named)):
            return usual_outcome(token)
        cdef uint64_t value = combined(left.as_left, right.as_right)
        value = combined(value, view(token.gap).hash())
        if left.is_named or right.is_named:
            value = combined(combined(value, tag_of(row - 1).hash()), tag_of(row).hash())
        key = combined(value, row.label.hash())
        if (outcome := self.between_outcomes.get(key)) is None:
            found = contexts.between_contexts(
                token.gap, left.lower, right.lower,
                to_str(tag_of(row - 1)), to_str(tag_of(row)), to_str(row.label),
            )
            outcome = outcome_in(self.between_rules, found, usual_outcome(token))
            remember(self.between_outcomes, key, outcome)
        return outcome

    cdef list cut_and_joined(self, list given, DependencyTree source):
        """Return new tokens, with the target's boundaries."""
        cdef list tokens = [], parts
        cdef SurfaceToken token, joined
        cdef _WordType left = None, right
        cdef const Row* row
        cdef str outcome, form, gap
        for token in given:
            right, row = self.type_of(token.form), &source._rows[token.first]
            outcome = CUT if left is None else self.outcome_between(left, right, token, row)
            parts, left = right.parts, right
            if right.depends_on_tag:
                key = token.form, to_str(tag_of(row))
                if (parts := self.parts_by_tag.get(key)) is None:
                    remember(self.parts_by_tag, key, parts := self.parts_of(key[0], key[1]))
            form = right.respelled if parts is None else parts[0][0]
            if outcome == CUT or outcome == IN_TOKEN:
                gap = outcome if outcome == IN_TOKEN else token.gap
                gap = NO_SPACE if outcome == CUT and gap == IN_TOKEN else gap
                tokens.append(
                    new_token(form, token.first, token.last, gap, parts is None or len(parts) == 1)
                )
            else:
                joined = tokens[-1]
                joined.form, joined.last = joined.form + outcome + form, token.last
                joined.is_whole = False
            if parts is not None:
                for form, gap in parts[1:]:
                    tokens.append(new_token(form, token.first, token.last, gap, False))
        return tokens

    cdef bint choose_words(self, list tokens, DependencyTree source) except -1:
        """Give the contractions their words, in place. Return whether a rule has applied."""
        cdef SurfaceToken token
        cdef _WordType word_type
        cdef const Row* row
        cdef bint is_changed = False
        cdef dict is_second = {}
        cdef str outcome
        cdef int word
        for token in tokens:
            word_type, row = self.type_of(token.form), &source._rows[token.first]
            if not (word_type.is_named or is_contraction(token)):
                continue
            is_second[word_type.lower] = not is_second.get(word_type.lower, True)
            key = (
                word_type.lower, is_contraction(token), not token.is_whole,
                is_second[word_type.lower], to_str(tag_of(row)), to_str(row.label),
            )
            if (outcome := self.words_outcomes.get(key)) is None:
                outcome = outcome_in(self.words_rules, contexts.words_contexts(*key), AS_IT_IS)
                remember(self.words_outcomes, key, outcome)
            is_changed |= outcome != AS_IT_IS
            if outcome == AS_IT_IS and is_contraction(token):
                token.words = [
                    new_token(to_str(source._rows[word].form), word, word, IN_TOKEN, False)
                    for word in range(token.first, token.last + 1)
                ]
            elif IN_TOKEN in outcome:
                token.words = [
                    new_token(part.form, token.first, token.last, IN_TOKEN, False)
                    for part in words_in(token.form, outcome)
                ]
            elif outcome != AS_IT_IS and outcome != ONE_WORD:
                token.form = outcome
        return is_changed
