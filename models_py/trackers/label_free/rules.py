"""From the evidence of a day to its state. The first rule that holds decides."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Flags, Floats, Ints, last_known, median, next_known, only
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.label_free.reduced_days import ReducedDays
from models_py.trackers.label_free.spells import CONTINUED_ODDS
from models_py.trackers.options import MAX_FAILURE_MISFIT, WORKING_ODDS, TrackerOptions
from models_py.trackers.samples import needed_hours
from models_py.windows import rolling_sum

INFERRED = {
    "failure": "the day cannot tell, and the days around it are stuck",
    "working": "the day cannot tell, and the days around it are working",
}
_LEVEL_WINDOW = "61D"
_LONG_SPELL_DAYS = 4

# The days it holds on, the state it gives them, and why.
_Rule = tuple[Flags, str, str]
# Irradiance models err by a few percent, so curves that differ less cannot be told apart.
_MIN_CONTRAST = 0.01
# On its best day, a spell must bend the curve by this much for each whole array that is stuck.
_MIN_SPELL_CONTRAST = 0.045
# Without a beam, the difference rests on how a model spreads diffuse light over the sky.
_MIN_BEAM_SHARE = 0.15
# A day takes its state from the days around it only in a gap of at most this many.
_MAX_INFERRED_DAYS = 14
# A fault of some hours is confirmed by another within this many days.
_CONTINUED_DAYS = 3
# A failure must also fit this many times better than tracking does.
_FAILURE_RATIO = 1.1
# Without a neighbour that agrees, it needs twice the odds and this lead.
_LONE_FAILURE_RATIO = 1.8
# Healthy arrays miss by up to this under broken cloud or shade.
_MAX_WORKING_MISFIT = 0.20
# Far under the usual output for its light, an array is under snow or partly off.
_MIN_OUTPUT_SHARE = 0.6
_MIN_COLD_OUTPUT_SHARE = 0.88


class Rivals(NamedTuple):
    """Why a day's curve says nothing about its trackers, in the order of `_RIVAL_REASONS`."""

    has_no_curve: Flags
    is_alike: Flags
    is_poor: Flags
    is_covered: Flags
    may_have_changed: Flags
    may_be_shaded: Flags


_RIVAL_REASONS = (
    "too few unclipped samples with the sun well up",
    "tracking and stuck would look alike on this day",
    "power fits neither tracking nor stuck trackers",
    "output far below usual, as under snow",
    "snow, a shadow or a partial outage fits as well as stuck trackers",
    "shade at low sun fits as well as stuck trackers",
)


def rules_of_record(days: ReducedDays, options: TrackerOptions) -> list[_Rule]:
    needed = needed_hours(days.dates, days["daylight_hours"], options)
    is_short = days["running_hours"] < needed
    return [
        (days["power_hours"] < needed, "missing_data", "too few hours of valid power"),
        (days["valid_hours"] < needed, "missing_data", "too few hours of valid irradiance"),
        (days["windy_hours"] > options.stow_hours, "stow", "wind above the stow limit"),
        (days["is_curtailed"] == 1, "curtailed", "the set-point limited output"),
        (is_short & (days["off_hours"] > 0), "undefined", "no output for much of the day"),
        (is_short, "undefined", "too few hours below the stow limit"),
    ]


def open_days(rules: list[_Rule]) -> Flags:
    """The days that `rules_of_record` leave to their curve."""
    return ~np.any([holds for holds, _, _ in rules], axis=0)


def rivals_of(found: Columns, days: ReducedDays) -> Rivals:
    tracking, stuck = found["tracking_misfit"], found["stuck_misfit"]
    leans = found["odds"] > WORKING_ODDS
    # Each day's level is that of its own best account, so a plant that never tracks has one too.
    level = np.where(leans, found["level"], found["tracking_level"])
    explained = only(level, np.minimum(tracking, stuck) <= MAX_FAILURE_MISFIT)
    usual, dates = np.full(len(level), np.nan), pd.DatetimeIndex(days.dates)
    for rows in (found["has_peers"] == 1, found["has_peers"] != 1):
        if leans[rows].any():
            by_date = pd.Series(explained[rows], dates[rows])
            usual[rows] = by_date.rolling(_LEVEL_WINDOW, center=True).median()
    min_level = np.where(days["may_have_snow"], _MIN_COLD_OUTPUT_SHARE, _MIN_OUTPUT_SHARE)
    is_alike = (found["contrast"] < _MIN_CONTRAST) | (found["beam_share"] < _MIN_BEAM_SHARE)
    is_poor = (stuck > MAX_FAILURE_MISFIT) & (leans | (tracking > _MAX_WORKING_MISFIT))
    return Rivals(
        np.isnan(found["odds"]),
        is_alike,
        is_poor,
        leans & (level < min_level * usual),
        leans & (found["over_capacity"] < 0),
        leans & (found["over_shade"] < 0),
    )


