"""What the string and tracker analyses found, as shares of each device on every day."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known

# Strings stay dead through this many days on which they cannot be counted.
MAX_UNCOUNTED_DAYS = 7
# No share may leave nothing to measure the rest by.
MAX_SHARE = 0.95


def live_shares(dead_share: pd.DataFrame) -> Floats:
    """From days by devices, NaN where no count was made."""
    carried = dead_share.astype(float).ffill(limit=MAX_UNCOUNTED_DAYS).fillna(0)
    return np.asarray(1 - carried.clip(upper=MAX_SHARE))


def stuck_days(is_failure: pd.DataFrame) -> Flags:
    """From days by devices of 1, 0 or NaN. An undecided day is stuck if a failure is nearest."""
    verdicts = is_failure.astype(float)
    between = verdicts.interpolate(limit_area="inside")
    return np.asarray(between.fillna(verdicts.ffill(limit=MAX_UNCOUNTED_DAYS)) >= 0.5)


def stuck_shares(plant_share: Floats, is_stuck: Flags, dc_kw: Floats) -> Floats:
    """The plant's tracker loss, laid on the devices that are stuck, or on all if none is known."""
    size = known(dc_kw, 0)
    bears = np.where((is_stuck * size).any(axis=1, keepdims=True), is_stuck, True)
    factor = divide(size.sum(axis=1), (size * bears).sum(axis=1), 0)
    return np.clip((known(plant_share, 0) * factor)[:, None] * bears, 0, MAX_SHARE)
