"""The energy that a run will publish, foreseen without a store.

The run's limit on power is that of `models_py.quality`. Its filling of gaps is SQL, which this
follows. It knows nothing of what only a whole record shows, such as a stray day or another unit.
"""

import numpy as np
import pandas as pd

from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.sources import DAY_S
from models_py.arrays import Floats, Ints
from models_py.quality.running_totals import MAX_OVER_RATING
from models_py.quality.sampling import MIN_UNEVEN_JITTER, rating_factor
from models_py.quality.time_grid import local_days

# As in the models stg_series and int_counter_spans.
_UNEVEN_GAP_FACTOR, _MAX_SPAN_S = 4, 20 * 3600
_SIGNALS = ("ac_power", "energy_counter")
_STAMP = ["device", "signal", "length_s", "start_s", "jitter_s"]


def conflicts(rows: pd.DataFrame, within: tuple[str, ...] = ()) -> pd.Series:
    """Which rows have a stamp with several values."""
    return rows.groupby([*_STAMP, *within])["value"].transform("nunique") > 1


def interval_energies(plant: Plant, rows: pd.DataFrame) -> pd.DataFrame:
    """`kwh` by `device`, `day`, `start_s` and `length_s`, from rows of power and counters."""
    rows = rows[(rows["length_s"] == DAY_S) | ~conflicts(rows)].dropna()
    found = [_of_device(plant, own) for _, own in rows.groupby(["device", "length_s"])]
    return pd.concat(found).dropna() if found else pd.DataFrame()


def plant_days(energies: pd.DataFrame) -> pd.Series:
    """The plant's own meter where it has a value, and else the sum of the devices."""
    sums = energies.groupby(["day", "device", "length_s"])["kwh"].sum()
    each = sums.groupby(level=[0, 1]).first().unstack()
    days = each.drop(columns=PLANT_DEVICE, errors="ignore").sum(axis=1, min_count=1)
    return each.get(PLANT_DEVICE, days).fillna(days)


def _of_device(plant: Plant, rows: pd.DataFrame) -> pd.DataFrame:
    device, length_s = rows["device"].iloc[0], int(rows["length_s"].iloc[0])
    # Of two totals for a day, the later is the larger.
    both = rows.pivot_table("value", "start_s", "signal", "max" if length_s == DAY_S else "mean")
    power, counter = (both.reindex(columns=[one])[one].dropna() for one in _SIGNALS)
    # Only the days with rows, so that one wild date costs no memory.
    days = np.unique(rows["start_s"] // DAY_S)
    starts = days[:, None] * DAY_S + np.arange(rows["start_s"].iloc[0] % length_s, DAY_S, length_s)
    starts = starts.ravel()
    rating_kw = plant.settings.ac_capacity_kw or plant.settings.dc_capacity_kw or np.inf
    levels = power.where(power > 0).groupby(power.index // DAY_S).quantile(0.75).to_numpy()
    power = power[power <= MAX_OVER_RATING * rating_kw * rating_factor(levels, rating_kw)]
    is_uneven = rows["jitter_s"].std() > MIN_UNEVEN_JITTER * length_s
    gap_s = 60 * plant.settings.quality.max_gap_minutes * (_UNEVEN_GAP_FACTOR if is_uneven else 1)
    kwh = power.clip(lower=0) * length_s / 3600
    fills = [_counted(counter, starts, length_s), _bridged(kwh, starts, gap_s + length_s)]
    kwh = kwh.reindex(starts)
    for fill in fills[:: -1 if is_uneven else 1]:
        kwh = kwh.fillna(pd.Series(fill, starts))
    day = local_days(starts, length_s, plant.settings.timezone)
    return kwh.rename("kwh").reset_index().assign(device=device, day=day, length_s=length_s)


def _bridged(values: pd.Series, starts: Ints, max_step_s: float) -> Floats:
    if len(values) < 2:
        return np.full(len(starts), np.nan)
    steps = np.r_[np.inf, np.diff(values.index), np.inf]
    is_short = steps[np.searchsorted(values.index, starts)] <= max_step_s
    return np.where(is_short, np.interp(starts, values.index, values), np.nan)


def _counted(totals: pd.Series, starts: Ints, length_s: int) -> Floats:
    """A counter's steps, spread evenly over their intervals. Resets and dropouts count nothing."""
    is_dropout = (totals < totals.shift()) & (totals.shift(-1) >= totals.shift())
    totals = totals[~is_dropout]
    step_s, step_kwh = np.diff(totals.index), np.diff(totals)
    is_valid = (step_kwh >= 0) & (step_s <= max(_MAX_SPAN_S, length_s))
    rates = np.where(is_valid, step_kwh * length_s / step_s, np.nan)
    return np.asarray(np.r_[np.nan, rates, np.nan][np.searchsorted(totals.index, starts)])
