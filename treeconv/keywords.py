"""Check the types of the public functions' arguments, so that a slip gets an error of ours.

An argument's name means the same in every function, so one table serves them all.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from numbers import Real
from typing import Any, NamedTuple, ParamSpec, TypeVar

from treeconv.errors import UsageError
from treeconv.names import OPTIONAL_ANNOTATIONS

_P = ParamSpec("_P")
_R = TypeVar("_R")


class _Type(NamedTuple):
    """A type that an argument must have: its name for the error, and its test."""

    name: str
    fits: Callable[[Any], bool]

    def or_none(self) -> "_Type":
        return _Type(f"{self.name} or None", lambda value: value is None or self.fits(value))

    def listed(self, name: str) -> "_Type":
        """Return the type of a list of such values.

        An iterator is not checked, which would use it up.
        """

        def fits(values: object) -> bool:
            if isinstance(values, str | bytes) or not isinstance(values, Iterable):
                return False
            return iter(values) is values or all(map(self.fits, values))

        return _Type(name, fits)


_STRING = _Type("a string", lambda value: isinstance(value, str))
_PATH = _Type("a string or a path", lambda value: isinstance(value, str | os.PathLike))
_WHOLE = _Type("a whole number", lambda value: hasattr(value, "__index__"))
_OUTPUT = _Type(
    "a path or an open file", lambda value: _PATH.fits(value) or hasattr(value, "write")
)
_STRINGS = _STRING.listed("a list of strings")
_STRING_OR_STRINGS = _Type(_STRINGS.name, lambda value: _STRING.fits(value) or _STRINGS.fits(value))
_INPUT = _Type(_OUTPUT.name, lambda value: _PATH.fits(value) or hasattr(value, "read"))
_MODEL = _Type(
    "a model or its path",
    lambda value: _PATH.fits(value) or hasattr(value, "_engine") or hasattr(value, "engine"),
)
_TYPES = {
    **dict.fromkeys(("by", "direction", "style", "layout", "text_field"), _STRING),
    **dict.fromkeys(("format", "to", "encoding", "scheduler", "scheme"), _STRING.or_none()),
    **dict.fromkeys(("preset", "search", "learner", "learner_options"), _STRING.or_none()),
    **dict.fromkeys(
        ("update", "labels", "table", "group", "baseline", "id_field"), _STRING.or_none()
    ),
    "unlabelled_format": _STRING.or_none(),
    "candidates": _PATH,
    "model": _Type(
        _PATH.name, lambda value: _PATH.fits(value) or hasattr(value, "_engine")
    ).or_none(),
    **dict.fromkeys(("start", "teacher"), _MODEL.or_none()),
    "heads": _Type(_PATH.name, lambda value: _PATH.fits(value) or hasattr(value, "head_children")),
    **dict.fromkeys(("parameters", "system", "features", "encoder"), _PATH.or_none()),
    **dict.fromkeys(("error_classes", "keep", "keep_parses"), _PATH.or_none()),
    **dict.fromkeys(("jobs", "samples", "k", "vertical", "limit", "seeds"), _WHOLE),
    **dict.fromkeys(("beam", "epochs", "capacity", "distance", "trials"), _WHOLE.or_none()),
    **dict.fromkeys(("nbest", "horizontal", "folds"), _WHOLE.or_none()),
    "output": _OUTPUT.or_none(),
    **dict.fromkeys(("strip", "only", "columns", "names", "keep_fields"), _STRING_OR_STRINGS),
    "without": _STRING_OR_STRINGS,
    "whole": _Type(
        "a file or a list of strings", lambda value: _INPUT.fits(value) or _STRINGS.fits(value)
    ).or_none(),
    "rules": _INPUT.or_none(),
    "systems": _PATH.listed("a list of names or paths"),
    "weights": _Type("", lambda value: isinstance(value, Real)).listed("numbers").or_none(),
}


def check_types(arguments: Mapping[str, object]) -> None:
    """Raise UsageError for the first argument that has another type than its name calls for."""
    for name, value in arguments.items():
        if (wanted := _TYPES.get(name)) and not wanted.fits(value):
            raise UsageError(f"{name} must be {wanted.name}, not {value!r:.60}")


def listed_names(names: str | Iterable[str]) -> list[str]:
    """Return the names in a list, or in a string that has commas between them."""
    return names.split(",") if isinstance(names, str) else [*names]


def optional_annotations(names: str | Iterable[str]) -> frozenset[str]:
    """Return the names that were given as `without`, or raise UsageError for an unknown one."""
    chosen = frozenset(listed_names(names))
    if unknown := sorted(chosen - {*OPTIONAL_ANNOTATIONS}):
        choices = " and ".join(OPTIONAL_ANNOTATIONS)
        raise UsageError(f"a model can do without {choices}, but not without {unknown[0]!r}")
    return chosen


def check_seed(seed: object) -> None:
    if not _WHOLE.fits(seed):
        raise UsageError(f"seed must be {_WHOLE.name}, not {seed!r:.60}")


def type_checked(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Make a function check its arguments as soon as it is called, even if it is lazy."""
    code = function.__code__
    positional = code.co_varnames[: code.co_argcount]

    @wraps(function)
    def checking(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        check_types(dict(zip(positional, arguments, strict=False), **keywords))
        return function(*arguments, **keywords)

    return checking
