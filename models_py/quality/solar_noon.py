"""Solar noon as a logger's clock saw it, from light or power alone."""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats

# A clear day rises once and falls once, and is among the brighter days of its month.
_MAX_ROUGHNESS, _MIN_BRIGHTNESS = 2.3, 0.85


def noon_hours(clock_s: Floats, values: Floats) -> pd.Series:
    """The centre of each clear day in hours of the clock, less the equation of time, by date.

    On a clock that keeps UTC this is 12 − longitude / 15 all year round.
    """
    is_known = np.isfinite(clock_s) & np.isfinite(values)
    level = pd.Series(values[is_known].clip(min=0)).groupby(clock_s[is_known]).mean()
    times = level.index.to_numpy()
    turn = np.exp(2j * np.pi * (times % 86400) / 86400)
    # Days are cut opposite the light, since the clock may be half a world off.
    usual_s = np.angle((level.to_numpy() * turn).sum()) % (2 * np.pi) / (2 * np.pi) * 86400
    day, into_s = np.divmod(times - usual_s + 43200, 86400)
    parts = pd.DataFrame({"level": level, "moment": level * into_s, "step": level.diff().abs()})
    days, sums = parts.groupby(day), parts.groupby(day).sum()
    peak, lit = days["level"].max(), (level > 0).groupby(day).sum()
    is_whole = (
        (days["level"].first() < 0.2 * peak) & (days["level"].last() < 0.2 * peak) & (lit >= 6)
    )
    is_bright = (
        sums["level"]
        >= _MIN_BRIGHTNESS * sums["level"].rolling(21, center=True, min_periods=1).max()
    )
    clear = sums[is_whole & is_bright & (sums["step"] < _MAX_ROUGHNESS * peak)]
    dates = pd.to_datetime(clear.index.to_numpy() * 86400, unit="s")
    centre_s = (clear["moment"] / clear["level"]).to_numpy() + usual_s - 43200
    equation_min = pvlib.solarposition.equation_of_time_spencer71(dates.day_of_year.to_numpy())
    return pd.Series(centre_s / 3600 + equation_min / 60, dates)
