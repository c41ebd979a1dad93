"""From logged intervals to the mean GHI of each hour on the local clock."""

import numpy as np
import pandas as pd

from models_py.adequacy.options import FitOptions
from models_py.arrays import Floats, Ints, divide, only
from models_py.windows import label_sums

_HOUR_S = 3600
# Twilight has irradiance that the clear-sky model omits, and a weight must not be zero.
_MIN_CLEAR_W_M2 = 1.0
# No cloud dims a clear sky of this much to under 1 W/m2: such a sensor is covered or dead.
_BROAD_DAYLIGHT_W_M2 = 200.0


def hourly_means(
    intervals: pd.DataFrame, interval_s: int, zone: str, options: FitOptions | None = None
) -> pd.DataFrame:
    """`local_date`, `hour`, `ghi` and `coverage_pct` of the hours that were logged well enough.

    `intervals` has a row for every interval of whole days, logged or not: `start_s` (seconds since
    1970 in UTC), `ghi` (NaN unless measured), `clear_ghi` and `is_night`. `interval_s` is the
    length of a sample in seconds. `zone` is the time zone of the hours.

    The unlogged part of an hour takes the clear-sky index of the logged part, since a plain mean
    of a morning hour that lacks its start is too high. An interval that straddles two hours is
    shared between them as the clear sky is.
    """
    options = options or FitOptions()
    rows = intervals.sort_values("start_s")
    start_s, is_night = rows["start_s"].to_numpy(np.int64), rows["is_night"].to_numpy(bool)
    ghi, clear = rows["ghi"].to_numpy(float), rows["clear_ghi"].to_numpy(float)
    # Stations that leave the night blank do the same with the first and last dim minutes.
    is_night = is_night | (np.isnan(ghi) & (clear < _MIN_CLEAR_W_M2))
    ghi = only(ghi, ~((ghi < 1) & (clear > _BROAD_DAYLIGHT_W_M2)))
    clear = np.maximum(clear, _MIN_CLEAR_W_M2)
    row, clock_hour, seconds, share = _pieces(start_s, clear, interval_s, zone)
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
    is_kept = (
        ((100 * coverage).round(6) >= options.min_coverage_pct)
        & (length_s >= _HOUR_S * options.min_coverage_pct / 100)
        & (is_day_logged | (logged_s > 0))
    )
    return pd.DataFrame(
        {
            "local_date": pd.to_datetime(hours[is_kept] // 24, unit="D"),
            "hour": hours[is_kept] % 24,
            "ghi": divide(energy / length_s, coverage)[is_kept].round(6),
            "coverage_pct": (100 * coverage[is_kept]).round(6),
        }
    )


def _pieces(
    start: Ints, clear: Floats, interval_s: int, zone: str
) -> tuple[Ints, Ints, Floats, Floats]:
    """The intervals, cut where an hour of the local clock ends.

    Each piece has its interval's row, its hour, its seconds, and its GHI over the interval's.
    """
    if not 0 < interval_s <= _HOUR_S:
        raise ValueError(f"hourly means need intervals of an hour or less, not {interval_s} s")
    local = pd.to_datetime(start, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    clock = local.as_unit("s").asi8
    first_s = np.minimum(_HOUR_S - clock % _HOUR_S, interval_s)
    seconds = np.column_stack([first_s, interval_s - first_s])

    shares = np.ones(seconds.shape)
    if (first_s < interval_s).any():
        middles = start[:, None] + np.column_stack([first_s, first_s + interval_s]) / 2
        shape = np.interp(middles, start + interval_s / 2, clear)
        shares = shape * interval_s / (shape * seconds).sum(axis=1, keepdims=True)
    row, part = np.nonzero(seconds)
    return row, clock[row] // _HOUR_S + part, seconds[row, part], shares[row, part]
