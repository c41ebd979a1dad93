"""Telling lost capacity, derating and shade apart, in one device's ratio to its reference.

Capacity is lost at every hour alike. Derating takes the hours that would have been the device's
highest. Shade takes hours in which the device has shown that it can make more.
"""

from typing import Literal, NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, divide, interpolated, known, only, quantile, runs
from models_py.losses.peers import day_ratio, strong_hours
from models_py.losses.record import Record
from models_py.losses.spells import Spell, find_spells, is_new
from models_py.losses.steps import Steps, day_scatter, find_steps
from models_py.windows import rolling_mean, rolling_quantile

Cause = Literal["derating", "lost_capacity", "shading"]


class Sensitivity(NamedTuple):
    """The smallest lasting drop, and loss of a day to low hours, that a reference can show."""

    drop: float
    low_hours: float
    min_days: int


PEERS = Sensitivity(drop=0.035, low_hours=0.015, min_days=5)
PHYSICS = Sensitivity(drop=0.06, low_hours=0.04, min_days=8)
# For light that is modelled from GHI, and for a change that many inverters share, which is more
# often the sensor's than theirs.
ROUGH_PHYSICS = Sensitivity(drop=0.11, low_hours=0.06, min_days=8)
# Sound inverters differ by up to this much for good, through their modules and their wiring.
MAX_MISMATCH = 0.05
# Without ratings, a device this far below the others is taken to be smaller.
MAX_UNRATED_DEFICIT = 0.25
# An hour is low when it is this far below the day's better hours, and this many times the noise.
MIN_LOW_HOUR, MIN_LOW_SCATTERS = 0.1, 4.0
# A single day needs to be this far down, and this many times the noise, to count by itself.
MIN_DIP, MIN_DIP_SCATTERS = 0.08, 5.0
# Lost capacity that is back within fewer days is booked, and sends nobody out.
MIN_CAPACITY_DAYS = 5
MIN_FLAT_DAYS, MIN_ABOVE_LIMIT = 3, 1.1
# A shadow falls at the same hour on most bright days. Trips and clouds strike at any hour.
MIN_RECURRENCE, MAX_SHADED_HOURS = 0.5, 7
LEVEL_DAYS = 11


class Comparison(NamedTuple):
    """One device, or what a group has in common, beside its reference. Output is per kW of DC.

    `kwh` and `due_kwh` are days by hours, over the freely running `hours` of each. The rest is by
    day: the highest output, the level of a plateau of its own, and the days that may be used.
    """

    kwh: Floats
    due_kwh: Floats
    hours: Floats
    peak: Floats
    flat: Floats
    is_valid: Flags


class Fault(NamedTuple):
    """`depth` is the share lost: of capacity, or in the low hours, which are `solar_hours`."""

    cause: Cause
    spell: Spell
    day_count: int
    depth: float
    is_new: bool
    solar_hours: tuple[int, int] = (0, 24)
    flat: float = np.nan


class Diagnosis(NamedTuple):
    """By day. `level` is the ratio that the device would have had without its faults."""

    ratio: Floats
    level: Floats
    steps: Steps
    is_derated: Flags
    is_shaded: Flags
    is_sound: Flags
    faults: list[Fault]


