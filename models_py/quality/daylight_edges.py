"""When a logger saw each day begin and end, against the true sunrise and sunset.

The edges of a day hardly depend on the array's orientation, on stuck trackers or on a limit,
which all move its centre.
"""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats, divide, known, only, quantile
from models_py.physics.sun import Site
from models_py.quality.time_grid import DAY_S, days_of_year
from models_py.windows import rolling_quantile

# A reading is lit above this share of the day's peak.
LIT_SHARE = 0.01
# More than this multiple of the day's strong readings is an error code.
MAX_OVER_STRONG = 4.0
# A day with less than this share of the peaks around it is too dull to show its edges.
MIN_PEAK_SHARE = 0.25
# The sun must rise and set, with at least this long between the two.
MIN_DAY_HOURS, MIN_NIGHT_HOURS = 4.0, 3.0
# A logger that is silent at night shows an edge only if it starts below this share of the peak.
MAX_FIRST_SHARE = 0.15
# So many days, spread over the record, show the hour of the light as well as all do.
_DAYS_FOR_CUT = 60


def curve_interval_s(interval_s: int) -> int:
    """The length of the means in which edges are sought. Finer ones only add noise."""
    return next(one for one in (900, 1200, 1800, 3600) if one % min(interval_s, 3600) == 0)


def daylight_edges(start_s: Floats, values: Floats, interval_s: int, site: Site) -> pd.DataFrame:
    """The minutes to add to the stamps for the light to begin at sunrise and end at sunset.

    `values` are means of light or power over intervals that begin at `start_s`, in seconds of
    UTC. The result has the columns `dawn` and `dusk`, and is indexed by `noon_s`, the middle of
    the light on the logger's clock. An obstacle lowers `dawn` and raises `dusk`; only a wrong
    clock can do the opposite.
    """
    first_s, days = _by_day(start_s, values, interval_s)
    days = only(days, days <= MAX_OVER_STRONG * quantile(only(days, days > 0), 0.8)[:, None])
    peak = quantile(days, 0.98)
    usual = rolling_quantile(only(peak, peak > 0), 15)
    begins = _first_light(days, peak)
    ends = days.shape[1] - _first_light(days[:, ::-1], peak)
    is_seen = ~np.isnan(begins + ends) & (peak >= MIN_PEAK_SHARE * usual)
    begins_s, ends_s = ((first_s + one * interval_s)[is_seen] for one in (begins, ends))
    noon_s = (begins_s + ends_s) / 2
    sunrise_s, sunset_s = _sunrise_and_sunset(noon_s, site)
    edges = {"dawn": (sunrise_s - begins_s) / 60, "dusk": (sunset_s - ends_s) / 60}
    has_sun = ~np.isnan(sunrise_s)
    index = pd.Index(noon_s[has_sun], name="noon_s")
    return pd.DataFrame({name: values[has_sun] for name, values in edges.items()}, index)


def edge_scatter(minutes: Floats) -> float:
    """The standard deviation of one value, from its changes to the next, which ignores steps."""
    return 1.05 * float(np.median(np.abs(np.diff(minutes)))) if len(minutes) > 1 else 0.0


def _by_day(start_s: Floats, values: Floats, interval_s: int) -> tuple[Floats, Floats]:
    """Each day's first stamp and its readings. Days are cut opposite the light."""
    utc_days = (start_s // DAY_S).astype(int)
    seen = np.cumsum(np.diff(utc_days, prepend=utc_days[0]) != 0)
    rows = seen % (seen[-1] // _DAYS_FOR_CUT + 1) == 0
    rank = pd.Series(np.maximum(values[rows], 0)).groupby(seen[rows]).rank(pct=True).fillna(0)
    turn = (rank.to_numpy() * np.exp(2j * np.pi * (start_s[rows] % DAY_S) / DAY_S)).sum()
    # On whole hours, so that one more day seldom moves the cut.
    cut_s = np.round(np.angle(-turn) / (2 * np.pi) * 24) * 3600 + start_s[0] % interval_s
    day, slot = np.divmod(np.round((start_s - cut_s) / interval_s).astype(int), DAY_S // interval_s)
    days = np.full((day.max() - day.min() + 1, DAY_S // interval_s), np.nan)
    days[day - day.min(), slot] = values
    return cut_s + np.arange(day.min(), day.max() + 1) * DAY_S, days


def _first_light(days: Floats, peak: Floats) -> Floats:
    """The place, in intervals, at which each row begins to rise from its night."""
    rows = np.arange(len(days))
    # A sensor's offset, or a value that is held through the night, is the darkness.
    night = quantile(days[:, : max(days.shape[1] // 12, 2)], 0.5)
    lifted = days - known(only(night, night < MAX_FIRST_SHARE * peak), 0)[:, None]
    is_lit = lifted > LIT_SHARE * peak[:, None]
    at = (is_lit[:, :-1] & is_lit[:, 1:]).argmax(axis=1)
    first, second, before = (lifted[rows, at + step] for step in (0, 1, -1))
    is_edge = (at > 0) & (~np.isnan(before) | (first < MAX_FIRST_SHARE * peak))
    # Light that has risen evenly for x intervals gives the means x2/2 and x + 1/2.
    ratio = np.clip(divide(first, second), 0, 1)
    return only(at + 1 - np.minimum(ratio + np.sqrt(ratio**2 + ratio), 1.5), is_edge)


def _sunrise_and_sunset(near_s: Floats, site: Site) -> tuple[Floats, Floats]:
    """Those of the solar day whose noon is nearest. NaN in polar summer and winter."""
    mean_noon_s = DAY_S / 2 - site.longitude * 240
    day = np.round((near_s - mean_noon_s) / DAY_S)
    day_of_year = days_of_year(day)
    lead_s = 60 * pvlib.solarposition.equation_of_time_spencer71(day_of_year)
    declination = pvlib.solarposition.declination_spencer71(day_of_year)
    cosine = -np.tan(np.radians(site.latitude)) * np.tan(declination)
    hours = np.degrees(np.arccos(np.clip(cosine, -1, 1))) / 7.5
    half_s = only(hours * 1800, (hours >= MIN_DAY_HOURS) & (hours <= 24 - MIN_NIGHT_HOURS))
    noon_s = day * DAY_S + mean_noon_s - lead_s
    return noon_s - half_s, noon_s + half_s
