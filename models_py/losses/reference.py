"""What the devices of an array have in common, against the irradiance or their own clear days."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import (
    Flags,
    Floats,
    Ints,
    divide,
    highest,
    known,
    median,
    only,
    quantile,
    upper,
)
from models_py.losses.capacity import Capacity, local_level
from models_py.losses.diagnosis import Comparison, Diagnosis, Fault, capacity_faults, diagnose
from models_py.losses.efficiency import MIN_POA_W_M2
from models_py.losses.envelope import CLEAR_SIGMAS, clear_days, envelope_capacity
from models_py.losses.neighbour_faults import with_neighbours
from models_py.losses.peers import PeerOutput, peer_output
from models_py.losses.record import ALIKE, MIN_SHARE, TYPICAL_PR, Record, day_ratio, strong_hours
from models_py.losses.response import Response, fit_response
from models_py.losses.snow import may_fall
from models_py.losses.spells import MIN_LIMIT_DEPTH, limit_spells
from models_py.steps import smallest_step
from models_py.windows import MONTH, WEEK, label_means, rolling_mean

# A plateau this near the highest output that a device ever had may be its real rating.
AT_TOP = 0.94
# Stuck trackers that take more than this spoil a day for the fits.
MAX_STUCK_SHARE = 0.003
# The history counts as much as this much strong irradiation, in kWh/m2, towards a day's own yield.
HISTORY_WEIGHT = 0.05
# Only the clear sky can vouch for a lone sensor, so a step must be this many times larger.
LONE_SENSOR = 1.5
# A record that begins above this performance ratio and then falls began with a gain.
MAX_START_PR = 0.95


class Array(NamedTuple):
    """Devices that can be compared with each other, with their references."""

    members: Ints
    peers: PeerOutput
    response: Response

    @classmethod
    def fit(cls, record: Record, members: Ints) -> "Array":
        peers, is_stuck = peer_output(record, members), np.all(record.is_stuck[:, members], 1)
        return cls(members, peers, fit_response(record, peers.per_poa, peers.poa, is_stuck))

    @property
    def has_peers(self) -> bool:
        return len(self.members) > 1

    @property
    def transmission(self) -> Floats:
        """The share of each hour's irradiance that the array can use."""
        return self.response.efficiency * (1 - self.response.shade)

    def is_mostly(self, is_set: Flags) -> Flags:
        """The days on which at least half of its devices have the flag."""
        return np.asarray(is_set[:, self.members].mean(axis=1) >= 0.5)

    def is_rating(self, record: Record, device: int, limit_kw: Floats) -> Flags:
        """Whether a plateau is the most that the device can give, which may not be declared."""
        rated_kw, shares = record.rated_kw[:, device], record.top_share
        is_like_peers = shares[device] >= ALIKE * median(shares[self.members])
        is_near_rating = np.where(np.isnan(rated_kw), is_like_peers, limit_kw >= ALIKE * rated_kw)
        return (limit_kw >= AT_TOP * record.top_kw[device]) & is_near_rating


class Common(NamedTuple):
    """By day, per kW and kWh/m2: the typical sound device's yield, with all shared faults in it.

    `usual_yield` follows from the days around, and `day_yield` from the day's own strong hours.
    `clear_yield` is for hours at a limit: without a sensor, those were the day's clear hours.
    `performance` is the day's ratio with those faults put back, on the days that show it well.
    `by_neighbours` is the yield of each hour without those faults, as other plants show it.
    """

    diagnosis: Diagnosis
    usual_yield: Floats
    day_yield: Floats
    clear_yield: Floats
    performance: Floats
    by_neighbours: Floats


class Shared(NamedTuple):
    """The faults that an array's devices share. The rest is as in `Common`, faults not put back."""

    diagnosis: Diagnosis
    is_valid: Flags
    performance: Floats
    by_neighbours: Floats


def diagnose_shared(record: Record, array: Array, is_snow: Flags) -> Shared:
    peers = array.peers
    limits = _undeclared_limits(record, array)
    is_valid = ~is_snow
    for fault in limits:
        is_valid[fault.spell.days] = False
    found = diagnose(_against_irradiance(record, array, is_valid), record)
    performance = only(found.ratio, found.is_sound)
    if record.is_measured.mean() < 0.5:
        found, performance = _with_envelope(record, peers, found, performance, is_valid)
    by_neighbours = np.nan * peers.poa
    if (record.neighbour_kwh > 0).any():
        found, by_neighbours = with_neighbours(record, peers, found, is_valid)
    found = found._replace(faults=found.faults + limits)
    return Shared(found, is_valid, performance, by_neighbours)


def fit_common(record: Record, array: Array, shared: Shared, is_snow: Flags) -> Common:
    peers, response = array.peers, array.response
    found, is_valid, performance, by_neighbours = shared
    actual, expected = peers.per_poa * peers.poa, peers.poa * response.efficiency
    hourly = divide(actual, expected * (1 - response.shade))
    is_shown = (record.is_measured & ~is_snow)[:, None]
    level = known(found.level, known(median(only(hourly, is_shown).ravel()), TYPICAL_PR))
    kept = found.capacity.kept

    # On a day without a sensor, a stopped plant is held to the weather of the weeks around.
    has_run = 2 * peers.poa.sum(axis=1) > np.nansum(record.sky.poa, axis=1)
    unmeasured = only(day_ratio(actual, expected) / kept, ~record.is_measured & is_valid & has_run)
    usual = kept * np.where(record.is_measured, level, _usual_weather(unmeasured, record.dates))

    strength = divide(record.sky.poa, highest(record.sky.poa)) ** 2
    weight = only(peers.poa * strength**2, hourly > 0)
    own = divide(
        np.nansum(weight * hourly, axis=1) + HISTORY_WEIGHT * usual,
        np.nansum(weight, axis=1) + HISTORY_WEIGHT,
    )
    is_disturbed = is_snow | found.days_of("derating") | found.days_of("shading")
    day_yield = np.where(is_disturbed & record.is_measured, usual, own)
    best = upper(only(peers.per_poa, strong_hours(record.sky.poa)))
    clear = np.fmin(best, kept * local_level(only(performance / kept, ~record.is_measured)))
    clear = np.where(record.is_measured, day_yield, known(clear, day_yield))
    return Common(found, usual, day_yield, clear, performance / kept, by_neighbours)


