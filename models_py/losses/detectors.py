"""What the string and tracker analyses found, as shares of each device on every day."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, only, quantile, runs
from models_py.losses.record import DaySums, HourSums, Record, SkyHours
from models_py.losses.reduction import TYPICAL_PR

Sums = TypeVar("Sums", DaySums, HourSums, SkyHours)

# Strings stay dead through this many days on which they cannot be counted.
MAX_UNCOUNTED_DAYS = 7
# A rough claim may be this many times too low; a larger shortfall has another cause.
MAX_UNDERCLAIM = 2.0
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


def with_tracking_light(record: Record, sensor_gain: Floats) -> Record:
    """The record with the light of sound trackers, on days when the sensor stood still too."""
    gain = known(only(sensor_gain, record.is_measured), 1)
    if (gain == 1).all():
        return record

    def brighter(sums: Sums) -> Sums:
        return sums._replace(
            **{
                name: values * gain.reshape(-1, *[1] * (values.ndim - 1))
                for name, values in sums._asdict().items()
                if name.endswith(("light", "drive"))
            }
        )

    days, hours, sky = brighter(record.days), brighter(record.hours), brighter(record.sky)
    return replace(record, days=days, hours=hours, sky=sky)


def within_shortfall(
    claimed_kwh: Floats, lacking_kwh: Floats, is_on: Flags, is_rough: Flags
) -> Floats:
    """Each spell's claims, scaled together so that they never exceed what its days lack.

    One day's shortfall errs either way, so a limit on each day would only ever take away. Where
    the claim `is_rough`, it errs as much as the shortfall, and rises halfway to a larger one.
    """
    allowed = claimed_kwh.copy()
    for first, end in runs(is_on):
        claimed, lacking = claimed_kwh[first:end], lacking_kwh[first:end]
        is_seen = ~np.isnan(claimed + lacking)
        if (total := claimed[is_seen].sum()) > 0:
            ratio = max(lacking[is_seen].sum() / total, 0)
            raised = (1 + min(ratio, MAX_UNDERCLAIM)) / 2 if is_rough[first:end].all() else 1
            allowed[first:end] *= min(ratio, raised)
    return allowed
