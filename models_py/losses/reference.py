"""What the devices of an array have in common, against the irradiance or their own clear days."""

from dataclasses import dataclass
from functools import cached_property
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
from models_py.losses.capacity import local_level
from models_py.losses.cross_checks import with_neighbours
from models_py.losses.diagnosis import Comparison, Diagnosis, Fault, diagnose
from models_py.losses.efficiency import MIN_POA_W_M2
from models_py.losses.envelope import with_envelope
from models_py.losses.peers import PeerOutput, peer_output
from models_py.losses.record import ALIKE, MIN_SHARE, TYPICAL_PR, Record, day_ratio, strong_hours
from models_py.losses.response import Response, fit_response
from models_py.losses.spells import MIN_LIMIT_DEPTH, days_in, limit_spells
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
    # The days on which all of them have stuck trackers.
    is_stuck: Flags

    @classmethod
    def fit(cls, record: Record, members: Ints) -> "Array":
        peers, is_stuck = peer_output(record, members), np.all(record.is_stuck[:, members], 1)
        return cls(
            members, peers, fit_response(record, peers.per_poa, peers.poa, is_stuck), is_stuck
        )

    @property
    def has_peers(self) -> bool:
        return len(self.members) > 1

    @property
    def transmission(self) -> Floats:
        """The share of each hour's irradiance that the array can use."""
        return self.response.efficiency * (1 - self.response.shade)

    def is_rating(self, record: Record, device: int, limit_kw: Floats) -> Flags:
        """Whether a plateau is the most that the device can give, which may not be declared."""
        rated_kw, shares = record.rated_kw[:, device], record.top_share
        is_like_peers = shares[device] >= ALIKE * median(shares[self.members])
        is_near_rating = np.where(np.isnan(rated_kw), is_like_peers, limit_kw >= ALIKE * rated_kw)
        return (limit_kw >= AT_TOP * record.top_kw[device]) & is_near_rating


@dataclass(frozen=True)
class Common:
    """The faults that an array's devices share, and the typical sound device's yield with them.

    Yields are by day, per kW and kWh/m2. `ratio` is the yield on the days that show it well.
    `by_neighbours` is the yield of each hour without those faults, as other plants show it.
    """

    record: Record
    array: Array
    is_snow: Flags
    is_valid: Flags
    diagnosis: Diagnosis
    ratio: Floats
    by_neighbours: Floats

    @cached_property
    def performance(self) -> Floats:
        """The `ratio` with the faults put back."""
        return self.ratio / self.diagnosis.capacity.kept

    @cached_property
    def _hourly(self) -> Floats:
        peers = self.array.peers
        return divide(peers.per_poa * peers.poa, peers.poa * self.array.transmission)

    @cached_property
    def usual_yield(self) -> Floats:
        """From the days around."""
        record, peers, kept = self.record, self.array.peers, self.diagnosis.capacity.kept
        shown = only(self._hourly, (record.is_measured & ~self.is_snow)[:, None])
        level = known(self.diagnosis.level, known(median(shown.ravel()), TYPICAL_PR))
        # On a day without a sensor, a stopped plant is held to the weather of the weeks around.
        has_run = 2 * peers.poa.sum(axis=1) > np.nansum(record.sky.poa, axis=1)
        ratio = day_ratio(peers.per_poa * peers.poa, peers.poa * self.array.response.efficiency)
        unmeasured = only(ratio / kept, ~record.is_measured & self.is_valid & has_run)
        return kept * np.where(record.is_measured, level, _usual_weather(unmeasured, record.dates))

    @cached_property
    def day_yield(self) -> Floats:
        """From the day's own strong hours."""
        poa, found = self.record.sky.poa, self.diagnosis
        weight = only(self.array.peers.poa * divide(poa, highest(poa)) ** 4, self._hourly > 0)
        made = np.nansum(weight * self._hourly, axis=1) + HISTORY_WEIGHT * self.usual_yield
        own = divide(made, np.nansum(weight, axis=1) + HISTORY_WEIGHT)
        is_disturbed = self.is_snow | found.days_of("derating") | found.days_of("shading")
        return np.where(is_disturbed & self.record.is_measured, self.usual_yield, own)

    @cached_property
    def clear_yield(self) -> Floats:
        """For hours at a limit: without a sensor, those were the day's clear hours."""
        is_measured, kept = self.record.is_measured, self.diagnosis.capacity.kept
        best = upper(only(self.array.peers.per_poa, strong_hours(self.record.sky.poa)))
        clear = np.fmin(best, kept * local_level(only(self.performance, ~is_measured)))
        return known(only(clear, ~is_measured), self.day_yield)


def fit_common(record: Record, array: Array, is_snow: Flags) -> Common:
    """`is_snow` is days by devices. It counts where at least half of the array has it."""
    peers, limits = array.peers, _undeclared_limits(record, array)
    is_snow = is_snow[:, array.members].mean(axis=1) >= 0.5
    is_valid = ~is_snow & ~days_in((one.spell for one in limits), len(is_snow))
    found = diagnose(_against_irradiance(record, array, is_valid), record)
    ratio, by_neighbours = only(found.ratio, found.is_sound), np.nan * peers.poa
    if record.is_measured.mean() < 0.5:
        found, clear = with_envelope(record, peers, found, is_valid)
        ratio = np.where(record.is_measured, ratio, clear)
    if (record.neighbour_kwh > 0).any():
        found, by_neighbours = with_neighbours(record, peers, found, is_valid)
    found = found._replace(faults=found.faults + limits)
    return Common(record, array, is_snow, is_valid, found, ratio, by_neighbours)


def _against_irradiance(record: Record, array: Array, is_valid: Flags) -> Comparison:
    peers, response, members = array.peers, array.response, array.members
    actual, expected = peers.per_poa * peers.poa, peers.poa * response.efficiency
    plateau = record.days.own_limit_kw[:, members[0]]
    plateau = only(plateau, ~array.is_rating(record, members[0], plateau) & is_valid)
    # Sound peers leave stuck trackers out by themselves.
    stuck = record.stuck_share[:, members].min(axis=1)
    is_stuck = (stuck > MAX_STUCK_SHARE) | array.is_stuck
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
