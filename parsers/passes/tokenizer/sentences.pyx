"""Turn running text into sentences: a file a chunk at a time, a line, or a whole document."""

import re

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.passes.classifier cimport NO_ANSWER
from treeconv.parsers.passes.edits cimport EditRules
from treeconv.parsers.passes.tokenizer.abbreviations cimport Abbreviations
from treeconv.parsers.passes.tokenizer.boundaries cimport (
    LONGEST_SENTENCE,
    LOOK_AHEAD,
    Boundaries,
)
from treeconv.parsers.passes.tokenizer.building cimport SentenceBuilder
from treeconv.parsers.passes.tokenizer.pieces cimport (
    ADDRESS,
    IN_WHOLE_TOKEN,
    LONGEST,
    PARAGRAPH,
    Piece,
    Scanner,
)
from treeconv.parsers.passes.tokenizer.splitter cimport Splitter
from treeconv.parsers.passes.tokenizer.whole_tokens cimport WholeTokens
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Text, view

from treeconv.formats.io.pipes import PAUSE
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES
from treeconv.notes import Notes
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN, SPLIT_RULES, STEMS, WORDS
from treeconv.parsers.passes.tokenizer.spelling import words_in
from treeconv.trees.provenance import Provenance, document_comments

CUT = f"sentences cut after {LONGEST_SENTENCE:,} words or parts of words, as no end was found"
BYTE_ORDER_MARK = "\ufeff".encode()
BLOCK_BYTES = 1 << 18  # of a long text, within which abbreviations are remembered
NOT_IN_ID = re.compile(r"[\s/\0-\x1f]+")  # of a sentence, for the UD validator


