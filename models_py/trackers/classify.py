"""The state of a tracking array on each day, without labels."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags
from models_py.mounts import Mount
from models_py.trackers.calibration import typical_model
from models_py.trackers.compare import Evidence, locate, weigh
from models_py.trackers.curves import day_curves, stuck_positions
from models_py.trackers.history import History
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power import PowerModel, Ratings

STATES = ("working", "failure", "undefined", "stow", "curtailed", "missing_data")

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
    """Compare each day's power with tracking and with the whole array stuck, each freely scaled.

    `samples` is one power signal's history, a row per interval of daylight: `local_date`,
    `start_s` (epoch), `power_kw`, and at the middle of the interval `zenith`, `azimuth` and
    `dni_extra`. It may have `ghi`, `dhi`, `dni`, `temp_air`, `wind_speed`, `clear_ghi` and
    `is_curtailed`. NaN is unmeasured or invalid. `model` defaults to typical coefficients.

    Returns a row per day: `local_date`, `state`, `reason`, `valid_hours`; where curves were
    compared, `tracking_misfit_pct`, `stuck_misfit_pct` and `contrast_pct`; and on failure days
    `stuck_pct` and `stuck_angle_deg`, the rotation (negative faces east) or, on a dual-axis
    mount, the tilt towards `stuck_azimuth_deg`.
    """
    if mount.type == "fixed":
        raise ValueError("a fixed mount has no trackers to classify")
    options = options or TrackerOptions()
    history = History(samples, mount, ratings, interval_s, options)
    rules = _rules_of_record(history, options)
    is_open = ~np.any([holds for holds, _, _ in rules], axis=0)

    positions = stuck_positions(mount, options)
    weighed = np.full((len(history.dates), len(Evidence._fields)), np.nan)
    angle, azimuth, share = np.full((3, len(history.dates)), np.nan)
    for curves in day_curves(history, is_open, model or typical_model(ratings), positions, options):
        day = curves.day
        weighed[day] = found = weigh(curves, history.ceiling_kw, history.may_have_snow[day])
        if found.stuck_misfit <= found.tracking_misfit:
            position, share[day] = locate(curves, mount.tracker_count)
            angle[day] = positions.angle_deg[position]
            if mount.type == "dual_axis":
                azimuth[day] = positions.azimuth_deg[position]

    evidence = dict(zip(Evidence._fields, weighed.T, strict=True))
    applies, states, reasons = zip(*rules, *_rules_of_shape(evidence, options), strict=True)
    rule = np.argmax(applies, axis=0)
    state = pd.Index(states).take(rule)
    stuck = {"stuck_angle_deg": angle, "stuck_azimuth_deg": azimuth, "stuck_pct": 100 * share}
    return pd.DataFrame(
        {
            "local_date": history.dates,
            "state": state,
            "reason": pd.Index(reasons).take(rule),
            **{
                name: np.where(state == "failure", values, np.nan) for name, values in stuck.items()
            },
            "valid_hours": history.valid_hours,
            **{
                f"{name}_pct": 100 * evidence[name]
                for name in ("tracking_misfit", "stuck_misfit", "contrast")
            },
        }
    )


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


def _rules_of_shape(evidence: dict[str, np.ndarray], options: TrackerOptions) -> list[_Rule]:
    tracking, stuck = evidence["tracking_misfit"], evidence["stuck_misfit"]
    is_telling = evidence["contrast"] >= options.min_contrast
    tracks = (stuck >= options.working_ratio * tracking) & (tracking <= options.max_working_misfit)
    sticks = (tracking >= options.failure_ratio * stuck) & (stuck <= options.max_failure_misfit)
    # Each day is measured by its own better account, so a plant that never tracks has a level too.
    scale = np.where(sticks, evidence["stuck_scale"], evidence["tracking_scale"])
    explained = scale[is_telling & (tracks | sticks)]
    usual = np.median(explained) if len(explained) else np.nan
    is_poor = np.minimum(tracking, stuck) > options.max_failure_misfit
    return [
        (np.isnan(tracking), "undefined", "too few unclipped samples with the sun well up"),
        (~is_telling, "undefined", "tracking and stuck would look alike on this day"),
        (tracks, "working", "power follows the tracking curve"),
        (~sticks & is_poor, "undefined", "power fits neither tracking nor a stuck array"),
        (~sticks, "undefined", "tracking and a stuck array fit about equally"),
        (
            evidence["capacity_misfit"] <= options.working_ratio * stuck,
            "undefined",
            "snow or a partial outage fits as well as a stuck array",
        ),
        (
            evidence["shade_misfit"] <= options.working_ratio * stuck,
            "undefined",
            "shade at low sun fits as well as a stuck array",
        ),
        (
            scale < options.min_output_share * usual,
            "undefined",
            "output far below usual, as under snow",
        ),
        (sticks, "failure", "power follows the curve of a stuck array"),
    ]
