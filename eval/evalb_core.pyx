"""Score one pair of lines exactly as EVALB does, quirks included, but without its limits."""

from itertools import zip_longest

from cpython.exc cimport PyErr_CheckSignals
from libc.stdio cimport snprintf
from libcpp.vector cimport vector

from treeconv.formats.brackets.labels cimport token_end
from treeconv.trees.text cimport Buffer, Text, is_space, to_bytes

from treeconv.eval.evalb_options import EvalbExit

cdef enum:  # what became of a word or bracket; the debugging output shows these numbers
    MISSED = 0
    MATCHED = 1
    DELETED = 5
    UNSCORED = 9

cdef enum:  # a sentence's status
    VALID = 0
    FAULTY = 1
    SKIPPED = 2
    UNPARSED = 3


cdef struct Word:
    Text tag
    Text form
    int result


cdef struct Bracket:
    Text label
    Text source  # its content in the line
    int start
    int end
    int result


cdef struct Quote:  # a word that may be a quotation mark in one file and not in the other
    Word word
    int index
    int brackets_before
    vector[int] enclosing


cdef struct ParsedLine:
    vector[Word] words
    vector[Bracket] brackets
    vector[Quote] quotes
    int length


cdef struct Totals:
    long sentences, faulty, skipped, exact, matched, gold, test, words, tags
    long crossing, no_crossing, two_crossing


cdef inline bint listed(vector[Text]& items, Text text) noexcept:
    cdef size_t i
    for i in range(items.size()):
        if items[i].size == text.size and items[i].data[0] == text.data[0] and items[i].same(text):
            return True
    return False


cdef inline bint equivalent(vector[Text]& pairs, Text a, Text b) noexcept:
    cdef size_t i
    if a.same(b):
        return True
    for i in range(pairs.size()):
        if pairs[i].same(a) and pairs[i ^ 1].same(b):
            return True
    return False


cdef inline double percent(long part, long whole) noexcept:
    return 100.0 * part / whole if whole else 0.0


