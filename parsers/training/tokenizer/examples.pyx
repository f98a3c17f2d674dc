"""Training examples for the tokenizer, and the loop that trains it."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.features.characters cimport LOWER, STOP, UPPER
from treeconv.parsers.passes.tokenizer.boundaries cimport (
    GOES_ON,
    IS_LOWER,
    IS_TOKEN,
    NEW_SENTENCE,
    NEW_TOKEN,
    NO_BOUNDARY,
    TAG_SHIFT,
    Boundaries,
    Span,
    joining_key,
    longer_key,
)
from treeconv.parsers.passes.tokenizer.pieces cimport TIGHT, Piece, Scanner
from treeconv.parsers.passes.tokenizer.splitter cimport Splitter
from treeconv.trees.text cimport Buffer, Text, view

from treeconv.parsers.core.dictionary import build_dictionary_table

cdef double RUNS_ON = 0.2  # the chance that a heading is seen without the empty line below it
cdef enum:
    CONTEXT = 80  # bytes of the next sentence


@cython.final
cdef class TokenizerExample:
    """One sentence with its gold boundaries. `starts` are where its tokens begin in `text`."""

    cdef bytes text
    cdef vector[char] answers  # for each piece, and for those behind the sentence
    cdef bint ends_with_stop
    cdef readonly list keys  # of each token
    cdef readonly list cases  # for each: 1 in lower case, -1 a capital that says something, or 0
    cdef readonly list others  # the keys of their beginnings, and of marks that join
    cdef public vector[int] splits  # the class of each token
    cdef public int fold
    cdef public bint ends_paragraph

    def __init__(self, Scanner scanner not None, str text, set starts):
        cdef const Piece* piece
        cdef uint32_t key = 0
        cdef int at
        self.text, self.keys, self.cases, self.others = text.encode(), [], [], []
        scanner.scan(view(text))
        for at in range(<int>scanner.pieces.size()):
            piece = &scanner.pieces[at]
            if not at or piece.first in starts:
                key = 0
                self.keys.append(0)
                self.cases.append((piece.kind == LOWER) - (at > 0 and piece.kind == UPPER))
            else:
                self.others.append(key)
                if piece.gap == TIGHT and piece[-1].kind >= STOP:
                    self.others.append(joining_key(&scanner.tokens[at - 1], True))
                if piece.gap == TIGHT and piece.kind >= STOP:
                    self.others.append(joining_key(&scanner.tokens[at], False))
            self.answers.push_back(NO_BOUNDARY if key else NEW_TOKEN)
            self.keys[-1] = key = longer_key(key, piece, &scanner.tokens[at])
            if at + 3 > <int>scanner.pieces.size():
                self.ends_with_stop |= piece.kind == STOP
        self.answers.push_back(NEW_SENTENCE)


def dictionary(tagged, cases, others):
    """Return the table of known tokens, from counts of (key, tag), of (key, case) and of other
    keys.
    """
    cdef dict entries = {}, lower = {}
    for (key, case), times in cases.items():
        lower[key] = lower.get(key, 0) + case * times
    for (key, tag), _ in reversed(tagged.most_common()):
        entries[key] = IS_TOKEN | IS_LOWER * (lower[key] > 0) | tag << TAG_SHIFT
    for key in others:
        entries[key] = entries.get(key, 0) | GOES_ON
    return build_dictionary_table(entries)


def learn_from(Boundaries boundaries not None, Splitter splitter, list tokenizer_examples,
               list successors,
               list dictionaries, RandomState random_state not None):
    """Train the tokenizer.

    Each example uses its fold's dictionary, and is followed by its successor.
    """
    cdef TokenizerExample tokenizer_example, successor
    cdef Buffer text
    cdef Text more
    cdef Span span
    cdef int number, size, start, end
    cdef Scanner scanner = boundaries.scanner
    for tokenizer_example, successor in zip(tokenizer_examples, successors):
        text.clear()
        text.put(Text(tokenizer_example.text, len(tokenizer_example.text)))
        if (
            not tokenizer_example.ends_paragraph or tokenizer_example.ends_with_stop
            or random_state.random() < RUNS_ON
        ):
            more, size = Text(successor.text, len(successor.text)), CONTEXT
            while size < more.size and more.data[size] & 0xC0 == 0x80:
                size += 1
            text.put(more.head(min(size, more.size)))
        random_state.draw_dropout_seed()
        boundaries.dictionary = <Dictionary?>dictionaries[tokenizer_example.fold]
        scanner.scan(text.text())
        boundaries.sentence(0, scanner.pieces.size(), tokenizer_example.answers.data())
        if splitter is None or boundaries.spans.size() != tokenizer_example.splits.size():
            continue
        splitter.begin()
        for number in range(<int>boundaries.spans.size()):
            span = boundaries.spans[number]
            start, end = scanner.pieces[span.start].start, scanner.pieces[span.end - 1].end
            splitter.split(number, scanner.text.part(start, end), tokenizer_example.splits[number])
