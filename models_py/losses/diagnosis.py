"""Telling lost capacity, derating and shade apart, in one device's ratio to its reference.

Capacity is lost at every hour alike. Derating takes the hours that would have been the device's
highest. Shade takes hours in which the device has shown that it can make more.
"""

from typing import Literal, NamedTuple

import numpy as np

from models_py.arrays import (
    Flags,
    Floats,
    divide,
    known,
    last_known,
    median,
    next_known,
    only,
    runs,
    spread,
    upper,
)
from models_py.losses.capacity import Capacity, follow_capacity, local_level
from models_py.losses.efficiency import OUTLIER_SIGMAS
from models_py.losses.record import ALIKE, HOURS, MIN_SHARE, Record, day_ratio, strong_hours
from models_py.losses.response import MAX_SHADED_HOURS
from models_py.losses.snow import may_fall
from models_py.losses.spells import Spell, days_in, find_spells, from_its_step, is_new
from models_py.steps import MIN_DAYS, SIGMAS, day_scatter, smallest_step
from models_py.windows import MONTH, WEEK, rolling_mean, rolling_quantile

Cause = Literal["derating", "lost_capacity", "shading"]
# Below this share of its DC rating, neither heat nor the grid's voltage holds an inverter back.
MIN_SAG_LOAD = 0.4


class Comparison(NamedTuple):
    """One device, or what an array has in common, beside any reference. Output is per kW of DC.

    `actual` and `expected` are days by hours, over the freely running `hours` of each. By day
    follow the highest output, the level of a plateau of its own, and the days that may be used.
    The reference shows no step under `min_step`. The rest is as for `follow_capacity`.
    """

    actual: Floats
    expected: Floats
    hours: Floats
    peak: Floats
    plateau: Floats
    is_valid: Flags
    min_step: float
    is_cleaned: Flags | None = None
    least_start: float = np.nan
    most_start: float = np.nan


class Fault(NamedTuple):
    """`depth` is the share lost: of capacity, or in the low hours, which are `solar_hours`."""

    cause: Cause
    spell: Spell
    day_count: int
    depth: float
    needs_crew: bool = True
    solar_hours: tuple[int, int] = (0, HOURS)
    plateau: float = np.nan
    # What showed it, if not the usual reference.
    against: str | None = None
    # Whether it came on top of an earlier loss, which `depth` leaves out.
    is_further: bool = False


class Diagnosis(NamedTuple):
    """By day. `level` is the ratio that the device would have had without its faults."""

    ratio: Floats
    level: Floats
    capacity: Capacity
    is_sound: Flags
    faults: list[Fault]
    smallest_step: float

    def days_of(self, cause: Cause) -> Flags:
        return days_in((one.spell for one in self.faults if one.cause == cause), len(self.ratio))

    def revised(self, capacity: Capacity, faults: list[Fault]) -> "Diagnosis":
        """With what another reference has shown."""
        level = local_level(only(self.ratio, self.is_sound) / capacity.kept)
        return self._replace(level=level, capacity=capacity, faults=faults)


