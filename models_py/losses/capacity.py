"""What the steps of a daily ratio mean: lost capacity, its repair, a passing gain, or growth.

The sound level is the usual one, not the best. Sizes here are natural logarithms.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, known, median, only, runs, upper
from models_py.steps import MIN_DAYS, Step, find_steps, logarithm
from models_py.windows import SEASON, WEEK, YEAR, rolling_quantile

# A rise this far above all that came before is a larger plant, not a cleaning.
MIN_GROWTH = 0.15
# A fault is over when no more than this share of it is left.
REST = 1 / 3


class Capacity(NamedTuple):
    """By day: the share that is lost, the size over that at the start, and the passing gains."""

    lost_share: Floats
    size: Floats
    is_gain: Flags

    @property
    def kept(self) -> Floats:
        return self.size * (1 - self.lost_share)


def follow_capacity(
    ratio: Floats,
    smallest: float,
    *,
    all_days: Floats | None = None,
    is_cleaned: Flags | None = None,
    least_start: float = np.nan,
    most_start: float = np.nan,
) -> Capacity:
    """Follow the drops and repairs of a ratio of consecutive days.

    Parameters
    ----------
    ratio, smallest, all_days : as for `find_steps`.
    is_cleaned : the days of rain or a wash, on which a rise may be dirt going.
    least_start : a record that begins below this begins with a drop from 1.
    most_start : one that begins above this begins with a gain.
    """
    values, steps = logarithm(ratio), find_steps(ratio, smallest, all_days)
    seen = np.flatnonzero(~np.isnan(values))
    smooth = np.full(len(values), np.nan)
    smooth[seen] = rolling_quantile(values[seen], WEEK)
    depth, grown, is_gain = np.zeros(len(ratio)), np.zeros(len(ratio)), np.zeros(len(ratio), bool)
    ends = [*(one.day for one in steps), len(ratio)]
    start = median(values[seen[seen < ends[0]][: 2 * WEEK]])
    began, clean, rise = 0, 0.0, None
    if len(seen) > MIN_DAYS and start < np.minimum(np.log(least_start), -smallest):
        depth[:] = -start
    elif start > np.log(most_start):
        rise = Step(0, float(start - np.log(most_start)), float(start), True)

    for step, end in zip(steps, ends[1:], strict=True):
        at, now = step.day, depth[step.day]
        # What the days before would have shown, had the device been sound and of today's size.
        past = only(smooth + depth - grown + grown[at], ~is_gain)[:at]
        if step.size < 0:
            if rise and at - rise.day < SEASON and step.level + now < rise.level - rise.size / 2:
                grown[at:] = grown[max(rise.day - 1, 0)]
                usual = _usual(only(smooth + depth, ~is_gain)[: rise.day], np.log(most_start))
            else:
                usual = _usual(past, np.nan)
            below = usual - step.level - now
            if step.is_sure and below > -step.size / 2:
                if not now:
                    began, clean = at, float(upper(past[-YEAR:]))
                depth[at:] = now - step.size
            elif step.is_sure:
                first = (
                    max(np.flatnonzero(smooth[:at] < step.level - step.size / 2), default=-1) + 1
                )
                is_gain[max(first, at - SEASON) : at] = True
        elif now:
            left = min(now, clean - step.level)
            is_washed = is_cleaned is not None and is_cleaned[max(at - 2, 0) : at + 2].any()
            if step.size > (1 - REST) * now and not is_washed:
                left = min(left, now - step.size)
            left = left if left > max(smallest, REST * now) else 0
            # The repair of a later fault leaves the earlier one.
            earlier = np.unique(depth[began:at])[:-1]
            is_left = np.abs(now - step.size - earlier) < np.minimum(REST * step.size, earlier / 2)
            left = earlier[is_left][0] if is_left.any() and not is_washed else left
            if not left and abs(step.size - now) < REST * now and not np.ptp(depth[began:at]):
                # Dirt deepens the drop by as much as it lessens the rise.
                depth[began:at] = (now + step.size) / 2
            depth[at:] = left if step.size > (now - left) / 2 or not left else now
        elif step.is_sure:
            rise = step
            if step.level - np.fmax.reduce(past) > MIN_GROWTH / 2 and step.size > MIN_GROWTH:
                grown[at:] += step.size
        # What fades away was weather, snow or shade. Capacity comes back at once.
        if depth[at] and upper(smooth[at:end][::-1][: 2 * WEEK]) > clean - REST * depth[at]:
            depth[began:] = 0
    if not steps and depth[0] and median(smooth[seen[-WEEK:]]) > -REST * depth[0]:
        depth[:] = 0
    for first, end in runs(depth > 0):
        depth[first:end] *= not _comes_each_year(values, depth, first, end)
    return Capacity(1 - np.exp(-depth), np.exp(grown), is_gain)


def _usual(past: Floats, otherwise: float) -> float:
    """The median of two seasons or of a year. A gain of less than a season moves neither."""
    past = past[~np.isnan(past)]
    return float(known(np.minimum(median(past[-2 * SEASON :]), median(past[-YEAR:])), otherwise))


def _comes_each_year(values: Floats, depth: Floats, first: int, end: int) -> bool:
    """Whether the same weeks of the years around were as low, each against the season before."""
    if end - first > YEAR - SEASON:
        return False
    drops = []
    for start in first + YEAR * np.array([-2, -1, 1, 2]):
        before, during = values[max(start - SEASON, 0) : max(start, 0)], values[max(start, 0) :]
        during = during[: max(end - first + min(start, 0), 0)]
        if min(np.isfinite(before).sum(), np.isfinite(during).sum()) >= WEEK:
            drops.append(median(before) - median(during))
    own = median(values[max(first - SEASON, 0) : first]) - median(values[first:end])
    return bool(own - median(np.array(drops)) < depth[first:end].mean() / 2 < own)
