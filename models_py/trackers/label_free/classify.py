"""The state of a tracking array on each day, without labels."""

import numpy as np
import pandas as pd

from models_py.physics.mounts import Mount
from models_py.trackers.label_free.baseline import learn_normal
from models_py.trackers.label_free.curves import Curves, day_curves, point_seconds
from models_py.trackers.label_free.evidence import Evidence, joined, weigh_days
from models_py.trackers.label_free.rules import (
    EVIDENCE,
    INFERRED,
    rivals_of,
    rules_of_record,
    rules_of_spells,
)
from models_py.trackers.label_free.spells import find_spells
from models_py.trackers.options import TrackerOptions
from models_py.trackers.positions import Positions, stuck_positions
from models_py.trackers.power_fit import typical_model
from models_py.trackers.power_model import PowerModel, Ratings
from models_py.trackers.samples import History

STATES = ("working", "failure", "undefined", "stow", "curtailed", "missing_data")

_STUCK = [
    "stuck_angle_deg", "stuck_azimuth_deg", "stuck_pct", "second_angle_deg", "second_azimuth_deg",
    "second_pct", "stuck_from_s", "stuck_to_s",
]  # fmt: skip
_SPELL = ["spell", "margin", "gain", "spell_misfit"]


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
    `is_curtailed`. With `reference`, the reading of a sound tilted sensor, and `peer_kw`, from
    `Peers`, the sky model matters less. NaN is unmeasured or invalid.
    `model` defaults to typical coefficients.

    Returns a row per day: `local_date`, `state`, `reason`, `valid_hours`, and `is_inferred` where
    the state was taken from the days around; where curves were
    compared, `failure_log_odds`, `tracking_misfit_pct`, `stuck_misfit_pct` and `contrast_pct`.
    On failure days `stuck_pct` of the trackers are stuck, at `stuck_angle_deg`: the rotation
    (negative faces east) or, where `stuck_azimuth_deg` is given, the tilt towards it. Of
    that share, `second_pct` stands at `second_angle_deg` and `second_azimuth_deg` instead. A
    fault of some hours lasts from `stuck_from_s` to `stuck_to_s`.
    """
    if mount.type == "fixed":
        raise ValueError("a fixed mount has no trackers to classify")
    options = options or TrackerOptions()
    history = History(samples, mount, ratings, interval_s, options)
    rules = rules_of_record(history, options)
    is_open = ~np.any([holds for holds, _, _ in rules], axis=0)

    positions = stuck_positions(mount, history.sky.azimuth, options)
    curves = day_curves(
        history, is_open, mount, model or typical_model(ratings), positions, options
    )
    day_numbers = pd.to_datetime(history.dates).to_numpy("datetime64[D]").astype(np.int64)
    found = pd.DataFrame(np.nan, range(len(day_numbers)), [*EVIDENCE, *_STUCK, *_SPELL])
    min_share = max(1 / mount.tracker_count, options.min_stuck_share)
    if curves is not None:
        point_s = point_seconds(history, options)
        evidence = _weigh(curves, min_share, point_s, options)
        days = evidence.days.astype(float).set_axis(curves.day).reindex(found.index)
        is_silent = rivals_of(days, history, options).is_silent
        is_silent |= (
            days[["tracking_misfit", "stuck_misfit"]].min(axis=1).to_numpy()
            > options.max_failure_misfit
        )
        is_informative = (~is_silent & (days["is_part_day"] == 0)).to_numpy()[curves.day]
        count = round(1 / min_share)
        spells = find_spells(evidence, is_informative, day_numbers[curves.day], count, options)
        found = _with_poses(days, spells.set_axis(curves.day), curves, positions, mount, point_s)

    rules += rules_of_spells(
        found, rivals_of(found, history, options), day_numbers, min_share, options
    )
    applies, states, reasons = zip(*rules, strict=True)
    rule = np.argmax(applies, axis=0)
    state, reason = pd.Index(states).take(rule), pd.Index(reasons).take(rule)
    return pd.DataFrame(
        {
            "local_date": history.dates,
            "state": state,
            "reason": reason,
            "is_inferred": reason.isin(INFERRED.values()),
            **{name: found[name].where(state == "failure") for name in _STUCK},
            "valid_hours": history.valid_hours,
            "failure_log_odds": found["odds"],
            **{
                f"{name}_pct": 100 * found[name]
                for name in ("tracking_misfit", "stuck_misfit", "contrast")
            },
        }
    )


def _weigh(curves: Curves, min_share: float, point_s: float, options: TrackerOptions) -> Evidence:
    """Days against the other inverters and days against the sky each have their own normal."""
    parts = []
    for days in (curves.has_peers, ~curves.has_peers):
        if days.any():
            own = curves if days.all() else curves.take(days)
            normal, doubt = learn_normal(own, min_share, options)
            parts.append(weigh_days(own, normal, min_share, doubt, point_s, options))
    return parts[0] if len(parts) == 1 else joined(parts, curves)


def _with_poses(
    days: pd.DataFrame,
    spells: pd.DataFrame,
    curves: Curves,
    positions: Positions,
    mount: Mount,
    point_s: float,
) -> pd.DataFrame:
    """Each day with the pose of its spell, or its own if it was stuck for only some hours."""
    spells = spells.reindex(days.index)
    # Inside a spell, a few odd hours are a cloud's doing.
    is_inside = (spells["spell"] == spells["spell"].shift(1)) & (
        spells["spell"] == spells["spell"].shift(-1)
    )
    days = days.assign(is_part_day=days["is_part_day"].mask(is_inside, 0))
    is_part, count = days["is_part_day"] == 1, mount.tracker_count
    pose = spells[["position", "share", "second_position", "second_share"]]
    # The first and last day of a spell may be stuck for only some hours, but in the same pose.
    pose = pose.ffill(limit=1).bfill(limit=1)
    own = days.assign(second_position=0, second_share=0.0)[pose.columns]
    pose = pose.mask(pose["position"].isna() & days["odds"].notna(), own, axis=0).ffill()
    total = np.clip(np.round((pose["share"] + pose["second_share"]) * count), 1, count)
    second = np.clip(np.round(pose["second_share"] * count), 0, total - 1)
    azimuths = np.where(positions.is_tilt, positions.azimuth_deg, np.nan)
    first, other = (pose[name].fillna(0).astype(int) for name in ("position", "second_position"))
    first_s = pd.Series(curves.start_s[:, 0], curves.day)
    left = (days["squares"] - spells["gain"]).clip(lower=0) / days["squares"]
    return days.assign(
        **spells[["spell", "margin", "gain"]],
        spell_misfit=days["tracking_misfit"] * np.sqrt(left),
        stuck_pct=100 * total / count,
        stuck_angle_deg=positions.angle_deg[first],
        stuck_azimuth_deg=azimuths[first],
        second_pct=100 * second / count,
        second_angle_deg=np.where(second > 0, positions.angle_deg[other], np.nan),
        second_azimuth_deg=np.where(second > 0, azimuths[other], np.nan),
        stuck_from_s=(first_s + days["first_point"] * point_s).where(is_part),
        stuck_to_s=(first_s + (days["last_point"] + 1) * point_s).where(is_part),
    )
