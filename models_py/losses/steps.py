"""Lasting drops in a daily ratio: they begin with a step, and end with one or not at all."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats
from models_py.windows import rolling_mean, rolling_quantile

# A step compares this many usable days on either side.
SIDE_DAYS = 5
# A step must be this many times the scatter from day to day.
MIN_STEP_SCATTERS = 4.5
# Across a gap in the record, dirt and the season can take this much a day without a step.
DRIFT_PER_DAY = 0.001
# After a repair, the next cleaning shows the sound level again within about this many days.
RECOVERY_DAYS = 45
# A rise this far above all that came before is a larger plant or another sensor, not a cleaning.
MIN_GROWTH = 0.15


class Steps(NamedTuple):
    """For each day, the share of capacity that is lost, and the size over that at the start."""

    lost_share: Floats
    size: Floats


def day_scatter(ratio: Floats) -> float:
    """The relative standard deviation of a day's ratio, whatever its steps and trends."""
    changes = np.abs(np.diff(np.log(ratio[ratio > 0])))
    return 1.05 * float(np.median(changes)) if len(changes) else np.nan


def find_steps(
    ratio: Floats,
    min_drop: float,
    *,
    all_days: Floats | None = None,
    is_dry: Flags | None = None,
    is_cleaned: Flags | None = None,
    sound_start: float | None = None,
) -> Steps:
    """Follow the drops and repairs of a ratio that is NaN on days that cannot be trusted.

    `all_days` is the same ratio on dull days too, and only places a step on its day. A rise on a
    day that `is_cleaned` may be dirt going, and one on a day that `is_dry` cannot be. With a
    `sound_start`, a record that begins below that level begins with a drop.
    """
    lost, size = np.zeros(len(ratio)), np.ones(len(ratio))
    days = np.flatnonzero(ratio > 0)
    if len(days) < (SIDE_DAYS if sound_start else SIDE_DAYS + 3):
        return Steps(lost, size)
    values = np.log(ratio[days])
    threshold = max(-np.log1p(-min_drop), MIN_STEP_SCATTERS * day_scatter(ratio))
    smooth = rolling_quantile(values, SIDE_DAYS, min_count=3)
    jumps = _jumps(values, days, threshold)
    depth, began, best, grown = np.zeros(len(days)), 0, 0.0, np.zeros(len(days))
    if sound_start:
        best = np.log(sound_start)
        first_level = np.median(values[: min([3 * SIDE_DAYS, *jumps])])
        depth[:] = best - first_level if best - first_level > -np.log1p(-min_drop) else 0

    def on(flags: Flags | None, at: int) -> Flags:
        near = slice(max(days[at - 1] - 1, 0), days[at] + 2)
        return np.zeros(1, dtype=bool) if flags is None else flags[near]

    for at in range(1, len(days)) if jumps or depth[0] else ():
        now, jump = depth[at], jumps.get(at, 0.0)
        if jump < 0:
            if not now:
                past = (smooth + depth - grown + grown[at])[:at][days[:at] > days[at - 1] - 365]
                began, best = at, float(np.quantile(past, 0.85))
            depth[at:] = now - jump
        elif jump > 0 and now:
            after = np.median(values[at : at + SIDE_DAYS])
            soon = smooth[at:][days[at:] <= days[at] + RECOVERY_DAYS].max()
            is_repair = best - after < now / 2 or (
                jump > 0.7 * now
                and not on(is_cleaned, at).any()
                and (best - soon < now / 2 or on(is_dry, at).all())
            )
            if is_repair and abs(jump - now) < 0.2 * now and np.ptp(depth[began:at]) == 0:
                # Dirt deepens the drop by as much as it lessens the rise.
                depth[began:at] = (now + jump) / 2
            left = 0 if is_repair else min(now, best - after)
            depth[at:] = left if left > threshold / 2 else 0
        elif jump > MIN_GROWTH and 2 * SIDE_DAYS <= at <= len(days) - 2 * SIDE_DAYS:
            before = np.quantile((smooth + depth - grown + grown[at])[:at], 0.95)
            if np.median(values[at:][: 6 * SIDE_DAYS]) - before > 0.8 * MIN_GROWTH:
                grown[at:] += jump
        elif now and best - smooth[at] < now / 3 and not _is_near(at, jumps):
            # What fades away was weather, snow or shade. Capacity comes back at once.
            depth[began:] = 0
    _lay_out(lost, 1 - np.exp(-depth), days, ratio, all_days)
    _lay_out(size, np.exp(grown), days, ratio, all_days)
    return Steps(lost, size)


def _jumps(values: Floats, days: np.ndarray, threshold: float) -> dict[int, float]:
    """The size of each sudden change, by the index of its first value."""
    padded = np.pad(values, (SIDE_DAYS // 2 + 1, SIDE_DAYS // 2), constant_values=np.nan)
    step, mean_step = (
        level[SIDE_DAYS:] - level[:-SIDE_DAYS]
        for level in (
            rolling_quantile(padded, SIDE_DAYS, min_count=3),
            rolling_mean(padded, SIDE_DAYS, min_count=3),
        )
    )
    # Medians say that there is a step. It lies where the nearest days part the most.
    near = (np.roll(values, -1) + 2 * values - 2 * np.roll(values, 1) - np.roll(values, 2)) / 3
    sharp = np.nan_to_num(np.sign(step) * (near + mean_step))
    gap = np.diff(days, prepend=days[0])
    needed = np.where(step < 0, threshold + DRIFT_PER_DAY * (gap - 1), 0.6 * threshold)
    is_step = (np.abs(step) > needed) & (np.sign(step) * near > 0.55 * np.abs(step))
    found: dict[int, float] = {}
    for at in sorted(np.flatnonzero(is_step).tolist(), key=lambda at: -sharp[at]):
        is_twin = (abs(at - other) < SIDE_DAYS and step[at] * step[other] > 0 for other in found)
        if not any(is_twin):
            found[at] = float(step[at])
    return found


def _is_near(at: int, jumps: dict[int, float]) -> bool:
    return any(at + offset in jumps for offset in range(-2, 3))


def _lay_out(
    daily: Floats, by_usable: Floats, days: np.ndarray, ratio: Floats, all_days: Floats | None
) -> None:
    """Give every day the value of the usable day before it, or after it if it looks like that."""
    daily[:] = by_usable[np.maximum(np.searchsorted(days, np.arange(len(daily)), "right") - 1, 0)]
    if all_days is None:
        return
    for at in np.flatnonzero(np.diff(by_usable)) + 1:
        old, new = days[at - 1], days[at]
        between = all_days[old + 1 : new]
        pull = np.nan_to_num(np.abs(between - ratio[old]) - np.abs(between - ratio[new]))
        if len(pull) and (gain := np.cumsum(pull[::-1])).max() > 0:
            daily[new - 1 - gain.argmax() : new] = by_usable[at]
