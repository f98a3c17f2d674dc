"""Running text from a file, in chunks of UTF-8. Its lines may have any length and any character."""

import os
from collections.abc import Iterable, Iterator

from treeconv.errors import InputError, TreeconvError
from treeconv.formats.common.base import count_lines
from treeconv.formats.io.protection import Content, record_input
from treeconv.formats.io.source import Input, Source
from treeconv.notes import Notes

_CHUNK = 1 << 16


def _whole_characters(data: bytes) -> int:
    """Return how many bytes are sure to end with a whole character, and not within a line end."""
    end = len(data) - 1
    while end > max(len(data) - 4, 0) and 0x80 <= data[end] < 0xC0:
        end -= 1
    return end - (data[end - 1 : end + 1] == b"\r\n")


class RunningText(Source):
    """A Source whose chunks end with whole characters, and not with whole lines."""

    def __init__(
        self,
        source: Input,
        encoding: str | None,
        notes: Notes,
        piped: Iterator[bytes] | None = None,
    ) -> None:
        record_input(source, Content.TEXT)
        super().__init__(source, encoding, notes, piped=piped)

    def _whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held = b""
        for chunk in chunks:
            if len(held := held + chunk) >= _CHUNK:
                end = _whole_characters(held)
                yield self._clean(held[:end])
                held = held[end:]
            elif self.is_piped and not chunk:
                if end := held.rfind(b"\n") + 1:
                    yield self._clean(held[:end])
                    held = held[end:]
                yield chunk
        if held:
            yield self._clean(held)

    def _clean(self, chunk: bytes) -> bytes:
        chunk = chunk if chunk.isascii() else self._as_utf8(chunk)
        self._lines += count_lines(chunk)
        return chunk


def lines_in(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the lines of running text with their ends: LF, CRLF or CR. Empty chunks stay."""
    begun: list[bytes] = []
    for chunk in chunks:
        if not chunk:
            yield chunk
            continue
        if begun and begun[-1].endswith(b"\r") and not chunk.startswith(b"\n"):
            yield b"".join(begun)
            begun.clear()
        *lines, last = chunk.splitlines(keepends=True)
        if last.endswith(b"\n"):
            lines, last = [*lines, last], b""
        if lines and begun:
            lines[0] = b"".join([*begun, lines[0]])
            begun.clear()
        yield from lines
        begun += filter(None, [last])
    if begun:
        yield b"".join(begun)


def _encoded(text: str) -> Iterator[bytes]:
    for start in range(0, len(text), _CHUNK):
        try:
            yield text[start : start + _CHUNK].encode()
        except UnicodeEncodeError as error:
            at = start + error.start
            cause = f"character {at} of the text is half of a surrogate pair, U+{ord(text[at]):X}"
            raise InputError(cause) from None


def chunks_of(text: Input, notes: Notes) -> tuple[Iterator[bytes], str | None]:
    """Return the chunks of a string itself or of a file, and the file's name."""
    if isinstance(text, str):
        return _encoded(text), None
    if not (isinstance(text, os.PathLike) or hasattr(text, "read")):
        kind = type(text).__name__
        raise TreeconvError(f"running text is a string, a Path or an open file, not {kind}")
    source = RunningText(text, None, notes)
    return source.chunks, source.name
