"""The state of a tracking array on each day, without labels."""

import numpy as np
import pandas as pd

from models_py.arrays import Columns, divide, known, last_known, next_known, only
from models_py.physics.mounts import Mount
from models_py.trackers.label_free import rules
from models_py.trackers.label_free.fleet import calibrate, reduce_days
from models_py.trackers.label_free.planes import Planes, Setup
from models_py.trackers.label_free.reduced_days import WEIGHED, ReducedDays
from models_py.trackers.label_free.spells import POSE, SPELL_COLUMNS, find_spells
from models_py.trackers.options import MAX_FAILURE_MISFIT, TrackerOptions
from models_py.trackers.positions import STUCK_COLUMNS, stuck_positions
from models_py.trackers.power_fit import typical_model
from models_py.trackers.power_model import PowerModel, Ratings
from models_py.trackers.samples import History, day_numbers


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

    `samples` is one power signal's history, a row per interval of daylight: `local_date`, `start_s`
    (epoch), `power_kw`, and at the middle of the interval `zenith`, `azimuth` and `dni_extra`. It
    may have `ghi`, `dhi`, `dni`, `temp_air`, `wind_speed`, `clear_ghi` and `is_curtailed`. With
    `reference`, the reading of a sound tilted sensor, and `peer_kw`, from `Peers`, the sky model
    matters less. NaN is unmeasured or invalid. `model` defaults to typical coefficients.
    `interval_s` is the length of a sample in seconds.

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
    setup = Setup(mount, stuck_positions(mount, history.sky.azimuth), interval_s, options)
    planes = Planes(setup)
    calibration = calibrate(history, planes, model or typical_model(ratings))
    return day_states(reduce_days(history, planes, calibration), setup)


def day_states(reduced: ReducedDays, setup: Setup) -> pd.DataFrame:
    """The rows of `classify_days`, from a signal's whole record in order of time."""
    numbers, of_record = day_numbers(reduced.dates), rules.rules_of_record(reduced, setup.options)
    is_weighed = rules.open_days(of_record) & ~np.isnan(reduced["odds"])
    days = {name: only(reduced[name], is_weighed) for name in [*WEIGHED, "may_have_snow"]}
    days["first_s"] = reduced["first_s"] + 86400 * numbers
    rivals = rules.rivals_of(days, reduced)
    spells = np.full((len(numbers), len(SPELL_COLUMNS)), np.nan)
    if is_weighed.any():
        misfit = np.fmin(days["tracking_misfit"], days["stuck_misfit"])
        can_tell = ~np.any(rivals, axis=0) & (misfit <= MAX_FAILURE_MISFIT)
        can_tell &= days["is_part_day"] == 0
        spells[is_weighed] = find_spells(reduced.take(is_weighed), can_tell[is_weighed], setup)
    found = _with_poses(days, dict(zip(SPELL_COLUMNS, spells.T, strict=True)), setup)

    of_spells = rules.rules_of_spells(found, rivals, numbers, setup)
    applies, states, reasons = zip(*of_record, *of_spells, strict=True)
    rule = np.argmax(applies, axis=0)
    state, reason = np.array(states, object)[rule], np.array(reasons, object)[rule]
    is_failure = state == "failure"
    return pd.DataFrame(
        {
            "local_date": reduced.dates,
            "state": state,
            "reason": reason,
            "is_inferred": np.isin(reasons, [*rules.INFERRED.values()])[rule],
            **{name: only(found[name], is_failure) for name in STUCK_COLUMNS},
            "valid_hours": reduced["valid_hours"],
            "failure_log_odds": found["odds"],
            "tracking_misfit_pct": 100 * found["tracking_misfit"],
            "stuck_misfit_pct": 100 * found["stuck_misfit"],
            "contrast_pct": 100 * found["contrast"],
        }
    )


def _with_poses(days: Columns, spells: Columns, setup: Setup) -> Columns:
    """Each day with the pose of its spell, or its own if it was stuck for only some hours."""
    spell, count, positions = spells["spell"], setup.mount.tracker_count, setup.positions
    # Inside a spell, a few odd hours are a cloud's doing.
    is_inside = (spell == np.r_[np.nan, spell][:-1]) & (spell == np.r_[spell, np.nan][1:])
    is_part = (days["is_part_day"] == 1) & ~is_inside
    # The first and last day of a spell may be stuck for only some hours, but in the same pose.
    pose = [next_known(last_known(spells[name], 1), 1) for name in POSE]
    own = days["position"], days["share"], 0 * days["share"], 0 * days["share"]
    position, share, second_position, second_share = (
        last_known(known(*both)) for both in zip(pose, own, strict=True)
    )
    total = np.clip(np.round((share + second_share) * count), 1, count)
    second = np.clip(np.round(second_share * count), 0, total - 1)
    azimuths = only(positions.azimuth_deg, positions.is_tilt)
    first, other = (known(one, 0).astype(int) for one in (position, second_position))
    left = divide((days["squares"] - spells["gain"]).clip(min=0), days["squares"])
    return dict(
        days,
        **{name: spells[name] for name in ("spell", "margin", "margin_over_haze", "gain")},
        is_part_day=is_part,
        spell_misfit=days["tracking_misfit"] * np.sqrt(left),
        stuck_pct=100 * total / count,
        stuck_angle_deg=positions.angle_deg[first],
        stuck_azimuth_deg=azimuths[first],
        second_pct=100 * second / count,
        second_angle_deg=only(positions.angle_deg[other], second > 0),
        second_azimuth_deg=only(azimuths[other], second > 0),
        stuck_from_s=only(days["first_s"] + days["first_point"] * setup.point_s, is_part),
        stuck_to_s=only(days["first_s"] + (days["last_point"] + 1) * setup.point_s, is_part),
    )
