"""From logged intervals to the mean GHI of each hour on the local clock."""

import numpy as np
import pandas as pd

from models_py.adequacy.options import FitOptions
from models_py.arrays import Floats, Ints, divide, only
from models_py.windows import label_sums

_HOUR_S, _DAY_S = 3600, 86400
# Twilight has irradiance that the clear-sky model omits, and a weight must not be zero.
_MIN_CLEAR_W_M2 = 1.0
# No cloud dims a clear sky of this much to under 1 W/m2: such a sensor is covered or dead.
_BROAD_DAYLIGHT_W_M2 = 200.0


def hourly_means(
    intervals: pd.DataFrame,
    interval_s: int,
    zone: str,
    min_coverage_pct: float = FitOptions.min_coverage_pct,
) -> pd.DataFrame:
    """`day_id`, `hour`, `ghi` and `coverage_pct` of the hours in `zone` that were logged enough.

    `intervals` has a row for every interval of whole days in order, logged or not: `start_s` (since
    1970 in UTC), `ghi` (NaN unless measured), `clear_ghi` and `is_night`. Several plants may follow
    each other, if `day_zero` gives the `day_id` that 1 January 1970 has at each.

    The unlogged part of an hour takes the clear-sky index of the logged part, since a plain mean
    of a morning hour that lacks its start is too high. An interval that straddles two hours is
    shared between them as the clear sky is.
    """
    start_s, is_night = intervals["start_s"].to_numpy(), intervals["is_night"].to_numpy(bool)
    ghi, clear = intervals["ghi"].to_numpy(float), intervals["clear_ghi"].to_numpy(float)
    local = pd.to_datetime(start_s, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    apart_s = _DAY_S * np.asarray(intervals.get("day_zero", 0), dtype=np.int64)
    start_s, clock_s = start_s + apart_s, local.as_unit("s").asi8 + apart_s
    # Stations that leave the night blank do the same with the first and last dim minutes.
    is_night = is_night | (np.isnan(ghi) & (clear < _MIN_CLEAR_W_M2))
    ghi = only(ghi, ~((ghi < 1) & (clear > _BROAD_DAYLIGHT_W_M2)))
    clear = np.maximum(clear, _MIN_CLEAR_W_M2)
    row, clock_hour, seconds, share = _pieces(start_s, clock_s, clear, interval_s)
    hours, hour = np.unique(clock_hour, return_inverse=True)
    is_logged, weight = ~np.isnan(ghi[row]), clear[row] * share * seconds * ~is_night[row]
    length_s, logged_s = label_sums(seconds, hour), label_sums(seconds * is_logged, hour)
    due, seen = label_sums(weight, hour), label_sums(weight * is_logged, hour)
    energy = label_sums(ghi[row] * share * seconds, hour)
    coverage = divide(seen, due, 1)
    # Many loggers rest at night. Such zeros count only on days that were otherwise logged, or
    # an outage would leave an hour around sunrise with nothing but its dark days.
    day = np.unique(hours // 24, return_inverse=True)[1]
    is_day_logged = (2 * label_sums(seen, day) >= label_sums(due, day))[day]
    coverage_pct = (100 * coverage).round(6)
    is_kept = np.minimum(coverage_pct, 100 * length_s / _HOUR_S) >= min_coverage_pct
    means = divide(energy / length_s, coverage).round(6)
    found = {"day_id": hours // 24, "hour": hours % 24, "ghi": means, "coverage_pct": coverage_pct}
    return pd.DataFrame(found)[is_kept & (is_day_logged | (logged_s > 0))]


def _pieces(
    start: Ints, clock: Ints, clear: Floats, interval_s: int
) -> tuple[Ints, Ints, Floats, Floats]:
    """The intervals, cut where an hour of the local clock ends.

    Each piece has its interval's row, its hour, its seconds, and its GHI over the interval's.
    """
    if not 0 < interval_s <= _HOUR_S:
        raise ValueError(f"hourly means need intervals of an hour or less, not {interval_s} s")
    first_s = np.minimum(_HOUR_S - clock % _HOUR_S, interval_s)
    seconds = np.column_stack([first_s, interval_s - first_s])

    shares = np.ones(seconds.shape)
    if (first_s < interval_s).any():
        middles = start[:, None] + np.column_stack([first_s, first_s + interval_s]) / 2
        shape = np.interp(middles, start + interval_s / 2, clear)
        shares = shape * interval_s / (shape * seconds).sum(axis=1, keepdims=True)
    row, part = np.nonzero(seconds)
    return row, clock[row] // _HOUR_S + part, seconds[row, part], shares[row, part]
