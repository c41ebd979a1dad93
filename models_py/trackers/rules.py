"""From the evidence of a day to its state. The first rule that holds decides."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags
from models_py.trackers.history import History
from models_py.trackers.options import TrackerOptions

# The columns of `weigh_days` that the rules read.
EVIDENCE = [
    "odds", "mean_odds", "over_capacity", "over_shade", "tracking_misfit", "stuck_misfit",
    "contrast", "beam_share", "level", "is_part_day", "has_changed",
]  # fmt: skip
_LEVEL_WINDOW = "61D"

# The days it holds on, the state it gives them, and why.
_Rule = tuple[Flags, str, str]


def rules_of_record(history: History, options: TrackerOptions) -> list[_Rule]:
    needed = history.needed_hours
    is_short = history.running_hours < needed
    return [
        (history.power_hours < needed, "missing_data", "too few hours of valid power"),
        (history.valid_hours < needed, "missing_data", "too few hours of valid irradiance"),
        (history.windy_hours > options.stow_hours, "stow", "wind above the stow limit"),
        (history.is_curtailed, "curtailed", "the set-point limited output"),
        (is_short & (history.off_hours > 0), "undefined", "no output for much of the day"),
        (is_short, "undefined", "too few hours below the stow limit"),
    ]


def rules_of_shape(found: pd.DataFrame, history: History, options: TrackerOptions) -> list[_Rule]:
    tracking, stuck, odds = found["tracking_misfit"], found["stuck_misfit"], found["odds"]
    tracks = (found["mean_odds"] <= -options.working_odds) & (
        tracking <= options.max_working_misfit
    )
    sticks = (
        (odds >= options.failure_odds)
        & (stuck <= options.max_failure_misfit)
        & (tracking >= options.failure_ratio * stuck)
    )
    # Each day's level is that of its own account, so a plant that never tracks has one too.
    explained = found["level"].where(tracks | sticks).set_axis(pd.to_datetime(history.dates))
    usual = explained.rolling(_LEVEL_WINDOW, center=True).median().to_numpy()
    least_level = np.where(
        history.may_have_snow, options.min_cold_output_share, options.min_output_share
    )
    is_poor = np.minimum(tracking, stuck) > options.max_failure_misfit
    is_telling = (found["contrast"] >= options.min_contrast) & (
        found["beam_share"] >= options.min_beam_share
    )
    rivals: list[_Rule] = [
        (
            found["level"] < least_level * usual,
            "undefined",
            "output far below usual, as under snow",
        ),
        (
            found["over_capacity"] < options.working_odds,
            "undefined",
            "snow or a partial outage fits as well as stuck trackers",
        ),
        (found["over_shade"] < 0, "undefined", "shade at low sun fits as well as stuck trackers"),
    ]
    is_likely = sticks & is_telling & ~np.any([holds for holds, _, _ in rivals], axis=0)
    is_whole_day = found["is_part_day"] == 0
    # Weather can mimic a fault for a day, but seldom twice at one position.
    is_firm = (
        is_likely
        & (odds >= 2 * options.failure_odds)
        & (tracking >= options.lone_failure_ratio * stuck)
    )
    is_firm &= found["over_capacity"] >= is_whole_day * options.capacity_odds + options.working_odds
    is_sure = is_firm | is_likely & _near_like_failure(
        found, is_likely & is_whole_day, history, options
    )
    goes_on = (
        _near_like_failure(found, is_firm & is_whole_day, history, options)
        & (odds >= options.continued_odds)
        & (stuck <= options.max_failure_misfit)
        & ~rivals[0][0]
        & ~rivals[2][0]
    )
    return [
        (odds.isna(), "undefined", "too few unclipped samples with the sun well up"),
        (~is_telling, "undefined", "tracking and stuck would look alike on this day"),
        (
            is_sure & (found["is_part_day"] > 0),
            "failure",
            "for some hours, power follows the curve of stuck trackers",
        ),
        (is_sure, "failure", "power follows the curve of stuck trackers"),
        (goes_on, "failure", "power leans to the stuck position of a neighbouring day"),
        (
            tracks & (found["has_changed"] > 0),
            "working",
            "power follows the tracking curve, at a height that changes",
        ),
        (tracks, "working", "power follows the tracking curve"),
        (~sticks & is_poor, "undefined", "power fits neither tracking nor stuck trackers"),
        (~sticks, "undefined", "tracking and stuck trackers fit about equally"),
        *rivals,
        (sticks, "undefined", "a faint sign of stuck trackers, which no day nearby repeats"),
    ]


def _near_like_failure(
    found: pd.DataFrame, is_chosen: pd.Series, history: History, options: TrackerOptions
) -> pd.Series:
    """Days whose best stuck position is that of a chosen day a few days before or after."""
    tilt = np.radians(found["stuck_angle_deg"])
    azimuth = np.radians(found["stuck_azimuth_deg"].fillna(0))
    facing = np.c_[np.sin(tilt) * np.sin(azimuth), np.sin(tilt) * np.cos(azimuth), np.cos(tilt)]
    dates = pd.to_datetime(history.dates)
    chosen = pd.DataFrame(facing, dates)[is_chosen.to_numpy()]
    is_near = np.zeros(len(found), dtype=bool)
    for shift in set(range(-options.continued_days, options.continued_days + 1)) - {0}:
        other = chosen.reindex(dates + pd.Timedelta(days=shift)).to_numpy()
        is_near |= (facing * other).sum(axis=1) >= np.cos(np.radians(options.like_position_deg))
    return pd.Series(is_near)
