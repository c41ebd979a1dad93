"""Recalling what was learned from the settled past, so that a morning need not learn it again.

A lesson is found by a digest of all that it was learned from. It therefore never changes a result.
"""

import hashlib
import io
import pickle
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

import numpy as np

Result = TypeVar("Result")
Lessons = dict[str, bytes]
# The lessons that are at hand, and those that have been asked for.
_open: ContextVar[tuple[Lessons, Lessons]] = ContextVar("lessons")


def learned(fit: Callable[..., np.ndarray]) -> Callable[..., np.ndarray]:
    """Marks a slow, pure function whose arguments are the same on most mornings."""

    @wraps(fit)
    def recalled(*arguments: Any) -> np.ndarray:
        if (lessons := _open.get(None)) is None:
            return fit(*arguments)
        (known, used), digest = lessons, _digest((fit.__qualname__, arguments))
        if digest not in known:
            np.save(saved := io.BytesIO(), fit(*arguments), allow_pickle=False)
            known[digest] = saved.getvalue()
        used[digest] = known[digest]
        return np.asarray(np.load(io.BytesIO(known[digest])))

    return recalled


def _digest(values: object) -> str:
    pickler = pickle.Pickler(pickled := io.BytesIO(), protocol=4)
    # Otherwise the bytes would tell which equal values are one object.
    pickler.fast = True
    pickler.dump(values)
    return hashlib.sha256(pickled.getbuffer()).hexdigest()


def with_lessons(
    function: Callable[..., Result], known: Lessons, *arguments: Any
) -> tuple[Result, Lessons]:
    """The function's result, and the lessons to keep for its next call."""
    used: Lessons = {}
    token = _open.set((dict(known), used))
    try:
        return function(*arguments), used
    finally:
        _open.reset(token)
