"""Astronomical seasons, and the samples of each season and hour."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from models_py.arrays import Floats, Ints

SEASONS = ("winter", "spring", "summer", "autumn")
HOURS = range(24)
# The usual dates of the equinoxes and solstices, as 100 * month + day.
_STARTS = (320, 621, 922, 1221)

# A season, and the hour that starts at that time on the local clock.
Cell = tuple[str, int]


class Sample(NamedTuple):
    """Hourly mean GHI in W/m2 by date, and the year in which each day's season ends."""

    ghi: Floats
    years: Ints


def season_of(dates: ArrayLike, latitude: float) -> NDArray[np.str_]:
    """Each date's season. 1 January is in winter from the equator northwards, else in summer."""
    return np.array(SEASONS)[_season_numbers(pd.DatetimeIndex(dates), latitude)]


def season_days(latitude: float) -> dict[str, int]:
    """The length of each season in a common year."""
    seasons = season_of(pd.date_range("2001-01-01", "2001-12-31"), latitude)
    return {season: int((seasons == season).sum()) for season in SEASONS}


def cell_rows(frame: pd.DataFrame, latitude: float) -> dict[Cell, Ints]:
    """The positions, by date, of each season and hour in a frame with `local_date` and `hour`."""
    dates = pd.DatetimeIndex(frame["local_date"])
    code = 24 * _season_numbers(dates, latitude) + frame["hour"].to_numpy(dtype=int)
    order = np.lexsort((dates.asi8, code))
    cells = [(season, hour) for season in SEASONS for hour in HOURS]
    parts = np.split(order, np.searchsorted(code[order], np.arange(1, len(cells))))
    return dict(zip(cells, parts, strict=True))


def seasonal_samples(hourly: pd.DataFrame, latitude: float) -> dict[Cell, Sample]:
    """All 96 samples, some perhaps empty, from `local_date`, `hour` and `ghi`. NaN is left out."""
    ghi = np.maximum(hourly["ghi"].to_numpy(dtype=float), 0)
    # The last eleven days of a year belong to the season that ends in the next.
    years = (pd.DatetimeIndex(hourly["local_date"]) + pd.Timedelta(days=11)).year.to_numpy(np.int64)
    rows = {cell: at[np.isfinite(ghi[at])] for cell, at in cell_rows(hourly, latitude).items()}
    return {cell: Sample(ghi[at], years[at]) for cell, at in rows.items()}


def _season_numbers(dates: pd.DatetimeIndex, latitude: float) -> Ints:
    passed = np.digitize(100 * dates.month.to_numpy() + dates.day.to_numpy(), _STARTS)
    return (passed + (2 if latitude < 0 else 0)) % 4
