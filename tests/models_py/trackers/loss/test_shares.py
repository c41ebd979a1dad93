"""Stuck shares, their sources and the daily statuses, against hand calculations."""

import numpy as np
import pandas as pd
import pytest

from models_py.trackers.loss.daily import daily_losses
from models_py.trackers.loss.shares import (
    best_shares,
    capacity_shares,
    shares_from_log,
    shares_from_states,
)

STATES = {"w": "working", "F": "failure", "?": "undefined"}


def states(letters, device_id="a", weight=1.0, **pose):
    days = pd.DataFrame({"state": [STATES[letter] for letter in letters]})
    for name, value in ({"stuck_pct": 50.0, "stuck_angle_deg": 20.0} | pose).items():
        days[name] = np.where(days["state"] == "failure", value, np.nan)
    return days.assign(day_id=days.index, device_id=device_id, weight=weight)


def log(*rows):
    return shares_from_log(pd.DataFrame(rows, columns=["day_id", "stuck_pct", "angle_deg"]))


def test_undecided_days_take_after_the_nearest_decided_one():
    faults = shares_from_states(states("w??F??F??w")).faults.sort_values("day_id")
    assert faults["day_id"].tolist() == [2, 3, 4, 5, 6, 7]
    assert faults["is_bridged"].tolist() == [True, False, True, True, False, True]
    assert set(faults["share"]) == {0.5}


def test_a_long_hole_is_unknown_and_not_sound():
    assert shares_from_states(states("F" + "?" * 15 + "F")).days.index.tolist() == [0, 16]


def test_shares_are_weighted_by_capacity_and_split_between_two_angles():
    two = states("F", "a", 0.8, second_pct=20.0, second_angle_deg=-40.0)
    faults = shares_from_states(pd.concat([two, states("w", "b", 0.2)])).faults
    assert faults.set_index("angle_deg")["share"].to_dict() == pytest.approx({20: 0.24, -40: 0.16})


def test_a_bridged_day_follows_a_whole_day_rather_than_the_onset():
    days = states("F??F")
    days.loc[0, ["stuck_from_s", "stuck_to_s"]] = 50_000, 70_000
    faults = shares_from_states(days).faults
    assert faults.loc[faults["from_s"].notna(), "day_id"].tolist() == [0]


def test_the_log_goes_before_angles_and_angles_before_detection():
    chosen = best_shares(
        outage_log=log((0, 5, 0), (1, 0, 0)),
        logged_angles=shares_from_states(states("FFw?")),
        detected=shares_from_states(states("FFFF")),
    )
    sources = ["outage_log", "outage_log", "logged_angles", "detected"]
    assert chosen.days["share_source"].tolist() == sources
    assert chosen.faults.set_index("day_id")["share"].to_dict() == {0: 0.05, 3: 0.5}


def test_a_day_that_the_log_skips_is_sound_unless_a_failure_was_seen():
    chosen = best_shares(
        outage_log=log((0, 5, 0), (3, 5, 0)), detected=shares_from_states(states("FF?F"))
    )
    assert chosen.days["share_source"].tolist()[1:3] == ["detected", "outage_log"]
    assert sorted(chosen.faults["day_id"]) == [0, 1, 3]


def test_a_logged_failure_is_not_bridged_past_the_log():
    chosen = best_shares(outage_log=log((2, 5, 0)), detected=shares_from_states(states("??F??F?")))
    assert sorted(chosen.faults["day_id"]) == [2, 4, 5]


def test_ratings_share_out_the_plant():
    ratings = pd.Series({"a": 50.0, "b": np.nan})
    assert capacity_shares(ratings, 100, 3).tolist() == [0.5, 0.25]
    assert capacity_shares(ratings, None, 4).tolist() == [0.25, 0.25]


def test_statuses_and_energy():
    days = pd.DataFrame(
        {
            "is_curtailed": [False, False, True, False, False],
            "energy_kwh": [450.0, 100, 200, 450, 450],
            "metered_share": [1, 0.3, 1, 1, 1],
            "tracking_yield": [5, 8, 5, np.nan, 5],
        }
    )
    shares = best_shares(outage_log=log(*((day, 40, 0) for day in range(4))))
    found = daily_losses(days, shares, pd.Series(10.0, range(4)), dc_capacity_kw=120)
    assert found["status"].tolist() == ["ok", "ok", "curtailed", "no_reference", "no_shares"]
    # 450 kWh is 90% of 500, or 100 kWh for each unit of yield; the half-metered day had 8 units.
    assert found["energy_lost_kwh"][:2].tolist() == pytest.approx([50, 80])
    assert found["energy_basis"][:2].tolist() == ["metered", "modelled"]
    assert found[["loss_pct", "energy_lost_kwh"]][2:].isna().all(axis=None)
