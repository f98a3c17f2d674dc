"""Training examples for the tokenizer, and the loop that trains it."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.features.characters cimport LOWER, STOP, UPPER
from treeconv.parsers.passes.tokenizer.boundaries cimport (
    NEW_SENTENCE,
    NEW_TOKEN,
    NO_BOUNDARY,
    Boundaries,
    Span,
    joining_key,
)
from treeconv.parsers.passes.tokenizer.pieces cimport (
    GOES_ON,
    IS_LOWER,
    IS_TOKEN,
    TAG_SHIFT,
    TIGHT,
    Piece,
    Scanner,
    longer_key,
)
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
    cdef readonly bint ends_with_stop
    cdef readonly list keys  # of each token
    cdef readonly list cases  # for each: 1 in lower case, -1 a capital that says something, or 0
    cdef readonly list others  # the keys of their beginnings, and of marks that join
    cdef public vector[int] splits  # the class of each token
    cdef public int fold
    cdef public bint ends_paragraph
    cdef public bint may_lack_space  # that ends its text, as one may behind a Chinese sentence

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


def dictionary(tagged, cases, others, dict known):
    """Return the table of known tokens, from counts of (key, tag), of (key, case) and of other
    keys. The tokens among the `known` entries of an earlier table stay as they are.
    """
    cdef dict entries = dict(known), lower = {}
    for (key, case), times in cases.items():
        lower[key] = lower.get(key, 0) + case * times
    for (key, tag), _ in reversed(tagged.most_common()):
        if not (entry := known.get(key, 0)) & IS_TOKEN:
            entries[key] = entry | IS_TOKEN | IS_LOWER * (lower[key] > 0) | tag << TAG_SHIFT
    for key in others:
        entries[key] = entries.get(key, 0) | GOES_ON
    return build_dictionary_table(entries)


cdef int read_example(Boundaries boundaries, TokenizerExample example, Text text,
                      list dictionaries) except -1:
    """Take a text that begins with the example through the boundaries, with the gold answers."""
    boundaries.dictionary = <Dictionary?>dictionaries[example.fold]
    boundaries.scanner.scan(text)
    boundaries.abbreviations.forget()
    boundaries.sentence(0, boundaries.scanner.pieces.size(), example.answers.data())


cdef int put_context(Buffer* text, TokenizerExample successor) except -1:
    cdef Text more = Text(successor.text, len(successor.text))
    cdef int size = CONTEXT
    while size < more.size and more.data[size] & 0xC0 == 0x80:
        size += 1
    text.put(more.head(min(size, more.size)))


def periods_in(Boundaries boundaries not None, list tokenizer_examples, list dictionaries):
    """Yield each period that may be an abbreviation's, of examples in their order.

    It is given as its case, whether it joins the word before it, and whether the sentence goes on.
    """
    cdef TokenizerExample example
    cdef Buffer text
    cdef int at, case
    for example, successor in zip(tokenizer_examples, tokenizer_examples[1:]):
        if b"." not in example.text:
            continue
        text.clear()
        text.put(Text(example.text, len(example.text)))
        put_context(&text, successor)
        read_example(boundaries, example, text.text(), dictionaries)
        for at in range(min(example.answers.size() - 1, boundaries.scanner.pieces.size())):
            if case := boundaries.scanner.pieces[at].period_case:
                joins, ends = example.answers[at] == NO_BOUNDARY, example.answers[at + 1]
                yield case, joins, ends != NEW_SENTENCE


def learn_from(Boundaries boundaries not None, Splitter splitter, list tokenizer_examples,
               list successors,
               list dictionaries, RandomState random_state not None):
    """Train the tokenizer.

    Each example uses its fold's dictionary, and is followed by its successor.
    """
    cdef TokenizerExample tokenizer_example, successor
    cdef Buffer text
    cdef Span span
    cdef int number, start, end
    cdef Scanner scanner = boundaries.scanner
    for tokenizer_example, successor in zip(tokenizer_examples, successors):
        text.clear()
        text.put(Text(tokenizer_example.text, len(tokenizer_example.text)))
        if (
            not tokenizer_example.ends_paragraph or tokenizer_example.ends_with_stop
            or random_state.random() < RUNS_ON
        ):
            if tokenizer_example.may_lack_space and random_state.random() < 0.5:
                text.size -= 1
            put_context(&text, successor)
        random_state.draw_dropout_seed()
        read_example(boundaries, tokenizer_example, text.text(), dictionaries)
        if splitter is None or boundaries.spans.size() != tokenizer_example.splits.size():
            continue
        splitter.begin()
        for number in range(<int>boundaries.spans.size()):
            span = boundaries.spans[number]
            start, end = scanner.pieces[span.start].start, scanner.pieces[span.end - 1].end
            splitter.split(number, scanner.text.part(start, end), tokenizer_example.splits[number])
