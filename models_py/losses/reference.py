"""What a group of devices has in common, measured against the light or its own clear days."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, known, only, quantile
from models_py.losses.diagnosis import (
    LEVEL_DAYS,
    PHYSICS,
    ROUGH_PHYSICS,
    Comparison,
    Diagnosis,
    capacity_faults,
    diagnose,
    local_level,
)
from models_py.losses.envelope import clear_day_ratio, envelope_steps
from models_py.losses.peers import Peers, day_ratio, peer_reference, strong_hours
from models_py.losses.record import Record
from models_py.losses.reduction import TYPICAL_PR
from models_py.losses.response import Response, clear_day_shape, fit_response
from models_py.losses.steps import Steps
from models_py.windows import label_means, rolling_mean

# A plateau this near the highest output that a device ever had is its real rating...
AT_TOP = 0.94
# ...unless that lies this far below its declared rating, or below its peers'.
MIN_RATING_SHARE = 0.88
# Stuck trackers that take more than this spoil a day for the fits, if enough others are left.
MAX_STUCK_SHARE, MIN_UNSTUCK_DAYS = 0.003, 0.3
# The history counts as much as this much strong light, in kWh/m2, towards a day's own yield.
HISTORY_WEIGHT = 0.05
# A day that ran freely in less of its light than this may show only twilight and standby.
MIN_RUNNING_SHARE = 0.5


class Group(NamedTuple):
    """Devices of one orientation, with their references."""

    members: Ints
    peers: Peers
    response: Response

    @classmethod
    def fit(cls, record: Record, members: Ints) -> "Group":
        peers = peer_reference(record, members)
        return cls(members, peers, fit_response(record, peers, members))

    @property
    def has_peers(self) -> bool:
        return len(self.members) > 1

    @property
    def transmission(self) -> Floats:
        """The share of each hour's light that the array can use."""
        return self.response.efficiency * (1 - self.response.shade)

    def is_rating(self, record: Record, device: int, limit_kw: Floats) -> Flags:
        """Whether a plateau is the most that the device can give, which may not be declared."""
        tops, specific = record.top_kw[self.members], record.top_share[self.members]
        own, rated_kw = list(self.members).index(device), record.rated_kw[:, device]
        is_like_peers = specific[own] >= MIN_RATING_SHARE * quantile(specific, 0.5)
        is_near_rating = np.where(
            np.isnan(rated_kw), is_like_peers, limit_kw >= MIN_RATING_SHARE * rated_kw
        )
        return (limit_kw >= AT_TOP * tops[own]) & is_near_rating


class Common(NamedTuple):
    """By day, per kW and kWh/m2: the typical sound device's yield, with all shared faults in it.

    `usual_yield` follows from the days around, and `day_yield` from the day's own strong light.
    `performance` is the day's ratio with those faults put back, on the days that show it well.
    """

    diagnosis: Diagnosis
    usual_yield: Floats
    day_yield: Floats
    performance: Floats


