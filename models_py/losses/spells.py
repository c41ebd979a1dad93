"""Joining the days on which a fault showed into one spell, through dull weeks and gaps."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, quantile, runs, upper
from models_py.losses.plateaus import LIMIT_TOLERANCE
from models_py.losses.record import ALIKE, MIN_SHARE
from models_py.losses.response import PATH_DEG, deepened_on, is_sudden
from models_py.steps import MIN_DAYS
from models_py.windows import WEEK, YEAR

# A spell ends when it has stayed away this long, and through a week of days that could show it.
MIN_QUIET_DAYS = 3 * WEEK
# A limit that holds back less than this share of the usual peak may be a rating.
MIN_LIMIT_DEPTH = 0.2


class Spell(NamedTuple):
    """Indices of days. `closed` is the first on which the device was sound again, if it was."""

    first: int
    last: int
    closed: int | None

    @property
    def days(self) -> slice:
        return slice(self.first, self.last + 1)


def days_in(spells: Iterable[Spell], day_count: int) -> Flags:
    found = np.zeros(day_count, dtype=bool)
    for spell in spells:
        found[spell.days] = True
    return found


def find_spells(is_shown: Flags, could_show: Flags) -> list[Spell]:
    """The spells in which a fault showed on a fair share of the days that could show it."""
    shown = np.flatnonzero(is_shown)
    is_sound = could_show & ~is_shown
    sound_before = np.r_[0, np.cumsum(is_sound)]
    is_break = (np.diff(shown) > MIN_QUIET_DAYS) & (np.diff(sound_before[shown]) >= WEEK)
    spells = []
    for days in np.split(shown, np.flatnonzero(is_break) + 1):
        # A lone day, well before or after the rest, is chance and would move the spell's dates.
        near = np.flatnonzero(np.diff(sound_before[days]) < WEEK - 1)
        days = days[near[0] : near[-1] + 2] if len(near) else near
        if len(days) < MIN_DAYS:
            continue
        first, last = int(days[0]), int(days[-1])
        if len(days) >= MIN_SHARE * is_sound[first:last].sum():
            later = last + np.flatnonzero(is_sound[last:])
            spells.append(Spell(first, last, int(later[0]) if len(later) >= WEEK - 1 else None))
    return spells


def from_its_step(spell: Spell, depth: Floats) -> Spell:
    """Without the slight loss, as from winter's shade, that ran into a sudden and far deeper one.

    `depth` is as for `is_new`.
    """
    full = float(upper(depth[spell.days]))
    first = spell.first + deepened_on(depth[spell.days], full)
    is_late = first - spell.first > 2 * WEEK and spell.last - first > 2 * WEEK
    return spell._replace(first=first) if is_late and is_sudden(depth, first, full) else spell


def limit_spells(peak: Floats, plateau: Floats, min_days: int) -> list[tuple[Spell, float]]:
    """The spells, each with its level, under one limit that is well below the earlier peaks.

    `peak` is each day's highest output, and `plateau` the level of a limit that was seen that day.
    A grid operator's limits change, and let the output pass before and after their hours.
    """
    found: list[tuple[Spell, float]] = []
    for day in np.flatnonzero(peak < plateau * (1 + 2 * LIMIT_TOLERANCE)):
        if found and day <= (found[-1][0].closed or len(peak)):
            continue
        is_passed = peak > plateau[day] * (1 + 2 * LIMIT_TOLERANCE)
        is_passed[: found[-1][0].last + 1 if found else 0] = True
        first, end = next((one, two) for one, two in runs(~is_passed) if two > day)
        is_reached = peak[first:end] > plateau[day] * (1 - 2 * LIMIT_TOLERANCE)
        on = first + np.flatnonzero(is_reached)
        if (
            (plateau[first:end] > ALIKE * plateau[day]).sum() >= MIN_DAYS
            and len(on) > 0
            and on[-1] - on[0] + 1 >= min_days
            and plateau[day] < (1 - MIN_LIMIT_DEPTH) * upper(peak[max(first - YEAR, 0) : first])
        ):
            spell = Spell(int(on[0]), int(on[-1]), end if end < len(peak) else None)
            found.append((spell, float(plateau[day])))
    return found


def is_new(spell: Spell, depth: Floats, declination_deg: Floats) -> bool:
    """Whether the device was sound when the sun last took the same paths, or else when it next did.

    `depth` is the share that the spell's hours lack on each bright day. Shade that comes back with
    the season was built with the plant, and nobody can repair it.
    """
    own, is_known, day = upper(depth[spell.days]), ~np.isnan(depth), np.arange(len(depth))
    paths = declination_deg[spell.days][depth[spell.days] >= own / 2]
    low, high = quantile(paths, 1 - ALIKE), quantile(paths, ALIKE)
    is_same = is_known & (np.abs(declination_deg - np.clip(declination_deg, low, high)) < PATH_DEG)
    before = (day < spell.first) & (day >= spell.first - YEAR - WEEK)
    after = (day > spell.last) & (day <= spell.last + YEAR + WEEK)
    for others in (is_same & before, is_same & after):
        # Days at the edge of a season's shade match its edge only, and say nothing of its depth.
        is_inside = others & (declination_deg >= low) & (declination_deg <= high)
        if others.sum() >= WEEK and (is_inside.any() or high - low < PATH_DEG):
            return bool(upper(depth[others]) < own / 2)
    return is_sudden(depth, spell.first, float(own))
