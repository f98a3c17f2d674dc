"""The language of feature templates (Hall 2008, section 4.3). docs/parsers.md describes it."""

import re
from functools import lru_cache
from typing import NamedTuple

from treeconv.errors import InputError
from treeconv.parsers.core.layout import (
    ATTRIBUTES,
    REGISTERS,
    SLOT_FIELDS,
    SOURCE_ATTRIBUTES,
    SOURCE_RELATIONS,
    SOURCE_STEPS,
    VALUES,
)

# The steps to a neighbour in the sentence. Those above are fields of a slot, and those below are
# steps in the source tree of a conversion.
LEFT, RIGHT, FIRST_SOURCE_STEP = -1, -2, -3
_SOURCE = "src_"  # begins the names of all that reads the source tree


def _positions(fields: dict[str, int], *same: str, **short: str) -> dict[str, int]:
    return {name: fields[field] for name, field in (short | {name: name for name in same}).items()}


_MAPPINGS = ("shape", "cased", *(name for name in ATTRIBUTES if name[:-1] in ("prefix", "suffix")))
_OF_TOKENS = _positions(
    ATTRIBUTES, *_MAPPINGS, "top", "spine", "function",
    w="form", le="lemma", p="tag", cp="coarse_tag", sm="morph", tags="tag_set",
)  # fmt: skip
_OF_SLOTS = _positions(
    SLOT_FIELDS, d="label", nl="left_count", nr="right_count", dl="left_labels", dr="right_labels"
)
_STEPS = _positions(SLOT_FIELDS, "lc", "rc", "lc2", "rc2", "ls", "rs", "first", "last", h="head")
_STEPS |= {"l": LEFT, "r": RIGHT}
_STEPS |= {_SOURCE + name: FIRST_SOURCE_STEP - field for name, field in SOURCE_STEPS.items()}
_OF_SOURCE = {_SOURCE + name: field for name, field in SOURCE_ATTRIBUTES.items()}
_OF_SOURCE_PAIRS = {_SOURCE + name: field for name, field in SOURCE_RELATIONS.items()}
_HALL = r"(λ1?|τ|stack|input)\[(\d)\]"
MAX_ATOMS = 5
MAX_TEMPLATES = 256  # so that a sum of bytes fits 16 bits


class Atom(NamedTuple):
    """One attribute that a template reads.

    `kind` is "token", "slot", "value", "source" or "pair", and `field` is a position within that.
    A pair is the relation in the source tree between the words at two addresses.
    """

    kind: str
    field: int
    address: int
    second_address: int = 0


class Compiled(NamedTuple):
    """Feature templates in the numeric form that feature extraction reads."""

    addresses: list[tuple[int, int]]  # (step, earlier address); the registers come first
    atoms: list[Atom]
    templates: list[list[int]]
    vectors: list[int]  # the addresses whose vectors a readout of the network sees


def attribute_position(name: str) -> int:
    """Return the position of the attribute that templates call `name`.

    The attributes of the source tree are numbered on from those of a token.
    """
    return len(ATTRIBUTES) + _OF_SOURCE[name] if name in _OF_SOURCE else _OF_TOKENS[name]


def atom_at(position: int) -> str:
    """Return the template atom that reads this position in an array of tokens.

    It assumes that the registers hold the word numbers 0, 1, 2 and so on.
    """
    token, field = divmod(position, len(ATTRIBUTES))
    name = next(name for name, other_field in _OF_TOKENS.items() if other_field == field)
    return f"{name}({[*REGISTERS][token]})"


def attribute_bits(*names: str) -> int:
    """Return the bit set of the token attributes with these names."""
    return sum({1 << _OF_TOKENS[name] for name in names if name not in _OF_SOURCE})


def reads_source(text: str) -> bool:
    """Return whether any of the templates needs the source tree of a conversion."""
    return any(_SOURCE in line for line in lines_of(text))


def lines_of(text: str) -> list[str]:
    """Return the template lines of a text, without comments and empty lines."""
    return [line for raw in text.split("\n") if (line := " ".join(raw.split("#")[0].split()))]


def _atom(text: str, addresses: list[tuple[int, int]]) -> Atom:
    if text in VALUES:
        return Atom("value", VALUES[text], 0)
    if pair := re.fullmatch(r"(\w+)\(([^,]+),([^,]+)\)", text):
        if pair[1] not in _OF_SOURCE_PAIRS:
            choices = ", ".join(_OF_SOURCE_PAIRS)
            raise ValueError(f"unknown relation of two words {pair[1]!r}; choose from {choices}")
        first, second = (_atom(f"w({word})", addresses).address for word in pair.groups()[1:])
        return Atom("pair", _OF_SOURCE_PAIRS[pair[1]], first, second)
    plain = re.sub(_HALL, lambda m: ("b" if m[1] in ("τ", "input") else "s") + m[2], text)
    *names, register = plain.rstrip(")").split("(")
    if not names or plain.count(")") != len(names):
        raise ValueError(f"{text!r} is not of the form attribute(address)")
    attribute, *steps = names
    if attribute in _MAPPINGS and steps[:1] == ["w"]:
        steps.pop(0)
    if register not in REGISTERS:
        raise ValueError(f"unknown address {register!r}; choose from {', '.join(REGISTERS)}")
    address = REGISTERS[register]
    for step in reversed(steps):
        if step not in _STEPS:
            raise ValueError(f"unknown step {step!r}; choose from {', '.join(_STEPS)}")
        if (_STEPS[step], address) not in addresses:
            addresses.append((_STEPS[step], address))
        address = len(REGISTERS) + addresses.index((_STEPS[step], address))
    if attribute in _OF_TOKENS:
        return Atom("token", _OF_TOKENS[attribute], address)
    if attribute in _OF_SLOTS:
        return Atom("slot", _OF_SLOTS[attribute], address)
    if attribute in _OF_SOURCE:
        return Atom("source", _OF_SOURCE[attribute], address)
    raise ValueError(f"unknown attribute {attribute!r}")


@lru_cache(maxsize=32)  # each thread has features of its own
def compile_templates(text: str, name: str = "templates") -> Compiled:
    """Parse feature templates. A fault raises InputError, which names the file as `name`."""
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
