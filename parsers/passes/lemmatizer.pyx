"""Give each word a lemma: by a dictionary of rules, and for unknown words by a classifier."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport clear_state
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.features.characters cimport next_code, put_character
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.lexicon cimport LONGEST_SPELLED, Lexicon
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.parsers.passes.edits cimport NOTHING, EditRules
from treeconv.parsers.passes.lemma_endings cimport ending_log_probability, unseen_trigrams
from treeconv.parsers.passes.tokenizer.addresses cimport is_address
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE, Option, Options
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Buffer, Text, to_str

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from treeconv.parsers.core.dictionary import build_dictionary_table, dictionary_entries
from treeconv.parsers.features.language import attribute_bits
from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task
from treeconv.parsers.passes.edits import rules_in, table_of
from treeconv.parsers.passes.lemma_endings import ending_counts

RULES, DICTIONARY, ENDINGS = "lemma rules", "lemma dictionary", "lemma endings"
cdef double ENDING_WEIGHT = 0.15
cdef float TRIGRAM_COST = 3  # nats for each that a rule makes, and that no lemma has
cdef float HOPELESS = 8  # nats behind the best rule, from which a rule's lemma is not looked at
cdef enum:
    LEVELS = 4
    STRAIGHT = 0x27
    CURLY = 0x2019
    UNEDITED = 1  # the rule that leaves a word as it is


cdef inline uint32_t key_at(const Token* token, int level) noexcept nogil:
    """Return a dictionary key for a word, from the most exact at level 0 to the least at level 3.

    The form is taken as written and then without case, with all its tags and then with the coarse
    tag alone.
    """
    cdef uint32_t tags = token.coarse_tag + level
    if level % 2 == 0:
        tags = mix(tags, token.tag + token.morph)
    return mix(token.cased if level < 2 else token.form, tags)


cdef inline uint32_t lemma_key(Text lemma, const Token* token) noexcept nogil:
    return mix(text_key(lemma), token.coarse_tag + LEVELS)


cdef list words_in(Example example, Analysis analysis, Lexicon lexicon, kind):
    """Return an example's words as tuples of the class `kind`; none if the sentence has
    no lemmas.
    """
    cdef const Row* rows = example.tree._rows.data()
    cdef const Token* token
    cdef int i, n = example.tree._rows.size()
    cdef char[LONGEST_SPELLED] buffer
    cdef tuple fields
    words = []
    lexicon.read(analysis, rows, n, attribute_bits("cased"))
    for i in range(0 if lacks_lemmas(rows, n) else n):
        token = &analysis.tokens[i + 1]
        keys = tuple([key_at(token, level) for level in range(LEVELS)])
        form = to_str(lexicon.with_brackets(rows[i].form, buffer))
        fields = (
            form, to_str(rows[i].lemma), keys, lemma_key(rows[i].lemma, token), token.coarse_tag
        )
        words.append(tuple.__new__(kind, fields))
    return words


cdef bint lacks_lemmas(const Row* rows, int n) noexcept nogil:
    cdef int i
    for i in range(n):
        if not rows[i].lemma.equals("_"):
            return False
    return True


cdef list unlearnable_lemmas(Example example):
    """Return the positions of the words whose lemma is missing, or is that of a longer word.

    In UD, the first part of a word that was wrongly split has the lemma of the whole.
    """
    found = [position for position, lacks in enumerate(example.lacks_lemma[1:]) if lacks]
    for position, (label, head) in enumerate(zip(example.tree.labels, example.heads[1:])):
        if label == "goeswith" and head:
            found += [position, head - 1]
    return found


class LemmatizerSpec(PassSpec, frozen=True, tag="lemmatizer"):
    """Describes the lemmatizer."""

    title, stage = "lemmatizer", Stage.WORDS

    classes: int
    bonus: float = 5  # in nats, for a rule that gives a lemma of the treebank
    # Of the log probability of the lemma's ending. Models of format version 2 lack it, and also
    # edit addresses as they do words.
    ending_weight: float | UnsetType = UNSET
    edited_marks: str | UnsetType = UNSET  # that begin addresses which are not their own lemmas

    @classmethod
    def plan(cls, pass_data):
        """Return the training plan. Its answers are the rules of each example's rare words."""
        from treeconv.parsers.passes.lemma_rules import LemmaRules, Word, edited_marks, learn_rules

        if not pass_data.lexicon.spec.has_lemmas:
            return None
        analysis, same, sentences = Analysis(), {}, []
        for example in pass_data.examples:
            words = words_in(example, analysis, pass_data.lexicon, Word)
            sentences.append([same.setdefault(word, word) for word in words])
            for position in unlearnable_lemmas(example) if words else ():
                sentences[-1][position] = None
        learnable = [list(filter(None, sentence)) for sentence in sentences]
        if not any(learnable):
            return None
        start, old = pass_data.start_pass(cls), pass_data.start_tables
        known = start and LemmaRules(
            rules_in(old[RULES]), start.classes, dictionary_entries(old[DICTIONARY]), {}
        )
        dotless_i = pass_data.lexicon.spec.dotless_i
        rules, classes, dictionary, rare = learn_rules(learnable, dotless_i, known)
        answers = [[rare.get(word, NO_ANSWER) for word in words] for words in sentences]
        task = Task("lemmas", classes, "lemmas", 1, least=5, rarest=0, readout="read-lemmas",
                    neural="read-lemmas")
        tables = {RULES: table_of(rules), DICTIONARY: build_dictionary_table(dictionary)}
        spec = cls(classes, ending_weight=ENDING_WEIGHT, edited_marks=edited_marks(learnable))
        if start:  # its counts of endings stay, since those of two treebanks cannot be added up
            spec = replace(spec, ending_weight=start.ending_weight)
        else:
            tables[ENDINGS] = ending_counts(learnable)
        return Plan(spec, [task], pass_data.examples, answers, tables=tables)

    def without(self, annotations):
        return None if "lemmas" in annotations else self

    def make(self, context):
        return Lemmatizer(self, context)


