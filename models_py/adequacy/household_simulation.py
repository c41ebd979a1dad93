"""Monte Carlo for the household system, which follows each failure and repair."""

import math

import numpy as np
import pandas as pd

from models_py.adequacy.blocks import Component
from models_py.adequacy.household import HOURS_PER_YEAR, Household
from models_py.adequacy.options import require_positive
from models_py.arrays import Floats, divide

# The standard errors come from the spread between at least so many independent histories.
_MIN_HISTORIES = 30
# A history of this size stays in the processor's cache, and bounds the memory.
_FAILURES_PER_HISTORY = 20_000


def failures_per_year(system: Household) -> float:
    """About how many failures a simulated year holds."""
    parts = ((system.group, system.group_count), *((one, 1) for one in system.in_series))
    return sum(count * one.failure_rate for one, count in parts)


def simulate_household(system: Household, years: float = 100_000, seed: int = 0) -> pd.DataFrame:
    """A row for each number of working groups, from 0. `time_error_pct` is a standard error.

    Each history starts at a random moment of a system long in service. With new parts, those that
    wear out would fail too seldom. `years` is the time simulated in all. `seed` fixes the random
    numbers.
    """
    require_positive(years=years)
    random = np.random.default_rng(seed)
    count = max(_MIN_HISTORIES, int(years * failures_per_year(system) / _FAILURES_PER_HISTORY))
    history = _independent if system.repair_policy == "independent" else _one_visit
    stays, visits = np.stack([history(system, years / count, random) for _ in range(count)], axis=1)
    lengths, time, entries = stays.sum(axis=1), stays.sum(axis=0), visits.sum(axis=0)
    shares = time / time.sum()
    spread = (stays - np.outer(lengths, shares)).std(axis=0, ddof=1) / lengths.mean()
    return pd.DataFrame(
        {
            "time_pct": 100 * shares,
            "time_error_pct": 100 * spread / math.sqrt(count),
            "visits_per_year": entries / time.sum(),
            "mean_duration_hours": HOURS_PER_YEAR * divide(time, entries),
        }
    )


def _times(shape: float, size: int | tuple[int, ...], random: np.random.Generator) -> Floats:
    """Weibull times of scale 1."""
    draws = random.standard_exponential(size)
    return draws if shape == 1 else draws ** (1 / shape)


def _remainders(shape: float, size: int, random: np.random.Generator) -> Floats:
    """What is left of such a time, seen from a random moment."""
    return random.standard_gamma(1 / shape, size) ** (1 / shape)


def _renewals(
    first: Floats, periods: list[tuple[float, float]], years: float, random: np.random.Generator
) -> Floats:
    """A row of event times for each of `first`, up to `years` and beyond.

    After its first event a row goes through `periods`, each a Weibull scale and shape, in turn.
    """
    cycles = years / sum(scale * math.gamma(1 + 1 / shape) for scale, shape in periods)
    size = int(cycles + 4 * math.sqrt(cycles)) + 2
    blocks = [first[:, None]]
    while blocks[-1][:, -1].min() < years:
        block = np.empty((len(first), size * len(periods)))
        for at, (scale, shape) in enumerate(periods):
            block[:, at :: len(periods)] = scale * _times(shape, (len(first), size), random)
        block[:, 0] += blocks[-1][:, -1]
        blocks.append(block.cumsum(axis=1, out=block))
    return np.hstack(blocks)


def _outages(
    part: Component, count: int, years: float, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """When `count` such parts fail, and when they are mended. One that starts down failed at 0."""
    life, repair = (part.life_scale, part.failure_shape), (part.repair_scale, part.repair_shape)
    is_down = random.random(count) >= part.availability
    back = repair[0] * _remainders(repair[1], count, random)
    first = np.where(
        is_down,
        back + life[0] * _times(life[1], count, random),
        life[0] * _remainders(life[1], count, random),
    )
    times = _renewals(first, [repair, life], years, random)
    is_within = times[:, :-1:2] < years
    return (
        np.concatenate([np.zeros(is_down.sum()), times[:, :-1:2][is_within]]),
        np.minimum(np.concatenate([back[is_down], times[:, 1::2][is_within]]), years),
    )


def _tally(
    count: int, years: float, groups: tuple[Floats, Floats], stops: list[tuple[Floats, Floats]]
) -> Floats:
    """The years spent in each state, and the entries to it, from the starts and ends of outages.

    `groups` has those of the groups of cells, and `stops` those of each part in series.
    """
    starts, ends = zip(groups, *stops, strict=True)
    # A stop counts as an outage of all the groups.
    taken = np.repeat([1] + [count] * len(stops), [len(one) for one in starts])
    times = np.concatenate([[0], *starts, *ends])
    # A stable sort only has to merge the runs, and ends a stop after the outages that it ends.
    order = times.argsort(kind="stable")
    times, level = times[order], np.concatenate([[count], -taken, taken])[order].cumsum().clip(0)
    stays, change = np.diff(times, append=years), np.diff(level, prepend=count)
    # Groups that are mended together pass through no state between.
    is_entered = np.where(stays > 0, change != 0, change < 0) & (times > 0) & (times < years)
    return np.array([np.bincount(level, one, count + 1) for one in (stays, is_entered)])


def _independent(system: Household, years: float, random: np.random.Generator) -> Floats:
    count = system.group_count
    stops = [_outages(one, 1, years, random) for one in system.in_series]
    return _tally(count, years, _outages(system.group, count, years, random), stops)


def _failures(part: Component, count: int, years: float, random: np.random.Generator) -> Floats:
    first = part.life_scale * _remainders(part.failure_shape, count, random)
    return _renewals(first, [(part.life_scale, part.failure_shape)], years, random)


def _one_visit(system: Household, years: float, random: np.random.Generator) -> Floats:
    """On a clock that stands while the system is down, since nothing ages then."""
    count = system.group_count
    span = years / (1 + sum(1 / one.availability - 1 for one in system.in_series))
    by_part, down = [], 0.0
    for one in system.in_series:
        times = _failures(one, 1, span, random)
        by_part.append(times[times < span])
        down += one.repair_scale * _times(one.repair_shape, len(by_part[-1]), random).sum()
    stops = np.sort(np.concatenate(by_part), kind="stable")

    times = _failures(system.group, count, span, random)
    order = times[times < span].argsort(kind="stable")
    groups, starts = np.nonzero(times < span)[0][order], times[times < span][order]
    next_stop = np.append(stops, span)[np.searchsorted(stops, starts)]
    repairs = system.group.repair_scale * _times(system.group.repair_shape, len(starts), random)
    ends = np.minimum(starts + repairs, next_stop)
    # Which failure calls a visit depends on the visit before, so this takes a loop.
    visit, out, failed, mended = -1.0, set[int](), [], []
    for group, start, end in zip(groups.tolist(), starts.tolist(), ends.tolist(), strict=True):
        if start >= visit:
            visit, out = end, set()
        if group not in out:
            out.add(group)
            failed.append(start)
            mended.append(visit)
    found = _tally(count, span, (np.array(failed), np.array(mended)), [(stops, stops)])
    found[0, 0] += down
    return found
