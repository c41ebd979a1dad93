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

# A reading is lit above this share of the day's peak.
LIT_SHARE = 0.01
# More than this multiple of the day's strong readings is an error code.
MAX_OVER_STRONG = 4.0
# The sun must rise and set, with at least this long between the two.
MIN_DAY_HOURS, MIN_NIGHT_HOURS = 4.0, 3.0
# A logger that is silent at night shows an edge only if it starts below this share of the peak.
MAX_FIRST_SHARE = 0.15


def curve_interval_s(interval_s: int) -> int:
    """The length of the means in which edges are sought. Finer ones only add noise."""
    return next(one for one in (900, 1200, 1800, 3600) if one % min(interval_s, 3600) == 0)


def daylight_edges(start_s: Floats, values: Floats, interval_s: int, site: Site) -> pd.DataFrame:
    """The minutes to add to the stamps for the light to begin at sunrise and end at sunset.

    `values` are means of irradiance or power over intervals that begin at `start_s`, in seconds of
    UTC. The result has the columns `dawn` and `dusk` and the day's `peak`, and is indexed by
    `noon_s`, the middle of the day on the logger's clock. An obstacle lowers `dawn` and raises
    `dusk`; only a wrong clock can do the opposite. A row rests on the 24 hours to either side.
    """
    first_s, days = _by_day(start_s, values, interval_s, site)
    days = only(days, days <= MAX_OVER_STRONG * quantile(only(days, days > 0), 0.8)[:, None])
    peak = quantile(days, 0.98)
    begins_s = first_s + interval_s * _first_light(days, peak)
    ends_s = first_s + DAY_S - interval_s * _first_light(days[:, ::-1], peak)
    sunrise_s, sunset_s = _sunrise_and_sunset(known((begins_s + ends_s) / 2, 0), site)
    edges = np.c_[(sunrise_s - begins_s) / 60, (sunset_s - ends_s) / 60, peak]
    is_seen = ~np.isnan(edges).any(axis=1)
    noon_s = pd.Index(first_s[is_seen] + DAY_S / 2, name="noon_s")
    return pd.DataFrame(edges[is_seen], noon_s, ["dawn", "dusk", "peak"])


def edge_scatter(minutes: Floats) -> float:
    """The standard deviation of one value, from its changes to the next, which ignores steps."""
    return 1.05 * float(np.median(np.abs(np.diff(minutes)))) if len(minutes) > 1 else 0.0


def _by_day(start_s: Floats, values: Floats, interval_s: int, site: Site) -> tuple[Floats, Floats]:
    """Each day's first stamp and its readings. A day is cut opposite its own high readings."""
    slots = np.arange(DAY_S // interval_s)
    day, slot = np.divmod(((start_s + 240 * site.longitude) // interval_s).astype(int), len(slots))
    # Solar days, with a spare one at either end.
    cells = np.full((2, np.ptp(day) + 3, len(slots)), np.nan)
    cells[:, day - day.min() + 1, slot] = values, start_s
    rank = pd.DataFrame(cells[0].clip(min=0)).rank(axis=1, pct=True).to_numpy()
    turn = np.nansum(rank * np.exp(2j * np.pi * slots / len(slots)), axis=1).round(6)
    rows = np.flatnonzero(turn)
    cuts = rows * len(slots) + np.round(np.angle(-turn[rows]) / (2 * np.pi) * len(slots))
    days, stamps_s = cells.reshape(2, -1)[:, cuts.astype(int)[:, None] + slots]
    return np.fmax.reduce(stamps_s - interval_s * slots, axis=1), days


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