cdef class Evalb:
    """Scores lines as EVALB does. `output` and `write_error` take the bytes of its two streams."""

    cdef object options, output, write_error
    cdef vector[Text] deleted, deleted_phrases, not_in_length, quote_tags, eq_labels, eq_words
    cdef bint spmrl, labeled, counts_unparsed
    cdef int debug, cutoff, status, errors, gold_count, test_count
    cdef public int line
    cdef ParsedLine gold, test
    cdef vector[int] stack
    cdef Buffer out
    cdef readonly Totals all, short

    def __init__(self, options, output, write_error):
        self.options, self.output, self.write_error = options, output, write_error
        self.spmrl, self.labeled, self.debug = options.spmrl, options.labeled, options.debug
        self.cutoff, self.counts_unparsed = options.cutoff_len, "X" in options.switches
        for label in options.delete_label:
            self.deleted.push_back(Text(label, len(label)))
            self.deleted_phrases.push_back(self.plain(self.deleted.back()))
        for label in options.delete_label_for_length:
            self.not_in_length.push_back(Text(label, len(label)))
        for label in options.quote_label:
            self.quote_tags.push_back(Text(label, len(label)))
        for pair in options.eq_label:
            for label in pair:
                self.eq_labels.push_back(Text(label, len(label)))
        for pair in options.eq_word:
            for word in pair:
                self.eq_words.push_back(Text(word, len(word)))

    cdef inline Text cut(self, Text label) noexcept:
        cdef int end = 0
        while end < label.size and not (
            label.data[end] in b"-=" or (self.spmrl and label.data[end] == c'#')
        ):
            end += 1
        return label.head(end)

    cdef inline Text plain(self, Text label) noexcept:
        """Return a label as it is compared.

        The SPMRL variant cuts all, even tags and parameters.
        """
        return self.cut(label) if self.spmrl else label

    cdef write(self, bytes text):
        self.out.put(Text(text, len(text)))

    def flush(self):
        self.output(to_bytes(self.out.text()))
        self.out.clear()

    cpdef error(self, bytes message):
        self.status = FAULTY
        self.write_error(b"%d : %b\n" % (self.line, message))
        self.errors += 1
        if self.errors > self.options.max_error + 1:
            raise EvalbExit(1)

    def score(self, bytes gold not None, bytes test):
        """Score one pair of lines. `test` is None where the test file has ended."""
        self.status, self.gold_count, self.test_count = VALID, 0, 0
        self.read(Text(gold, len(gold)), &self.gold)
        if test is None:
            return
        self.read(Text(test, len(test)), &self.test)
        self.compare()
        if self.debug > 0:
            self.show()
        if self.out.size > 1 << 16:
            self.flush()

    cdef int read(self, Text line, ParsedLine* into) except -1:
        """Read the words and brackets of one line, and report its faults in EVALB's words."""
        cdef int at = 0, end, start, depth = 0
        cdef Word word
        cdef Bracket* bracket
        into.words.clear()
        into.brackets.clear()
        into.quotes.clear()
        into.length = 0
        self.stack.clear()
        word.result = UNSCORED
        while at < line.size:
            if line.data[at] == c'(':
                end = start = token_end(line, at + 1)
                word.tag = line.part(at + 1, end)
                at = end
                while start < line.size and is_space(line.data[start]):
                    start += 1
                if at < start < line.size:
                    end = token_end(line, start)
                    word.form = line.part(start, end)
                    if self.debug > 1:
                        self.write(b"label=%b, word=%b, wid=%d\n" % (
                            to_bytes(word.tag), to_bytes(word.form), into.words.size()
                        ))
                    if end < line.size and line.data[end] == c')':
                        self.add_word(into, word)
                        at = end + 1
                        continue
                    if end == line.size or line.data[end] != c'(':
                        if self.spmrl:
                            self.write_error(b"debug djam: q= %b\n\n" % to_bytes(line.tail(end)))
                        self.error(b"More than two elements in a bracket")
                self.stack.push_back(into.brackets.size())
                into.brackets.push_back(
                    Bracket(word.tag, line.tail(at), into.words.size(), -1, UNSCORED)
                )
                depth += 1
            elif line.data[at] == c')':
                if depth < 0:
                    self.error(b"Bracketing unbalance (too many close bracket)")
                if self.stack.size():
                    bracket = &into.brackets[self.stack.back()]
                    bracket.end = into.words.size()
                    bracket.source.size = line.data + at - bracket.source.data
                    self.stack.pop_back()
                depth -= 1
                at += 1
            elif is_space(line.data[at]):
                at += 1
            else:  # EVALB does not move on, and so reports this until it gives up
                self.error(b"Reading sentence")
        if depth:
            self.error(b"Bracketing is unbalanced (too many open bracket)")
        return 0

    cdef inline int add_word(self, ParsedLine* into, Word word) except -1:
        into.length += not listed(self.not_in_length, word.tag)
        cdef bint like_a_quote = word.form.size == 1 and word.form.data[0] in b"'\"/"
        if like_a_quote and listed(self.quote_tags, word.tag):
            into.quotes.push_back(Quote(word, into.words.size(), into.brackets.size(), self.stack))
        if self.spmrl or not listed(self.deleted, word.tag):
            into.words.push_back(word)

    cdef int compare(self) except -1:
        """Compare the gold line with the test line, and record the result."""
        cdef int words = self.gold.words.size(), i, tags = 0
        cdef Word* g
        cdef Word* t
        if self.debug > 1:
            self.write(b"\n")
        if not self.test.words.size():
            self.status = UNPARSED if self.counts_unparsed else SKIPPED
            if self.counts_unparsed:
                self.gold_count = self.count_unparsed()
            return self.record(words if self.counts_unparsed else 0, 0, 0, 0)
        if words != self.test.words.size():
            self.restore_quotes()
            words = self.gold.words.size()
        if words != self.test.words.size():
            if self.spmrl:  # it counts the sentence as valid, and a single word twice
                self.record(0, 0, 0, 0)
            if words > 1 or not self.spmrl:
                self.error(b"Length unmatch (%d|%d)" % (words, self.test.words.size()))
                return 0 if self.spmrl else self.record(0, 0, 0, 0)
        for i in range(words):
            g, t = &self.gold.words[i], &self.test.words[i]
            if not equivalent(self.eq_words, g.form, t.form):
                self.error(b"Words unmatch (%b|%b)" % (to_bytes(g.form), to_bytes(t.form)))
                return self.record(0, 0, 0, 0)
        self.gold_count, self.test_count = self.select(&self.gold), self.select(&self.test)
        for i in range(words):
            g, t = &self.gold.words[i], &self.test.words[i]
            g.tag, t.tag = self.plain(g.tag), self.plain(t.tag)
            g.result = t.result = equivalent(self.eq_labels, g.tag, t.tag)
            tags += g.result
        i = self.match()
        return self.record(words, i, self.count_crossing(), tags)

    cdef int count_unparsed(self) noexcept:
        """Count the gold brackets of an unparsed sentence, as the SPMRL scorer does with -X.

        A bracket counts once, and again for each DELETE_LABEL that it is not.
        """
        cdef int count = 0
        cdef size_t i
        cdef Text label
        for i in range(self.gold.brackets.size()):
            self.gold.brackets[i].result = MISSED
            if self.gold.brackets[i].start != self.gold.brackets[i].end:
                count += 1
                for label in self.deleted_phrases:
                    count += not equivalent(
                        self.eq_labels, self.cut(self.gold.brackets[i].label), label
                    )
        return count

    cdef restore_quotes(self):
        """Put back a quotation mark that only one of the files has deleted."""
        cdef size_t g, t
        cdef int index
        cdef bint gold_deleted
        for t in range(
            max(self.gold.quotes.size(), self.test.quotes.size()) if self.debug > 1 else 0
        ):
            self.show_quote(&self.gold, t)
            self.show_quote(&self.test, t)
        for t in range(self.test.quotes.size()):
            index = self.test.quotes[t].index
            for g in range(self.gold.quotes.size()):
                gold_deleted = listed(self.deleted, self.gold.quotes[g].word.tag)
                if self.gold.quotes[g].index == index and (
                    gold_deleted != listed(self.deleted, self.test.quotes[t].word.tag)
                ):
                    self.restore(
                        &self.gold if gold_deleted else &self.test, g if gold_deleted else t
                    )

    cdef restore(self, ParsedLine* into, size_t number):
        cdef Quote* quote = &into.quotes[number]
        cdef size_t i
        into.words.insert(
            into.words.begin() + min(<size_t>quote.index, into.words.size()), quote.word
        )
        if self.debug > 1:
            self.write(b"bra=%d, ind=%d\n" % (quote.brackets_before, quote.index))
            for i in range(into.brackets.size()):
                self.write(
                    b"bracket[%d]={%d,%d}\n" % (i, into.brackets[i].start, into.brackets[i].end)
                )
            self.write(b"endslen=%d\n" % quote.enclosing.size())
        for i in range(quote.brackets_before, into.brackets.size()):
            into.brackets[i].start += 1
            into.brackets[i].end += 1
        for i in quote.enclosing:
            into.brackets[i].end += 1
        for i in range(number, into.quotes.size()):
            into.quotes[i].index += 1

    cdef int select(self, ParsedLine* parsed_line) noexcept:
        """Mark the brackets that do not count, and return how many do."""
        cdef int count = 0
        cdef size_t i, k
        cdef Bracket* bracket
        for i in range(parsed_line.brackets.size()):
            bracket = &parsed_line.brackets[i]
            bracket.result = DELETED
            if bracket.start == bracket.end:
                continue
            bracket.label = self.cut(bracket.label)
            for k in range(self.deleted_phrases.size()):
                if self.deleted_phrases[k].same(bracket.label):
                    break
            else:
                bracket.result = MISSED
            for k in range(self.eq_labels.size()):
                if self.eq_labels[k].same(bracket.label):
                    if listed(self.deleted_phrases, self.eq_labels[k ^ 1]):
                        bracket.result = DELETED
            count += bracket.result == MISSED
        return count

    cdef int match(self) except -1:
        """Give each gold bracket the first free test bracket that equals it, and count
        the matches.
        """
        cdef int matched = 0
        cdef size_t i, k, first = 0, count = self.test.brackets.size()
        cdef Bracket* g
        cdef Bracket* t
        cdef bint found, verbose = self.debug > 1
        cdef vector[char] relabelled = vector[char](count if verbose else 0)
        for i in range(self.gold.brackets.size()):
            PyErr_CheckSignals()  # a huge sentence takes long
            g, found = &self.gold.brackets[i], False
            while not verbose and first < count and self.test.brackets[first].start < g.start:
                first += 1
            for k in range(first, count):
                t = &self.test.brackets[k]
                if verbose:
                    self.write(
                        b"1.res=%d, 2.res=%d, 1.start=%d, 2.start=%d, 1.end=%d, 2.end=%d\n"
                        % (g.result, t.result, g.start, t.start, g.end, t.end)
                    )
                elif t.start > g.start:
                    break
                if g.result == DELETED or t.result != MISSED:
                    continue
                if t.start != g.start or t.end != g.end:
                    continue
                found = True
                if not self.labeled or equivalent(self.eq_labels, g.label, t.label):
                    g.result = t.result = MATCHED
                    matched += 1
                    break
                if verbose:
                    self.show_bracket(b"LABEL", g)
                    relabelled[k] = True
            if verbose and not found and g.result != DELETED:
                self.show_bracket(b"BRACKET", g)
        for k in range(count if verbose else 0):
            if self.test.brackets[k].result == MISSED and not relabelled[k]:
                self.show_bracket(b"EXTRA", &self.test.brackets[k])
        return matched

    cdef int count_crossing(self) except -1:
        cdef int crossing = 0, i, shown = -1
        cdef size_t k
        cdef Bracket* g
        cdef Bracket* t
        for k in range(self.test.brackets.size()):
            PyErr_CheckSignals()
            t = &self.test.brackets[k]
            for i in range(self.gold.brackets.size() if t.result == MISSED else 0):
                g = &self.gold.brackets[i]
                if g.result != DELETED and (
                    g.start < t.start < g.end < t.end or t.start < g.start < t.end < g.end
                ):
                    if self.debug > 1 and i != shown:
                        self.show_bracket(b"CROSSING", g)
                    crossing, shown = crossing + 1, i
                    break
        return crossing

    cdef int record(self, int words, int matched, int crossing, int tags) except? -1:
        """Add one sentence to the totals, and print its row of the table."""
        cdef char[200] row
        cdef Totals* totals
        cdef int part
        for part in range(1 + (self.gold.length <= self.cutoff)):
            totals = &self.short if part else &self.all
            totals.sentences += 1
            totals.faulty += self.status == FAULTY
            totals.skipped += self.status == SKIPPED
            if self.status != FAULTY and self.status != SKIPPED:
                totals.exact += self.gold_count == self.test_count == matched
                totals.matched += matched
                totals.gold += self.gold_count
                totals.test += self.test_count
                totals.words += words
                totals.tags += tags
                totals.crossing += crossing
                totals.no_crossing += crossing == 0
                totals.two_crossing += crossing <= 2
        snprintf(
            row, sizeof(row),
            "%4d  %3d    %d  %6.2f %6.2f   %3d    %3d  %3d    %3d   %4d  %4d   %6.2f\n",
            self.line, self.gold.length, self.status, percent(matched, self.gold_count),
            percent(matched, self.test_count), matched, self.gold_count, self.test_count, crossing,
            words, tags, percent(tags, words),
        )
        self.out.add(row)
        return 0

    cdef show_quote(self, ParsedLine* parsed_line, size_t i):
        if i < parsed_line.quotes.size():
            self.write(b"%d: %b - %b\n" % (
                parsed_line.quotes[i].index, to_bytes(parsed_line.quotes[i].word.tag),
                to_bytes(parsed_line.quotes[i].word.form),
            ))

    cdef show_bracket(self, bytes fault, Bracket* bracket):
        self.write(
            b"  %b[%d-%d]: %b\n" % (fault, bracket.start, bracket.end - 1, to_bytes(bracket.source))
        )

    cdef show(self):
        """Print both sentences' words and brackets side by side."""
        words, brackets = [[], []], [[], []]
        cdef ParsedLine* parsed_line
        for side in range(2):
            parsed_line = &self.test if side else &self.gold
            for word in parsed_line.words:
                row = b"%3d : %d : %-6b  %-16b" % (
                    len(words[side]), word.result, to_bytes(word.tag), to_bytes(word.form)
                )
                words[side].append(row if word.form.size else b"")
            for bracket in parsed_line.brackets:
                brackets[side].append(b"%3d : %d : %3d  %3d  %-6b" % (
                    len(brackets[side]), bracket.result, bracket.start, bracket.end,
                    to_bytes(bracket.label),
                ))
        self.write(b"-<1>---(wn1=%3d, bn1=%3d)-           -<2>---(wn2=%3d, bn2=%3d)-\n" % (
            len(words[0]), len(brackets[0]), len(words[1]), len(brackets[1])
        ))
        for columns, width in ((words, 40), (brackets, 32)):
            for left, right in zip_longest(*columns, fillvalue=b""):
                self.write((left + b" " * 6 if left else b" " * width) + right + b"\n")
            self.write(b"\n")
        self.write(b"========\n")