def rules_of_spells(found: Columns, rivals: Rivals, day_numbers: Ints, setup: Setup) -> list[_Rule]:
    """`found` has the columns of `find_spells` too, and `spell_misfit` for the spell's pose."""
    is_silent, is_dull = np.any(rivals, axis=0), rivals.has_no_curve | rivals.is_alike
    is_part_day = ~is_silent & (found["is_part_day"] == 1)
    is_whole_day = ~is_silent & ~is_part_day
    # The days that would show a failure all alone.
    is_firm = found["odds"] >= 2 * setup.options.failure_odds
    is_firm &= found["tracking_misfit"] >= _LONE_FAILURE_RATIO * found["stuck_misfit"]
    credible = _credible_spells(found | {"is_firm": is_firm}, is_whole_day, setup.min_share)
    in_spell = np.isin(found["spell"], credible)
    leans = in_spell & (found["margin"] >= CONTINUED_ODDS)
    sticks = leans & (found["margin_over_haze"] >= CONTINUED_ODDS)
    is_beside = np.r_[False, sticks][:-1] | np.r_[sticks, False][1:]
    part_sticks = is_part_day & (found["over_capacity"] >= WORKING_ODDS)
    # A cloud over the sensor, or sliding snow, bends some hours of one day into any shape.
    is_firm_part = part_sticks & is_firm

    def nearby(flags: Flags) -> Floats:
        return rolling_sum(flags.astype(float), 2 * _CONTINUED_DAYS + 1)

    is_deep = found["tracking_misfit"] > MAX_FAILURE_MISFIT
    stands_out = (nearby(is_firm_part) > 1) | is_deep & (found["may_have_snow"] == 0)
    # A shadow comes back every day, and on one of them looks like stuck trackers by chance.
    is_shadow = nearby((found["has_changed"] > 0) | rivals.may_have_changed) > nearby(is_firm_part)
    part_sticks &= is_beside | is_firm_part & stands_out & ~is_shadow
    shows_stuck = is_whole_day & sticks & (found["gain"] > 0)
    # Next to a spell, stuck trackers are a likelier account than a shadow that fits as well.
    shows_stuck |= is_beside & is_firm & ~(is_dull | rivals.is_poor | rivals.is_covered)
    tracks = is_whole_day & (found["margin"] <= -WORKING_ODDS)
    tracks &= found["odds"] < setup.options.failure_odds
    shows_sound = tracks & (found["mean_odds"] <= -WORKING_ODDS)

    seen = np.select([part_sticks | shows_stuck, tracks], [1, 0], np.nan)
    at = only(day_numbers.astype(float), ~np.isnan(seen))
    is_near = next_known(at) - last_known(at) <= _MAX_INFERRED_DAYS + 1
    between = only(last_known(seen), (last_known(seen) == next_known(seen)) & is_near)
    is_inside = rivals.has_no_curve & (last_known(found["spell"]) == next_known(found["spell"]))
    seems_stuck = (between == 1) & (sticks | is_inside) | is_whole_day & sticks
    seems_sound = tracks | is_dull & (between == 0) & ~(found["margin"] > 0)
    has_changed = shows_sound & (found["has_changed"] > 0)
    return [
        (part_sticks, "failure", "for some hours, power follows the curve of stuck trackers"),
        (shows_stuck, "failure", "power follows the curve of stuck trackers"),
        (seems_stuck, "failure", INFERRED["failure"]),
        (has_changed, "working", "power follows the tracking curve, at a height that changes"),
        (shows_sound, "working", "power follows the tracking curve"),
        (seems_sound, "working", INFERRED["working"]),
        *((holds, "undefined", why) for holds, why in zip(rivals, _RIVAL_REASONS, strict=True)),
        (leans, "undefined", "lasting haze fits as well as a few stuck trackers"),
        (np.full(len(seen), True), "undefined", "tracking and stuck trackers fit about equally"),
    ]


def _credible_spells(found: Columns, is_counted: Flags, min_share: float) -> Floats:
    """A spell's pose must explain its days, and by more than a model's errors could."""
    credible = []
    for spell in np.unique(found["spell"][is_counted & ~np.isnan(found["spell"])]):
        days = np.flatnonzero(is_counted & (found["spell"] == spell))
        tracking, stuck = found["tracking_misfit"][days], found["stuck_misfit"][days]
        departure = np.sqrt((tracking**2 - found["spell_misfit"][days] ** 2).clip(min=0))
        # Over several days, trackers at opposite angles show although they bend the curve little.
        share = min_share if len(days) >= _LONG_SPELL_DAYS else found["stuck_pct"][days] / 100
        is_plain = (departure >= _MIN_SPELL_CONTRAST * share).any()
        is_backed = len(days) > 1 or found["is_firm"][days].any()
        if is_plain and is_backed and median(tracking) >= _FAILURE_RATIO * median(stuck):
            credible.append(spell)
    return np.array(credible)
