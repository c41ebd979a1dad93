"""Power that is declared as the array's, and shows a load or a battery instead."""

from typing import Literal

import numpy as np

from models_py.arrays import Columns, Flags, Floats, divide, median
from models_py.quality.night_draw import MAX_NEGATIVE, MAX_POSITIVE

# A habit shows on this many days, and on this share of those that could show it.
MIN_DAYS, MOSTLY, AT_TIMES = 7, 0.8, 0.05
# A reading beyond this many times a device's size is an error code.
MAX_FLOW = 5
# Power that rises in fewer steps a day is too coarse to show when it starts.
MIN_STEPS = 6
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
    gives = days["night_high"] > MAX_POSITIVE * size_kw
    is_flowing = (days["night_changes"] > 0) & (days["night_low"] > -MAX_FLOW * size_kw)
    if not is_alone and not is_meter:
        is_active = np.fmax(days["high"], days["night_high"]) > MAX_POSITIVE * size_kw
        if _is_habit(gives & (days["sun_correlation"] < 0), is_active & has_night, 0.5):
            return "battery"
    takes = is_flowing & (days["night_low"] < -MAX_NEGATIVE * size_kw)
    if _is_habit(gives & takes, has_night, AT_TIMES):
        return "hybrid"
    if not is_alone:
        draws = _is_habit(is_flowing & (days["night_median"] < -MIN_LOAD * size_kw), has_night)
        lacks = median(divide(days["energy_kwh"], others_kwh)) < 1 - MAX_AC_LOSS
        return "grid" if is_meter and draws and lacks else None
    is_short = np.minimum(days["first_height"], days["last_height"]) > AWAKE
    is_short &= days["rise_count"] >= MIN_STEPS
    draws_much = takes & (days["night_median"] < -MAX_NEGATIVE * size_kw)
    if _is_habit(is_short, days["high"] > BRIGHT * size_kw):
        return "net"
    return "net" if _is_habit(draws_much, has_night & (days["high"] > 0)) else None


def _is_habit(is_shown: Flags, is_usable: Flags, share: float = MOSTLY) -> bool:
    return bool((is_shown & is_usable).sum() >= max(MIN_DAYS, share * is_usable.sum()))
