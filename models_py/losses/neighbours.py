"""Neighbouring plants as each other's peers.

They are compared as the inverters of one plant are. Each is first divided by the clear sky on its
own plane and at its own stamps, which takes out most of its orientation and its interval.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, known, median, only, upper
from models_py.losses.peers import peer_output
from models_py.losses.record import (
    ALIKE,
    FULL_SUN_W_M2,
    HOURS,
    MIN_PEERS,
    DaySums,
    HourSums,
    Record,
    SkyHours,
    beam_share,
    day_ratio,
    strong_hours,
)
from models_py.steps import MIN_DAYS, find_steps, smallest_step, step_size
from models_py.windows import MONTH, rolling_quantile

# Duller days have local cloud, and show mostly how an inverter does in weak irradiance.
MIN_OFFER = 0.5


class Planes(NamedTuple):
    """The planes of a group's plants, as days by planes by hours of solar time.

    `kwh` is the output per kW of DC that a whole hour had while it ran freely, and `clear` the
    clear sky's irradiation in kWh/m2. The rest is as in `SkyHours`. Daily totals stand at noon.
    """

    kwh: Floats
    clear: Floats
    east: Floats
    north: Floats
    facing: Floats


def neighbour_output(planes: Planes, plants: Ints, is_daily: Flags) -> Floats:
    """What each plane would have made per kW, had it done as its neighbours did.

    It is right but for one factor to each plane, and NaN where fewer than two other plants ran.
    `plants` numbers the plant of each plane, and `is_daily` marks those with daily totals.
    """
    found = np.full(planes.kwh.shape, np.nan)
    if len(set(plants[~is_daily])) >= MIN_PEERS:
        found[:, ~is_daily] = _typical(
            Planes(*(one[:, ~is_daily] for one in planes)), plants[~is_daily]
        )
    if is_daily.any():
        clear, seen = (
            np.nansum(one, axis=2, keepdims=True)
            for one in (planes.clear, only(planes.clear, ~np.isnan(planes.kwh)))
        )
        # A part of a day has had other weather than the whole.
        kwh = only(np.nansum(planes.kwh, axis=2, keepdims=True), seen > 0.9 * clear)
        sums = kwh, only(clear, clear > 0), *[np.nan * clear] * 3
        noon = np.arange(HOURS) == HOURS // 2
        by_day = _typical(Planes(*(only(one, noon) for one in sums)), plants)[..., noon]
        is_open = np.isnan(found).all(axis=2, keepdims=True)
        found = np.where(is_open, divide(by_day, clear) * planes.clear, found)
    return found


def _typical(planes: Planes, plants: Ints) -> Floats:
    kwh, clear = only(planes.kwh, planes.kwh > 0), median(planes.clear, axis=1)
    cloud = median(divide(kwh, planes.clear), axis=1)
    beam = beam_share(divide(cloud, upper(only(cloud, strong_hours(clear)).ravel())))[:, None]
    # Under cloud, all planes see the same sky.
    height = known(np.sqrt((1 - planes.east**2 - planes.north**2).clip(0)), planes.clear)
    diffuse = clear[:, None] * divide(height, median(height, axis=1)[:, None])
    poa = beam * planes.clear + (1 - beam) * diffuse
    is_seen = kwh * poa > 0
    record = _record(planes, known(only(kwh, is_seen), 0), known(only(poa, is_seen), 0))
    peers = peer_output(record, np.arange(len(plants)))
    by_plant = np.stack([is_seen[:, plants == one].any(axis=1) for one in plants], axis=1)
    others = by_plant[:, np.unique(plants, return_index=True)[1]].sum(axis=1)[:, None] - by_plant
    expected = peers.per_peer_poa[:, None] * peers.shapes * poa
    expected = only(expected, others >= MIN_PEERS - 1)
    daily = only(day_ratio(kwh, expected), is_full_day(np.nansum(only(expected, is_seen), axis=2)))
    return expected * _steadying(daily, record.options.min_shared_step)[:, None, None]


def is_full_day(offered: Floats) -> Flags:
    """The days that offered enough, of what the better ones around them did, to be compared."""
    return offered > MIN_OFFER * rolling_quantile(only(offered, offered > 0), MONTH, ALIKE)


def _steadying(ratios: Floats, min_step: float) -> Floats:
    """The factor by day that keeps one plant's step from moving the median of them all.

    Dirt and the seasons set plants apart, so that the median jumps when one of them passes
    another. On such a day, the typical plant has not changed.
    """
    steps = [step for own in ratios.T for step in find_steps(own, smallest_step(own, min_step))]
    mend, done = np.zeros(len(ratios)), list[int]()
    for step in sorted(steps, key=lambda one: -abs(one.size)):
        if all(abs(step.day - day) >= MIN_DAYS for day in done):
            done.append(step.day)
            near = slice(max(step.day - MONTH, 0), step.day + MONTH)
            mended = ratios[near].T / np.exp(mend[near])
            sizes = np.array([step_size(own, step.day - near.start) for own in mended])
            mend[step.day :] += median(sizes) if np.isfinite(sizes).sum() >= MIN_PEERS else 0
    return np.exp(mend)


def _record(planes: Planes, kwh: Floats, poa: Floats) -> Record:
    """The planes as the devices of one plant without a sensor."""
    clear, east, north, facing = (median(one, axis=1) for one in planes[1:])
    ones, none = np.ones(kwh.shape[:2]), np.zeros(kwh.shape)
    poa_w_m2 = FULL_SUN_W_M2 * divide(clear, np.full(1, upper(clear.ravel())))
    return Record.plain(
        device_ids=list(map(str, range(kwh.shape[1]))),
        weather=pd.DataFrame(index=range(len(kwh))),
        days=DaySums(*[0 * ones] * len(DaySums._fields)),
        hours=HourSums(kwh, poa, poa, none, none, none),
        sky=SkyHours(clear, poa_w_m2, 1 + 0 * clear, np.nan * clear, east, north, facing, clear),
        dc_kw=ones,
    )
