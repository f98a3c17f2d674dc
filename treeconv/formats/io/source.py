"""The one place that opens input: folders, pipes, compression, encodings and line ends."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from importlib import import_module
from itertools import chain
from typing import IO, Any, TypeAlias, TypeGuard, TypeVar

from treeconv.errors import InputError, TreeconvError, UsageError
from treeconv.formats.common.base import count_lines
from treeconv.formats.io.protection import Content, check_output_folder, record_input
from treeconv.formats.layout.source_text import Recorder
from treeconv.formats.registry import FORMATS, uncompressed_name
from treeconv.notes import Notes

Input: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
Inputs: TypeAlias = Input | Iterable[Input]

_T = TypeVar("_T")

_COMPANIONS = {
    extension: format.companion_extensions
    for format in FORMATS.values()
    for extension in format.other_extensions
    if format.companion_extensions
}
_TREE = r"(?s)\A\s*\(.* |\t.*\t"  # given in place of a path
HEAD = 1 << 18  # enough to tell the format behind a long header
CHUNK = 1 << 14  # larger ones leave holes in the heap, which then grows with the file
MAX_LINE = 1 << 26
_MAGIC = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_SIDE_FILES = r"(?i)\.|.*~$|(readme|licen[cs]e|copying|thumbs\.db|__macosx)\b"
# What cp1252 has in place of Latin-1's control characters; it leaves five undefined.
_WESTERN = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}
_WESTERN_NAME = "Latin-1 (cp1252)"


def _natural(name: str) -> list[str | int]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"([0-9]+)", name))]


def without_companions(files: list[_T], notes: Notes) -> list[_T]:
    """Leave out the files that belong to another among them, such as the lower layers of PML."""
    names = [
        os.path.splitext(uncompressed_name(name_of(file)))
        if isinstance(file, str | os.PathLike)
        else None
        for file in files
    ]
    companions = {
        (name[0], extension)
        for name in names
        if name and name[1] in _COMPANIONS
        for extension in _COMPANIONS[name[1]]
    }
    kept = [file for file, name in zip(files, names, strict=True) if name not in companions]
    what = "files of PML's other layers not read by themselves; the tectogrammatical one never is"
    notes.count(what, len(files) - len(kept))
    return kept


def files_in(folder: str, notes: Notes) -> Iterator[str]:
    """Return the files beneath a folder, ordered so that 2.xml comes before 10.xml."""
    try:
        names = sorted(os.listdir(folder), key=_natural)
    except OSError as error:
        raise InputError(error.strerror or str(error), folder) from None
    for name in without_companions(names, notes):
        path = os.path.join(folder, name)
        if re.match(_SIDE_FILES, name):
            notes.count("hidden, backup, README and licence files passed over")
        elif os.path.isdir(path):
            yield from files_in(path, notes)
        else:
            yield path


def is_input(value: object) -> TypeGuard[Input]:
    return isinstance(value, str | os.PathLike) or hasattr(value, "read")


def listed(inputs: Inputs) -> list[Input]:
    given: Any = inputs
    items = [given] if is_input(given) or not isinstance(given, Iterable) else [*given]
    for item in items:
        if not is_input(item):
            raise UsageError(f"expected a path or an open file, not {type(item).__name__}")
        if isinstance(item, str) and not os.path.exists(item) and re.search(_TREE, item):
            raise InputError(
                "No such file or directory; in Python, Tree.fromstring and "
                "DependencyTree.fromstring read a sentence from a string",
                " ".join(item.split())[:60],
            )
    return items


def expand(inputs: Inputs, notes: Notes) -> list[Input]:
    """Replace each folder by its files, and put them all on record as treebanks."""
    found: list[Input] = []
    for item in without_companions(listed(inputs), notes):
        if isinstance(item, str | os.PathLike) and os.path.isdir(item):
            files = list(files_in(os.fspath(item), notes))
            if not files:
                raise InputError("the folder holds no files", os.fspath(item))
            found += files
            for file in files:
                record_input(file, Content.TREEBANK, is_from_folder=len(files) > 1)
        else:
            found.append(item)
            record_input(item, Content.TREEBANK)
    return found


def check_not_read_back(folder: str, inputs: Iterable[object]) -> None:
    """Raise TreeconvError if files in an output folder would be read with the inputs."""
    paths = (os.fspath(item) for item in inputs if isinstance(item, str | os.PathLike))
    if os.path.isdir(folder) and (input_folders := [*filter(os.path.isdir, paths)]):
        check_output_folder(folder, input_folders, any(files_in(folder, Notes())))


def name_of(source: Input) -> str:
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "<stream>"))


class Resumed(io.RawIOBase):
    """A stream with the bytes that were read from it put back in front."""

    def __init__(self, head: bytes, rest: IO[bytes], name: str) -> None:
        self.head, self.rest, self.name = io.BytesIO(head), rest, name

    def read(self, size: int = -1) -> bytes:
        return self.head.read(size) or self.rest.read(size)


def is_compressed(head: bytes) -> bool:
    return head.startswith(tuple(_MAGIC))


def raw_chunks(source: Input) -> Iterator[bytes]:
    """Return the bytes of a file, decompressed."""
    try:
        with ExitStack() as stack:
            stream: IO[bytes] | IO[str]
            if isinstance(source, str | os.PathLike):
                stream = (
                    sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
                )
            else:
                stream = source
            chunk = stream.read(HEAD)
            for magic, module in _MAGIC.items():
                if isinstance(chunk, bytes) and chunk.startswith(magic):
                    packed = Resumed(chunk, stream, name_of(source))  # type: ignore[arg-type]
                    stream = stack.enter_context(import_module(module).open(packed))
                    chunk = stream.read(HEAD)
                    break
            while chunk:
                yield chunk.encode() if isinstance(chunk, str) else chunk
                chunk = stream.read(CHUNK)
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(error.strerror, name_of(source)) from None
        if isinstance(error, OSError | EOFError | zlib.error) or "LZMA" in type(error).__name__:
            cause = f"the compressed data is cut short or damaged ({error})"
            raise InputError(cause, name_of(source)) from None
        raise


def _marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark, NUL bytes or an XML declaration give away."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > len(head[:400]) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(head)
    name = declared[1].decode().lower() if declared else "utf-8"
    # A declaration that is readable as ASCII cannot be right about UTF-16.
    return None if name.startswith(("utf-8", "utf8", "utf-16")) else name


def encoder_for(encoding: str, is_xml: bool) -> Callable[[bytes], bytes]:
    """Return a function that turns UTF-8 back into the encoding in which a Source was read."""
    if encoding == "utf-8":
        return bytes
    errors = "xmlcharrefreplace" if is_xml else "strict"
    if encoding == _WESTERN_NAME:
        as_latin = {ord(character): byte for byte, character in _WESTERN.items()}
        return lambda data: data.decode().translate(as_latin).encode("latin-1", errors)
    encoder = codecs.getincrementalencoder(encoding)(errors)
    return lambda data: encoder.encode(data.decode())


class Source:
    """A file as UTF-8 chunks of whole lines, each line ended by LF.

    With `keeps_text`, its `recorder` also gets them with the file's own line ends. `piped` has the
    bytes of a pipe. Its empty chunks are passed on, and `more` sets `is_paused` for them.
    """

    def __init__(
        self,
        source: Input,
        encoding: str | None,
        notes: Notes,
        name: str = "",
        keeps_text: bool = False,
        piped: Iterator[bytes] | None = None,
    ) -> None:
        self.recorder = Recorder() if keeps_text else None
        self.name = name or name_of(source)
        self.notes = notes
        self._lines = 0
        self._western = False
        self.is_piped, self.is_paused = piped is not None, False
        raw = piped or raw_chunks(source)
        first = next(raw, b"")
        if first.startswith(b"PK\x03\x04") or first[257:262] == b"ustar":
            raise InputError("this is an archive; unpack it and name the folder", self.name)
        if isinstance(source, io.TextIOBase):
            encoding = "utf-8"
        encoding = encoding or _marked_encoding(first)
        self._may_be_western = encoding is None
        self._encoding = self._exact_encoding(encoding or "utf-8", first)
        chunks = self._whole_lines(self._transcoded(chain([first], raw), self._encoding))
        self.head, pause = b"", []
        while len(self.head) < HEAD // 4 and (lines := next(chunks, None)) is not None:
            self.head += lines
            if self.head and not lines:
                pause.append(lines)
                break
        self.chunks: Iterator[bytes] = chain(filter(None, [self.head]), pause, chunks)

    @property
    def is_utf8(self) -> bool:
        """Whether the file has been read as UTF-8 so far."""
        return self._encoding == "utf-8" and not self._western

    def pause_only_behind(self, end: re.Pattern[bytes]) -> None:
        """Hold back what follows the last match of `end`, so that no pause divides a sentence."""

        def held_back(chunks: Iterator[bytes]) -> Iterator[bytes]:
            held = b""
            for chunk in chunks:
                held += chunk
                found = end.match(held)
                if size := len(held) if len(held) > MAX_LINE else found.end() if found else 0:
                    yield held[:size]
                    held = held[size:]
                if not chunk:
                    yield chunk
            yield from filter(None, [held])

        self.chunks = held_back(self.chunks)

    def more(self, held: int) -> bytes:
        """Return the next lines, or nothing at the end.

        They about double the `held` bytes of a long sentence, so that joining takes linear time.
        """
        chunks, self.is_paused = [], False
        for chunk in self.chunks:
            chunks.append(chunk)
            if (held := held - len(chunk)) < 0 or self.is_piped:
                self.is_paused = not chunk
                break
        return b"".join(chunks)

    def _fault(self, cause: str, before: bytes) -> InputError:
        return InputError(cause, self.name, self._lines + before.count(b"\n") + 1)

    def _exact_encoding(self, encoding: str, head: bytes) -> str:
        """Return the name of a codec that leaves a byte-order mark in the text."""
        try:
            "".encode(encoding)
        except LookupError:
            raise TreeconvError(f"{self.name}: unknown encoding {encoding!r}") from None
        name = codecs.lookup(encoding).name.removesuffix("-sig")
        marked = _marked_encoding(head) or ""
        if name in ("utf-16", "utf-32") and marked.startswith(name):
            return marked
        return name if name == "utf-8" else encoding

    def _transcoded(self, chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
        if encoding == "utf-8":
            yield from chunks
            return
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for chunk in chunks:
                if (text := decoder.decode(chunk)) or not chunk:
                    yield text.encode()
            if text := decoder.decode(b"", True):
                yield text.encode()
        except UnicodeError as error:
            good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            cause = f"not valid {encoding}; name the right encoding with --encoding"
            raise self._fault(cause, good) from None

    def _whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        pending: list[bytes] = []
        size = 0
        only_cr: bool | None = None
        for chunk in chunks:
            if self.is_piped and not chunk:
                yield chunk
            if only_cr is None and (b"\n" in chunk or b"\r" in chunk[:-2]):
                only_cr = b"\n" not in chunk
            if only_cr:
                chunk = chunk.replace(b"\r", b"\n")
                if self.recorder:
                    self.recorder.file.ends_lines_with_cr = True
            end = chunk.rfind(b"\n") + 1
            if end:
                yield self._clean(b"".join([*pending, memoryview(chunk)[:end]]))
                pending.clear()
            pending.append(chunk[end:])
            size = len(chunk) - end if end else size + len(chunk)
            if size > MAX_LINE:
                raise self._fault(f"the line is longer than {MAX_LINE >> 20} MB", b"")
        if any(pending):
            yield self._clean(b"".join(pending))

    def _clean(self, original: bytes) -> bytes:
        chunk = original if original.endswith(b"\n") else original + b"\n"
        if b"\r" in chunk:
            chunk = re.sub(rb"\r+\n", b"\n", chunk)
        if b"\0" in chunk:
            cause = "a NUL byte: the file is not text, or needs --encoding"
            raise self._fault(cause, chunk[: chunk.index(0)])
        if chunk.endswith(b"\x1a\n"):  # the end-of-file mark of DOS
            chunk = chunk[:-2] + b"\n"
        if not chunk.isascii():
            chunk = self._as_utf8(chunk)
            if b"\xef" in chunk:  # files joined with cat keep their byte-order marks
                chunk = chunk.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
        line_count = count_lines(chunk)
        if self.recorder:
            self.recorder.file.encoding = _WESTERN_NAME if self._western else self._encoding
            text = _from_western(original) if self._western else original
            self.recorder.add(text, self._lines + 1, line_count)
        self._lines += line_count
        return chunk

    def _as_utf8(self, chunk: bytes) -> bytes:
        """Return a chunk as UTF-8, reading it as Latin-1 if the file looks like that."""
        try:
            text = chunk.decode()
        except UnicodeDecodeError as error:
            if not self._western and not (self._may_be_western and _looks_western(chunk)):
                cause = (
                    f"byte 0x{chunk[error.start]:02X} is not valid UTF-8; mend it, or name the "
                    "file's encoding with --encoding"
                )
                raise self._fault(cause, chunk[: error.start]) from None
            if not self._western:
                self.notes.notice(
                    f"{self.name} is not UTF-8: reading it as {_WESTERN_NAME}; "
                    "--encoding names another"
                )
            self._western = True
            return _from_western(chunk)
        if self._western:
            start = next(i for i, character in enumerate(text) if not character.isascii())
            cause = "UTF-8 follows text that is not UTF-8; mend it, or name one with --encoding"
            raise self._fault(cause, chunk[:start])
        self._may_be_western = False
        return chunk


def _from_western(chunk: bytes) -> bytes:
    return chunk.decode("latin-1").translate(_WESTERN).encode()


def _looks_western(chunk: bytes) -> bool:
    """Return whether text that is not UTF-8 looks like Latin-1.

    It must be neither damaged UTF-8, nor another script, whose letters would come in runs.
    """
    text = chunk.decode(errors="replace")
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", chunk)]
    return 20 * valid <= invalid and 2 * sum(size for size in runs if size > 3) < sum(runs)


def read_text(source: Input, content: Content = Content.SETTINGS) -> str:
    """Return the whole of a small file, such as rules or parameters."""
    record_input(source, content)
    return b"".join(Source(source, None, Notes()).chunks).decode()


def has_many_files(inputs: object) -> bool:
    """Return whether a treebank is given as a folder, or as a list of several paths."""
    given = inputs if isinstance(inputs, list | tuple) else [inputs]
    paths = [path for path in given[:2] if isinstance(path, str | os.PathLike)]
    return len(paths) > 1 or any(map(os.path.isdir, paths))