@cython.final
cdef class Lemmatizer(Pass):
    """Gives each word a lemma, from the dictionary or by a predicted rule."""

    cdef Classifier classifier
    cdef Lexicon lexicon
    cdef Dictionary dictionary, endings
    cdef EditRules edits
    cdef float bonus, ending_weight
    cdef bint edits_mentions, edits_hashtags
    cdef Buffer swapped
    cdef char[LONGEST_SPELLED] buffer
    cdef vector[Option] fitting
    cdef bint may_undouble  # whether one of those rules does
    cdef vector[uint32_t] trigrams

    def __init__(self, spec, context):
        super().__init__(spec)
        self.lexicon, self.bonus = context.lexicon, spec.bonus * SCALE
        self.classifier = self.classifier_for(context, "lemmas", spec.classes)
        self.attributes |= attribute_bits("cased")
        self.dictionary = Dictionary(context.tables[DICTIONARY])
        self.edits = EditRules(context.tables[RULES], self.lexicon.dotless_i)
        self.edits_mentions, self.edits_hashtags = [m in (spec.edited_marks or "") for m in "@#"]
        if spec.ending_weight is not UNSET:
            self.endings = Dictionary(context.tables[ENDINGS])
            self.ending_weight = spec.ending_weight * SCALE

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil:
        return lacks_lemmas(rows, n)

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word, rule
        cdef Row* row
        cdef Text form
        clear_state(analysis.state, analysis.n, False)
        analysis.has_predicted_lemmas = True
        for word in range(1, analysis.n + 1):
            row = &analysis.rows[word - 1]
            form = self.lexicon.with_brackets(row.form, self.buffer)
            self.edits.take(form)
            rule = self.known_rule(&analysis.tokens[word])
            if rule < 0 and self.swap_apostrophes(form):
                self.edits.take(self.swapped.text())
                if (rule := self.known_rule(&analysis.tokens[word])) < 0:
                    self.edits.take(form)
            if rule < 0 and self.is_own_lemma(form):
                rule = UNEDITED
            elif rule < 0:
                rule = self.likeliest_rule(analysis, word)
            row.lemma = row.form
            if self.edits.fits(rule):
                self.edits.apply(rule)
                row.lemma = analysis.pool.keep(self.edits.out.text())
            if not row.lemma.equals("_"):
                analysis.tokens[word].lemma = self.lexicon.key_of(row.lemma)

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef int word, answer
        cdef Text form
        cdef Focus focus
        clear_focus(&focus)
        clear_state(analysis.state, analysis.n, False)
        for word in range(1, self.answers[example.number].size() + 1):
            answer, focus.node.b0 = self.answers[example.number][word - 1], word
            if answer != NO_ANSWER:
                form = example.tree._rows[word - 1].form
                self.edits.take(self.lexicon.with_brackets(form, self.buffer))
                if self.list_rules(&analysis.tokens[word], answer):
                    focus.value.v0 = self.may_undouble
                    self.classifier.decide(analysis, &focus, self.options(), answer)

    cdef bint is_own_lemma(self, Text word) except -1 nogil:
        return self.endings is not None and is_address(word) and not (
            self.edits_mentions and word.starts("@") or self.edits_hashtags and word.starts("#")
        )

    cdef bint swap_apostrophes(self, Text word) except -1 nogil:
        """Write the word to `swapped` with curly and straight apostrophes exchanged.

        Return whether it has any.
        """
        cdef int at = 0
        cdef uint32_t code
        cdef bint has_any = False
        self.swapped.clear()
        while at < word.size:
            if (code := next_code(word, &at)) == STRAIGHT or code == CURLY:
                code, has_any = STRAIGHT + CURLY - code, True
            put_character(&self.swapped, code)
        return has_any

    cdef int known_rule(self, const Token* token) noexcept nogil:
        cdef int level, rule
        for level in range(LEVELS):
            rule = <int>self.dictionary.get(key_at(token, level)) - 1
            if self.edits.fits(rule):
                return rule
        return -1

    cdef int list_rules(self, const Token* token, int answer) except -1 nogil:
        """Fill `fitting` with the rules for the word's coarse tag that fit it, and return their
        number.
        """
        cdef int i, start = self.classifier.look_up(token.coarse_tag, 0, answer)
        cdef Options seen = self.classifier.choices.at(start)
        self.fitting.clear()
        self.may_undouble = False
        for i in range(seen.count):
            if self.edits.fits(seen.each[i].column):
                self.fitting.push_back(seen.each[i])
                self.may_undouble |= self.edits.each[seen.each[i].column].undoubles
        return self.fitting.size()

    cdef Options options(self) noexcept nogil:
        return Options(self.fitting.data(), self.fitting.size())

    cdef int likeliest_rule(self, Analysis analysis, int word) except -1 nogil:
        cdef const Token* token = &analysis.tokens[word]
        cdef int best = UNEDITED, unseen, unseen_in_word = 0
        cdef float score, top = LOWEST_SCORE, floor = LOWEST_SCORE
        cdef Text lemma
        cdef Option option
        cdef Focus focus
        if self.list_rules(token, NO_ANSWER) < 2:
            return self.fitting[0].column if self.fitting.size() else best
        clear_focus(&focus)
        focus.node.b0, focus.value.v0 = word, self.may_undouble
        self.classifier.score(analysis, &focus, self.options())
        if self.endings is not None:
            unseen_in_word = unseen_trigrams(self.endings, self.edits.bases[0], &self.trigrams)
            for option in self.fitting:
                floor = max(floor, self.classifier.scores[option.column] - HOPELESS * SCALE)
        for option in self.fitting:
            if (score := self.classifier.scores[option.column]) < floor:
                continue
            self.edits.apply(option.column)
            lemma = self.edits.out.text()
            if self.edits.each[option.column].base != NOTHING:
                if self.dictionary.get(lemma_key(lemma, token)):
                    score += self.bonus
            if self.endings is not None:
                score += self.ending_weight * ending_log_probability(
                    self.endings, lemma, token.coarse_tag
                )
                if self.edits.each[option.column].new_end.size:
                    unseen = unseen_trigrams(self.endings, lemma, &self.trigrams) - unseen_in_word
                    score -= TRIGRAM_COST * SCALE * max(unseen, 0)
            if score > top:
                best, top = option.column, score
        return best
