"""Joining the days on which a fault showed into one spell, through dull weeks and gaps."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats

# A spell ends only when it has stayed away this long, and through this many days that show it.
MIN_QUIET_DAYS, MIN_SOUND_DAYS = 21, 6
# A fault shows on at least this share of the days that could show it; chance does not.
MIN_SHOWN_SHARE = 0.25
# The sun is on the same path within this many degrees of declination.
SAME_PATH_DEG = 2.0


class Spell(NamedTuple):
    """Indices of days. `closed` is the first on which the device was sound again, if it was."""

    first: int
    last: int
    closed: int | None

    @property
    def days(self) -> slice:
        return slice(self.first, self.last + 1)


def find_spells(is_shown: Flags, could_show: Flags, min_days: int) -> list[Spell]:
    """The spells in which a fault showed on at least `min_days` days."""
    shown = np.flatnonzero(is_shown)
    is_sound = could_show & ~is_shown
    sound_before = np.r_[0, np.cumsum(is_sound)]
    is_break = (np.diff(shown) > MIN_QUIET_DAYS) & (np.diff(sound_before[shown]) >= MIN_SOUND_DAYS)
    spells = []
    for days in np.split(shown, np.flatnonzero(is_break) + 1):
        days = _without_strays(days, sound_before)
        if len(days) < min_days:
            continue
        first, last = int(days[0]), int(days[-1])
        if len(days) >= MIN_SHOWN_SHARE * (len(days) + is_sound[first:last].sum()):
            later = last + np.flatnonzero(is_sound[last:])
            closed = int(later[0]) if len(later) >= MIN_SOUND_DAYS else None
            spells.append(Spell(first, last, closed))
    return spells


def is_new(spell: Spell, is_shown: Flags, could_show: Flags, declination_deg: Floats) -> bool:
    """Whether the device was sound when the sun last took the same paths, or else when it next did.

    Shade that comes back with the season was built with the plant, and nobody can repair it.
    """
    paths = declination_deg[spell.days][is_shown[spell.days]]
    low, high = np.quantile(paths, [0.1, 0.9])
    is_same = could_show & (declination_deg > low - SAME_PATH_DEG)
    is_same &= declination_deg < high + SAME_PATH_DEG
    day = np.arange(len(is_shown))
    before = (day < spell.first) & (day >= spell.first - 370)
    after = (day > spell.last) & (day <= spell.last + 370)
    for others in (is_same & before, is_same & after):
        # Days at the edge of a season's shade match its edge only, and say nothing of its depth.
        is_inside = others & (declination_deg >= low) & (declination_deg <= high)
        if others.sum() >= MIN_SOUND_DAYS and (is_inside.any() or high - low < SAME_PATH_DEG):
            return bool(is_shown[others].mean() < MIN_SHOWN_SHARE)
    # The sun's path changes too slowly to take a device from sound to shaded within days.
    days_before = could_show[: spell.first] & before[: spell.first]
    return bool(days_before[-10:].sum() >= 3 and is_shown[spell.first :][:7].sum() >= 3)


def _without_strays(days: np.ndarray, sound_before: np.ndarray) -> np.ndarray:
    """A lone day, well before or after the rest, is chance and would move the spell's dates."""
    while len(days) > 1 and sound_before[days[1]] - sound_before[days[0]] >= MIN_SOUND_DAYS:
        days = days[1:]
    while len(days) > 1 and sound_before[days[-1]] - sound_before[days[-2]] >= MIN_SOUND_DAYS:
        days = days[:-1]
    return days
