"""Find and import the installed plug-ins. That takes time, so it waits until one may be needed."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any, NamedTuple

from treeconv.formats.traits import Format

GROUP = "treeconv.formats"
_KINDS = "phrases", "dependencies"


class Plugins(NamedTuple):
    """The plug-ins by their formats' names."""

    code: dict[str, Any]  # the module or object that each entry point names
    formats: dict[str, Format]
    failures: dict[str, str]  # why one could not be loaded


def _declaration(name: str, code: Any) -> Format:
    if getattr(code, "KIND", None) not in _KINDS or not callable(getattr(code, "read", None)):
        raise TypeError('it needs a function read, and KIND = "phrases" or "dependencies"')
    extensions = getattr(code, "EXTENSIONS", ())
    if isinstance(extensions, str) or not all(each.startswith(".") for each in extensions):
        raise TypeError("its EXTENSIONS must be a list of strings that begin with a period")
    return Format(
        name,
        tuple(extension.lower() for extension in extensions),
        reader="plugins.adapters.PluginReader",
        writer="plugins.adapters.PluginWriter" if hasattr(code, "write") else "",
        holds_phrases=code.KIND == "phrases",
        has_headers=False,
        has_line_for_each_word=False,
    )


@cache
def installed() -> Plugins:
    plugins = Plugins({}, {}, {})
    for entry_point in sorted(entry_points(group=GROUP), key=lambda each: each.name):
        try:
            code = entry_point.load()
            plugins.formats[entry_point.name] = _declaration(entry_point.name, code)
            plugins.code[entry_point.name] = code
        except Exception as error:  # another package's code can raise anything
            plugins.failures[entry_point.name] = f"{type(error).__name__}: {error}"
    return plugins
