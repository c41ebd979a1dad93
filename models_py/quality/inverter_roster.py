"""Which inverters were in service, and which of the silent ones ran, from their daily energy.

Arrays are consecutive days by inverters, with NaN where nothing was logged.
"""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, known, last_known, next_known, only, quantile, runs

# An inverter with less than this share of the best one's energy has no output.
MIN_OUTPUT_SHARE = 0.02
# A spare arrives within this many days. One that logged zeros before may have been down instead,
# so it must start by the next day.
MAX_WAIT_DAYS, MAX_WAIT_AFTER_ZEROS = 60, 1
# The meter shows an inverter only if that is this share of the plant.
MIN_SHARE = 0.05
# The meter has or lacks an inverter to within this part of it.
MAX_PART = 0.3


class Replacement(NamedTuple):
    """`day` is the first with output of the `new` inverter."""

    old: int
    new: int
    day: int
    is_shared_day: bool


def has_output(energy_kwh: Floats) -> Flags:
    return np.asarray(energy_kwh > MIN_OUTPUT_SHARE * known(energy_kwh, 0).max(axis=1)[:, None])


def find_replacements(energy_kwh: Floats) -> list[Replacement]:
    """Pair each inverter that appears with one whose output had just ended for good."""
    is_on = has_output(energy_kwh)
    seen, lit_days = np.flatnonzero(is_on.any(axis=0)), np.flatnonzero(is_on.any(axis=1))
    first, last = is_on.argmax(axis=0), len(is_on) - 1 - is_on[::-1].argmax(axis=0)
    free, found = list(seen), []
    for new in sorted(seen, key=lambda one: first[one]):
        day = first[new]
        had_zeros = np.isfinite(energy_kwh[: max(day - 1, 0), new]).any()
        wait = MAX_WAIT_AFTER_ZEROS if had_zeros else MAX_WAIT_DAYS
        ended = [
            one
            for one in free
            if first[one] < day and day - wait <= last[one] <= day and last[one] < lit_days[-1]
        ]
        if ended:
            old = max(ended, key=lambda one: last[one])
            free.remove(old)
            found.append(Replacement(int(old), int(new), int(day), bool(last[old] == day)))
    return found


def judge_silence(energy_kwh: Floats, size_kw: Floats, meter_kwh: Floats) -> tuple[Floats, Flags]:
    """Carry what the plant's meter shows on some days of a silence to its other days.

    The meter tells of each silent inverter only on a day when it has all of them, or none.
    `size_kw` is 0 on the days when an inverter is not in service. The first result is 1 where one
    without output ran, 0 where it did not, and NaN where the meter never told. The second marks
    those of which the meter misses some, but not all.
    """
    is_heard = has_output(energy_kwh) & (size_kw > 0)
    is_silent = ~is_heard & (size_kw > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        usual_yield = quantile(only(energy_kwh / size_kw, is_heard), 0.5)
        # These are in kW of inverters that ran all day.
        heard = np.where(is_heard, energy_kwh, 0).sum(axis=1) / usual_yield
        lacking = size_kw.sum(axis=1) - meter_kwh / usual_yield
    silent = (size_kw * is_silent).sum(axis=1)
    smallest = quantile(only(size_kw, is_silent), 0)
    margin = MAX_PART * smallest
    is_decisive = smallest >= MIN_SHARE * size_kw.sum(axis=1)
    is_decisive &= np.abs((size_kw * is_heard).sum(axis=1) - heard) < margin
    verdict = np.select(
        [np.abs(lacking) < margin, np.abs(lacking - silent) < margin], [1, 0], np.nan
    )
    verdict = only(verdict, is_decisive)

    ran = np.full(size_kw.shape, np.nan)
    for inverter in np.flatnonzero(is_silent.any(axis=0)):
        for first, end in runs(is_silent[:, inverter]):
            told = known(last_known(verdict[first:end]), next_known(verdict[first:end]))
            # A silence begins and ends within the days beside it.
            around = np.arange(max(first - 1, 0), min(end + 1, len(ran)))
            ran[around, inverter] = told[np.clip(around - first, 0, len(told) - 1)]
    is_open = is_silent & np.isnan(ran)
    unexplained = lacking - (size_kw * (is_silent & (ran == 0))).sum(axis=1)
    is_partial = is_decisive & (unexplained > smallest - margin)
    is_partial &= unexplained < (size_kw * is_open).sum(axis=1) - (smallest - margin)
    return ran, is_open & is_partial[:, None]