@cython.final
cdef class Tokenizer:
    """Tokenizes text on one thread, and numbers the sentences of files across all of them.

    `respells` is that of SentenceBuilder, and `users_pattern` that of WholeTokens.
    """

    cdef Scanner scanner
    cdef WholeTokens whole_tokens
    cdef Abbreviations abbreviations
    cdef Boundaries boundaries
    cdef Splitter splitter
    cdef SentenceBuilder builder
    cdef int count
    cdef readonly int64_t block_bytes
    cdef int64_t block  # in which the last sentence began
    # The text's place, as of the first byte that is held:
    cdef str name
    cdef int64_t offset, byte_offset, line
    cdef object provenance
    cdef str opening  # the comments with which the next sentence begins a document
    cdef bint is_new_paragraph

    def __init__(self, spec, classifiers, tables, bint respells, users_pattern=None):
        self.block_bytes = BLOCK_BYTES
        self.scanner = Scanner([ending for ending, _ in spec.spelling.clitics])
        self.whole_tokens = WholeTokens(spec.whole_tokens or (), users_pattern)
        if spec.abbreviations:
            self.abbreviations = Abbreviations(spec.abbreviations, self.scanner)
        self.boundaries = Boundaries(
            self.scanner, classifiers[spec.boundaries.name], Dictionary(tables[WORDS]),
            spec.joins_freely, spec.lead, self.abbreviations,
        )
        if spec.splits is not None:
            edits, classifier = EditRules(tables[SPLIT_RULES]), classifiers[spec.splits.name]
            stems = Dictionary(tables[STEMS]) if STEMS in tables else None
            self.splitter = Splitter(self.boundaries, classifier, edits, spec.general, stems)
        self.builder = SentenceBuilder(self.boundaries, self.splitter, spec.spelling, respells)

    def sentences(self, chunks, str name, notes):
        """Yield the sentences of a text, and PAUSE for each empty chunk.

        `chunks` are UTF-8, and are cut between characters. `name` is that of the file, if there is
        one.
        """
        cdef bytes held = b""
        self.begin_file(name)
        for chunk in chunks:
            if not chunk:
                yield PAUSE
                continue
            if not (held or self.byte_offset):
                chunk = self.without_byte_order_mark(chunk)
            found, held = self.take(held + chunk, False, notes)
            yield from found
        yield from self.take(held, True, notes)[0]

    def sentences_between(self, bytes text, int64_t byte_offset, int64_t offset, bint is_last,
                          int64_t start, int64_t end, str name, notes):
        """Return the sentences of a file that begin from the byte `start` up to `end`.

        `text` begins at `byte_offset` in the file, and its first character gets `offset`. Two more
        results say where the first of these sentences and the one behind them begin, and whether
        those open paragraphs.
        """
        self.begin_file(name)
        self.count, self.byte_offset, self.offset = 0, byte_offset, offset
        if not byte_offset:
            text = self.without_byte_order_mark(text)
        if start > self.byte_offset:
            size = min(len(text), 2 * (start - self.byte_offset) + 8 * LONGEST_SENTENCE)
            while size < len(text) and text[size] & 0xC0 == 0x80:
                size += 1
            rest = self.take(text[:size], is_last and size == len(text), Notes(), None, start)[1]
            text, self.opening = rest + text[size:], ""
        first = self.byte_offset, self.is_new_paragraph
        found = self.take(text, is_last, notes, None, end)[0]
        return found, first, (self.byte_offset, self.is_new_paragraph)

    def sentences_by_line(self, lines, str name, notes, bint opens_file=True):
        """Yield a sentence for each line that has a word, and PAUSE for each empty string.

        The `lines` are UTF-8, and have their line ends.
        """
        cdef DependencyTree tree
        cdef int start, count
        cdef bytes line
        self.begin_file(name)
        self.is_new_paragraph = False
        if not opens_file:
            self.opening = ""
        for line in lines:
            if not line:
                yield PAUSE
                continue
            self.scan(Text(line, len(line)), True)
            start, count, tree = 0, self.scanner.pieces.size(), None
            if count:
                tree = self.new_sentence(0, count, None)
                tree.line = min(self.line, 0x7FFFFFFF)
                while start < count:  # the ends that the model sees only divide the work
                    start = self.boundaries.sentence(start, count, NULL)
                    self.builder.add_tokens(tree)
                    tree.check_size(tree._rows.size(), 0)
                self.builder.finish(tree)
            self.offset += self.scanner.rest.first
            self.line += 1
            if tree is None:
                notes.count("empty lines skipped")
            else:
                yield tree

    def sentences_of_document(self, document, notes):
        """Return the sentences of a TextDocument, which are named after it."""
        provenance = Provenance(document.id, document.fields)
        self.begin_text(document.file, provenance, document_comments(provenance))
        self.count = 0
        found = self.take(document.text, True, notes, NOT_IN_ID.sub("_", str(document.id)))[0]
        for tree in found:
            (<DependencyTree>tree).line = document.line
        if not found:
            notes.count("documents without text")
        return found

    def splits_among(self, list tokens):
        """Return the tokens of a tokenized sentence that are several words.

        Each is given as its position, its words, and whether it stays as a multiword token.
        """
        cdef int start, number, first
        found = []
        for start in range(0, len(tokens) if self.splitter is not None else 0, LONGEST_SENTENCE):
            some = tokens[start:start + LONGEST_SENTENCE]
            text = " ".join(some)
            self.scan(view(text), True)
            self.boundaries.take_tokens([len(token) for token in some])
            self.splitter.begin()
            for number, token in enumerate(some):
                first = self.boundaries.spans[number].start
                if first == self.boundaries.spans[number].end or (
                    self.scanner.pieces[first].kind >= ADDRESS
                    or self.scanner.pieces[first].constraints & IN_WHOLE_TOKEN
                ):
                    continue
                result = self.splitter.split(number, view(token), NO_ANSWER)
                if result is not None and len(words := words_in(token, result)) > 1:
                    forms = [word.form for word in words]
                    found.append((start + number, forms, IN_TOKEN in result))
        return found

    cdef bytes without_byte_order_mark(self, bytes text):
        if not text.startswith(BYTE_ORDER_MARK):
            return text
        self.offset += 1
        self.byte_offset += len(BYTE_ORDER_MARK)
        return text[len(BYTE_ORDER_MARK):]

    cdef int begin_file(self, str name) except -1:
        provenance = Provenance(None if name == "<stdin>" else name, is_named_by_file=True)
        self.begin_text(name, provenance, "" if name is None else document_comments(provenance))

    cdef int begin_text(self, str name, provenance, str opening) except -1:
        self.name, self.provenance, self.opening = name, provenance, opening
        self.offset, self.line, self.is_new_paragraph = 0, 1, True
        self.byte_offset, self.block = 0, -1

    cdef int enter_block(self, int64_t byte) except -1:
        """Forget the words of earlier blocks, so that each block can be tokenized on its own."""
        if self.abbreviations is not None and byte // self.block_bytes != self.block:
            self.block = byte // self.block_bytes
            self.abbreviations.forget()

    cdef int scan(self, Text text, bint stands_alone) except -1:
        """Cut a text into pieces. One that `stands_alone` learns nothing from those before it."""
        self.scanner.scan(text)
        self.whole_tokens.mark(self.scanner)
        self.builder.offset = self.offset
        if self.abbreviations is not None:
            self.abbreviations.offset = self.offset
            if stands_alone:
                self.abbreviations.forget()

    cdef tuple take(self, bytes text, bint is_last, notes, str id_prefix=None,
                    int64_t end_byte=INT64_MAX):
        """Return the sentences that no further text can change, and the text that is left.

        Those that begin at `end_byte` or later are left too.
        """
        self.scan(Text(text, len(text)), False)
        cdef const Piece* pieces = self.scanner.pieces.data()
        cdef int start = 0, end, count = self.scanner.pieces.size(), stop = count
        if not (is_last or self.scanner.rest.gap == PARAGRAPH):
            stop = last_sure_end(pieces, count, len(text))
        found = []
        while start < count and self.byte_offset + pieces[start].start < end_byte:
            self.enter_block(self.byte_offset + pieces[start].start)
            if (end := self.boundaries.sentence(start, stop, NULL)) < 0:
                break
            self.is_new_paragraph |= pieces[start].gap == PARAGRAPH
            found.append(tree := self.new_sentence(start, end, id_prefix))
            self.builder.add_tokens(tree)
            self.builder.finish(tree)
            if end - start == LONGEST_SENTENCE:
                notes.count(CUT)
            start = end
        cdef Piece rest = pieces[start] if start < count else self.scanner.rest
        self.is_new_paragraph |= rest.gap == PARAGRAPH
        self.offset += rest.first
        self.byte_offset += rest.start
        self.line += rest.line
        return found, text[rest.start:]

    cdef DependencyTree new_sentence(self, int start, int end, str id_prefix):
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        self.count += 1
        tree._id = str(self.count) if id_prefix is None else f"{id_prefix}-{self.count}"
        tree.number, tree.format = self.count, DEFAULT_FOR_DEPENDENCIES
        tree.file, tree._provenance = self.name, self.provenance
        tree.line = min(self.line + self.scanner.pieces[start].line, 0x7FFFFFFF)
        opening = self.opening + "# newpar\n" if self.is_new_paragraph else self.opening
        self.opening, self.is_new_paragraph = "", False
        self.builder.begin(tree, opening, start, end)
        return tree


cdef int last_sure_end(const Piece* pieces, int count, Py_ssize_t size) noexcept:
    """Return the last piece before which a sentence can end, whatever follows the `size` bytes."""
    cdef int stop = count, at
    while stop and pieces[stop - 1].start > size - 2 * LONGEST:
        stop -= 1
    stop -= LOOK_AHEAD
    for at in range(count - 1, max(stop, 0), -1):
        if pieces[at].gap == PARAGRAPH:
            return at
    return stop
