"""What the string and tracker analyses found, as shares of each device on every day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, only, quantile, runs
from models_py.losses.record import Record
from models_py.losses.reduction import TYPICAL_PR

# Strings stay dead through this many days on which they cannot be counted.
MAX_UNCOUNTED_DAYS = 7
# No share may leave nothing to measure the rest by.
MAX_SHARE = 0.95
# Putting dead strings back cannot lift a device this far above its better days with all strings.
MAX_RESTORED_GAIN, MIN_INTACT_DAYS = 1.2, 5


def live_shares(dead_share: pd.DataFrame) -> Floats:
    """From days by devices, NaN where no count was made."""
    carried = dead_share.astype(float).ffill(limit=MAX_UNCOUNTED_DAYS).fillna(0)
    return np.asarray(1 - carried.clip(upper=MAX_SHARE))


def without_idle_inputs(record: Record) -> tuple[Record, list[str]]:
    """The record without the dead strings that cost nothing, and the devices that had such.

    An input also carries no current when its string was moved to another, or its sensor failed.
    """
    light = record.hours.free_light.sum(axis=2)
    ratio = divide(record.hours.free_kwh.sum(axis=2), light * record.dc_kw)
    # Against the clear sky, cloud lowers the ratio, which only errs towards booking the loss.
    ratio = only(ratio, light > 0.5 * quantile(only(light, light > 0), 0.25, axis=0))
    live, moved = record.live_share.copy(), []
    for device in np.flatnonzero((live < 1 / MAX_RESTORED_GAIN).any(axis=0)):
        own, share = ratio[:, device], live[:, device]
        intact = own[(share == 1) & (own > 0) & record.is_measured]
        level = TYPICAL_PR if record.has_ratings else np.nan
        level = np.quantile(intact, 0.75) if len(intact) >= MIN_INTACT_DAYS else level
        for first, end in runs(share < 1):
            seen = own[first:end] / level
            if quantile(seen / share[first:end], 0.75) > MAX_RESTORED_GAIN:
                left = quantile(seen, 0.75 if record.is_measured[first:end].any() else 1)
                share[first:end] = np.clip(left, share[first:end], 1)
                moved.append(record.device_ids[device])
    return replace(record, live_share=live), sorted(set(moved))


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
