"""One edit runs at a time, so that no edit rests on checks that another thread has outdated."""

from collections.abc import Callable
from functools import wraps
from threading import RLock
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")
_LOCK = RLock()


def locked(edit: Callable[_P, _R]) -> Callable[_P, _R]:
    @wraps(edit)
    def with_lock(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        with _LOCK:
            return edit(*arguments, **keywords)

    return with_lock
