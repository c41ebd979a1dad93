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


def _repairs(part: Component, size: int, random: np.random.Generator) -> Floats:
    return part.repair_scale * _times(part.repair_shape, size, random)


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
            draws = _times(shape, (len(first), size), random)
            np.multiply(draws, scale, out=block[:, at :: len(periods)])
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


def _independent(system: Household, years: float, random: np.random.Generator) -> Floats:
    """The years spent in each state, and the entries to it, of one history."""
    count = system.group_count
    outages = [_outages(one, 1, years, random) for one in system.in_series]
    # Sorted apart, the k-th start and the k-th end still cover the same time. A stable sort only
    # has to merge the runs.
    starts, ends = (
        np.sort(np.concatenate(one), kind="stable") for one in zip(*outages, strict=True)
    )
    is_new = np.concatenate([[True], starts[1:] > ends[:-1]])[: len(starts)]
    stops, restarts = starts[is_new], ends[np.roll(is_new, -1)]
    down_before = np.concatenate([[0], (restarts - stops).cumsum()])

    # The groups change far less often, so the stops are tallied between their changes.
    failed, mended = _outages(system.group, count, years, random)
    changes = np.concatenate([failed, mended])
    order = changes.argsort(kind="stable")
    edges = np.concatenate([[0], changes[order], [years]])
    level = count - np.concatenate([[0], np.where(order < len(failed), 1, -1).cumsum()])
    begun, ended = np.searchsorted(stops, edges), np.searchsorted(restarts, edges)
    is_stopped = begun > ended
    to_come = np.where(is_stopped, np.append(restarts, years)[ended] - edges, 0)
    running = np.diff(edges - down_before[begun] + to_come)
    is_entered = ~is_stopped[:-1] & (edges[:-1] > 0) & (edges[:-1] < years)
    entries = np.diff(ended) + is_entered

    stays, visits = (np.bincount(level, one, count + 1) for one in (running, entries))
    stays[0] += down_before[-1]
    # With every group out, a stop and its end change nothing.
    visits[0] = is_entered[level == 0].sum() + np.diff(begun)[level > 0].sum() - (0 in stops[:1])
    return np.array([stays, visits])


def _failures(part: Component, count: int, years: float, random: np.random.Generator) -> Floats:
    first = part.life_scale * _remainders(part.failure_shape, count, random)
    return _renewals(first, [(part.life_scale, part.failure_shape)], years, random)


def _one_visit(system: Household, years: float, random: np.random.Generator) -> Floats:
    """The same on a clock that stands while the system is down, since nothing ages then."""
    count = system.group_count
    span = years / (1 + sum(1 / one.availability - 1 for one in system.in_series))
    stays, visits = [0.0] * (count + 1), [0.0] * (count + 1)
    by_part = []
    for one in system.in_series:
        times = _failures(one, 1, span, random)[0]
        by_part.append(times[: np.searchsorted(times, span)])
        stays[0] += _repairs(one, len(by_part[-1]), random).sum()
    stops = np.sort(np.concatenate([*by_part, [span]]), kind="stable")
    visits[0] = visits[count] = len(stops) - 1
    stays[count] = span

    times = _failures(system.group, count, span, random)
    groups, starts = np.nonzero(times < span)[0], times[times < span]
    order = starts.argsort(kind="stable")
    groups, starts = groups[order], starts[order]
    next_stop = stops[np.searchsorted(stops, starts)]
    ends = np.minimum(starts + _repairs(system.group, len(starts), random), next_stop)
    # Which failure calls a visit depends on the visit before, so this takes a loop.
    visit, is_by_stop = -1.0, False
    out: set[int] = set()
    for group, start, end, stop in zip(
        *(one.tolist() for one in (groups, starts, ends, next_stop)), strict=True
    ):
        if start >= visit:
            visit, is_by_stop, out = end, end == stop, set()
            visits[count] += not is_by_stop
        if group not in out:
            out.add(group)
            level = count - len(out)
            stays[level + 1] -= visit - start
            stays[level] += visit - start
            visits[level] += level > 0 or not is_by_stop
    return np.array([stays, visits])