def _against_irradiance(record: Record, array: Array, is_valid: Flags) -> Comparison:
    peers, response, members = array.peers, array.response, array.members
    actual, expected = peers.per_poa * peers.poa, peers.poa * response.efficiency
    plateau = record.days.own_limit_kw[:, members[0]]
    plateau = only(plateau, ~array.is_rating(record, members[0], plateau) & is_valid)
    # Sound peers leave stuck trackers out by themselves.
    stuck = record.stuck_share[:, members].min(axis=1)
    is_stuck = (stuck > MAX_STUCK_SHARE) | record.is_stuck[:, members].all(axis=1)
    is_valid = is_valid & record.is_measured & ~response.is_mistimed
    # Where they nearly always stand, the days on which that mattered least teach the level.
    taken = only(np.where(stuck > 0, stuck, 1) * is_stuck, is_valid)
    is_valid &= taken <= quantile(taken, min(max(1 - ALIKE, WEEK / max(is_valid.sum(), 1)), 1))
    # Stuck trackers bend a day's curve, as far-off weather does, so only its sum can be compared.
    evenly = expected * day_ratio(actual, expected)[:, None]
    is_modelled = median(record.sky.modelled_share[record.is_measured].ravel()) > 0.5
    is_rough = is_modelled or record.is_remote or array.has_peers or response.is_misoriented
    is_checked = 2 * record.flag("has_second_sensor").sum() > record.is_measured.sum()
    min_step = record.options.min_shared_step * (
        2 if is_rough else 1 if is_checked else LONE_SENSOR
    )
    return Comparison(
        np.where(is_stuck[:, None] | record.is_remote, evenly, actual) / (1 - stuck[:, None]),
        only(expected, ~response.is_shaded | (record.beam == 0)),
        divide(peers.poa, record.sky.poa),
        median(record.days.peak_kw[:, members] / record.dc_kw[:, members]),
        plateau * np.nan if array.has_peers else plateau,
        is_valid,
        max(min_step, record.ground_doubt),
        (record.weather["rain_mm"].to_numpy(float) > 1) | record.flag("is_washed"),
        most_start=MAX_START_PR if record.is_rated else np.nan,
    )


def _undeclared_limits(record: Record, array: Array) -> list[Fault]:
    """The spells in which all devices were held far below what they had made before."""
    dc_kw, days = record.dc_kw[:, array.members], record.days
    peak = median(days.peak_kw[:, array.members] / dc_kw)
    plateau = median(days.shared_limit_kw[:, array.members] / dc_kw)
    faults, yields = [], only(array.peers.per_poa, record.sky.poa_w_m2 > MIN_POA_W_M2)
    for spell, level in limit_spells(peak, plateau, record.options.min_limit_days):
        # A part of a plant clips lower too, but a limit leaves the hours below it as they were.
        is_higher = (1 - MIN_LIMIT_DEPTH) * peak[: spell.first] > level
        before, during = yields[: spell.first][is_higher][-MONTH:], yields[spell.days][:MONTH]
        kept = upper(divide(upper(during, axis=0), upper(before, axis=0)))
        if kept < ALIKE**2 and level > MIN_SHARE * upper(peak[: spell.first][is_higher]):
            continue
        count, level_kw = int((plateau[spell.days] > 0).sum()), level * np.nansum(dc_kw[spell.last])
        faults.append(Fault("derating", spell, count, 0.0, plateau=level_kw))
    return faults


def _usual_weather(ratio: Floats, dates: pd.DatetimeIndex) -> Floats:
    """The mean of the weeks around each day, else of that month in other years, else of all."""
    month = dates.month.to_numpy()
    months = only(label_means(ratio, month), np.bincount(month, ~np.isnan(ratio)) > WEEK)
    overall = label_means(ratio, 0 * month)[0]
    return known(known(rolling_mean(ratio, MONTH, min_count=WEEK), months[month]), overall)


def _with_envelope(
    record: Record, peers: PeerOutput, found: Diagnosis, performance: Floats, is_valid: Flags
) -> tuple[Diagnosis, Floats]:
    is_measured = record.is_measured
    yields = only(peers.per_poa, (is_valid & ~is_measured)[:, None])
    days = clear_days(record, yields, peers.poa)
    clear = days.clear
    min_step = max(2 * record.options.min_shared_step, record.ground_doubt)
    smallest = smallest_step(clear, -np.log1p(-min_step), CLEAR_SIGMAS)
    own = envelope_capacity(record, days, smallest)
    capacity = Capacity(*map(np.where, [is_measured] * len(own), found.capacity, own))
    deep = only(days.best_hours, (own.lost_share > MIN_SHARE) & ~may_fall(record))
    is_shown = (clear > 0) | (days.crisp > 0) | (deep > ALIKE * upper(deep))
    faults = found.faults + capacity_faults(
        own.lost_share * ~is_measured, is_shown, smallest, record
    )
    found = found._replace(capacity=capacity, faults=faults, smallest_step=smallest)
    return found, np.where(is_measured, performance, only(clear, ~own.is_gain))
