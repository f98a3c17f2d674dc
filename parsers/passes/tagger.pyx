"""A greedy left-to-right tagger. It also completes tags that are given only in part."""

from collections import Counter

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.source_tree cimport source_of
from treeconv.parsers.core.state cimport clear_state
from treeconv.parsers.features.examples cimport Example, is_marked
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.features.stems cimport Stem, find_stem
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Choices, Classifier
from treeconv.parsers.scorers.base cimport Options
from treeconv.trees.dependencies cimport Row
from treeconv.trees.growing cimport copy_to, fill

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from treeconv.parsers.features.stems import has_many_new_words, stem_table
from treeconv.parsers.features.tag_classes import class_parts, extended_parts
from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task

STEMS = "stems of words"
cdef double AS_UNKNOWN = 0.03  # the share of known words on which it practises for unknown ones
cdef double FURTHER_WEIGHTS = 1.5e6  # further weights, where classes have many parts


class TaggerSpec(PassSpec, frozen=True, tag="tagger"):
    """Describes the tagger."""

    title, stage = "tagger", Stage.WORDS

    completes: bool = False  # whether it writes features, and tags that are given only in part
    has_stems: bool | UnsetType = UNSET  # whether its features include each word's known stem
    added_classes: int | UnsetType = UNSET  # since the first of a series of trainings
    omits_features: bool | UnsetType = UNSET  # set only by `without`, and never in a model file

    @classmethod
    def plan(cls, pass_data):
        classes = pass_data.lexicon.spec.classes
        if all([tags[:2] == ("_", "_") for tags in classes]):
            return None
        counts = Counter(
            [n for example in pass_data.examples for n in example.classes[1:] if n >= 0]
        )
        if start := pass_data.start_pass(cls):
            return start.continued(pass_data)
        parts = class_parts(classes, counts)
        weights_per_word = 6 + (min(24, FURTHER_WEIGHTS / counts.total()) if parts else 0)
        spec, templates, tables = cls(completes=True), "tags", {}
        if has_many_new_words([w for example in pass_data.examples for w in example.tree.words]):
            spec, templates = cls(completes=True, has_stems=True), "tags tags-stems"
            tables[STEMS] = stem_table([
                (form, lemma, xpos if upos == "_" else upos, form)
                for example in pass_data.examples
                for _, form, lemma, upos, xpos, *_ in example.tree.rows
            ])
        task = Task("tags", len(classes), templates, weights_per_word, 20, readout="read-tags",
                    neural="read-tags", parts=parts)
        return Plan(spec, [task], pass_data.examples, jackknife=True, tables=tables)

    def continued(self, pass_data):
        """Return the plan for training this tagger further."""
        classes, (old,) = pass_data.lexicon.spec.classes, self.classifiers
        added = (self.added_classes or 0) + len(classes) - old.classes
        task = Task("tags", len(classes), "tags", 6, 20, readout="read-tags", neural="read-tags",
                    parts=extended_parts(classes, old.parts))
        spec = replace(self, classifiers=(), added_classes=added or UNSET)
        return Plan(spec, [task], pass_data.examples, jackknife=True)

    def without(self, annotations):
        return replace(self, omits_features=True) if "features" in annotations else self

    def make(self, context):
        return Tagger(self, context)


cdef inline uint32_t choice_key(Analysis analysis, int word) noexcept nogil:
    """Return what limits a word's classes: its form, and in a conversion its source tag too."""
    cdef uint32_t form = analysis.tokens[word].form
    if not analysis.source.words:
        return form
    return mix(form, analysis.source.words[source_of(&analysis.source, word)].attributes.tag)