def diagnose(given: Comparison, record: Record) -> Diagnosis:
    """Find the faults. Against physics, `level` still holds the dirt and the ageing."""
    expected = only(given.expected, given.is_valid[:, None] & (given.expected > 0))
    ratio, offered = day_ratio(given.actual, expected), np.nansum(expected, axis=1)
    usual = rolling_quantile(only(offered, offered > 0), MONTH, ALIKE)
    # Nothing else finds a stuck tracker without irradiance, and only sunny days show it.
    may_be_stuck = record.is_tracking & ~record.is_measured
    is_usable = (offered > np.where(may_be_stuck, 1 - MIN_SHARE, MIN_SHARE) * usual) & (ratio > 0)
    smallest = smallest_step(only(ratio, is_usable), -np.log1p(-given.min_step))
    hourly = only(divide(given.actual, expected), strong_hours(expected))
    top = upper(hourly)

    lacking = _low_hours(given.actual, expected, hourly, record.is_bright)
    is_low = divide(lacking.sum(axis=1), top * offered, 0) > given.min_step / 2
    is_shown = is_usable & is_low | (given.plateau > 0)
    faults, is_uneven = _uneven_faults(given, record, expected, lacking, is_shown, is_usable)
    is_within = days_in((one.spell for one in faults), len(ratio))

    # Within a spell of shade or derating, the better hours stand for the day.
    is_plain = is_usable & ~is_within & ~is_shown
    better = top * known(median(only(divide(ratio, top), is_plain)), 1)
    # A clock that is off lifts some hours above anything that the device has done.
    better = np.fmax(ratio, np.fmin(better, local_level(only(ratio, is_plain))))
    even = only(np.where(is_within, better, ratio), is_usable & (is_plain | is_uneven))
    starts = given.least_start, given.most_start
    capacity = follow_capacity(even, smallest, ratio, given.is_cleaned, *starts)
    level = local_level(even / capacity.kept)
    faults += capacity_faults(capacity.lost_share, is_usable, smallest, record)

    # On single days, a part of the device was out. Low hours may also be a tracker or hoar frost.
    dip = 1 - divide(ratio, level * capacity.kept)
    is_even = top < (ratio + level * capacity.kept) / 2
    may_be_other = record.is_tracking | (record.weather["temp_min_c"].to_numpy(float) <= 0)
    least_dip = np.fmax(1 - ALIKE, SIGMAS * day_scatter(only(ratio, is_usable)))
    is_dip = is_usable & ~is_within & (dip > least_dip) & (is_even | ~may_be_other)
    dips = np.where(is_dip & is_even, dip, only(0 * dip, is_usable))
    # A day that shows nothing has the lesser share of the days on either side of it.
    dips = known(np.fmin(last_known(dips), next_known(dips)), 0)
    faults += [
        one
        for one in capacity_faults(dips * (dips > MIN_SHARE), is_usable, smallest, record)
        if all(abs(one.spell.first - other.spell.first) > WEEK for other in faults)
    ]
    lost = np.where(is_dip, 1 - (1 - capacity.lost_share) * (1 - dip), capacity.lost_share)
    lost = np.where(may_be_stuck, np.fmin(lost, 1 - ratio / (level * capacity.size)).clip(0), lost)
    is_sound = is_plain & ~is_dip & ~capacity.is_gain
    return Diagnosis(ratio, level, capacity._replace(lost_share=lost), is_sound, faults, smallest)


def capacity_faults(
    lost_share: Floats, is_usable: Flags, smallest: float, record: Record
) -> list[Fault]:
    """A fault for each spell, and one for a further drop within it that is larger than the rest."""
    depth, spells = -np.log1p(-lost_share), runs(lost_share > 0)
    whole_count, taken = len(spells), np.zeros(len(depth))
    for day in map(int, np.flatnonzero((depth[1:] > 2 * depth[:-1]) & (depth[:-1] > 0)) + 1):
        if depth[max(day - MONTH, 0) : day].all():
            is_over = depth[day:] < (depth[day] + depth[day - 1]) / 2
            spells.append((day, day + int(np.r_[is_over, True].argmax())))
    faults: list[Fault] = []
    # Each has its own step alone, so the later drops are taken out first.
    for place, (first, end) in reversed(list(enumerate(spells))):
        is_further = place >= whole_count
        own = (lost_share - taken)[first:end] - is_further * lost_share[first - 1]
        seen, is_open = first + np.flatnonzero(is_usable[first:end]), end == len(depth)
        over_smallest = depth[first:end].max() / smallest
        # The deeper the step, the sooner it is sure: when about a bright day's output is gone.
        bright = seen[record.is_bright[seen] & ~may_fall(record)[seen]]
        is_deep = len(bright) > 1 and lost_share[bright].sum() > ALIKE and over_smallest > 2
        if is_deep or _is_proved(len(seen), over_smallest, record):
            spell = Spell(first, int(seen[-1]) if is_open else end - 1, None if is_open else end)
            share = float(own[spell.last - first] if is_open else median(own))
            faults.insert(0, Fault("lost_capacity", spell, len(seen), share, is_further=is_further))
            taken[first:end] += own.clip(0)
    return faults


def _is_proved(day_count: int, over_smallest: float, record: Record) -> bool:
    """A loss near the smallest that can show takes longer to prove."""
    needed = record.options.min_fault_days * max(2 / over_smallest, 1) ** 2
    return over_smallest >= 1 and day_count >= needed


def _low_hours(actual: Floats, expected: Floats, hourly: Floats, is_bright: Flags) -> Floats:
    """What each hour lacks against the day's better ones, where that is far more than the noise."""
    # Faults only lower an hour, so the hours above the day's median show the noise alone.
    above, top = divide(hourly, median(hourly)[:, None]) - 1, upper(hourly)[:, None]
    bright, dull = (spread(only(above, above > 0)[days]) for days in (is_bright, ~is_bright))
    noise = np.where(is_bright, bright, dull)
    is_low = hourly < top * np.fmin(1 - OUTLIER_SIGMAS * noise, ALIKE)[:, None]
    return np.where(is_low, top * expected - actual, 0)


