"""The state of a tracking array on each day, without labels."""

import numpy as np
import pandas as pd

from models_py.mounts import Mount
from models_py.trackers.calibration import typical_model
from models_py.trackers.curves import Curves, Positions, day_curves, point_seconds, stuck_positions
from models_py.trackers.evidence import weigh_days
from models_py.trackers.history import History
from models_py.trackers.normal import learn_normal
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power import PowerModel, Ratings
from models_py.trackers.rules import EVIDENCE, rules_of_record, rules_of_shape

STATES = ("working", "failure", "undefined", "stow", "curtailed", "missing_data")

_STUCK = [
    "stuck_angle_deg", "stuck_azimuth_deg", "stuck_pct", "second_angle_deg", "second_azimuth_deg",
    "second_pct", "stuck_from_s", "stuck_to_s",
]  # fmt: skip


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
    rules = rules_of_record(history, options)
    is_open = ~np.any([holds for holds, _, _ in rules], axis=0)

    positions = stuck_positions(mount, history, options)
    curves = day_curves(
        history, is_open, mount, model or typical_model(ratings), positions, options
    )
    found = pd.DataFrame(columns=EVIDENCE + _STUCK, dtype=float)
    if curves is not None:
        least_share = max(1 / mount.tracker_count, options.min_stuck_share)
        point_s = point_seconds(history, options)
        normal, doubt = learn_normal(curves, least_share, options)
        found = weigh_days(curves, normal, least_share, doubt, point_s, options)
        found = found.assign(**_stuck(found, curves, positions, mount, point_s)).set_axis(
            curves.day
        )
    found = found[EVIDENCE + _STUCK].astype(float).reindex(range(len(history.dates)))

    applies, states, reasons = zip(*rules, *rules_of_shape(found, history, options), strict=True)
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
