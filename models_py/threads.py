"""Working on the devices of a long record side by side."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from loky import cpu_count

Device = TypeVar("Device")
Result = TypeVar("Result")
# Threads run side by side only inside NumPy, where shorter records spend too little of their time.
MIN_DAYS = 1000
_MAX_THREADS = 4


def each_device(
    function: Callable[[Device], Result], devices: Iterable[Device], day_count: int
) -> list[Result]:
    """As `map`, for work on arrays of about `day_count` rows."""
    if day_count < MIN_DAYS:
        return list(map(function, devices))
    with ThreadPoolExecutor(min(cpu_count(), _MAX_THREADS)) as threads:
        return list(threads.map(function, devices))
