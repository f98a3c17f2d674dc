"""The formats: their names, extensions, readers and writers, and how to tell them by content."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from treeconv.errors import TreeconvError

if TYPE_CHECKING:
    from treeconv.formats.base import Reader, Writer


class Format(NamedTuple):
    """`reader` and `writer` are "module.Class", imported when first needed."""

    reader: str
    writer: str
    extensions: tuple[str, ...]
    phrases: bool = True


_BRACKETS = ("bracket_reader.BracketReader", "bracket_writer.BracketWriter")
_CONLL = ("conll.ConllReader", "conll.ConllWriter")
FORMATS = {
    "penn": Format(*_BRACKETS, (".mrg", ".penn", ".ptb", ".psd", ".tree", ".trees", ".bracket")),
    "discbracket": Format(*_BRACKETS, (".discbracket", ".dbr")),
    "export": Format(
        "export_reader.ExportReader", "export_writer.ExportWriter", (".export", ".negra")
    ),
    "tiger": Format("tiger_reader.TigerReader", "tiger_writer.TigerWriter", (".xml", ".tiger")),
    "alpino": Format(
        "alpino_reader.AlpinoReader", "alpino_writer.AlpinoWriter", (".xml", ".alpino")
    ),
    "conllu": Format(*_CONLL, (".conllu",), phrases=False),
    "conllx": Format(*_CONLL, (".conll", ".conllx"), phrases=False),
    "text": Format("conll.TextReader", "", (), phrases=False),
}
WRITABLE = tuple(name for name, entry in FORMATS.items() if entry.writer)
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def lookup(name: str) -> Format:
    if name not in FORMATS:
        raise TreeconvError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def _load(path: str) -> object:
    module, name = path.split(".")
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


# The earliest match in a file decides.
_SIGNS = re.compile(
    rb"""^(?:
        (?P<export> [ \t]* \#(?:BOS|FORMAT|BOT) [ \t] )
      | (?P<conll> [ ]* \d+(?:[-.]\d+)? \t [^\t\n]* \t | \#\ treeconv\ = )
      | (?P<penn> [ \t]* \( \s* (?: [()] | [^\s()]+ \s* \( | [^\s()]+ \s+ [^\s()]+ \s* \) ) )
    ) | (?P<alpino> <alpino_ds[\s>/] )
      | (?P<tiger> <(?:corpus|subcorpus|graph|terminals)[\s>] )""",
    re.MULTILINE | re.VERBOSE,
)
_LEAF = re.compile(rb"\(\s*[^\s()]+\s+([^\s()][^()]*)\)")
_NUMBERED_LEAF = re.compile(rb"(\d+)(?:=|\s*\Z)")
_CONLLU_ONLY = re.compile(rb"^(?:#|\d+[-.]\d+\t|(?:[^\t\n]*\t){8}(?:[\d.]+:|[^\t\n]*\t.*=))", re.M)


def by_content(head: bytes, path: str) -> str | None:
    """The format of a file that begins with `head`."""
    sign = _SIGNS.search(head)
    if not sign:
        return None
    if sign.lastgroup == "conll":
        if _CONLLU_ONLY.search(head):
            return "conllu"
        first_row = head[sign.start() :].split(b"\n", 1)[0].split(b"\t")
        older = len(first_row) == 8 or (len(first_row) == 10 and first_row[8].isdigit())
        return "conllx" if older or by_extension(path) == "conllx" else "conllu"
    if sign.lastgroup == "penn":
        leaves = _LEAF.findall(head, sign.start(), sign.start() + 20_000)
        numbers = [found[1] for found in map(_NUMBERED_LEAF.match, leaves) if found]
        # Plain numbers are words, unless a sentence follows the tree behind a tab.
        marked = b")\t" in head or any(b"=" in leaf for leaf in leaves)
        if marked and len(numbers) > 0.9 * len(leaves) and {b"0", b"1"} & set(numbers):
            return "discbracket"
    return sign.lastgroup
