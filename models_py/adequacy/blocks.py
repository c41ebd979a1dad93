"""Components in series and parallel, and their reliability in closed form.

Rates and times may be in any unit, so long as it is the same one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

from models_py.adequacy.options import require_positive
from models_py.arrays import Floats

# The Markov chain has a state for every set of failed components.
_MAX_MARKOV_COMPONENTS = 10


@dataclass(frozen=True)
class Component:
    """A part that fails, and is repaired if it has a `repair_rate`.

    A rate is one over the mean time. Times follow a Weibull distribution of the given shape, which
    at 1 is the exponential distribution.
    """

    failure_rate: float
    repair_rate: float | None = None
    failure_shape: float = 1.0
    repair_shape: float = 1.0

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    @property
    def is_exponential(self) -> bool:
        return self.failure_shape == self.repair_shape == 1

    @property
    def life_scale(self) -> float:
        return 1 / (self.failure_rate * math.gamma(1 + 1 / self.failure_shape))

    @property
    def repair_scale(self) -> float:
        if self.repair_rate is None:
            return math.inf
        return 1 / (self.repair_rate * math.gamma(1 + 1 / self.repair_shape))

    @property
    def availability(self) -> float:
        repair_rate = self.repair_rate or 0.0
        return repair_rate / (self.failure_rate + repair_rate)

    def survival(self, time: ArrayLike) -> Floats:
        return np.exp(-((checked_time(time) / self.life_scale) ** self.failure_shape))


class _Group:
    def __init__(self, *parts: "Block") -> None:
        if not parts:
            raise ValueError(f"{type(self).__name__} needs at least one part")
        self.parts = parts


class Series(_Group):
    """Works while all of its parts do. A part given twice is two independent parts."""


class Parallel(_Group):
    """Works while any of its parts does. A part given twice is two independent parts."""


Block = Component | Series | Parallel


def components_of(block: Block) -> list[Component]:
    if isinstance(block, Component):
        return [block]
    return [one for part in block.parts for one in components_of(part)]


def chance_working(block: Block, chances: NDArray) -> Floats:
    """From a row for each of `components_of(block)`: its chance of working, or its state."""
    rows = iter(chances)

    def combined(part: Block) -> Floats:
        if isinstance(part, Component):
            return next(rows)
        inner = [combined(one) for one in part.parts]
        if isinstance(part, Series):
            return np.prod(inner, axis=0)
        return 1 - np.prod([1 - one for one in inner], axis=0)

    return combined(block)


def checked_time(time: ArrayLike) -> Floats:
    times = np.asarray(time, dtype=float)
    if not (np.isfinite(times) & (times >= 0)).all():
        raise ValueError(f"time must be finite and not negative, not {times}")
    return times


def reliability(block: Block, time: ArrayLike) -> Floats:
    """The chance that a new system lasts until `time` when nothing is repaired."""
    return chance_working(block, np.array([one.survival(time) for one in components_of(block)]))


def availability(block: Block, time: ArrayLike | None = None) -> Floats:
    """The chance that the system works: in the long run, or at `time` after it was new.

    Each component is repaired on its own. The long run depends only on the mean times.
    """
    parts = components_of(block)
    if time is None:
        return chance_working(block, np.array([one.availability for one in parts]))
    _require_exponential(parts)
    chances = [
        one.availability
        + (1 - one.availability)
        * np.exp(-(one.failure_rate + (one.repair_rate or 0)) * checked_time(time))
        for one in parts
    ]
    return chance_working(block, np.array(chances))


def reliability_with_repair(block: Block, time: float) -> float:
    """The chance that a new system never stops until `time`, while spare parts are repaired."""
    parts = components_of(block)
    _require_exponential(parts)
    if len(parts) > _MAX_MARKOV_COMPONENTS:
        raise ValueError(
            f"the Markov chain takes up to {_MAX_MARKOV_COMPONENTS} components, not "
            f"{len(parts)}. Use simulate_durations."
        )
    states = np.arange(2 ** len(parts))
    is_up = np.array([(states >> bit) & 1 == 0 for bit in range(len(parts))])
    rates = np.zeros((len(states), len(states)))
    for bit, one in enumerate(parts):
        flipped = states ^ (1 << bit)
        rates[states, flipped] = np.where(is_up[bit], one.failure_rate, one.repair_rate or 0)
    rates -= np.diag(rates.sum(axis=1))
    working = chance_working(block, is_up) > 0
    return float(linalg.expm(rates[np.ix_(working, working)] * checked_time(time))[0].sum())


def _require_exponential(parts: list[Component]) -> None:
    if not all(one.is_exponential for one in parts):
        raise ValueError("this has no closed form for Weibull times. Use simulate_durations.")