def fit_common(record: Record, group: Group, is_snow: Flags) -> Common:
    peers, response = group.peers, group.response
    kwh, due = peers.per_light * peers.light, peers.light * response.efficiency
    # Sound peers leave stuck trackers out by themselves.
    stuck = record.stuck_share[:, group.members].min(axis=1)
    is_stuck = (stuck > MAX_STUCK_SHARE) | record.is_stuck[:, group.members].all(axis=1)
    is_valid = record.is_measured & ~is_snow & ~response.is_mistimed
    if (is_valid & ~is_stuck).sum() >= MIN_UNSTUCK_DAYS * is_valid.sum():
        is_valid &= ~is_stuck
    peak = quantile(record.days.peak_kw[:, group.members] / record.dc_kw[:, group.members], 0.5)
    flat = record.days.own_limit_kw[:, group.members[0]]
    flat = only(flat, ~group.is_rating(record, group.members[0], flat) & ~is_snow)
    # Stuck trackers bend a day's curve, so only its sum can be compared.
    evenly = due * day_ratio(kwh, due)[:, None]
    given = Comparison(
        np.where(is_stuck[:, None], evenly, kwh) / (1 - stuck[:, None]),
        only(due, ~response.is_shaded | (record.beam < 0.1)),
        divide(peers.light, record.sky.light),
        peak,
        flat * np.nan if group.has_peers else flat,
        is_valid,
    )
    is_modelled = quantile(record.sky.modelled_share[record.is_measured].ravel(), 0.5) > 0.5
    is_rough = is_modelled or group.has_peers or response.is_misoriented
    found = diagnose(given, record, ROUGH_PHYSICS if is_rough else PHYSICS)
    hourly = divide(kwh, due * (1 - response.shade))
    performance = only(found.ratio, found.is_sound)
    level = known(
        found.level, known(quantile(only(hourly, is_valid[:, None]).ravel(), 0.7), TYPICAL_PR)
    )
    if record.is_measured.mean() < 0.5:
        found, performance = _with_envelope(record, peers, found, performance, is_snow)
    kept = found.steps.size * (1 - found.steps.lost_share)

    # On a day without a sensor, a stopped plant is held to the weather of the weeks around.
    has_run = peers.light.sum(axis=1) > MIN_RUNNING_SHARE * np.nansum(record.sky.light, axis=1)
    unmeasured = only(day_ratio(kwh, due) / kept, ~record.is_measured & ~is_snow & has_run)
    usual = kept * np.where(record.is_measured, level, _usual_weather(unmeasured, record.dates))

    weight = only(peers.light * divide(record.sky.light, _peak(record.sky.light)) ** 4, hourly > 0)
    own = divide(
        np.nansum(weight * hourly, axis=1) + HISTORY_WEIGHT * usual,
        np.nansum(weight, axis=1) + HISTORY_WEIGHT,
    )
    is_disturbed = is_snow | found.is_derated | found.is_shaded
    day_yield = np.where(is_disturbed & record.is_measured, usual, own)
    return Common(found, usual, day_yield, performance / kept)


def clear_yield(record: Record, group: Group, common: Common) -> Floats:
    """The yield for hours at a limit. Without a sensor, those were the day's clear hours."""
    best = quantile(only(group.peers.per_light, strong_hours(record.sky.light)), 0.75)
    clear = local_level(only(common.performance, ~record.is_measured), LEVEL_DAYS)
    kept = common.diagnosis.steps.size * (1 - common.diagnosis.steps.lost_share)
    guess = known(np.fmin(best, clear * kept), common.day_yield)
    return np.where(record.is_measured, common.day_yield, guess)


def _usual_weather(ratio: Floats, dates: pd.DatetimeIndex) -> Floats:
    """The mean of the weeks around each day, else of that month in other years, else of all."""
    month = dates.month.to_numpy()
    months = only(label_means(ratio, month), np.bincount(month, ~np.isnan(ratio)) >= 10)
    overall = label_means(ratio, 0 * month)[0]
    return known(known(rolling_mean(ratio, 31, min_count=10), months[month]), overall)


def _peak(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce(values, axis=-1, keepdims=True, initial=0))


def _with_envelope(
    record: Record, peers: Peers, found: Diagnosis, performance: Floats, is_snow: Flags
) -> tuple[Diagnosis, Floats]:
    is_own = ~record.is_measured & ~is_snow
    hourly = only(peers.per_light / clear_day_shape(record, peers), is_own[:, None])
    clear_days = clear_day_ratio(hourly, record.sky.light)
    steps = envelope_steps(clear_days, hourly, record.sky.light)
    lost = np.where(record.is_measured, found.steps.lost_share, steps.lost_share)
    size = np.where(record.is_measured, found.steps.size, steps.size)
    faults = capacity_faults(lost * ~record.is_measured, ~np.isnan(clear_days))
    found = found._replace(steps=Steps(lost, size), faults=found.faults + faults)
    return found, np.where(record.is_measured, performance, clear_days)
