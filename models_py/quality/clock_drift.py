"""A clock that gains or loses, from both edges of the day moving steadily together.

A clock keeps its rate however often it is set. Stretches that are each too short to show a drift
can therefore show it together.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.compiled import compiled
from models_py.quality.daylight_edges import edge_scatter
from models_py.windows import label_quantiles, rolling_quantile

# A stretch that shows a drift has this many days with edges.
MIN_DRIFT_DAYS = 10
# Alone, it drifts by this many intervals and scatters. With others at its rate, by fewer.
MIN_DRIFT_INTERVALS, MIN_DRIFT_SCATTERS, MIN_SHARED_SCATTERS = 1.2, 4.0, 3.0
# Sunrise passes through an interval with the season, which puts the centre off by this share of it.
BLUR_INTERVALS = 0.1
# Both edges take at least this share of a drift. The season moves them apart instead.
MIN_EDGE_SHARE = 0.6
# Another line through the centres must save this many squared scatters, or this at the same rate.
LINE_COST, RESET_COST = 60.0, 20.0
# A clock that was put back this often has drifted, even with no light in the dark.
MIN_RESETS = 2
# So has one that ran on for this long, since no season or growing tree moves both edges for years.
MIN_SLOW_DRIFT_DAYS = 730
# A first rate is taken from days this far apart. Over a year, the season drops out.
_FAST_LAG_DAYS, _SLOW_LAG_DAYS = 10, 365
# The weather keeps an edge off for about this long. A line is carried as far into days without any.
_MONTH_DAYS = 30
_REFITS = 3


class Edges(NamedTuple):
    """The rising numbers of the days that show their edges, and those edges in minutes."""

    days: Ints
    dawn: Floats
    dusk: Floats


class _Line(NamedTuple):
    """Rows of the edges, with the polynomial of their centre by day."""

    rows: Ints
    centre: Floats


class _Division(NamedTuple):
    """Rows in stretches that rise at one rate, rows in stretches with their own, and the cost."""

    shared: list[Ints]
    others: list[Ints]
    cost: float


def has_drift(shifts: Floats) -> bool:
    return bool((shifts % 15 > 0).any())


def with_drift(shifts: Floats, edges: Edges, twilight: float, interval_min: float) -> Floats:
    """Each day's shift in minutes, with lines in place of the steps wherever the clock drifts.

    Light that is more than `twilight` minutes into the dark proves a drift.
    """
    days, centre = edges.days, (edges.dawn + edges.dusk) / 2
    scatter = max(edge_scatter(centre), 1.0)
    usual = rolling_quantile(centre, 5)
    centre = np.clip(centre, usual - 2 * scatter, usual + 2 * scatter)
    least = max(MIN_DRIFT_INTERVALS * interval_min, MIN_DRIFT_SCATTERS * scatter)
    blurred = float(np.hypot(scatter, BLUR_INTERVALS * interval_min))
    for first_rate, noise in _first_rates(days, centre, blurred):
        rate, (shared, others, cost) = _at_one_rate(days, centre, first_rate, noise)
        if not _moves_both_edges(edges, shared, rate, MIN_SHARED_SCATTERS * blurred):
            continue
        # A clock that was set wrong once or twice has a trend too, but steps explain it as well.
        if cost >= _straight_parts(days, centre / noise, 0.0).cost:
            continue
        lines = [_line(days, centre, rows, rate) for rows in shared]
        if (
            _is_lit_in_dark(edges, lines, twilight)
            or _reset_count(edges, shared, rate) >= MIN_RESETS
            or max(np.ptp(days[rows]) for rows in shared) >= MIN_SLOW_DRIFT_DAYS
        ):
            lines += _own_lines(edges, centre, others, least)
            return _on_lines(shifts, days, centre, lines)
    if np.maximum(edges.dawn, -edges.dusk).max() <= twilight:
        return shifts
    lines = _own_lines(edges, centre, _straight_parts(days, centre / scatter).others, least)
    is_proved = _is_lit_in_dark(edges, lines, twilight)
    return _on_lines(shifts, days, centre, lines) if is_proved else shifts


def _first_rates(days: Ints, centre: Floats, scatter: float) -> Iterator[tuple[float, float]]:
    """Rates worth a try, in minutes a day, each with the noise of a day over such a stretch."""
    for lag in (_FAST_LAG_DAYS, _SLOW_LAG_DAYS):
        _, earlier, later = np.intersect1d(days + lag, days, return_indices=True)
        moves = centre[later] - centre[earlier]
        # A sign test, which the few pairs across a reset hardly disturb.
        if abs(np.sign(moves).sum()) > 2 * np.sqrt(len(moves)):
            months = label_quantiles(centre, days // _MONTH_DAYS)
            lasting = edge_scatter(months[~np.isnan(months)]) * np.sqrt(_MONTH_DAYS)
            yield float(np.median(moves)) / lag, max(scatter, lasting * (lag == _SLOW_LAG_DAYS))


def _at_one_rate(days: Ints, centre: Floats, rate: float, noise: float) -> tuple[float, _Division]:
    """The best rate near this one, with its division of the days."""
    for _ in range(_REFITS):
        division = _straight_parts(days, centre / noise, rate / noise)
        rate = _slope(days, centre, division.shared)
    return rate, division


def _slope(days: Ints, values: Floats, parts: list[Ints]) -> float:
    """That of parallel lines through the parts, by least squares."""
    products = squares = 0.0
    for rows in parts:
        x = days[rows] - days[rows].mean()
        products, squares = products + x @ values[rows], squares + x @ x
    return products / squares if squares else 0.0


def _line(days: Ints, values: Floats, rows: Ints, rate: float) -> _Line:
    return _Line(rows, np.array([rate, (values[rows] - rate * days[rows]).mean()]))


def _moves_both_edges(edges: Edges, parts: list[Ints], rate: float, least: float) -> bool:
    """Whether the rate adds up to `least` minutes in one of the parts, at dawn as at dusk."""
    # A step within a long gap fits a line too.
    lengths = [
        np.ptp(days)
        for days in (edges.days[rows] for rows in parts)
        if len(days) >= MIN_DRIFT_DAYS and np.diff(days).max() <= np.ptp(days) / 3
    ]
    return abs(rate) * max(lengths, default=0) > least and all(
        _slope(edges.days, edge, parts) / rate > MIN_EDGE_SHARE for edge in edges[1:]
    )


def _own_lines(edges: Edges, centre: Floats, parts: list[Ints], least: float) -> list[_Line]:
    """The parts that drift plainly enough to show it alone."""
    rates = (_slope(edges.days, centre, [rows]) for rows in parts)
    return [
        _line(edges.days, centre, rows, rate)
        for rows, rate in zip(parts, rates, strict=True)
        if _moves_both_edges(edges, [rows], rate, least)
    ]


def _is_lit_in_dark(edges: Edges, lines: list[_Line], twilight: float) -> bool:
    for rows, _ in (line for line in lines if len(line.rows) >= MIN_DRIFT_DAYS):
        days = edges.days[rows]
        dawn, dusk = (
            np.polyval(np.polyfit(days, edge[rows], 1), days[[0, -1]]) for edge in edges[1:]
        )
        if np.maximum(dawn, -dusk).max() > twilight:
            return True
    return False


def _reset_count(edges: Edges, parts: list[Ints], rate: float) -> int:
    """How often both edges jumped back by most of what the part before had drifted."""
    count = 0
    for before, after in pairwise(parts):
        if after[0] == before[-1] + 1 and len(before) >= MIN_DRIFT_DAYS:
            drift = rate * np.ptp(edges.days[before])
            levels = (edge - rate * edges.days for edge in edges[1:])
            jumps = (np.median(level[before]) - np.median(level[after]) for level in levels)
            count += all(jump / drift > MIN_EDGE_SHARE for jump in jumps)
    return count


def _on_lines(shifts: Floats, days: Ints, centre: Floats, lines: list[_Line]) -> Floats:
    # What the horizon does to the centre is known from the days without drift.
    is_steady = shifts[days] % 60 == 0
    for rows, _ in lines:
        is_steady[rows] = False
    errors = (centre - shifts[days])[is_steady]
    bias = np.median(errors) if len(errors) > len(days) / 2 else 0
    bounds = np.r_[0, (days[:-1] + days[1:] + 1) // 2, len(shifts)]
    shifts = shifts.copy()
    for rows, line in lines:
        own = np.arange(bounds[rows[0]], bounds[rows[-1] + 1])
        own = own[(own >= days[rows[0]] - _MONTH_DAYS) & (own <= days[rows[-1]] + _MONTH_DAYS)]
        shifts[own] = np.round(np.polyval(line, own) - bias)
    return shifts


def _straight_parts(days: Ints, values: Floats, rate: float = np.nan) -> _Division:
    """The least-squares division into straight lines, by optimal partitioning."""
    x = days - days.mean()
    sums = np.cumsum(np.c_[x**0, x, x**2, values, x * values, values**2], axis=0)
    total, starts, is_shared = _best_starts(np.vstack([np.zeros(6), sums]), rate)
    shared: list[Ints] = []
    others: list[Ints] = []
    end = len(x)
    while end:
        (shared if is_shared[end] else others).insert(0, np.arange(starts[end], end))
        end = starts[end]
    return _Division(shared, others, float(total[-1]))


@compiled
def _best_starts(sums: Floats, rate: float) -> tuple[Floats, Ints, Flags]:
    """For the first so many days: their cost, their last line's start, and if it has this rate."""
    total, starts = np.zeros(len(sums)), np.zeros(len(sums), np.int64)
    offers, is_candidate = np.zeros(len(sums)), np.ones(len(sums), np.bool_)
    is_shared = np.zeros(len(sums), np.bool_)
    for end in range(1, len(sums)):
        total[end] = np.inf
        for start in range(end):
            if is_candidate[start]:
                at, to = sums[start], sums[end]
                count, sx, sxx = to[0] - at[0], to[1] - at[1], to[2] - at[2]
                sy, sxy, syy = to[3] - at[3], to[4] - at[4], to[5] - at[5]
                sxx, sxy = sxx - sx**2 / count, sxy - sx * sy / count
                flat = total[start] + syy - sy**2 / count
                offers[start] = flat - sxy**2 / max(sxx, 0.1)
                at_rate = flat - 2 * rate * sxy + rate**2 * sxx
                if offers[start] + LINE_COST < total[end]:
                    total[end], starts[end], is_shared[end] = offers[start] + LINE_COST, start, 0
                if at_rate + RESET_COST < total[end]:
                    total[end], starts[end], is_shared[end] = at_rate + RESET_COST, start, 1
        # A start that has fallen this far behind can never be the best again.
        for start in range(end):
            is_candidate[start] &= offers[start] <= total[end] + LINE_COST - RESET_COST
    return total, starts, is_shared
