"""Cleanings as a list, each with what it is known from."""

import numpy as np
import pandas as pd

from models_py.arrays import runs
from models_py.soiling import cleanings
from models_py.soiling.cleanings import Calendar

# A step's day is uncertain by about this much, and it is listed if it is likelier than not.
_STEP_DAYS, _STEP_CHANCE = 3, 0.6
_COLUMNS = ["first_day", "last_day", "source", "rain_mm", "cost"]


def list_events(days: pd.DataFrame, calendar: Calendar, *, finds_steps: bool) -> pd.DataFrame:
    """Washes within the record, wet spells that cleaned, and steps that neither explains."""
    dates, chance = pd.DatetimeIndex(days["local_date"]), days["cleaning_chance"].to_numpy().copy()
    events = []
    for first, last, cost in calendar.washes:
        events.append((first, last, "log", np.nan, np.nan if cost is None else cost))
        chance[max(first - _STEP_DAYS, 0) : last + _STEP_DAYS + 1] = 0
    is_wet = np.isin(calendar.own, (cleanings.DRIZZLE, cleanings.SHOWER, cleanings.RAIN))
    for first, end in runs(is_wet):
        if (calendar.own[first:end] == cleanings.RAIN).any() or (
            finds_steps and chance[first : end + 1].sum() > _STEP_CHANCE
        ):
            events.append((first, end - 1, "rain", calendar.rain_mm[first:end].sum(), np.nan))
            chance[first : end + 1] = 0
    while finds_steps:
        nearby = np.convolve(chance, np.ones(2 * _STEP_DAYS + 1), "same")
        centre = int(nearby.argmax())
        if nearby[centre] < _STEP_CHANCE:
            break
        around = slice(max(centre - _STEP_DAYS, 0), centre + _STEP_DAYS + 1)
        day = around.start + int(chance[around].argmax())
        events.append((day, day, "step", np.nan, np.nan))
        chance[around] = 0
    found = pd.DataFrame(sorted(events), columns=_COLUMNS)
    ratio = days["soiling_ratio"].to_numpy()
    first, last = (found[name].to_numpy(int) for name in _COLUMNS[:2])
    before, after = (ratio[np.clip(day, 0, len(ratio) - 1)] for day in (first - 2, last + 1))
    return found.assign(
        first_day=dates[0] + pd.to_timedelta(first, "D"),
        last_day=dates[0] + pd.to_timedelta(last, "D"),
        recovered_pct=100 * np.maximum(after - before, 0),
    )
