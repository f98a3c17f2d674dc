"""The one place that opens output: a file takes its final name only when it is complete.

`protection.py` decides whether it may take that name.
"""

import io
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import IO, Any, NamedTuple, Self, TypeAlias

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io import protection
from treeconv.formats.io.protection import Content
from treeconv.formats.registry import COMPRESSORS, uncompressed_name
from treeconv.notes import Notes

Output: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]
Sink: TypeAlias = Callable[[bytes | memoryview], object]

# Extensions that promise a format of their own.
_WELL_KNOWN = {
    *(".csv", ".tsv", ".json", ".jsonl", ".yaml", ".parquet", ".xls", ".xlsx"),
    *(".html", ".htm", ".md", ".tex", ".pdf", ".ps", ".doc", ".docx", ".odt"),
    *(".svg", ".png", ".jpg", ".jpeg", ".gif", ".eps", ".dot"),
    *(".pickle", ".pkl", ".pt", ".tar", ".zip", ".zst", ".7z"),
}


def _temporary_stem(path: str) -> str:
    """Return how the hidden temporary files for an output begin.

    A long name is cut, and the checksum then tells it from others that begin alike.
    """
    folder, name = os.path.split(os.path.realpath(path))
    return os.path.join(folder, f".{name[:50]}.{zlib.crc32(os.fsencode(name)):08x}-")


def _temporary_name(path: str) -> str:
    return f"{_temporary_stem(path)}{os.urandom(4).hex()}.part"


def remove_temporary_files(path: str) -> None:
    """Remove what killed processes have left of this output, and of no other."""
    import glob

    for temporary in glob.glob(glob.escape(_temporary_stem(path)) + "[0-9a-f]" * 8 + ".part"):
        with suppress(OSError):
            os.unlink(temporary)


def is_replaceable(target: Output) -> bool:
    """Return whether writing again replaces what was written. A pipe would get both."""
    if target == "-" or not isinstance(target, str | os.PathLike):
        return False
    return os.path.isfile(target) or not os.path.exists(target)


def _cannot_write(path: str, error: OSError) -> TreeconvError:
    return TreeconvError(f"cannot write {path}: {error.strerror or error}")


class _TemporaryFile(NamedTuple):
    """A hidden file that is to replace the one at `path`."""

    file: str
    path: str  # as the user gave it
    content: Content


