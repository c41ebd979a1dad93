"""Compiling the few loops that cannot be array operations."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

Loop = TypeVar("Loop", bound=Callable[..., Any])


def compiled(loop: Loop) -> Loop:
    """Have Numba compile the function when it is first called. It may not change its arguments.

    The machine code is kept on disk until the function's file changes, so it may use constants of
    that file only.
    """

    @cache
    def machine_code() -> Callable[..., Any]:
        # Importing it takes half a second, which commands that fit nothing are spared.
        from numba import njit

        options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
        try:
            return cast(Loop, njit(loop, cache=True, **options))
        except RuntimeError:
            # There is no folder in which this user may keep it.
            return cast(Loop, njit(loop, **options))

    @wraps(loop)
    def call(*arguments: Any, **named: Any) -> Any:
        named = {name: _uniform(value) for name, value in named.items()}
        return machine_code()(*map(_uniform, arguments), **named)

    return cast(Loop, call)


def _uniform(value: Any) -> Any:
    """Numba would compile anew for each layout of an array, and for one that is read-only."""
    if isinstance(value, np.ndarray):
        value = np.ascontiguousarray(value).view()
        value.flags.writeable = False
    return value
