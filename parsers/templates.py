"""The language of feature templates (Hall 2008, section 4.3). docs/parsers.md describes it."""

import os
import re
from typing import NamedTuple

from treeconv.errors import InputError, TreeconvError
from treeconv.formats.source import read_text

# These four follow the order of the declarations in state.pxd.
SLOT_FIELDS = (
    *("h", "prev", "next", "lc", "rc", "lc2", "rc2", "ls", "rs", "first", "last"),
    *("d", "nl", "nr", "dl", "dr"),
)
COLUMNS = (
    *("w", "le", "p", "cp", "sm", "shape", "cased", "tags", "top", "spine", "function"),
    *(f"prefix{size}" for size in range(1, 5)),
    *(f"suffix{size}" for size in range(1, 6)),
)
REGISTERS = ("s0", "s1", "s2", "s3", "b0", "b1", "b2", "b3", "gp", "gg", "x0", "x1")
VALUES = ("distance", "history", "v0", "v1", "v2", "v3")

_STEPS = {name: i for i, name in enumerate(SLOT_FIELDS[:11]) if name not in ("prev", "next")}
_STEPS |= {"l": -1, "r": -2}
_MAPPINGS = ("shape", "cased", *COLUMNS[11:])
_HALL = re.compile(r"(λ1?|τ|stack|input)\[(\d)\]")
MAX_ATOMS = 5
MAX_TEMPLATES = 256  # so that a sum of bytes fits 16 bits


class Atom(NamedTuple):
    """`source` is "token", "slot" or "value"; `field` counts within it."""

    source: str
    field: int
    address: int


class Compiled(NamedTuple):
    addresses: list[tuple[int, int]]  # (step, earlier address); the registers come first
    atoms: list[Atom]
    templates: list[list[int]]
    vectors: list[int]  # the addresses whose vectors a readout of the network sees


def lines_of(text: str) -> list[str]:
    return [line for raw in text.split("\n") if (line := " ".join(raw.split("#")[0].split()))]


def _atom(text: str, addresses: list[tuple[int, int]]) -> Atom:
    if text in VALUES:
        return Atom("value", VALUES.index(text), 0)
    plain = _HALL.sub(lambda m: ("b" if m[1] in ("τ", "input") else "s") + m[2], text)
    *names, register = plain.rstrip(")").split("(")
    if not names or plain.count(")") != len(names):
        raise ValueError(f"{text!r} is not of the form attribute(address)")
    attribute, *steps = names
    if attribute in _MAPPINGS and steps[:1] == ["w"]:
        steps.pop(0)
    if register not in REGISTERS:
        raise ValueError(f"unknown address {register!r}; choose from {', '.join(REGISTERS)}")
    address = REGISTERS.index(register)
    for step in reversed(steps):
        if step not in _STEPS:
            raise ValueError(f"unknown step {step!r}; choose from {', '.join(_STEPS)}")
        if (_STEPS[step], address) not in addresses:
            addresses.append((_STEPS[step], address))
        address = len(REGISTERS) + addresses.index((_STEPS[step], address))
    if attribute in COLUMNS:
        return Atom("token", COLUMNS.index(attribute), address)
    if attribute in SLOT_FIELDS[11:]:
        return Atom("slot", SLOT_FIELDS.index(attribute), address)
    raise ValueError(f"unknown attribute {attribute!r}")


def compile_templates(text: str, name: str = "templates") -> Compiled:
    compiled = Compiled([], [], [], [])
    for number, line in enumerate(text.split("\n"), 1):
        parts = line.split("#")[0].split()
        try:
            if len(parts) == 1 and parts[0].startswith("vector("):
                compiled.vectors.append(_atom(f"w{parts[0][6:]}", compiled.addresses).address)
                continue
            atoms = [_atom(part, compiled.addresses) for part in parts if part != "bias"]
            if len(atoms) > MAX_ATOMS:
                raise ValueError(f"a template joins at most {MAX_ATOMS} attributes")
        except ValueError as error:
            raise InputError(str(error), name, number) from None
        compiled.atoms.extend(atom for atom in dict.fromkeys(atoms) if atom not in compiled.atoms)
        template = sorted({compiled.atoms.index(atom) for atom in atoms})
        if parts and template not in compiled.templates:
            compiled.templates.append(template)
    if not compiled.templates:
        raise InputError("no feature template", name)
    if max(len(compiled.templates), len(compiled.atoms), len(compiled.addresses)) > MAX_TEMPLATES:
        raise InputError(f"more than {MAX_TEMPLATES} templates, attributes or addresses", name)
    return compiled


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
    """The templates of our own files, without comments."""
    texts = (read_text(os.path.join(_FOLDER, f"{name}.txt")) for name in names)
    return "\n".join(dict.fromkeys(lines_of("\n".join(texts))))


def feature_model(features: str | os.PathLike[str]) -> str:
    """The templates of a built-in model or of the user's file."""
    name = os.fspath(features).lower().replace("φ", "phi")
    if name in BUILT_IN:
        if name.startswith("phi"):
            return "\n".join(line for line, models in _PHI.items() if name[3] in models)
        return built_in(*_FILES[name])
    if not os.path.exists(features):
        choices = ", ".join(BUILT_IN)
        raise TreeconvError(
            f"the features {os.fspath(features)!r} are no file, nor one of {choices}"
        )
    text = read_text(features)
    compile_templates(text, os.fspath(features))
    return "\n".join(lines_of(text))
