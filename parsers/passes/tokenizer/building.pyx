"""Make a sentence of the tokens that were found, with the comments and spacing of CoNLL-U."""

cimport cython

from treeconv.parsers.features.characters cimport DIGIT, OPENING, QUOTE, STOP
from treeconv.parsers.features.normalizing cimport FORM, read_as
from treeconv.parsers.passes.classifier cimport NO_ANSWER
from treeconv.parsers.passes.tokenizer.pieces cimport (
    ADDRESS,
    CLITIC,
    IN_WHOLE_TOKEN,
    TIGHT,
    Piece,
)
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport to_str, view

from treeconv.parsers.passes.tokenizer.description import IN_TOKEN, SpellingSpec
from treeconv.parsers.passes.tokenizer.spelling import Speller, words_in
from treeconv.trees.escapes import spelled


@cython.final
cdef class SentenceBuilder:
    """Builds one sentence at a time: call `begin`, then `add_tokens` once or more, then `finish`.

    With `respells`, words are written in the treebank's spelling. Otherwise only the model sees
    that spelling.
    """

    def __init__(self, Boundaries boundaries not None, Splitter splitter, spelling, bint respells):
        self.scanner, self.boundaries, self.splitter = boundaries.scanner, boundaries, splitter
        self.speller, self.respells = Speller(spelling), respells
        self.has_spelling = spelling != SpellingSpec()

    cdef int begin(self, DependencyTree tree, str opening, int start, int end) except -1:
        """Write the comments of the sentence that has these pieces, and fill `places`.

        The last comment is the text, with one space for each gap.
        """
        cdef const Piece* piece
        cdef Text text
        cdef int at
        self.out.clear()
        self.out.put(view(opening))
        self.out.add("# sent_id = ")
        self.out.put(view(tree._id))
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
        self.comments, self.start, self.quotes = tree._pool.keep(self.out.text()), start, 0
        self.offsets.clear()

    cdef Text text_of(self, int start, int end) noexcept:
        """Return the text of some pieces, without the space behind them."""
        cdef Text text = self.comments.part(
            self.places[start - self.start], self.places[end - self.start]
        )
        return text.head(text.size - (text.ends(" ") or text.ends("\n")))

    cdef int add_tokens(self, DependencyTree tree) except -1:
        """Add the words of the tokens that `boundaries` has found last."""
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int number, first, last
        cdef Span span
        cdef Text token
        if self.splitter is not None:
            self.splitter.begin()
        if tree._rows.empty():
            tree._rows.reserve(self.boundaries.spans.size())
        for number in range(<int>self.boundaries.spans.size()):
            span = self.boundaries.spans[number]
            token, result = self.text_of(span.start, span.end), None
            if self.splitter is not None and pieces[span.start].kind < ADDRESS and not (
                pieces[span.start].constraints & IN_WHOLE_TOKEN
            ):
                result = self.splitter.split(number, token, NO_ANSWER)
            if result is None:
                first, last = pieces[span.start].first, pieces[span.end - 1].last
                self.add_word(tree, token, span, first, last)
            else:
                self.add_words(tree, token, span, result)

    cdef int finish(self, DependencyTree tree) except -1:
        cdef Text header = self.comments
        if tree._rows[0].before.size:
            self.out.clear()
            self.out.put(header)
            self.out.put(tree._rows[0].before)
            header = tree._pool.keep(self.out.text())
        tree._rows[0].before = header
        tree._offsets = (<char*>self.offsets.data())[:self.offsets.size() * sizeof(int64_t)]
        if self.respells:  # phrase structure has no comment for its text
            text = to_str(self.text_of(self.start, self.start + self.places.size() - 1))
            tree._provenance = tree._provenance._replace(text=text)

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


def move_in_text(list sentences, int64_t characters):
    """Give the sentences of a part of a text their `number` as their id, and move their offsets."""
    cdef DependencyTree tree
    cdef bytearray offsets
    cdef size_t i
    for tree in sentences:
        old, tree._id = tree._id, str(tree.number)
        tree._set_lines(0, tree._lines(0).replace(f"= {old}\n", f"= {tree._id}\n", 1))
        offsets = bytearray(tree._offsets)
        for i in range(len(offsets) // sizeof(int64_t)):
            (<int64_t*><char*>offsets)[i] += characters
        tree._offsets = bytes(offsets)