def diagnose(given: Comparison, record: Record, sensitivity: Sensitivity) -> Diagnosis:
    """Find the faults. Against physics, `level` still holds the dirt and the ageing."""
    has_peers = sensitivity is PEERS
    due = only(given.due_kwh, given.is_valid[:, None] & (given.due_kwh > 0))
    ratio, light = day_ratio(given.kwh, due), np.nansum(due, axis=1)
    usual_light = rolling_quantile(only(light, light > 0), 31, 0.9)
    is_usable = (light > 0.3 * usual_light) & (ratio > 0)
    hourly = only(divide(given.kwh, due), strong_hours(due))
    top = quantile(hourly, 0.8)

    lacking = _low_hours(given, due, hourly, top, record)
    is_flat = ~np.isnan(given.flat)
    low_share = divide(lacking.sum(axis=1), top * light, 0)
    is_shown = is_usable & (low_share > sensitivity.low_hours) | is_flat
    could_show = is_usable & record.is_bright
    if is_flat.any():
        # A day that passes the limit shows that it is gone, even without a reference.
        could_show |= given.peak > MIN_ABOVE_LIMIT * np.nanmedian(given.peak[is_flat])
    spells = find_spells(is_shown, could_show, MIN_FLAT_DAYS)
    is_within = np.zeros(len(ratio), dtype=bool)
    for spell in spells:
        is_within[spell.days] = True

    # Within a spell, the better hours stand for the day.
    is_plain = is_usable & ~is_within & ~is_shown
    even = np.where(
        is_plain, ratio, top * known(quantile(only(divide(ratio, top), is_plain), 0.5), 1)
    )
    # A clock that is off lifts some hours above anything that the device has done.
    even = np.fmax(ratio, np.fmin(even, local_level(only(ratio, is_plain), LEVEL_DAYS)))
    even = only(even, is_usable & (is_plain | is_within))
    steps = _steps(even, ratio, record, sensitivity)
    kept = steps.size * (1 - steps.lost_share)
    outside = local_level(only(ratio / kept, is_plain), 4 * LEVEL_DAYS if has_peers else LEVEL_DAYS)
    level = local_level(even / kept, LEVEL_DAYS)
    level = known(outside, known(level, 1)) if has_peers else level

    found = Diagnosis(
        ratio, level, steps, np.zeros_like(is_plain), np.zeros_like(is_plain), is_plain, []
    )
    due = due * (level * kept)[:, None]
    for spell in spells:
        days = np.zeros(len(ratio), dtype=bool)
        days[spell.days] = is_shown[spell.days]
        has_plateaus = (days & is_flat).sum() >= max(MIN_FLAT_DAYS, 0.3 * days.sum())
        # A clock that is off takes from some hours what it gives to others.
        net = 1 - quantile(only(divide(ratio, known(outside, level) * kept), days), 0.5)
        min_net = max(sensitivity.low_hours, float(quantile(only(low_share, days), 0.5)) / 3)
        is_real = days.sum() >= sensitivity.min_days and net > min_net
        if has_plateaus or is_real:
            fault = _classify(given, due, lacking, days, spell, has_plateaus)
            is_shade = fault.cause == "shading"
            if is_shade and not _is_like_shade(lacking, could_show, spell):
                continue
            (found.is_shaded if is_shade else found.is_derated)[spell.days] = True
            is_fault = not is_shade or is_new(spell, is_shown, could_show, record.declination_deg)
            found.faults.append(fault._replace(is_new=is_fault))
    found.faults.extend(capacity_faults(steps.lost_share, is_usable))
    return _with_dips(found, top, is_usable, record)


def local_level(ratio: Floats, day_count: int) -> Floats:
    """The median of the nearest known days, carried through the unknown ones."""
    level, is_seen = np.full(len(ratio), np.nan), ~np.isnan(ratio)
    level[is_seen] = rolling_quantile(ratio[is_seen], day_count)
    return interpolated(level)


def capacity_faults(lost_share: Floats, is_usable: Flags) -> list[Fault]:
    faults = []
    for first, end in runs(lost_share > 0):
        seen = first + np.flatnonzero(is_usable[first:end])
        if len(seen) >= MIN_CAPACITY_DAYS:
            is_open = end == len(lost_share)
            spell = Spell(first, int(seen[-1]) if is_open else end - 1, None if is_open else end)
            faults.append(Fault("lost_capacity", spell, len(seen), lost_share[spell.last], True))
    return faults


