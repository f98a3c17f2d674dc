"""Record what an output was made from, so that a rerun can tell whether it is still right.

The record is an extended attribute of the output, or a hidden file beside it where the file system
has none. It covers the output's content too, so an output that was changed since is made anew.
"""

import hashlib
import os
from contextlib import suppress
from dataclasses import fields

from treeconv import __version__
from treeconv.errors import InputError
from treeconv.jobs.converting import Convert

_ATTRIBUTE = "user.treeconv.receipt"


def content_digest(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(error.strerror or str(error), path) from None


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()


def job_digest(job: Convert, depends_on: list[str]) -> str:
    """Return a digest of the command, its flags, and the content of files such as the model."""
    names = [field.name for field in fields(job) if field.name not in ("engine", "jobs")]
    flags = [(name, getattr(job, name)) for name in names]
    return digest(__version__, type(job).__name__, flags, [*map(content_digest, depends_on)])


def _beside(output: str) -> str:
    folder, name = os.path.split(output)
    return os.path.join(folder, f".{digest(name)[:16]}.receipt")


def _read(output: str) -> bytes:
    with suppress(OSError, AttributeError):
        return os.getxattr(output, _ATTRIBUTE)
    with suppress(OSError), open(_beside(output), "rb") as file:
        return file.read(100)
    return b""


def is_made_from(output: str, sources: str) -> bool:
    """Return whether an output is up to date. `sources` is a digest of all that it depends on."""
    receipt = _read(output) if os.path.isfile(output) else b""
    return bool(receipt) and receipt == digest(sources, content_digest(output)).encode()


def record(output: str, sources: str) -> None:
    """Record what an output was made from. If that fails, a rerun merely does the work again."""
    receipt = digest(sources, content_digest(output)).encode()
    try:
        os.setxattr(output, _ATTRIBUTE, receipt)
    except (OSError, AttributeError):
        with suppress(OSError), open(_beside(output), "wb") as file:
            file.write(receipt)
