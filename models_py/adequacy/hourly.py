"""From logged intervals to the mean GHI of each hour on the local clock."""

import numpy as np
import pandas as pd

from models_py.adequacy.options import FitOptions

_HOUR_S = 3600
# Twilight has some light that the clear-sky model lacks, and a weight must not be zero.
_MIN_CLEAR_W_M2 = 1.0
# No cloud dims a clear sky of this much to under 1 W/m2: such a sensor is covered or dead.
_BROAD_DAYLIGHT_W_M2 = 200.0


def hourly_means(
    intervals: pd.DataFrame, interval_s: int, zone: str, options: FitOptions | None = None
) -> pd.DataFrame:
    """`local_date`, `hour`, `ghi` and `coverage_pct` of the hours that were logged well enough.

    `intervals` has a row for every interval of whole days, logged or not: `start_s` (seconds
    since 1970 in UTC), `ghi` (NaN unless measured), `clear_ghi` and `is_night`.

    The unlogged part of an hour takes the clear-sky index of the logged part, since a plain mean
    of a morning hour that lacks its start is too high. An interval that straddles two hours is
    shared between them as the clear sky is.
    """
    options = options or FitOptions()
    ghi, clear = intervals["ghi"], intervals["clear_ghi"]
    intervals = intervals.assign(
        ghi=ghi.mask((ghi < 1) & (clear > _BROAD_DAYLIGHT_W_M2)),
        # Stations that leave the night blank do the same with the first and last dim minutes.
        is_night=intervals["is_night"] | (ghi.isna() & (clear < _MIN_CLEAR_W_M2)),
    )
    pieces = _pieces(intervals.sort_values("start_s"), interval_s, zone)
    is_logged, is_night = pieces["ghi"].notna(), pieces["is_night"]
    weight = pieces["clear"] * pieces["seconds"]
    sums = (
        pd.DataFrame(
            {
                "seconds": pieces["seconds"],
                "logged_seconds": pieces["seconds"] * is_logged,
                "energy": pieces["ghi"] * pieces["seconds"],
                "clear": weight * ~is_night,
                "logged_clear": weight * (is_logged & ~is_night),
            }
        )
        .groupby(pieces["clock_hour"])
        .sum()
    )
    coverage = (sums["logged_clear"] / sums["clear"]).fillna(1.0)
    # Many loggers rest at night. Such zeros count only on days that were otherwise logged, or
    # an outage would leave an hour around sunrise with nothing but its dark days.
    day = sums.groupby(sums.index // 24).transform("sum")
    is_day_logged = (day["clear"] == 0) | (2 * day["logged_clear"] >= day["clear"])
    is_kept = (
        ((100 * coverage).round(6) >= options.min_coverage_pct)
        & (sums["seconds"] >= _HOUR_S * options.min_coverage_pct / 100)
        & (is_day_logged | (sums["logged_seconds"] > 0))
    )
    return pd.DataFrame(
        {
            "local_date": pd.to_datetime(sums.index // 24, unit="D"),
            "hour": sums.index % 24,
            "ghi": (sums["energy"] / sums["seconds"] / coverage).round(6),
            "coverage_pct": (100 * coverage).round(6),
        }
    )[is_kept].reset_index(drop=True)


def _pieces(intervals: pd.DataFrame, interval_s: int, zone: str) -> pd.DataFrame:
    """The intervals, cut where an hour of the local clock ends."""
    if not 0 < interval_s <= _HOUR_S:
        raise ValueError(f"hourly means need intervals of an hour or less, not {interval_s} s")
    start = intervals["start_s"].to_numpy(dtype=np.int64)
    local = pd.to_datetime(start, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    clock = local.as_unit("s").asi8
    first_s = np.minimum(_HOUR_S - clock % _HOUR_S, interval_s)
    seconds = np.column_stack([first_s, interval_s - first_s])

    clear = np.maximum(intervals["clear_ghi"].to_numpy(dtype=float), _MIN_CLEAR_W_M2)
    shares = np.ones(seconds.shape)
    if (first_s < interval_s).any():
        middles = start[:, None] + np.column_stack([first_s, first_s + interval_s]) / 2
        shape = np.interp(middles, start + interval_s / 2, clear)
        shares = shape * interval_s / (shape * seconds).sum(axis=1, keepdims=True)
    row, part = np.nonzero(seconds)
    return pd.DataFrame(
        {
            "clock_hour": clock[row] // _HOUR_S + part,
            "seconds": seconds[row, part],
            "ghi": intervals["ghi"].to_numpy(dtype=float)[row] * shares[row, part],
            "clear": clear[row] * shares[row, part],
            "is_night": intervals["is_night"].to_numpy(dtype=bool)[row],
        }
    )
