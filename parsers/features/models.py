"""Feature models by name: our own files of templates, Hall's sets, and the user's files."""

import os

from treeconv.errors import TreeconvError
from treeconv.formats.io.protection import Content
from treeconv.formats.io.source import read_text
from treeconv.parsers.features.language import compile_templates, lines_of

_FOLDER = os.path.join(os.path.dirname(__file__), "templates")
# Hall's table 4.1: each feature, with the numbers of the models that have it.
_PHI = {
    **dict.fromkeys(("p(b0)", "p(s0)", "p(b1)"), "123456"),
    **dict.fromkeys(("d(s0)", "d(lc(s0))", "d(rc(s0))", "d(lc(b0))"), "23456"),
    **dict.fromkeys(("w(s0)", "w(b0)"), "3456"),
    **dict.fromkeys(("p(b2)", "p(b3)"), "456"),
    **dict.fromkeys(("w(b1)", "w(h(s0))"), "56"),
    "p(s1)": "6",
}
_FILES = {
    "fast": ("fast",),
    "rich": ("fast", "zhang-nivre", "rich"),
    "zhang-nivre": ("zhang-nivre",),
    "sartorio": ("zhang-nivre", "sartorio"),
    "top-down": ("top-down",),
}
BUILT_IN = (*_FILES, *(f"phi{number}" for number in range(1, 7)))


def built_in(*names: str) -> str:
    """Return the templates in the named files of the folder `templates`, without comments."""
    texts = (read_text(os.path.join(_FOLDER, f"{name}.txt")) for name in names)
    return "\n".join(dict.fromkeys(lines_of("\n".join(texts))))


def with_source(names: str, reads_source: bool) -> str:
    """Return the templates of some files, and for a converter what it adds to the first, if any.

    `names` has spaces between the files' names.
    """
    files = names.split()
    added = f"source-{files[0]}"
    if reads_source and os.path.exists(os.path.join(_FOLDER, f"{added}.txt")):
        files.append(added)
    return built_in(*files)


def feature_model(features: str | os.PathLike[str]) -> str:
    """Return the templates of a built-in model or of the user's file."""
    name = os.fspath(features).lower().replace("φ", "phi")
    if name in BUILT_IN:
        if name.startswith("phi"):
            return "\n".join(line for line, models in _PHI.items() if name[3] in models)
        return built_in(*_FILES[name])
    if not os.path.exists(features):
        choices = ", ".join(BUILT_IN)
        raise TreeconvError(
            f"the features {os.fspath(features)!r} are neither a file nor one of {choices}"
        )
    text = read_text(features, Content.TEMPLATES)
    compile_templates(text, os.fspath(features))
    return "\n".join(lines_of(text))
