"""What all readers and writers share."""

from weakref import WeakSet

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.formats.layout.source_text cimport Position, SourceText
from treeconv.trees.phrases cimport PHRASE
from treeconv.trees.text cimport is_digit, to_bytes, to_str, view

from treeconv.errors import InputError
from treeconv.formats.registry import traits_of
from treeconv.trees.context import Document
from treeconv.trees.escapes import join_fields, split_fields

MAX_SENTENCE = 1 << 26
cdef int LAST = 1 << 30


def count_lines(bytes data not None):
    return Text(data, len(data)).count(c'\n')


cdef class Reader:
    """Reads the sentences of one Source. Each format has a subclass.

    `read` returns the next one, or None at the end. It raises SentenceError only after moving past
    the broken sentence, so it can be called again. What stands between sentences waits in `pending`
    until the caller moves it into a sentence's `_meta`.
    """

    def __init__(self, source, str format):
        self.source = source
        self.format = format
        self.pending = {}
        self.document = Document(format)
        self.data = b""

    def read(self):
        raise NotImplementedError

    def state(self):
        """Return what the sentences so far have decided about reading later ones.

        None says that this cannot be told. `io/parts.py` compares these values.
        """
        return ()

    cpdef begin(self, Sentence sentence, int line):
        """Give a new sentence its place in the file."""
        self.count += 1
        sentence.number = self.count
        sentence.file = self.source.name
        sentence.line = line
        sentence.format = self.format
        sentence._document = self.document

    cpdef locate(self, Sentence sentence, int line, int column, int end_line, int end_column):
        """Note where a sentence's text begins and ends. The column -1 is the end of a line."""
        cdef SourceText source
        if self.locates:
            source = sentence._source = SourceText.__new__(SourceText)
            source.start, source.end = Position(line, column), Position(end_line, end_column)

    cdef bint next_line(self, Text* line) except -1:
        """Get the next line, which is valid until the next call.

        The text since `mark` stays available.
        """
        while self.position == len(self.data):
            chunk = self.source.more(min(self.position - self.marked, MAX_SENTENCE >> 2))
            if not chunk:
                return False
            if self.position - self.marked > MAX_SENTENCE:
                cause = f"a sentence of more than {MAX_SENTENCE >> 20} MB"
                raise InputError(cause, self.source.name, self.marked_line + 1)
            self.data = self.data[self.marked:] + chunk
            self.position -= self.marked
            self.marked = 0
        cdef Text rest = Text(self.data, len(self.data)).tail(self.position)
        line[0] = rest.head(rest.find(c'\n'))
        self.position += line.size + 1
        self.line += 1
        return True

    cdef void unread(self, Text line) noexcept:
        self.position -= line.size + 1
        self.line -= 1

    cdef void mark(self) noexcept:
        self.marked, self.marked_line = self.position, self.line

    cdef void rewind(self) noexcept:
        self.position, self.line = self.marked, self.marked_line

    cdef Text since_mark(self) except *:
        return Text(<const char*>self.data + self.marked, self.position - self.marked)

    cdef void keep_line(self, Text line) except *:
        self.pending.setdefault("before", []).append(to_str(line) + "\n")


