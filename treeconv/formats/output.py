"""The one place that opens output: a file takes its final name only when it is complete."""

import io
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import IO, TypeAlias

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.registry import COMPRESSORS

Output: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
Sink: TypeAlias = Callable[[bytes], object]


def _draft_stem(path: str) -> str:
    """A long name is cut, and the checksum then tells it from others that begin alike."""
    folder, name = os.path.split(os.path.realpath(path))
    return os.path.join(folder, f".{name[:50]}.{zlib.crc32(os.fsencode(name)):08x}-")


def remove_drafts(path: str) -> None:
    """Remove what killed processes have left of this output, and of no other."""
    import glob

    for draft in glob.glob(glob.escape(_draft_stem(path)) + "[0-9a-f]" * 8 + ".part"):
        with suppress(OSError):
            os.unlink(draft)


def is_replaceable(target: Output) -> bool:
    """Whether writing again replaces what was written. A pipe would get both."""
    if target == "-" or not isinstance(target, str | os.PathLike):
        return False
    return os.path.isfile(target) or not os.path.exists(target)


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    if not is_replaceable(path):  # a device or a named pipe
        with open(path, "wb") as stream:
            yield stream
        return
    path = os.path.realpath(path)
    draft = f"{_draft_stem(path)}{os.urandom(4).hex()}.part"
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def open_output(target: Output) -> Iterator[Sink]:
    """A function that writes UTF-8 bytes to a path, to "-" or to an open file."""
    if target == "-":
        sys.stdout.flush()
        target = getattr(sys.stdout, "buffer", sys.stdout)
    if not isinstance(target, str | os.PathLike):
        if not hasattr(target, "write"):
            raise UsageError(f"write to a path or an open file, not to {type(target).__name__}")
        write: Callable[..., object] = target.write
        yield (lambda data: write(data.decode())) if isinstance(target, io.TextIOBase) else write
        target.flush()
        return
    path = os.fspath(target)
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(_replacing(path))
            module = COMPRESSORS.get(os.path.splitext(path)[1].lower())
            if module == "gzip":  # no name and no time: equal content gives equal bytes
                stream = stack.enter_context(import_module(module).GzipFile("", "wb", 6, stream, 0))
            elif module:
                stream = stack.enter_context(import_module(module).open(stream, "wb"))
            yield stream.write
    except BrokenPipeError:
        raise
    except OSError as error:
        raise TreeconvError(f"cannot write {path}: {error.strerror or error}") from None


def check_writable(path: str) -> None:
    """Fail before a long job instead of after it."""
    folder = os.path.dirname(os.path.realpath(path))
    if path != "-" and not os.path.exists(path) and not os.access(folder, os.W_OK):
        raise TreeconvError(f"cannot write {path}: its folder is missing or read-only")


def write_text(text: str, target: Output) -> None:
    with open_output(target) as sink:
        sink(text.encode(errors="replace"))
