"""Spans in which a column of each interval's energy holds a running total instead."""

import numpy as np

from models_py.arrays import Columns, Floats, known, only, quantile, runs

# Output falls on this many of a day's changes, and this share of them. A total falls once at most.
MIN_FALLS, MIN_FALLING_SHARE = 2, 0.2
MIN_RISES = 4
# No device delivers more than this multiple of its rating.
MAX_OVER_RATING = 1.5
# A logger that sticks on a clear morning also only rises, but not on this many days of a span.
MIN_DAYS = 2
# A total that is reset falls to less than this share of itself.
MAX_RESET_SHARE = 0.1
# No step of a total is this many times its strong ones.
MAX_OVER_STRONG = 4.0
# A change in daylight must save this many of the curve's usual jumps.
DAYLIGHT_COST = 3.0


def total_spans(days: Columns, rating_kw: float) -> list[tuple[int, int]]:
    """The first and last index of each span of days on which the column only rises.

    `days` is in order, and has the `rise_count` and `fall_count` of the readings, and their `high`.
    The rating may be NaN.
    """
    rises, falls = days["rise_count"], days["fall_count"]
    is_output = falls >= np.maximum(MIN_FALLS, MIN_FALLING_SHARE * (rises + falls))
    is_total = (rises >= MIN_RISES) & (falls < MIN_FALLS)
    spans = []
    for first, end in runs(~is_output):
        found = first + np.flatnonzero(is_total[first:end])
        if len(found) >= MIN_DAYS or (days["high"][found] > MAX_OVER_RATING * rating_kw).any():
            spans.append((int(found[0]), int(found[-1])))
    return spans


def read_totals(
    stamps_s: Floats, values: Floats, day_ids: Floats, first_day: int, last_day: int
) -> tuple[slice, Floats]:
    """Which readings are totals, and the amount that each of them adds; NaN where unknown.

    The readings are in order. They cover a span of `total_spans` and the day on either side, since
    the column can change at any hour.
    """
    steps, gaps_s = np.diff(values, prepend=np.nan), np.diff(stamps_s, prepend=np.nan)
    before = values - steps
    is_inside = (day_ids >= first_day) & (day_ids <= last_day)
    amounts = np.where(steps < 0, values, steps / np.maximum(gaps_s / quantile(gaps_s, 0.5), 1))
    strong = float(quantile(amounts[is_inside & (steps > 0)], 0.75))
    is_stray_fall = (steps < 0) & (values > MAX_RESET_SHARE * before)
    is_possible = amounts <= MAX_OVER_STRONG * strong

    # The total begins and ends where that leaves the smoothest curve of amounts.
    as_logged = np.cumsum(_jumps(values, before, strong))
    as_totals = np.cumsum(_jumps(amounts, _moved(amounts, 1), strong) + is_stray_fall)
    next_amounts = _moved(amounts, -1)
    # The first total adds its own value if the count starts from zero, and else an unknown amount.
    firsts = only(values, values <= 2 * known(next_amounts, 0))
    middle = known(firsts, (known(before, 0) + next_amounts) / 2)
    opening = known(_moved(as_logged, 1), 0) - _moved(as_totals - is_stray_fall, -1)
    opening += _jumps(middle, before, strong) + _jumps(next_amounts, middle, strong)
    closing = as_totals - known(_moved(as_logged, -1), as_logged[-1])
    closing += _jumps(_moved(values, -1), amounts, strong)
    # A change between two days is likelier than one at any given hour.
    by_day = DAYLIGHT_COST * _jumps(amounts, _moved(amounts, 1), strong)[is_inside & (steps > 0)]
    opening += np.median(by_day) * (before > 0)
    closing += np.median(by_day) * (amounts > 0)
    first = int(np.nanargmin(only(opening, day_ids <= first_day)))
    last = int(np.nanargmin(only(closing, (day_ids >= last_day) & (stamps_s > stamps_s[first]))))
    return slice(first, last + 1), np.r_[
        firsts[first], only(amounts, is_possible)[first + 1 : last + 1]
    ]


def _jumps(values: Floats, before: Floats, strong: float) -> Floats:
    """Squared, so that one leap costs more than the slopes of a whole day."""
    return np.minimum(np.abs(known(values - before, 0)) / strong, MAX_OVER_STRONG) ** 2


def _moved(values: Floats, places: int) -> Floats:
    """Each reading's predecessor for 1, and its successor for -1."""
    return np.r_[np.nan, values[:-1]] if places > 0 else np.r_[values[1:], np.nan]
