"""The formats: their names, extensions, readers and writers."""

import os
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from treeconv.errors import TreeconvError
from treeconv.names import RAW

if TYPE_CHECKING:
    from treeconv.formats.common.base import Reader, Writer


class Format(NamedTuple):
    """`reader` and `writer` are "module.Class", imported when first needed."""

    reader: str
    writer: str
    extensions: tuple[str, ...]
    phrases: bool = True


_BRACKETS = ("brackets.reader.BracketReader", "brackets.writer.BracketWriter")
_COLUMNS = ("conll.rows.ConllReader", "conll.columns.ColumnsWriter")
_CONLL = ("conll.rows.ConllReader", "conll.rows.ConllWriter")
FORMATS = {
    "penn": Format(*_BRACKETS, (".mrg", ".penn", ".ptb", ".psd", ".tree", ".trees", ".bracket")),
    "discbracket": Format(*_BRACKETS, (".discbracket", ".dbr")),
    "export": Format(
        "export.reader.ExportReader", "export.writer.ExportWriter", (".export", ".negra")
    ),
    "tiger": Format("tiger.reader.TigerReader", "tiger.writer.TigerWriter", (".xml", ".tiger")),
    "alpino": Format(
        "alpino.reader.AlpinoReader", "alpino.writer.AlpinoWriter", (".xml", ".alpino")
    ),
    "conllu": Format(*_CONLL, (".conllu",), phrases=False),
    "conllx": Format(*_CONLL, (".conll", ".conllx"), phrases=False),
    "conllup": Format(*_COLUMNS, (".conllup", ".cupt"), phrases=False),
    "conll2009": Format(*_COLUMNS, (".conll09", ".conll2009", ".conll"), phrases=False),
    "corenlp": Format(*_COLUMNS, (".conll",), phrases=False),
    "text": Format("conll.rows.TextReader", "", (), phrases=False),
}
WRITABLE = tuple(name for name, entry in FORMATS.items() if entry.writer)
WITH_FURTHER_COLUMNS = ("conllup", "conll2009", "corenlp")
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def lookup(name: str) -> Format:
    if name == RAW:
        raise TreeconvError("only a model can read running text: use parse, or Model.parse_text")
    if name not in FORMATS:
        raise TreeconvError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def _load(path: str) -> object:
    module, name = path.rsplit(".", 1)
    return getattr(import_module(f"treeconv.formats.{module}"), name)


def reader_class(name: str) -> "Callable[..., Reader]":
    return _load(lookup(name).reader)  # type: ignore[return-value]


def writer_class(name: str) -> "Callable[..., Writer]":
    if not lookup(name).writer:
        raise TreeconvError(f"{name} is an input format only")
    return _load(FORMATS[name].writer)  # type: ignore[return-value]


def uncompressed_name(path: str) -> str:
    stem, dot, suffix = path.rpartition(".")
    return stem if dot + suffix.lower() in COMPRESSORS else path


def by_extension(path: str, preferred: str | None = None) -> str | None:
    """The format that a file name suggests; `preferred` settles a shared extension."""
    name = uncompressed_name(path).lower()
    fitting = [key for key, entry in FORMATS.items() if name.endswith(entry.extensions)]
    return preferred if preferred in fitting else next(iter(fitting), None)


def extension_for(format: str, source: str) -> str:
    """For an output in that format: its source file's own extension, if that fits."""
    own, fitting = os.path.splitext(uncompressed_name(source))[1], lookup(format).extensions
    return own if own in fitting else fitting[0]
