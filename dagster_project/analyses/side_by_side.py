"""Doing the same fit for many devices on every core."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from joblib import Parallel, delayed

Result = TypeVar("Result")
# Starting the processes takes as long as about this many fits.
MIN_FITS_APART = 16


def side_by_side(fits: Iterable[Callable[[], Result]]) -> Iterator[Result]:
    """The results in order. Only a few fits, with their samples, are held at a time."""
    rest = iter(fits)
    first = list(islice(rest, MIN_FITS_APART))
    if len(first) < MIN_FITS_APART:
        yield from (fit() for fit in first)
        return
    every = chain(first, rest)
    with Parallel(n_jobs=-1, max_nbytes=None) as pool:
        # The fits are read here, since joblib would read the store from a thread of its own.
        while batch := list(islice(every, 2 * MIN_FITS_APART)):
            yield from pool(delayed(fit)() for fit in batch)
