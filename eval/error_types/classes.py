"""Read the classes of categories and relations, by which errors get their types."""

import os
import re
import tomllib
from collections.abc import Mapping, Sequence

from treeconv.errors import InputError
from treeconv.formats.io.source import read_text

_BUILT_IN = os.path.join(os.path.dirname(__file__), "classes.toml")


class LabelClasses(dict[str, str]):
    """Maps each label to the first class that has it, or to the empty string."""

    def __init__(self, members: Mapping[str, Sequence[str]]) -> None:
        self._patterns = {
            name: re.compile("|".join(re.escape(label).replace(r"\*", ".*") for label in labels))
            for name, labels in members.items()
            if labels
        }

    def __missing__(self, label: str) -> str:
        fitting = (name for name, pattern in self._patterns.items() if pattern.fullmatch(label))
        return self.setdefault(label, next(fitting, ""))


def read_classes(section: str, path: str | os.PathLike[str] | None) -> LabelClasses:
    """Return the built-in classes of one section, with those that a user's file replaces."""
    built_in = tomllib.loads(read_text(_BUILT_IN))
    if path is None:
        return LabelClasses(built_in[section])
    name = os.fspath(path)
    try:
        given = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not TOML: {error}", name) from None
    for heading, classes in given.items():
        if heading not in built_in or not isinstance(classes, dict):
            raise InputError(f"expected [categories] or [relations], not {heading!r}", name)
        for key, labels in classes.items():
            if key not in built_in[heading]:
                choices = ", ".join(built_in[heading])
                raise InputError(f"unknown class {key!r}; choose from {choices}", name)
            if not (isinstance(labels, list) and all(isinstance(each, str) for each in labels)):
                raise InputError(f"{key} must be a list of strings", name)
    own = given.get(section, {})
    return LabelClasses(own | {k: v for k, v in built_in[section].items() if k not in own})
