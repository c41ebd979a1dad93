"""The state of a tracking array on each day, without labels."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags
from models_py.mounts import Mount
from models_py.trackers.calibration import typical_model
from models_py.trackers.curves import Curves, Positions, day_curves, point_seconds, stuck_positions
from models_py.trackers.evidence import weigh_days
from models_py.trackers.history import History
from models_py.trackers.normal import learn_normal
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power import PowerModel, Ratings

STATES = ("working", "failure", "undefined", "stow", "curtailed", "missing_data")

_LEVEL_WINDOW = "61D"
_STUCK = [
    "stuck_angle_deg", "stuck_azimuth_deg", "stuck_pct", "second_angle_deg", "second_azimuth_deg",
    "second_pct", "stuck_from_s", "stuck_to_s",
]  # fmt: skip
_WEIGHED = [
    "odds", "mean_odds", "over_capacity", "over_shade", "tracking_misfit", "stuck_misfit", "contrast", "beam_share", "level",
    "is_part_day", "has_changed",
]  # fmt: skip

# The days it holds on, the state it gives them, and why. The first rule that holds decides.
_Rule = tuple[Flags, str, str]


def classify_days(
    samples: pd.DataFrame,
    mount: Mount,
    ratings: Ratings,
    *,
    interval_s: float,
    model: PowerModel | None = None,
    options: TrackerOptions | None = None,
) -> pd.DataFrame:
    """Compare each day's power with the plant's normal tracking and with trackers stuck.

    `samples` is one power signal's history, a row per interval of daylight: `local_date`,
    `start_s` (epoch), `power_kw`, and at the middle of the interval `zenith`, `azimuth` and
    `dni_extra`. It may have `ghi`, `dhi`, `dni`, `temp_air`, `wind_speed`, `clear_ghi` and
    `is_curtailed`. NaN is unmeasured or invalid. `model` defaults to typical coefficients.

    Returns a row per day: `local_date`, `state`, `reason`, `valid_hours`; where curves were
    compared, `failure_log_odds`, `tracking_misfit_pct`, `stuck_misfit_pct` and `contrast_pct`.
    On failure days `stuck_pct` of the trackers are stuck, at `stuck_angle_deg`: the rotation
    (negative faces east) or, on a dual-axis mount, the tilt towards `stuck_azimuth_deg`. Of
    that share, `second_pct` stands at `second_angle_deg` and `second_azimuth_deg` instead. A
    fault of some hours lasts from `stuck_from_s` to `stuck_to_s`.
    """
    if mount.type == "fixed":
        raise ValueError("a fixed mount has no trackers to classify")
    options = options or TrackerOptions()
    history = History(samples, mount, ratings, interval_s, options)
    rules = _rules_of_record(history, options)
    is_open = ~np.any([holds for holds, _, _ in rules], axis=0)

    positions = stuck_positions(mount, history, options)
    curves = day_curves(
        history, is_open, mount, model or typical_model(ratings), positions, options
    )
    found = pd.DataFrame(columns=_WEIGHED + _STUCK, dtype=float)
    if curves is not None:
        least_share = max(1 / mount.tracker_count, options.min_stuck_share)
        point_s = point_seconds(history, options)
        normal, doubt = learn_normal(curves, least_share, options)
        found = weigh_days(curves, normal, least_share, doubt, point_s, options)
        found = found.assign(**_stuck(found, curves, positions, mount, point_s)).set_axis(
            curves.day
        )
    found = found[_WEIGHED + _STUCK].astype(float).reindex(range(len(history.dates)))

    applies, states, reasons = zip(*rules, *_rules_of_shape(found, history, options), strict=True)
    rule = np.argmax(applies, axis=0)
    state = pd.Index(states).take(rule)
    return pd.DataFrame(
        {
            "local_date": history.dates,
            "state": state,
            "reason": pd.Index(reasons).take(rule),
            **{name: found[name].where(state == "failure") for name in _STUCK},
            "valid_hours": history.valid_hours,
            "failure_log_odds": found["odds"],
            **{
                f"{name}_pct": 100 * found[name]
                for name in ("tracking_misfit", "stuck_misfit", "contrast")
            },
        }
    )


def _stuck(
    found: pd.DataFrame, curves: Curves, positions: Positions, mount: Mount, point_s: float
) -> dict[str, np.ndarray]:
    """The fitted shares as whole trackers, with their positions and hours."""
    count = mount.tracker_count
    total = np.clip(np.round((found["share"] + found["second_share"]) * count), 1, count)
    second = np.clip(np.round(found["second_share"] * count), 0, total - 1)
    azimuths = np.where(mount.type == "dual_axis", positions.azimuth_deg, np.nan)
    first_s = curves.start_s[:, 0]
    return {
        "stuck_pct": 100 * total / count,
        "stuck_angle_deg": positions.angle_deg[found["position"]],
        "stuck_azimuth_deg": azimuths[found["position"]],
        "second_pct": 100 * second / count,
        "second_angle_deg": np.where(
            second > 0, positions.angle_deg[found["second_position"]], np.nan
        ),
        "second_azimuth_deg": np.where(second > 0, azimuths[found["second_position"]], np.nan),
        "stuck_from_s": (first_s + found["first_point"] * point_s).where(found["is_part_day"]),
        "stuck_to_s": (first_s + (found["last_point"] + 1) * point_s).where(found["is_part_day"]),
    }


def _rules_of_record(history: History, options: TrackerOptions) -> list[_Rule]:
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


def _rules_of_shape(found: pd.DataFrame, history: History, options: TrackerOptions) -> list[_Rule]:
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
