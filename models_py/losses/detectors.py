"""What the string and tracker analyses found, as shares of each device on every day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, median, only, runs, upper
from models_py.losses.record import MAX_SHARE, MIN_SHARE, TYPICAL_PR, Record, netted
from models_py.losses.response import MAX_GAIN
from models_py.steps import SIGMAS, day_scatter, step_size
from models_py.windows import WEEK


def without_idle_inputs(record: Record) -> Record:
    """The record without the dead strings that cost nothing.

    An input also carries no current when its string was moved to another, or its sensor failed.
    """
    poa, live = record.hours.free_poa.sum(axis=2), record.live_share.copy()
    ratio = divide(record.hours.free_kwh.sum(axis=2), poa * record.dc_kw)
    ratio = only(ratio, poa > MIN_SHARE * median(only(poa, poa > 0), axis=0))
    whole = only(ratio, live == 1)
    for device in np.flatnonzero((live < 1).any(axis=0)):
        others = median(np.delete(whole, device, axis=1))
        share, by_peers = live[:, device], divide(ratio[:, device], others)
        own = by_peers if (by_peers > 0).any() else only(ratio[:, device], record.is_measured)
        least = max(SIGMAS / 2 * day_scatter(own), record.options.min_peer_step)
        for first, end in runs(share < 1):
            claimed, fall = np.log(median(share[first:end][:WEEK])), step_size(own[:end], first)
            if -claimed > least and abs(fall) < -MIN_SHARE * claimed:
                share[first:end] = np.minimum(share[first:end] / np.exp(claimed), 1)
            # Putting strings back cannot lift a device far above a sound one.
            left = upper(ratio[first:end, device] / known(others[first:end], TYPICAL_PR))
            if record.has_ratings and left > MAX_GAIN * median(share[first:end]):
                share[first:end] = np.clip(left, share[first:end], 1)
    return replace(record, live_share=live)


def stuck_days(is_failure: pd.DataFrame) -> Flags:
    """From days by devices of 1, 0 or NaN. An undecided day is stuck if a failure is nearest."""
    verdicts = is_failure.astype(float)
    between = verdicts.interpolate(limit_area="inside")
    return np.asarray(between.fillna(verdicts.ffill(limit=WEEK)) >= 0.5)


def stuck_shares(plant_share: Floats, is_stuck: Flags, dc_kw: Floats) -> Floats:
    """The plant's tracker loss, laid on the devices that are stuck, or on all if none is known."""
    size = known(dc_kw, 0)
    bears = np.where((is_stuck * size).any(axis=1, keepdims=True), is_stuck, True)
    factor = divide(size.sum(axis=1), (size * bears).sum(axis=1), 0)
    return np.clip((known(plant_share, 0) * factor)[:, None] * bears, 0, MAX_SHARE)


def stuck_by_hour(record: Record, device: int, usual: Floats, is_alone: Flags) -> Floats:
    """The share of each hour that stuck trackers take, on days on which no sound peer shows it.

    It is the simulated loss, held to what each spell lacks against the `usual` output. One day's
    shortfall errs either way, so a limit on each day would only ever take away. A simulation
    without diffuse irradiance errs as much as the shortfall, and rises halfway to one of twice.
    """
    made, stuck = record.hours.free_kwh[:, device], record.stuck_share[:, device] * ~is_alone
    gap = only(usual * record.hours.free_poa[:, device] - made, record.is_measured[:, None])
    # The simulation is of the whole day, and its loss may lie wholly in the hours that are free.
    least, is_on = made.sum(axis=1) * stuck / (1 - stuck), record.is_stuck[:, device] & ~is_alone
    simulated = least + record.days.capped_kwh[:, device] * stuck / (1 - stuck)
    # A failure that came without a pose has no simulation, and takes what its day lacks.
    simulated = np.where(is_on & (stuck == 0), netted(gap).sum(axis=1), simulated)
    for first, end in runs(is_on | (stuck > 0)):
        days = np.arange(first, end)
        seen = days[record.is_measured[days] & (simulated[days] > 0)]
        if (total := simulated[seen].sum()) > 0:
            lacking = max(np.nansum(gap[seen]), 0)
            if record.flag("is_stuck_logged")[days].all():
                # A log or an angle stands, unless the output rules it out beyond a sensor's error.
                error_kwh = record.options.min_shared_step / 2 * made[seen].sum()
                lacking = max(lacking, min(lacking + error_kwh, least[seen].sum()))
            ratio, is_rough = lacking / total, not record.flag("has_split")[days].any()
            simulated[days] *= min(ratio, (1 + min(ratio, 2)) / 2 if is_rough else 1)
    # It lies in the hours that lack most, or evenly if none does.
    where = np.fmax(gap, 0) + (1 - MAX_SHARE) * made.clip(0) * stuck[:, None]
    lost = where * divide(simulated, where.sum(axis=1), 0)[:, None]
    return only(divide(lost, made.clip(0) + lost), (simulated > 0)[:, None])