cdef class Writer:
    """Writes sentences to a sink: call `write` for each, then `close`. Subclasses define `put`.

    There, `is_new_document` says that the sentence is the first from its file. `is_copying` says
    that all so far are of the writer's format and come in order from one file. Such sentences keep
    even ids that are repeated or invalid, as they have to for a round trip. `put` calls
    `begin_sentence` and `end_sentence` around the text that the format's reader would `locate`.
    """

    def __init__(self, sink, str format, notes):
        self.sink = sink
        self.format = format
        self.notes = notes
        self.documents = WeakSet()
        self.is_copying = True
        self.flushed_frame = b""

    def put(self, sentence, /):
        raise NotImplementedError

    def put_text(self, str text):
        self.out.put(view(text))

    cpdef str new_header(self, Sentence sentence):
        """Return the header of the sentence's file if it is yet to be written here, and can be."""
        document = sentence._document
        if not (self.is_new_document and document.header):
            return ""
        if document.format == self.format or (
            traits_of(document.format).is_bracketed and traits_of(self.format).is_bracketed
        ):
            return document.header
        what = f"file headers and text between sentences dropped, which {self.format} cannot hold"
        self.notes.count(what)
        return ""

    cpdef begin_sentence(self):
        self.sentence_start = self.out.size

    cpdef end_sentence(self, Sentence sentence):
        """Hand the text since `begin_sentence` to the layout keeper, without its last line ends."""
        if self.layout_keeper is None:
            return
        cdef Text out = self.out.text(), text = out.tail(self.sentence_start)
        while text.ends("\n"):
            text = text.head(text.size - 1)
        frame = self.flushed_frame + to_bytes(out.part(self.frame_start, self.sentence_start))
        self.frame_start, self.flushed_frame = self.sentence_start + text.size, b""
        self.layout_keeper.put(sentence, frame, to_bytes(text), self.is_copying)

    def write(self, Sentence sentence not None):
        cdef Sentence previous = self.previous
        document = sentence._document
        is_same = previous is not None and document is previous._document
        self.is_new_document = not (is_same or document is None or document in self.documents)
        if self.is_new_document:
            self.documents.add(document)
        if self.is_copying:
            is_own = self.format in (sentence.format, sentence._file_format)
            self.is_copying = document is not None and is_own and (
                previous is None or follows(sentence, previous, is_same or document.is_old)
            )
        self.previous = sentence
        self.count += 1
        self.put(sentence)
        if self.out.size > 1 << 17:
            self.flush()

    def flush(self):
        data = to_bytes(self.out.text().tail(self.frame_start))
        self.out.clear()
        if self.layout_keeper is None:
            self.sink(data)
        else:
            self.frame_start, self.flushed_frame = 0, self.flushed_frame + data

    def close(self):
        self.flush()
        if self.layout_keeper is not None:
            self.layout_keeper.close(self.flushed_frame, self.is_copying)


cdef bint follows(Sentence sentence, Sentence previous, bint is_same_document) except -1:
    """Return whether a sentence comes after another in the same file.

    A decoded sentence without words has the number of the one that carried it.
    """
    if not is_same_document and isinstance(sentence, Tree) or sentence.file != previous.file:
        return False
    return sentence.number > previous.number or (
        sentence.number == previous.number and not (len(sentence) and len(previous))
    )


cdef int id_number(Text id) noexcept:
    """Return the number that ends an id such as "s12_503", or -1."""
    cdef int start = id.size
    while start and is_digit(id.data[start - 1]):
        start -= 1
    return id.tail(start).number()


cdef inline int sort_key(Text id) noexcept:
    return id_number(id) if id_number(id) >= 0 else LAST


cdef void note_phrase_order(Tree tree, vector[int]& in_file) except *:
    """Remember the order of a file's phrases, unless their numbers give it."""
    cdef size_t i
    for i in range(1, in_file.size()):
        if sort_key(tree._nodes[in_file[i - 1]].id) >= sort_key(tree._nodes[in_file[i]].id):
            ids = [to_str(tree._nodes[at].id) for at in in_file]
            tree._meta["order"] = join_fields(dict.fromkeys(ids, ""))
            return


cdef void phrase_order(Tree tree, vector[int]& phrases) except *:
    """List the phrases in their file's order, or else bottom-up.

    The root counts if it has an id.
    """
    cdef vector[pair[int, int]] keyed
    cdef int i, at, key
    noted = None
    if "order" in tree._meta:
        noted = {id: place for place, id in enumerate(split_fields(tree._meta["order"]))}
    for i in range(<int>tree._order.size()):
        at = tree._order[i]
        if tree._nodes[at].kind == PHRASE and (at or tree._nodes[0].id.size):
            key = sort_key(tree._nodes[at].id)
            if noted is not None:
                key = noted.get(to_str(tree._nodes[at].id), LAST)
            keyed.push_back(pair[int, int](key, i))
    sort(keyed.begin(), keyed.end())
    phrases.clear()
    for i in range(<int>keyed.size()):
        phrases.push_back(tree._order[keyed[i].second])
