"""What counts as a bracket: parameter files and the presets written in their syntax."""

import os
from dataclasses import dataclass, field

from treeconv.errors import InputError
from treeconv.formats.io.source import read_text

_SWITCHES = {"LABELED", "DISC_ONLY", "DELETE_ROOT_PRETERMS", "CUT_FEATURES", "TED", "LA"}
_LISTS = {"DELETE_LABEL", "DELETE_WORD", "DELETE_LABEL_FOR_LENGTH", "DELETE_MARKS"}
# These steer other scorers' output, or repair a mismatch that deleting by gold tags cannot have.
_WITHOUT_EFFECT = {"DEBUG", "MAX_ERROR", "QUOTE_LABEL", "DEP"}


@dataclass
class Conventions:
    """The scoring conventions. The fields are the keys of a parameter file.

    `eq_label` and `eq_word` map each member of a class of equivalents to one representative.
    """

    name: str
    cutoff_len: int = 40
    labeled: bool = True
    disc_only: bool = False
    delete_root_preterms: bool = False
    cut_features: bool = False
    ted: bool = False  # whether to give the tree edit distance score
    la: bool = False  # and the leaf-ancestor score
    delete_label: list[str] = field(default_factory=list)
    delete_marks: list[str] = field(default_factory=list)
    delete_word: list[str] = field(default_factory=list)
    delete_label_for_length: list[str] = field(default_factory=list)
    eq_label: dict[str, str] = field(default_factory=dict)
    eq_word: dict[str, str] = field(default_factory=dict)

    def describe(self) -> str:
        parts = [
            "labelled" if self.labeled else "unlabelled",
            "discontinuous brackets only" if self.disc_only else "",
            "without root wrapper, empty elements and indices",
            "labels and tags cut at - = #" if self.cut_features else "",
            f"deleted by label or gold tag: {' '.join(self.delete_label) or 'nothing'}",
            f"punctuation marks deleted by gold tag: {' '.join(self.delete_marks)}"
            if self.delete_marks
            else "",
            f"deleted by word: {' '.join(self.delete_word)}" if self.delete_word else "",
            "words under the gold root deleted" if self.delete_root_preterms else "",
            *(f"{a} = {b}" for a, b in (self.eq_label | self.eq_word).items() if a != b),
        ]
        return f"{self.name} ({'; '.join(part for part in parts if part)})"


def _join(classes: dict[str, str], a: str, b: str) -> None:
    kept, merged = classes.setdefault(a, a), classes.setdefault(b, b)
    classes.update({key: kept for key, value in classes.items() if value == merged})


def read_conventions(path: str | os.PathLike[str], name: str | None = None) -> Conventions:
    """Read an EVALB or disco-dop parameter file."""
    conventions = Conventions(name or os.fspath(path))
    for number, line in enumerate(read_text(path).split("\n"), 1):
        key, *values = line.split() or ["#"]
        if key.startswith("#") or key in _WITHOUT_EFFECT:
            continue
        if key in _SWITCHES or key == "CUTOFF_LEN":
            if not (values and values[0].isdecimal()):
                raise InputError(f"{key} needs a number", os.fspath(path), number)
            value = int(values[0])
            setattr(conventions, key.lower(), bool(value) if key in _SWITCHES else value)
        elif key in _LISTS and len(values) == 1:
            getattr(conventions, key.lower()).append(values[0])
        elif key in ("EQ_LABEL", "EQ_WORD") and len(values) == 2:
            _join(getattr(conventions, key.lower()), *values)
        elif key in _LISTS or key in ("EQ_LABEL", "EQ_WORD"):
            wanted = "one value" if key in _LISTS else "two values"
            raise InputError(f"{key} needs {wanted}", os.fspath(path), number)
        else:
            raise InputError(f"unknown key {key!r}", os.fspath(path), number)
    return conventions


def preset_conventions(name: str) -> Conventions:
    return read_conventions(os.path.join(os.path.dirname(__file__), "presets", f"{name}.prm"), name)
