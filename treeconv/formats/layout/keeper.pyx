"""Put what a format's writer has written back into the layout of the file that it was read from.

The writer works as it always does, and hands over each sentence with its *frame*: all that it has
written since the previous one. A sentence that has not changed gets its source text instead. For a
changed one, the format's `layout_restorer` gives the writer's text the white space of the source.
The frame is replaced by the source's text wherever the two say the same.
"""

import re

cimport cython

from treeconv.formats.layout.source_text cimport SourceText
from treeconv.trees.sentence cimport Sentence

from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.source import encoder_for

BYTE_ORDER_MARK = b"\xef\xbb\xbf"
XML_DECLARATION = re.compile(rb"<\?xml\s[^>]*\?>")
CARRIAGE_RETURNS = re.compile(rb"\r+(?=\n)")
cdef int BUFFER_SIZE = 1 << 17


cdef list tokens_in(bytes frame):
    """Return what a frame says, apart from white space and the declaration of an encoding."""
    frame = frame.replace(BYTE_ORDER_MARK, b"").replace(b"\x1a", b"")
    return XML_DECLARATION.sub(b"", frame).replace(b">", b"> ").split()


cdef bint has_same_meta(SourceText source, Sentence sentence, str key) except -1:
    return source.meta.get(key) == sentence._meta.get(key)


