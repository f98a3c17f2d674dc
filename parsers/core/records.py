"""The base of every part of a model's description, and the tables that go with it."""

from typing import TypeAlias

from msgspec import Struct

Tables: TypeAlias = dict[str, bytes | memoryview]


class Record(Struct, frozen=True, forbid_unknown_fields=True):
    """Typed and frozen. Reading one checks each field, and refuses those that it does not know."""
