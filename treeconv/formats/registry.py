"""The list of all formats, and how to find one by its name or by a file's extension."""

import os
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError
from treeconv.formats import (
    alpino,
    brackets,
    classics,
    conll,
    conll2012,
    export,
    headerless,
    jsonl,
    pml,
    tiger,
)
from treeconv.formats.traits import Format
from treeconv.names import RUNNING_TEXT_FORMATS

if TYPE_CHECKING:
    from treeconv.formats.common.base import Reader, Writer

# Where formats share an extension or a sign, the earlier one is taken.
FAMILIES = (
    *(brackets.FAMILY, export.FAMILY, tiger.FAMILY, alpino.FAMILY, conll.FAMILY, conll2012.FAMILY),
    *(classics.PROIEL_FAMILY, classics.AGLDT_FAMILY, pml.FAMILY, headerless.FAMILY, jsonl.FAMILY),
)

# `load_plugins` adds further formats to this.
FORMATS = {format.name: format for family in FAMILIES for format in family.formats}
BUILT_IN = tuple(FORMATS)
WRITABLE = tuple(name for name, format in FORMATS.items() if format.writer)
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}

# The formats that are taken where nothing names one.
DEFAULT_FOR_PHRASES = export.EXPORT.name  # it holds any tree
DEFAULT_FOR_DEPENDENCIES = conll.CONLLU.name  # encoded trees are written in it too
CONTINUOUS_BRACKETS = brackets.PENN.name
DISCONTINUOUS_BRACKETS = brackets.DISCBRACKET.name
TOKENIZED_TEXT = conll.TEXT.name
RECORDS = jsonl.JSONL.name

NO_FORMAT = Format("")
_NO_FILE_FORMATS = None, "", "blank", *RUNNING_TEXT_FORMATS  # "blank" stands for an empty line
_EXTENSIONS = tuple(extension for format in FORMATS.values() for extension in format.extensions)


def load_plugins() -> dict[str, Any]:
    """Add the formats of the installed plug-ins, and return their code. None replaces our own."""
    from treeconv.formats.plugins.loading import installed

    plugins = installed()
    names = [name for name in plugins.formats if name not in (*BUILT_IN, *_NO_FILE_FORMATS)]
    FORMATS.update({name: plugins.formats[name] for name in names})
    return {name: plugins.code[name] for name in names}


def lookup(name: str) -> Format:
    """Return the format that a user has named, or raise an error that lists the choices."""
    if name in RUNNING_TEXT_FORMATS:
        raise TreeconvError("only a model can read running text: use parse, or Model.parse_text")
    if name not in FORMATS and name not in load_plugins():
        from treeconv.formats.plugins.loading import installed

        if failure := installed().failures.get(name):
            raise TreeconvError(f"the plug-in for {name} cannot be loaded: {failure}")
        raise TreeconvError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def traits_of(name: str | None) -> Format:
    """Return a sentence's format. One that was never in a file gets the default of each trait."""
    if name not in FORMATS and name not in _NO_FILE_FORMATS:
        load_plugins()
    return FORMATS.get(name or "", NO_FORMAT)


def written_as(name: str | None, has_phrases: bool) -> str:
    """Return a format if it can be written, and else the usual one for its kind of tree."""
    if name and traits_of(name).writer:
        return name
    return DEFAULT_FOR_PHRASES if has_phrases else DEFAULT_FOR_DEPENDENCIES


def load(path: str) -> Any:
    """Import the class or function that a declaration names as "module.name"."""
    module, name = path.rsplit(".", 1)
    return getattr(import_module(f"treeconv.formats.{module}"), name)


def reader_class(name: str) -> "Callable[..., Reader]":
    return load(lookup(name).reader)  # type: ignore[no-any-return]


def writer_class(name: str) -> "Callable[..., Writer]":
    if not lookup(name).writer:
        raise TreeconvError(f"{name} is an input format only")
    return load(FORMATS[name].writer)  # type: ignore[no-any-return]


def uncompressed_name(path: str) -> str:
    stem, dot, suffix = path.rpartition(".")
    return stem if dot + suffix.lower() in COMPRESSORS else path


def has_foreign_extension(path: str) -> bool:
    """Return whether a file name has an extension, but none of a built-in format."""
    file_name = uncompressed_name(path).lower()
    return bool(os.path.splitext(file_name)[1]) and not file_name.endswith(_EXTENSIONS)


def by_extension(path: str, preferred: str | None = None) -> str | None:
    """Return the format that a file name suggests. `preferred` settles a shared extension."""
    file_name = uncompressed_name(path).lower()
    if has_foreign_extension(path):
        load_plugins()
    fitting = [name for name, format in FORMATS.items() if file_name.endswith(format.extensions)]
    return preferred if preferred in fitting else next(iter(fitting), None)


def extension_for(format: str, source: str) -> str:
    """Return the extension for an output in that format: its source file's, if that fits."""
    extension, traits = os.path.splitext(uncompressed_name(source))[1], lookup(format)
    if extension in traits.extensions or extension.endswith(traits.other_extensions):
        return extension
    return traits.extensions[0] if traits.extensions else f".{format}"