@cython.final
cdef class LayoutKeeper:
    """Receives the output of a writer, and passes it on to the sink in the sources' layout.

    The output has the character encoding of the first sentence's file, unless the sink `takes_text`
    in place of bytes. With `keeps_broken`, sentences that could not be read stay where they are.
    """

    cdef object sink, notes, restorer, traits
    cdef bint takes_text, keeps_broken, has_stopped_copying
    cdef list pieces
    cdef Py_ssize_t size
    cdef object file  # that of the first sentence that has one
    cdef object encode  # None until something other than ASCII is written
    cdef str encoding  # which `encode` writes
    cdef bytes line_end
    cdef Sentence previous
    cdef SourceText previous_source
    cdef SourceText latest_source  # of the latest sentence that had one

    def __init__(self, sink, str format, notes, bint takes_text, bint keeps_broken):
        self.sink, self.notes, self.traits = sink, notes, registry.lookup(format)
        self.restorer = registry.load(self.traits.layout_restorer)()
        self.takes_text, self.keeps_broken = takes_text, keeps_broken
        self.pieces, self.line_end = [], b"\n"

    def stop_copying(self):
        """Take from now on no sentence's source text for what the writer would write."""
        self.has_stopped_copying = True

    def put(self, Sentence sentence not None, bytes frame, bytes text, bint is_copying):
        """Take one sentence. `is_copying` says that the writer has had no cause to change ids."""
        cdef SourceText source = sentence._source
        if source is not None and source.file.format != self.traits.name:
            self.notes.count("sentences that change their format, and so lose their layout")
            source = None
        if source is not None and self.file is None:
            self.file = source.file
            self.line_end = b"\r\n" if b"\r\n" in source.text() + source.after() else b"\n"
        cdef bint is_in_place = self.stands_in_place(sentence, source)
        if is_in_place and self.traits.is_xml:  # merged files may need a collection around them
            is_in_place = tokens_in(source.before()) == tokens_in(frame)
        cdef bint may_copy = self.traits.is_bracketed or self.traits.holds_other_formats or (
            is_in_place and is_copying and not self.has_stopped_copying
        )
        self.add(source.before() if is_in_place else self.new_frame(frame, source))
        if source is None:
            model = b"" if self.latest_source is None else self.latest_source.text()
            self.add(self.with_line_ends(self.restorer.like(without_returns(model), text)))
        elif may_copy and source.is_unchanged(sentence):
            self.add(source.text())
        else:
            self.add(self.restored(source.text(), text))
        self.previous, self.previous_source = sentence, source
        self.latest_source = self.latest_source if source is None else source
        if self.size > BUFFER_SIZE:
            self.flush()

    def close(self, bytes frame, bint is_copying):
        """Take what the writer has written below the last sentence."""
        cdef SourceText source = self.latest_source
        if source is None:
            self.add(frame)
        elif source.next_start.line < 0 and (self.keeps_broken or not source.precedes_broken) and (
            (is_copying and self.previous_source is source and self.keeps_text_below())
            or tokens_in(source.after()) == tokens_in(frame)
        ):
            self.add(source.after())
        else:
            self.add(self.with_line_ends(frame))
        self.flush()

    cdef bint keeps_text_below(self) except -1:
        return has_same_meta(self.previous_source, self.previous, "after")

    cdef bint stands_in_place(self, Sentence sentence, SourceText source) except -1:
        """Return whether the sentence follows what it followed in its file."""
        cdef SourceText previous = self.previous_source
        if source is None or (source.follows_broken and not self.keeps_broken):
            return False
        if sentence._document is not source.document:  # it has lost its file's header
            return False
        if self.previous is None:
            is_next = not source.previous_end.line
        else:
            is_next = previous is not None and previous.file is source.file and (
                previous.end.line == source.previous_end.line
                and previous.end.column == source.previous_end.column
            )
        return is_next and has_same_meta(source, sentence, "before")

    cdef bytes new_frame(self, bytes frame, SourceText source):
        """Return a text of the source that says what the frame says, or else the frame itself."""
        candidates = []
        if self.previous is None:
            candidates += [] if source is None else [source.file.opening]
        else:
            if source is not None and source.previous_end.line:
                candidates.append(source.before())
            if self.latest_source is not None and self.latest_source.next_start.line > 0:
                candidates.append(self.latest_source.after())
            if self.latest_source is not None and self.latest_source.previous_end.line:
                candidates.append(self.latest_source.before())
            candidates = [text for text in candidates if b"\n" in text]
        wanted = tokens_in(frame)
        for text in candidates:
            if tokens_in(text) == wanted:
                return text
        if self.previous is None and source is not None:
            return self.first_frame(frame, source.file.opening)
        return self.with_line_ends(frame)

    cdef bytes first_frame(self, bytes frame, bytes opening):
        """Return the frame with the byte-order mark and the XML declaration of the file."""
        if declaration := XML_DECLARATION.search(opening):
            frame = XML_DECLARATION.sub(lambda _: declaration[0], frame, count=1)
        mark = BYTE_ORDER_MARK if opening.startswith(BYTE_ORDER_MARK) else b""
        return mark + self.with_line_ends(frame)

    cdef bytes with_line_ends(self, bytes text):
        return text if self.line_end == b"\n" else text.replace(b"\n", self.line_end)

    cdef bytes restored(self, bytes old, bytes new):
        """Return the new text in the layout of the old. Lines that stay also keep their ends."""
        if b"\r" not in old:
            new = self.restorer.restored(old, new)
            return new if b"\n" in old else self.with_line_ends(new)
        *old_lines, _ = old.split(b"\n")
        as_written = {line.rstrip(b"\r"): line for line in old_lines}
        *lines, last = self.restorer.restored(without_returns(old), new).split(b"\n")
        return b"\n".join([*[as_written.get(line, line + b"\r") for line in lines], last])

    cdef add(self, bytes text):
        self.pieces.append(text)
        self.size += len(text)

    cdef flush(self):
        data = b"".join(self.pieces)
        self.pieces, self.size = [], 0
        if self.takes_text:
            data = data.removeprefix(BYTE_ORDER_MARK)
        elif self.file is not None:
            data = data.replace(b"\n", b"\r") if self.file.ends_lines_with_cr else data
            data = self.encoded(data)
        self.sink(data)

    cdef bytes encoded(self, bytes data):
        """Return UTF-8 in the file's encoding, which a late line may yet show to be Latin-1."""
        encoding = self.file.encoding
        if self.encoding not in (None, encoding):
            raise TreeconvError(
                "the input has turned out not to be UTF-8, after some was written; name its "
                "encoding with --encoding"
            )
        if encoding == "utf-8" and data.isascii():
            return data
        if self.encoding is None:
            self.encoding, self.encode = encoding, encoder_for(encoding, self.traits.is_xml)
        try:
            return self.encode(data)
        except UnicodeEncodeError as error:
            raise TreeconvError(
                f"the file's encoding, {encoding}, has no {error.object[error.start]!r}; convert "
                "the file to UTF-8 first, or give --layout line"
            ) from None


cdef bytes without_returns(bytes text):
    return CARRIAGE_RETURNS.sub(b"", text) if b"\r" in text else text
