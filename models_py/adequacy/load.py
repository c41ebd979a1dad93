"""A year of load, as a frame of `local_date`, `hour` and `load_kw`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from models_py.adequacy import rts96
from models_py.adequacy.options import require_positive
from models_py.arrays import Floats

# A common year that starts on a Monday, as RTS-96 does.
_DAYS = pd.date_range("2001-01-01", "2001-12-31")


def rts96_load(peak_kw: float, shift_weeks: int = 0) -> pd.DataFrame:
    """The 52 weeks of IEEE RTS-96 from 1 January, which peak in week 51.

    `shift_weeks` moves its seasons later: 26 puts its winter in the southern winter. `peak_kw` is
    the year's highest load.
    """
    require_positive(peak_kw=peak_kw)
    week = (np.arange(364) // 7 - shift_weeks) % 52 + 1
    weekday = np.arange(364) % 7
    season = np.select(
        [np.isin(week, rts96.WINTER_WEEKS), np.isin(week, rts96.SUMMER_WEEKS)], [0, 1], 2
    )
    day_peak = np.array(rts96.WEEKLY_PCT)[week - 1] * np.array(rts96.DAILY_PCT)[weekday] / 1e4
    hourly = np.array(rts96.HOURLY_PCT)[2 * season + (weekday >= 5)] / 100
    return _year(peak_kw * day_peak[:, None] * hourly)


def repeated_load(load_kw: ArrayLike) -> pd.DataFrame:
    """A year from 24 hourly loads, or from 12 rows of them, one for each month.

    `load_kw` has the shape (24,) or (12, 24).
    """
    values = np.asarray(load_kw, dtype=float)
    if values.shape not in ((24,), (12, 24)):
        raise ValueError(f"load_kw needs 24 values, or 12 rows of 24, not the shape {values.shape}")
    if not (np.isfinite(values) & (values >= 0)).all():
        raise ValueError("load_kw must be numbers of 0 or more")
    return _year(np.broadcast_to(values, (12, 24))[_DAYS.month - 1])


def _year(load_kw: Floats) -> pd.DataFrame:
    days = len(load_kw)
    return pd.DataFrame(
        {
            "local_date": _DAYS[:days].repeat(24),
            "hour": np.tile(np.arange(24), days),
            "load_kw": load_kw.ravel(),
        }
    )
