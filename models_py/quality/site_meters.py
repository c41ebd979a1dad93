"""Power that is declared as the array's, and shows a load or a battery instead."""

from typing import Literal

import numpy as np

from models_py.arrays import Columns, Flags, Floats, divide, median
from models_py.quality.night_draw import MAX_NEGATIVE

# A habit shows on this many days, and on this share of those that could show it.
MIN_DAYS, MOSTLY = 7, 0.8
# Shares of a device's size: more than any device draws for itself, and a day's output in sunshine.
MIN_LOAD, BRIGHT = 0.015, 0.5
# No transformer and cable keep this much of the inverters' energy from the meter.
MAX_AC_LOSS = 0.07
# The sine of an elevation of 10 degrees, under which the sky alone starts an inverter.
AWAKE = 0.17

Role = Literal["battery", "grid", "net", "hybrid"]


def role_of(days: Columns, size_kw: float, others_kwh: Floats, *, is_meter: bool) -> Role | None:
    """`others_kwh` is what the plant's inverters made on these days, and NaN for its only signal.

    A `battery` has an inverter of its own, and a `hybrid` charges one from the grid. A meter behind
    a load is the `grid` beside inverters, and `net` where it is the only signal.
    """
    is_alone, has_night = np.isnan(others_kwh).all(), ~np.isnan(days["night_median"])
    gives = days["night_high"] > MIN_LOAD * size_kw
    if not is_alone and not is_meter:
        is_active = np.fmax(days["high"], days["night_high"]) > MIN_LOAD * size_kw
        if _is_habit(gives & (days["sun_correlation"] < 0), is_active & has_night, 0.5):
            return "battery"
    if _is_habit(gives & (days["night_low"] < -MAX_NEGATIVE * size_kw), has_night, 0):
        return "hybrid"
    if not is_alone:
        draws = _is_habit(days["night_median"] < -MIN_LOAD * size_kw, has_night)
        lacks = median(divide(days["energy_kwh"], others_kwh)) < 1 - MAX_AC_LOSS
        return "grid" if is_meter and draws and lacks else None
    is_bright = days["high"] > BRIGHT * size_kw
    is_short = np.minimum(days["first_height"], days["last_height"]) > AWAKE
    draws_much = days["night_median"] < -MAX_NEGATIVE * size_kw
    is_net = _is_habit(is_short, is_bright) or _is_habit(draws_much, has_night & (days["high"] > 0))
    return "net" if is_net else None


def _is_habit(is_shown: Flags, is_usable: Flags, share: float = MOSTLY) -> bool:
    return bool((is_shown & is_usable).sum() >= max(MIN_DAYS, share * is_usable.sum()))
