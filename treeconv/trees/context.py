"""What the sentences of one file share, so that each still knows it when it is used alone."""

import os
from typing import Any
from weakref import WeakValueDictionary


class SharedState:
    """An object that many sentences refer to. Unpickled one by one, they share one again."""

    _key = b""

    def _state(self) -> dict[str, Any]:
        return vars(self)

    def __reduce__(self) -> tuple[object, ...]:
        if not self._key:
            self._key = os.urandom(16)
            _PICKLED[self._key] = self
        return _unpickled, (type(self), self._key, self._state())

    def _restore(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


_PICKLED: WeakValueDictionary[bytes, SharedState] = WeakValueDictionary()


def _unpickled(kind: type[SharedState], key: bytes, state: dict[str, Any]) -> SharedState:
    if (known := _PICKLED.get(key)) is not None:
        return known
    new = object.__new__(kind)
    new._restore(state)
    new._key = key
    return _PICKLED.setdefault(key, new)


class Document(SharedState):
    """One file: its `header` in the syntax of `format`, and the `dialects` seen in it so far.

    `is_old` marks one from an encoded treebank of version 1, which has to decode as it always has.
    """

    def __init__(self, format: str | None, header: str = "") -> None:
        self.format = format
        self.header = header
        self.is_old = False
        self.dialects: set[str] = set()