@cython.final
cdef class Tagger(Pass):
    """Predicts each word's tags and features, from left to right."""

    cdef Classifier classifier
    cdef Lexicon lexicon
    cdef Choices constraints
    cdef Dictionary stems
    cdef vector[int] classes  # by word; -1 where a given tag stays as it is
    cdef bint completes, omits_features
    cdef int added_classes

    def __init__(self, spec, context):
        super().__init__(spec)
        self.lexicon, self.completes = context.lexicon, spec.completes
        self.added_classes, self.omits_features = spec.added_classes or 0, bool(spec.omits_features)
        self.classifier = self.classifier_for(context, "tags", self.lexicon.classes.size())
        self.constraints = Choices(self.classifier.classes, self.lexicon.constraints())
        if spec.has_stems:
            self.stems = Dictionary(context.tables[STEMS])

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil:
        """Return whether the sentence lacks anything that the classes would supply."""
        cdef int i
        for i in range(n):
            if self.lexicon.has_upos and rows[i].upos.equals("_"):
                return True
            if self.lexicon.has_xpos and rows[i].xpos.equals("_"):
                return True
        return self.lexicon.has_feats and not (self.omits_features or self.has_morphology(rows, n))

    cdef bint has_morphology(self, const Row* rows, int n) noexcept nogil:
        """Return whether a sentence has morphology already.

        Lemmas count, as its words may all lack features.
        """
        cdef int i
        for i in range(n):
            if not rows[i].feats.equals("_") or (self.completes and self.is_analysed(&rows[i])):
                return True
        return False

    cdef bint is_analysed(self, const Row* row) noexcept nogil:
        return not row.lemma.equals("_") and self.lexicon.given(row)

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word, start
        cdef Row* row
        cdef bint is_bare, lacks_feats = not self.has_morphology(analysis.rows, analysis.n)
        self.begin(analysis)
        for word in range(1, analysis.n + 1):
            row = &analysis.rows[word - 1]
            if not self.lexicon.given(row):
                self.tag_by_form(analysis, word)
                continue
            start = self.constraints.starts.get(self.lexicon.given(row))
            if start and not self.lexicon.is_complete(row):
                self.tag(analysis, word, self.constraints.at(start), NO_ANSWER)
        for word in range(1, analysis.n + 1):
            row = &analysis.rows[word - 1]
            is_bare = not self.lexicon.given(row)
            if is_bare:
                analysis.words_tagged += 1
                if not self.completes:
                    analysis.tokens[word].lemma = analysis.tokens[word].form
            if is_bare or (self.completes and lacks_feats and self.classes[word] >= 0):
                self.write(analysis, word)

    cdef int write(self, Analysis analysis, int word) except -1 nogil:
        cdef Row* row = &analysis.rows[word - 1]
        cdef const Row* tags = &self.lexicon.classes[self.classes[word]]
        if self.lexicon.has_upos:
            row.upos = analysis.pool.keep(tags.upos)
        if self.lexicon.has_xpos:
            row.xpos = analysis.pool.keep(tags.xpos)
        if self.completes and row.feats.equals("_") and not self.omits_features:
            row.feats = analysis.pool.keep(tags.feats)

    cdef bint score_choices(self, Analysis analysis, int word, float* scores) except -1 nogil:
        cdef Focus focus
        self.focus_on(analysis, word, &focus)
        self.classifier.score_all(
            analysis, &focus, self.choices_for(analysis, word, NO_ANSWER), scores
        )
        return True

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef int word, start, answer
        self.begin(analysis)
        for word in range(1, analysis.n + 1):
            answer = NO_ANSWER if is_marked(example.lacks_tags, word) else example.classes[word]
            start = self.choices_for(analysis, word, answer)
            if random_state.random() < AS_UNKNOWN:
                start = self.classifier.look_up(0, 0, NO_ANSWER)
            self.tag(analysis, word, self.classifier.choices.at(start), answer)

    cdef int store_predictions(self, Analysis analysis, Example example) except -1 nogil:
        cdef int word
        self.begin(analysis)
        for word in range(1, analysis.n + 1):
            self.tag_by_form(analysis, word)
        copy_to(example.predicted_classes, self.classes)

    cdef int begin(self, Analysis analysis) except -1 nogil:
        """Give each word the place of its choices as a feature, as before any added classes."""
        cdef int word, start
        fill(self.classes, analysis.n + 1, -1)
        clear_state(analysis.state, analysis.n, False)
        for word in range(1, analysis.n + 1):
            start = self.classifier.choices.starts.get(choice_key(analysis, word))
            analysis.tokens[word].tag_set = start - self.added_classes if start else 0

    cdef int choices_for(self, Analysis analysis, int word, int answer) except -1 nogil:
        """Return where the classifier lists the classes that a word can have."""
        return self.classifier.look_up(choice_key(analysis, word), 0, answer)

    cdef int focus_on(self, Analysis analysis, int word, Focus* focus) except -1 nogil:
        cdef Stem stem
        clear_focus(focus)
        focus.node.b0 = word
        if self.stems is not None:
            find_stem(self.stems, analysis.words[word - 1].form, &stem)
            focus.value.v0, focus.value.v1 = stem.tags, stem.ending

    cdef int tag_by_form(self, Analysis analysis, int word) except -1 nogil:
        cdef int start = self.choices_for(analysis, word, NO_ANSWER)
        self.tag(analysis, word, self.classifier.choices.at(start), NO_ANSWER)

    cdef int tag(self, Analysis analysis, int word, Options options, int answer) except -1 nogil:
        cdef Focus focus
        self.focus_on(analysis, word, &focus)
        self.classes[word] = self.classifier.decide(analysis, &focus, options, answer)
        if analysis.notes_surprisals:
            analysis.tag_surprisals[word] = self.classifier.surprisal(options, self.classes[word])
        self.lexicon.set_class(&analysis.tokens[word], self.classes[word])
