"""Turn running text, a chunk at a time, into sentences with the comments and spacing of CoNLL-U."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.features.characters cimport DIGIT, OPENING, QUOTE, STOP
from treeconv.parsers.features.normalizing cimport FORM, read_as
from treeconv.parsers.passes.classifier cimport NO_ANSWER
from treeconv.parsers.passes.edits cimport EditRules
from treeconv.parsers.passes.tokenizer.boundaries cimport (
    LONGEST_SENTENCE,
    LOOK_AHEAD,
    Boundaries,
    Span,
)
from treeconv.parsers.passes.tokenizer.pieces cimport (
    ADDRESS,
    CLITIC,
    LONGEST,
    PARAGRAPH,
    TIGHT,
    Piece,
    Scanner,
)
from treeconv.parsers.passes.tokenizer.splitter cimport Splitter
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Buffer, Text, to_str, view

from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN, SPLIT_RULES, WORDS, SpellingSpec
from treeconv.parsers.passes.tokenizer.spelling import Speller, words_in
from treeconv.trees.escapes import spelled

CUT = f"sentences cut after {LONGEST_SENTENCE:,} words or parts of words, as no end was found"
BYTE_ORDER_MARK = "\ufeff".encode()


@cython.final
cdef class Tokenizer:
    """Tokenizes text on one thread, and numbers its sentences across all texts.

    With `respells`, words are written in the treebank's spelling. Otherwise only the model sees
    that spelling.
    """

    cdef Scanner scanner
    cdef Boundaries boundaries
    cdef Splitter splitter
    cdef object speller
    cdef bint respells, has_spelling
    cdef int count
    # The text's place, as of the first byte that is held:
    cdef str name
    cdef int64_t offset, line
    cdef bint is_new_document, is_new_paragraph
    # The sentence being built:
    cdef Buffer out
    cdef vector[int] places  # where each piece begins in its text
    cdef vector[int64_t] offsets
    cdef int quotes

    def __init__(self, spec, classifiers, tables, bint respells):
        self.scanner = Scanner([ending for ending, _ in spec.spelling.clitics])
        self.boundaries = Boundaries(
            self.scanner, classifiers[spec.boundaries.name], Dictionary(tables[WORDS]),
            spec.joins_freely, spec.lead,
        )
        if spec.splits is not None:
            edits, classifier = EditRules(tables[SPLIT_RULES]), classifiers[spec.splits.name]
            self.splitter = Splitter(self.boundaries, classifier, edits, spec.general)
        self.speller, self.respells = Speller(spec.spelling), respells
        self.has_spelling = spec.spelling != SpellingSpec()

    def sentences(self, chunks, str name, notes):
        """Yield the sentences of a text.

        `chunks` are UTF-8, and are cut between characters. `name` is that of the file, if there is
        one.
        """
        cdef bytes held = b""
        self.name, self.offset, self.line = name, 0, 1
        self.is_new_document, self.is_new_paragraph = name is not None, True
        for chunk in chunks:
            if not (held or self.offset) and chunk.startswith(BYTE_ORDER_MARK):
                chunk, self.offset = chunk[len(BYTE_ORDER_MARK):], 1
            found, held = self.take(held + chunk, False, notes)
            yield from found
        yield from self.take(held, True, notes)[0]

    cdef tuple take(self, bytes text, bint is_last, notes):
        """Return the sentences that no further text can change, and the text that is left."""
        self.scanner.scan(Text(text, len(text)))
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int start = 0, end, count = self.scanner.pieces.size(), stop = count
        if not (is_last or self.scanner.rest.gap == PARAGRAPH):
            while stop and pieces[stop - 1].start > len(text) - 2 * LONGEST:
                stop -= 1
            stop -= LOOK_AHEAD
        found = []
        while start < count and (end := self.boundaries.sentence(start, stop, NULL)) >= 0:
            self.is_new_paragraph |= pieces[start].gap == PARAGRAPH
            found.append(self.sentence(start, end))
            if end - start == LONGEST_SENTENCE:
                notes.count(CUT)
            start = end
        cdef Piece rest = pieces[start] if start < count else self.scanner.rest
        self.is_new_paragraph |= rest.gap == PARAGRAPH
        self.offset += rest.first
        self.line += rest.line
        return found, text[rest.start:]

    cdef DependencyTree sentence(self, int start, int end):
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int number, first, last
        cdef Span span
        self.count += 1
        tree._id, tree.number, tree.format = str(self.count), self.count, DEFAULT_FOR_DEPENDENCIES
        tree.file, tree.line = self.name, min(self.line + pieces[start].line, 0x7FFFFFFF)
        cdef Text header = self.header(tree, start, end), token
        self.offsets.clear()
        self.quotes = 0
        if self.splitter is not None:
            self.splitter.begin()
        tree._rows.reserve(self.boundaries.spans.size())
        for number in range(<int>self.boundaries.spans.size()):
            span = self.boundaries.spans[number]
            token = header.part(self.places[span.start - start], self.places[span.end - start])
            token = token.head(token.size - (token.ends(" ") or token.ends("\n")))
            result = None
            if self.splitter is not None and pieces[span.start].kind < ADDRESS:
                result = self.splitter.split(number, token, NO_ANSWER)
            if result is None:
                first, last = pieces[span.start].first, pieces[span.end - 1].last
                self.add_word(tree, token, span, first, last)
            else:
                self.add_words(tree, token, span, result)
        if tree._rows[0].before.size:
            self.out.clear()
            self.out.put(header)
            self.out.put(tree._rows[0].before)
            header = tree._pool.keep(self.out.text())
        tree._rows[0].before = header
        tree._offsets = (<char*>self.offsets.data())[:self.offsets.size() * sizeof(int64_t)]
        return tree

    cdef Text header(self, DependencyTree tree, int start, int end) except *:
        """Return a sentence's comments, and fill `places`.

        The last comment is the text, with one space for each gap.
        """
        cdef const Piece* piece
        cdef Text text
        cdef int at
        self.out.clear()
        self.out.add("# newdoc\n" if self.is_new_document else "")
        self.out.add("# newpar\n" if self.is_new_paragraph else "")
        self.is_new_document = self.is_new_paragraph = False
        self.out.add("# sent_id = ")
        self.out.number(self.count)
        self.out.add("\n# text = ")
        self.places.clear()
        for at in range(start, end):
            piece = &self.scanner.pieces[at]
            if at > start and piece.gap != TIGHT:
                self.out.byte(c' ')
            self.places.push_back(self.out.size)
            text = self.scanner.text.part(piece.start, piece.end)
            if text.find(0) < text.size or (piece.kind == ADDRESS and self.respells):
                escaped = spelled(to_str(text))  # no reader takes a NUL
                text = view(escaped)
            self.out.put(text)
        self.out.byte(c'\n')
        self.places.push_back(self.out.size)
        return tree._pool.keep(self.out.text())

    cdef Text spacing(self, int end) noexcept:
        """Return the MISC value of the token that ends before this piece."""
        if end < <int>self.scanner.pieces.size() and self.scanner.pieces[end].gap == TIGHT:
            return Text("SpaceAfter=No")
        return Text("_")

    cdef int add_word(self, DependencyTree tree, Text form, Span span, int first,
                      int last) except -1:
        cdef const Piece* piece = &self.scanner.pieces[span.start]
        cdef Row* row = tree.add(form)
        cdef int word = tree._rows.size() - 1
        row.misc = self.spacing(span.end)
        self.offsets.push_back(self.offset + first)
        self.offsets.push_back(self.offset + last)
        if not self.has_spelling or piece.kind == ADDRESS or (
            span.end == span.start + 1 and piece.kind < STOP
        ):
            return 0
        text = self.speller.spelled(to_str(form), piece.kind == QUOTE and self.opens(span))
        if self.respells:
            row.form = tree._pool.keep(view(text))
        if piece.kind == CLITIC:
            text = self.speller.known_form(text, True)
            if word:
                stem = self.speller.known_form(to_str(tree._rows[word - 1].form), False)
                read_as(tree, word - 1, FORM, stem)
        read_as(tree, word, FORM, text)

    cdef bint opens(self, Span span) noexcept:
        """Return whether a quotation mark opens.

        It is written next to its words; if that does not tell, the marks alternate.
        """
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef bint leans_left = (
            span.start > self.boundaries.spans[0].start and pieces[span.start - 1].kind != OPENING
            and self.scanner.tokens[span.start].tag == TIGHT
        )
        cdef bint leans_right = (
            span.end < self.boundaries.spans.back().end
            and self.scanner.tokens[span.end].tag == TIGHT
            and (not leans_left or pieces[span.end].kind <= DIGIT)
        )
        cdef bint opens = leans_right if leans_left != leans_right else self.quotes <= 0
        self.quotes = max(self.quotes + (1 if opens else -1), 0)
        return opens

    cdef int add_words(self, DependencyTree tree, Text token, Span span, str result) except -1:
        cdef int first = self.scanner.pieces[span.start].first, word = tree._rows.size()
        cdef int last = self.scanner.pieces[span.end - 1].last
        text = to_str(token)
        words = words_in(text, result)
        cdef bint is_multiword = IN_TOKEN in result and len(words) > 1
        for form, start, end in words:
            if len(text) != last - first:  # a gap in it has been shortened
                start, end = 0, last - first
            self.add_word(tree, tree._pool.keep(view(form)), span, first + start, first + end)
            if is_multiword:
                tree._rows.back().misc = Text("_")
            elif tree._rows.size() < word + len(words):
                tree._rows.back().misc = Text("SpaceAfter=No")
        if is_multiword:
            self.out.clear()
            self.out.number(word + 1)
            self.out.byte(c'-')
            self.out.number(word + len(words))
            self.out.cell(token)
            self.out.add("\t_\t_\t_\t_\t_\t_\t_")
            self.out.cell(self.spacing(span.end))
            self.out.byte(c'\n')
            tree._rows[word].before = tree._pool.keep(self.out.text())
