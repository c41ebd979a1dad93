"""The rate at which a daily ratio changes from year to year.

References
----------
Jordan, Deline, Kurtz, Kimball and Anderson, "Robust PV Degradation Methodology and Application",
IEEE Journal of Photovoltaics 8(2), 2018.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.lessons import learned
from models_py.windows import label_quantiles

YEAR_DAYS = 365.25
# Every season must be seen twice. A few days may be missing at the ends.
MIN_SPAN_DAYS = 700
# Days are pooled into this many parts of a year, and a part needs a few of them.
PARTS, MIN_PART_DAYS, MIN_PAIRS = 26, 2, 10
_RESAMPLES, _SEED = 400, 0


class Trend(NamedTuple):
    """In percent of the level at the start, a year; negative is decline. The interval is 95%."""

    rate_pct_per_year: float
    low_pct_per_year: float
    high_pct_per_year: float
    day_count: int


def year_on_year(ratio: pd.Series, *, min_span_days: int = MIN_SPAN_DAYS) -> Trend | None:
    """The trend of a ratio that is indexed by date and NaN on days to leave out.

    Each fortnight is compared with the same fortnight of every other year, so the season cancels,
    and the rate is the mean of the middle half of the slopes. Pairs further apart count for more,
    since their slopes are surer. The interval comes from drawing whole quarters, whose errors go
    together, at random. None if the record is shorter than `min_span_days`.
    """
    is_seen = ratio.to_numpy() > 0
    days = ratio.index.to_numpy("datetime64[D]")[is_seen].astype(int)
    if not len(days) or np.ptp(days) < min_span_days:
        return None
    found = _trend(days, ratio.to_numpy()[is_seen]).tolist()
    return Trend(found[0], found[0] - found[1], found[0] + found[1], len(days)) if found else None


@learned
def _trend(days: np.ndarray, ratio: np.ndarray) -> np.ndarray:
    """The rate and its margin, or nothing for too few pairs."""
    years = (days - days.min()) / YEAR_DAYS
    parts = (years * PARTS).astype(int)
    part = np.flatnonzero(np.bincount(parts) >= MIN_PART_DAYS)
    at, value = (label_quantiles(one, parts)[part] for one in (years, ratio))
    early, late = np.nonzero((part[:, None] < part) & (part[:, None] % PARTS == part % PARTS))
    if len(early) < MIN_PAIRS:
        return np.empty(0)
    span = at[late] - at[early]
    slope = (value[late] - value[early]) / span
    slope /= np.maximum(value[early] - np.median(slope) * at[early], 1e-9)
    order = np.argsort(slope, kind="stable")

    quarter = (at * 4).astype(int)
    count = quarter.max() + 1
    drawn = np.random.default_rng(_SEED).exponential(size=(_RESAMPLES, count))
    weights = np.r_[np.ones((1, count)), drawn]
    weights = (weights[:, quarter[early]] * weights[:, quarter[late]] * span)[:, order]
    rates = 100 * _middle_mean(slope[order], weights)
    return np.array([rates[0], 1.96 * rates[1:].std()])


def _middle_mean(ordered: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The weighted mean of the middle half: as robust as a median, and steadier."""
    reached = np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True)
    inside = np.diff(np.clip(reached, 0.25, 0.75), prepend=0.25, axis=1)
    return np.asarray(inside @ ordered / 0.5)