def _uneven_faults(
    given: Comparison,
    record: Record,
    expected: Floats,
    lacking: Floats,
    is_shown: Flags,
    is_usable: Flags,
) -> tuple[list[Fault], Flags]:
    """The spells of derating and of shade, and the days of all spells with low hours."""
    is_flat, ratio = given.plateau > 0, day_ratio(given.actual, expected)
    # A day that passes the limit shows that it is gone, even without a reference.
    could_show = is_usable & record.is_bright | (ALIKE * given.peak > median(given.peak[is_flat]))
    spells = find_spells(is_shown, could_show)
    is_uneven = days_in(spells, len(ratio))
    sound = local_level(only(ratio, is_usable & ~is_uneven & ~is_shown))
    hourly, faults = only(divide(given.actual, expected), strong_hours(expected)), []
    # An inverter throttles under load. A roof that faces away from a low sun has none.
    least_peak = MIN_SAG_LOAD * (1 if record.is_rated else upper(given.peak))
    for spell in spells:
        days = spell.first + np.flatnonzero(is_shown[spell.days])
        lack, made, hours = lacking[days], given.actual[days], given.hours[days]
        # A clock that is off takes from some hours what it gives to others.
        gross = median(divide(lack.sum(axis=1), np.nansum(lack + made, axis=1)))
        net = float(known(1 - median(ratio[days] / sound[days]), gross))
        is_real = net > max(given.min_step / 2, MIN_SHARE * float(gross))
        is_real &= len(days) >= record.options.min_fault_days
        has_plateaus = is_flat[days].sum() >= max(MIN_DAYS, MIN_SHARE * len(days))
        # A tracker that may be stuck is left to the search for steps.
        may_be_stuck = record.is_tracking and not record.is_measured[days].any() and net > 1 - ALIKE
        if not has_plateaus and (may_be_stuck or not is_real):
            continue
        peak = given.peak[days, None]
        is_capped = (divide(lack + made, hours) > peak) & (2 * divide(made, hours) > peak)
        by_hour = lack.sum(axis=0)
        low = np.flatnonzero(by_hour >= MIN_SHARE * by_hour.max())
        depth = float(divide(lack.sum(), (lack + made)[lack > 0].sum(), 0))
        solar_hours = int(low[0]), int(low[-1]) + 1
        is_proved = net > 0 and _is_proved(len(days), net / given.min_step, record)
        fault = Fault("derating", spell, len(days), depth, is_proved, solar_hours)
        if has_plateaus:
            plateau = float(median(given.plateau[days]))
            faults.append(fault._replace(needs_crew=True, plateau=plateau))
        elif 2 * lack[is_capped].sum() > lack.sum() and median(peak[:, 0]) > least_peak:
            faults.append(fault)
        elif _is_like_shade(hourly[days], ratio[days], lacking[spell.days][could_show[spell.days]]):
            lit = divide(day_ratio(given.actual[:, low], expected[:, low]), upper(hourly))
            hidden = only(1 - lit, could_show)
            fault = fault._replace(spell=from_its_step(spell, hidden))
            # A shadow takes little of the day, and is proved by what it takes of its hours.
            is_proved |= net > 0 and depth > MIN_SHARE and len(days) >= MONTH
            is_proved &= is_new(fault.spell, hidden, record.declination_deg)
            if (len(low) if record.is_tracking else np.ptp(low)) < MAX_SHADED_HOURS:
                faults.append(fault._replace(cause="shading", needs_crew=is_proved))
    return faults, is_uneven


def _is_like_shade(hourly: Floats, ratio: Floats, lacking: Floats) -> bool:
    """A shadow falls at the same hour on most bright days. Trips and clouds strike at any hour."""
    shares = np.max([rolling_mean(1.0 * hour, 2 * WEEK) for hour in lacking.T > 0], axis=0)
    # A wrong clock tilts the whole day, so that its middle hour is as low as its sum.
    is_tilted = not median(divide(median(hourly) - ratio, upper(hourly) - ratio)) > MIN_SHARE
    return bool(len(shares) and shares.mean() >= 0.5 and not is_tilted)
