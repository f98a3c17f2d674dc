"""The base of every part of a model's description, and the tables that go with it."""

from typing import TypeAlias

from msgspec import Struct

Tables: TypeAlias = dict[str, bytes | memoryview]


class Record(Struct, frozen=True, forbid_unknown_fields=True):
    """An immutable, typed record. Loading one checks each field, and refuses unknown fields."""
