"""What the values of a column show, whatever it is called."""

import numpy as np
import pandas as pd

from dagster_project.drafting.layout import FileLayout
from models_py.arrays import Floats

# In the darkest hours of the day, a plant gives under this share of its best hour.
NIGHT_HOURS, MAX_NIGHT_SHARE = 5, 0.04
# Its weakest hour is far below the first share of the best, and it passes the second once a day.
FLAT_SHARE, HIGH_SHARE = 0.7, 0.4
# A counter seldom falls, except to start again from near zero.
MAX_FALLING_SHARE, RESET_SHARE = 0.12, 0.2
# Fewer steps can rise by chance.
MIN_COUNTER_STEPS = 15
# Arrays that face different ways change their shares by less than this factor.
MAX_SHARE_CHANGE = 1.8


def _in_order(values: Floats, layout: FileLayout) -> pd.DataFrame:
    rows = pd.DataFrame({"group": layout.groups, "clock_s": layout.clock_s, "value": values})
    return rows.dropna().sort_values(["group", "clock_s"]).drop_duplicates(["group", "clock_s"])


def is_counter(values: Floats, layout: FileLayout) -> bool:
    rows = _in_order(values, layout)
    before = rows.groupby("group")["value"].shift()
    steps = rows["value"] - before
    rises = (steps > 0).sum()
    falls = ((steps < 0) & (rows["value"] > RESET_SHARE * before)).sum()
    if rises >= MIN_COUNTER_STEPS:
        return bool(falls < MAX_FALLING_SHARE * rises)
    return bool(not (steps < 0).any() and rows["value"].max() > 3 * steps.max() >= 0)


def counted_rate(values: Floats, layout: FileLayout) -> Floats:
    """A counter's rise for each hour, on the row that ends each step; NaN at a reset."""
    rows = _in_order(values, layout)
    steps = rows.groupby("group")[["value", "clock_s"]].diff()
    rate = (3600 * steps["value"] / steps["clock_s"]).where(steps["value"] >= 0)
    return np.asarray(rate.reindex(range(len(values))), dtype=float)


def label_by_counter(power: Floats, counter: Floats, layout: FileLayout) -> str | None:
    """Whether a power is of the counter's step before its stamp, after it, or around it."""
    rows = _in_order(counted_rate(counter, layout), layout)
    before, after = rows["value"], rows.groupby("group")["value"].shift(-1)
    steps = pd.DataFrame({"end": before, "start": after, "instant": (before + after) / 2})
    own = pd.Series(power)[rows.index]
    is_lit = (own > 0) & (steps["instant"] > 0)
    if is_lit.sum() < MIN_COUNTER_STEPS:
        return None
    steps, own = steps[is_lit] / steps[is_lit].sum(), own[is_lit] / own[is_lit].sum()
    misfits = steps.sub(own, axis=0).abs().mean().sort_values()
    return str(misfits.index[0]) if misfits.iloc[0] < misfits.iloc[1] / 2 else None


def reset_count(values: Floats, layout: FileLayout) -> int:
    return int((_in_order(values, layout).groupby("group")["value"].diff() < 0).sum())


def follows_sun(values: Floats, layout: FileLayout) -> bool | None:
    """Whether it rises once a day and rests at night; None if the rows cannot tell."""
    rows = _in_order(values, layout)
    hours = (rows["clock_s"] % 86400 // 3600).astype(int)
    day = rows["value"].clip(lower=0).groupby(hours).mean()
    if len(day) < NIGHT_HOURS or not day.max() > 0:
        return None
    # An inverter that sleeps writes no rows.
    around = np.tile(day.reindex(range(24), fill_value=0).to_numpy() / day.max(), 2)
    night = np.convolve(around, np.ones(NIGHT_HOURS) / NIGHT_HOURS, "valid").min()
    if day.min() > FLAT_SHARE * day.max():
        return False if len(day) > 2 * NIGHT_HOURS else None
    if night > MAX_NIGHT_SHARE:
        return False
    rises, dawns = (
        (np.diff(1 * (around[:25] > share)) > 0).sum() for share in (HIGH_SHARE, MAX_NIGHT_SHARE)
    )
    # Banks of cloud cut a day into several peaks, but never make it night between them.
    return bool(rises <= 2 or dawns == 1)


def ratio(part: Floats, whole: Floats, min_count: int = 3) -> float:
    """Of their sums over the rows that have both; NaN if few of them have any output."""
    both = np.isfinite(part + whole)
    if (whole[both] > 0).sum() < min_count:
        return np.nan
    return float(part[both].clip(min=0).sum() / whole[both].clip(min=0).sum())


def keeps_share(part: Floats, whole: Floats) -> bool:
    """An inverter has the same share at low output as at high. A load or a feed-in has not."""
    level = whole / np.nanmax(whole, initial=1e-9)
    weak, strong = (
        ratio(np.where(rows, part, np.nan), whole) for rows in (level < 0.25, level > 0.6)
    )
    return not (weak > MAX_SHARE_CHANGE * strong or strong > MAX_SHARE_CHANGE * weak)
