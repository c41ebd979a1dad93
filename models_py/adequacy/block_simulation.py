"""Monte Carlo for series and parallel blocks: by state sampling and by state duration."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models_py.adequacy.blocks import Block, chance_working, components_of
from models_py.adequacy.options import require_positive
from models_py.arrays import Floats

# Runs are made so many at a time, which bounds the memory.
_RUNS_AT_ONCE = 50_000


class Estimate(NamedTuple):
    value: float
    standard_error: float

    @classmethod
    def of(cls, runs: Floats) -> "Estimate":
        """The mean of independent runs."""
        error = runs.std(ddof=1) / math.sqrt(len(runs)) if len(runs) > 1 else math.nan
        return cls(float(runs.mean()), float(error))


class Mission(NamedTuple):
    """What becomes of a new system within a time."""

    # The chance that it never stops.
    reliability: Estimate
    # The chance that it works at the end, and the share of the time that it works.
    final_availability: Estimate
    mean_availability: Estimate
    failure_count: Estimate


def sample_states(
    block: Block, time: float | None = None, *, runs: int = 100_000, seed: int = 0
) -> Estimate:
    """State sampling: long-run availability or, given a `time`, reliability without repair.

    `runs` is the number of states drawn. `seed` fixes the random numbers.
    """
    require_positive(runs=runs)
    parts, random = components_of(block), np.random.default_rng(seed)
    chances = np.array([one.availability if time is None else one.survival(time) for one in parts])
    works = [
        chance_working(block, random.random((len(parts), size)) < chances[:, None])
        for size in _sizes(runs)
    ]
    return Estimate.of(np.concatenate(works))


def simulate_durations(block: Block, time: float, *, runs: int = 100_000, seed: int = 0) -> Mission:
    """State duration: follow every failure and repair of `runs` new systems until `time`.

    `seed` fixes the random numbers.
    """
    require_positive(time=time, runs=runs)
    random = np.random.default_rng(seed)
    found = np.hstack([_missions(block, time, size, random) for size in _sizes(runs)])
    return Mission(*map(Estimate.of, found))


def _sizes(runs: int) -> Iterator[int]:
    return (min(_RUNS_AT_ONCE, runs - done) for done in range(0, runs, _RUNS_AT_ONCE))


def _missions(block: Block, time: float, runs: int, random: np.random.Generator) -> Floats:
    """Each pass takes every unfinished run to its next event."""
    parts = components_of(block)
    # Row 0 is for a component that has just failed, and row 1 for one that works.
    scales = np.array([(one.repair_scale, one.life_scale) for one in parts]).T
    shapes = np.array([(one.repair_shape, one.failure_shape) for one in parts]).T
    due = scales[1] * random.weibull(shapes[1], (runs, len(parts)))
    is_up = np.ones(due.shape, dtype=bool)
    works = np.ones(runs, dtype=bool)
    now, uptime, failures = np.zeros((3, runs))
    live = np.arange(runs)
    while live.size:
        part = due[live].argmin(axis=1)
        until = np.minimum(due[live, part], time)
        uptime[live] += works[live] * (until - now[live])
        now[live] = until
        live, part = live[until < time], part[until < time]
        is_up[live, part] ^= True
        row = is_up[live, part].astype(int)
        due[live, part] += scales[row, part] * random.weibull(shapes[row, part])
        still_works = chance_working(block, is_up[live].T) > 0
        failures[live] += works[live] & ~still_works
        works[live] = still_works
    return np.array([failures == 0, works, uptime / time, failures])