def _steps(even: Floats, ratio: Floats, record: Record, sensitivity: Sensitivity) -> Steps:
    if sensitivity is not PEERS:
        rain, is_washed = (record.weather[name].to_numpy() for name in ("rain_mm", "is_washed"))
        is_cleaned = (rain > 1) | is_washed
        is_dry = (rain <= 1) & ~is_washed
        return find_steps(
            even, sensitivity.drop, all_days=ratio, is_dry=is_dry, is_cleaned=is_cleaned
        )
    start = quantile(even[~np.isnan(even)][:30], 0.5)
    is_low = start < 1 - MAX_MISMATCH and (record.has_ratings or start > 1 - MAX_UNRATED_DEFICIT)
    always = np.ones(len(even), dtype=bool)
    return find_steps(
        even, PEERS.drop, all_days=ratio, is_dry=always, sound_start=1.0 if is_low else None
    )


def _low_hours(
    given: Comparison, due: Floats, hourly: Floats, top: Floats, record: Record
) -> Floats:
    """What each hour lacks, where that is far more than the noise under such a sky."""
    # Faults only lower an hour, so the hours above the day's median show the noise alone.
    above = divide(hourly, quantile(hourly, 0.5)[:, None]) - 1
    noise = np.zeros(len(top))
    for days in (record.is_bright, ~record.is_bright):
        noise[days] = 1.48 * quantile(only(above, above > 0)[days].ravel(), 0.5)
    tolerance = np.maximum(MIN_LOW_SCATTERS * known(noise, 0), MIN_LOW_HOUR)
    is_low = hourly < (top * (1 - tolerance))[:, None]
    return np.where(is_low, top[:, None] * due - given.kwh, 0)


def _is_like_shade(lacking: Floats, could_show: Flags, spell: Spell) -> bool:
    """Whether the bright days of each fortnight are low at the same few hours."""
    bright = lacking[spell.days][could_show[spell.days]]
    shares = np.max([rolling_mean(1.0 * hour, 14) for hour in bright.T > 0], axis=0)
    by_hour = bright.sum(axis=0)
    hour_count = (by_hour >= 0.25 * by_hour.max()).sum()
    return bool(len(shares) and shares.mean() >= MIN_RECURRENCE and hour_count <= MAX_SHADED_HOURS)


def _classify(
    given: Comparison, due: Floats, lacking: Floats, days: Flags, spell: Spell, has_plateaus: bool
) -> Fault:
    lacking = lacking * days[:, None]
    peak = given.peak[:, None]
    is_capped = (divide(due, given.hours) > peak) & (divide(given.kwh, given.hours) > 0.6 * peak)
    is_limit = has_plateaus or lacking[is_capped].sum() > 0.5 * lacking.sum()
    by_hour = lacking.sum(axis=0)
    hours = np.flatnonzero(by_hour >= 0.25 * by_hour.max())
    return Fault(
        "derating" if is_limit else "shading",
        spell,
        int(days.sum()),
        float(divide(lacking.sum(), np.asarray(np.nansum(only(due, lacking > 0))), 0)),
        True,
        (int(hours[0]), int(hours[-1]) + 1),
        float(quantile(only(given.flat, days), 0.5)) if has_plateaus else np.nan,
    )


def _with_dips(found: Diagnosis, top: Floats, is_usable: Flags, record: Record) -> Diagnosis:
    """Add the single days on which a part of the device was out."""
    size, lost = found.steps.size, found.steps.lost_share
    due = found.level * size * (1 - lost)
    dip = 1 - divide(found.ratio, due)
    scatter = day_scatter(only(found.ratio, is_usable))
    # Low hours may also be a tracker that stands still, or hoar frost.
    may_be_other = record.is_tracking | (record.weather["temp_min_c"].to_numpy(float) <= 0)
    is_dip = (
        is_usable
        & ~(found.is_derated | found.is_shaded)
        & (dip > np.fmax(MIN_DIP, MIN_DIP_SCATTERS * scatter))
        & ((top < due * (1 - dip / 2)) | ~may_be_other)
    )
    lost = np.where(is_dip, 1 - (1 - lost) * (1 - dip), lost)
    return found._replace(steps=Steps(lost, size), is_sound=found.is_sound & ~is_dip)