class OutputGroup:
    """Files that take their final names together when the `with` block ends, or not at all."""

    def __init__(self) -> None:
        self._temporary_files: list[_TemporaryFile] = []
        self._new_folders: list[str] = []
        self._paths: dict[str, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        try:
            if error_type is None:
                self._rename_all()
        finally:
            for temporary in self._temporary_files:
                with suppress(OSError):
                    os.unlink(temporary.file)
            for folder in reversed(self._new_folders):
                with suppress(OSError):  # it stays if it has got its files
                    os.rmdir(folder)

    def member(self, path: str, content: Content) -> "GroupMember":
        """Check a path and make its folder. Returns what to give `open_output` in its place."""
        protection.check_replaceable(path, content)
        if (other := self._paths.setdefault(os.path.realpath(path), path)) != path:
            raise TreeconvError(f"cannot write {path}: it is the same file as {other}")
        missing, folder = [], os.path.dirname(path)
        while folder and not os.path.lexists(folder):
            missing.append(folder)
            folder = os.path.dirname(folder)
        self._new_folders += reversed(missing)
        try:
            os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        except OSError as error:
            raise _cannot_write(path, error) from None
        return GroupMember(path, self)

    @contextmanager
    def open_temporary(self, path: str, content: Content) -> Iterator[IO[bytes]]:
        """Open a hidden file beside `path`, with its owner and mode, to be renamed later."""
        temporary = _TemporaryFile(_temporary_name(path), path, content)
        self._temporary_files.append(temporary)
        try:
            with open(temporary.file, "xb") as stream:
                with suppress(FileNotFoundError):
                    status = os.stat(path)
                    with suppress(OSError, AttributeError):  # only some users may give files away
                        os.chown(temporary.file, -1, status.st_gid)
                        os.chown(temporary.file, status.st_uid, -1)
                    os.chmod(temporary.file, stat.S_IMODE(status.st_mode))
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
        except BaseException:
            with suppress(OSError):
                os.unlink(temporary.file)
            self._temporary_files.remove(temporary)
            raise

    def _rename_all(self) -> None:
        """Give all files their final names. If one fails, put the earlier ones back."""
        for temporary in self._temporary_files:  # only now are all the inputs known
            protection.check_replaceable(temporary.path, temporary.content)
        backups: dict[str, str | None] = {}  # None where there was no file
        try:
            for temporary in self._temporary_files:
                path, old = os.path.realpath(temporary.path), protection.identity(temporary.path)
                try:
                    if len(self._temporary_files) > 1:
                        backups[path] = _backed_up(path) if old else None
                    os.replace(temporary.file, path)
                except OSError as error:
                    raise _cannot_write(temporary.path, error) from None
                protection.record_replacement(old, path)
        except BaseException:
            for path, backup in [*backups.items()]:
                try:
                    if not backup:
                        os.unlink(path)
                    elif not os.path.samefile(backup, path):
                        os.replace(backup, path)
                except OSError:
                    del backups[path]  # the backup is then all that is left of the file
            raise
        finally:
            for backup in filter(None, backups.values()):
                with suppress(OSError):
                    os.unlink(backup)


def _backed_up(path: str) -> str:
    """Give a file a second, hidden name, and return that."""
    backup = _temporary_name(path)
    try:
        os.link(path, backup)
    except OSError:  # the file system has no hard links
        import shutil

        shutil.copy2(path, backup)
    return backup


class GroupMember(os.PathLike[str]):
    """A path whose file takes its name together with the others of its group."""

    def __init__(self, path: str, group: OutputGroup) -> None:
        self.path, self.group = path, group

    def __fspath__(self) -> str:
        return self.path


def _unbuffered(stream: IO[Any]) -> Callable[[Any], None]:
    def write(data: Any) -> None:
        stream.write(data)
        stream.flush()

    return write


@contextmanager
def open_output(target: Output, content: Content, is_awaited: bool = False) -> Iterator[Sink]:
    """Give a function that writes UTF-8 bytes to a path, to "-" or to an open file.

    If the output `is_awaited` by another program, nothing stays in a buffer.
    """
    if target == "-":
        protection.check_standard_output()
        sys.stdout.flush()
        target = getattr(sys.stdout, "buffer", sys.stdout)
    if not isinstance(target, str | os.PathLike):
        if not hasattr(target, "write"):
            raise UsageError(f"write to a path or an open file, not to {type(target).__name__}")
        write: Callable[..., object] = _unbuffered(target) if is_awaited else target.write
        if isinstance(target, io.TextIOBase):
            yield lambda data: write(str(data, "utf-8"))
        elif isinstance(target, io.BufferedIOBase):
            yield write
        else:  # it might keep a view, whose memory is used again
            yield lambda data: write(bytes(data))
        target.flush()
        return
    path = os.fspath(target)
    protection.check_replaceable(path, content)
    try:
        with ExitStack() as stack:
            stream: IO[bytes]
            if not is_replaceable(target):  # a device or a named pipe
                stream = stack.enter_context(open(path, "wb"))
            elif isinstance(target, GroupMember):
                stream = stack.enter_context(target.group.open_temporary(path, content))
            else:
                group = stack.enter_context(OutputGroup())
                stream = stack.enter_context(group.open_temporary(path, content))
            module = COMPRESSORS.get(os.path.splitext(path)[1].lower())
            if module == "gzip":  # no name and no time: equal content gives equal bytes
                stream = stack.enter_context(import_module(module).GzipFile("", "wb", 6, stream, 0))
            elif module:
                stream = stack.enter_context(import_module(module).open(stream, "wb"))
            yield _unbuffered(stream) if is_awaited and not is_replaceable(target) else stream.write
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _cannot_write(path, error) from None


def check_writable(target: Output, content: Content) -> None:
    """Fail before a long job instead of after it."""
    if target == "-" or not isinstance(target, str | os.PathLike):
        return
    path = os.fspath(target)
    protection.check_replaceable(path, content)
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.exists(path) and not os.access(folder, os.W_OK):
        raise TreeconvError(f"cannot write {path}: its folder is missing or read-only")


def warn_of_extension(target: Output, written: str, notes: Notes, *suitable: str) -> None:
    """Warn if a file's name promises a well-known format, other than the `suitable` extensions.

    `written` names what the file gets instead.
    """
    if isinstance(target, str | os.PathLike):
        extension = os.path.splitext(uncompressed_name(os.fspath(target)))[1].lower()
        if extension in _WELL_KNOWN and extension not in suitable:
            name = extension[1:].upper()
            notes.notice(f"warning: {os.fspath(target)} gets {written}, not {name}")


def write_text(text: str, target: Output, content: Content = Content.RESULTS) -> None:
    with open_output(target, content) as sink:
        sink(text.encode(errors="replace"))
