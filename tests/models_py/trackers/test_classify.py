from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from models_py.physics.mounts import Mount
from models_py.simulate import Design, Outage, Soiling, StuckTrackers
from models_py.trackers import Ratings, classify_days

SINGLE = Mount("single_axis", backtrack=True)
STEPPED = Mount("single_axis", max_angle_deg=45, step_deg=15)
DUAL = Mount("dual_axis", max_angle_deg=80)
ONE_INVERTER = Design(inverters_per_station=1, boxes_per_inverter=1)


def classify(samples, ratings, mount=SINGLE, interval_s=600):
    return classify_days(samples, mount, ratings, interval_s=interval_s)


@pytest.fixture(scope="module")
def healthy(record):
    return record(SINGLE)


@pytest.mark.parametrize(
    ("mount", "interval_min", "angle", "azimuth"),
    [(SINGLE, 10, 0, None), (SINGLE, 60, -60, None), (STEPPED, 1, 30, None), (DUAL, 15, 40, 135)],
)
def test_a_stuck_array_is_found_with_its_position(record, mount, interval_min, angle, azimuth):
    fault = StuckTrackers(start=date(2023, 4, 21), angle_deg=angle, azimuth_deg=azimuth)
    samples, ratings, truth = record(mount, fault, interval_min=interval_min)
    days = classify(samples, ratings, mount, 60 * interval_min)
    is_stuck, is_sunny = truth["stuck_pct"] > 0, truth["beam_pct"] > 50
    assert "failure" not in set(days["state"][~is_stuck])
    assert "working" not in set(days["state"][is_stuck])
    assert (days["state"][is_sunny] != "undefined").mean() > 0.75
    assert days["stuck_angle_deg"].median() == pytest.approx(angle, abs=5)
    assert days["stuck_azimuth_deg"].median() == pytest.approx(
        azimuth or np.nan, abs=10, nan_ok=True
    )


def test_four_trackers_in_five_give_their_share(record):
    mount = replace(SINGLE, tracker_count=5)
    days = classify(*record(mount, StuckTrackers(share=0.8, angle_deg=-40))[:2], mount)
    assert days[["stuck_pct", "stuck_angle_deg"]].median().tolist() == [80, -40]


@pytest.mark.parametrize("declared", [SINGLE, DUAL])
def test_an_array_that_never_tracks_is_not_taken_as_normal(record, declared):
    states = classify(*record(Mount("fixed", tilt_deg=25))[:2], declared)["state"]
    assert (states == "failure").sum() > 20
    assert "working" not in set(states)


@pytest.mark.parametrize(
    ("mount", "faults", "design"),
    [
        (SINGLE, [Outage(hours=(15, 24))], Design()),
        (SINGLE, [Outage(device_id="INV001", hours=(14, 24))], Design(inverters_per_station=3)),
        (SINGLE, [Outage(device_id="INV001", start=date(2023, 4, 20)), Soiling()], Design()),
        (SINGLE, [], Design(dc_ac_ratio=1.7)),
        (DUAL, [], Design(shade_elevation_deg=30)),
    ],
)
def test_other_troubles_raise_no_alarm(record, mount, faults, design):
    samples, ratings, _ = record(mount, *faults, design=design)
    assert "failure" not in set(classify(samples, ratings, mount)["state"])


@pytest.mark.parametrize("hours", [[9, 12], [8, 16], [11, 12]])
def test_melting_snow_raises_no_alarm(healthy, hours):
    samples, ratings, _ = healthy
    hour = (samples["start_s"] / 3600 - 5) % 24
    snowy = samples.assign(
        temp_air=samples["temp_air"] - 20,
        power_kw=samples["power_kw"] * np.interp(hour, hours, [0.1, 1]),
    )
    assert "failure" not in set(classify(snowy, ratings)["state"])


def test_an_overcast_day_takes_its_state_from_the_days_around_and_says_so(healthy):
    samples, ratings, truth = healthy
    overcast = classify(samples, ratings)[truth["beam_pct"] < 1]
    assert set(overcast["state"]) == {"working"}
    assert overcast["is_inferred"].all()
    alone = samples[samples["local_date"].isin(overcast["local_date"])]
    assert set(classify(alone, ratings)["state"]) == {"undefined"}


@pytest.mark.parametrize(
    ("column", "value", "hours", "state", "reason"),
    [
        ("power_kw", np.nan, 7, "missing_data", "power"),
        (["ghi", "dhi"], np.nan, 7, "missing_data", "irradiance"),
        ("wind_speed", 17, 3.5, "stow", "wind"),
        ("is_curtailed", True, 1, "curtailed", "set-point"),
        ("power_kw", 0, 12, "undefined", "no output"),
    ],
)
def test_days_that_cannot_be_judged_say_why(healthy, column, value, hours, state, reason):
    samples = healthy[0].copy()
    samples.loc[samples.index[: int(6 * hours)], column] = value
    first = classify(samples, healthy[1]).iloc[0]
    assert first["state"] == state
    assert reason in first["reason"]


def test_short_winter_days_need_fewer_hours(record):
    days = classify(*record(SINGLE, climate="sand_point", start=date(2023, 12, 10), days=10)[:2])
    assert days["valid_hours"].max() < 6.5
    assert "missing_data" not in set(days["state"])


def test_ghi_and_power_are_enough_in_any_order(healthy):
    samples, _, truth = healthy
    bare = samples.drop(
        columns=["dhi", "dni", "temp_air", "wind_speed", "clear_ghi", "is_curtailed"]
    )
    days = classify(bare, Ratings())
    assert (days["state"][truth["beam_pct"] > 50] == "working").mean() > 0.75
    pd.testing.assert_frame_equal(days, classify(bare.sample(frac=1, random_state=0), Ratings()))


def test_empty_and_bad_input(healthy):
    samples, ratings, _ = healthy
    assert classify(samples[:0], ratings).empty
    assert set(classify(samples.assign(power_kw=np.nan), ratings)["state"]) == {"missing_data"}
    assert set(classify(samples.assign(power_kw=0.0), ratings)["state"]) == {"undefined"}
    with pytest.raises(ValueError, match="fixed"):
        classify(samples, ratings, Mount("fixed"))
    with pytest.raises(ValueError, match="zenith"):
        classify(samples.drop(columns="zenith"), ratings)


@pytest.mark.parametrize(("climate", "mount"), [("greensboro", STEPPED), ("sand_point", SINGLE)])
def test_one_tracker_in_five_in_a_cloudy_climate(record, climate, mount):
    mount = replace(mount, tracker_count=5)
    spells = [(date(2023, 4, 10), 0), (date(2023, 5, 20), -45), (date(2023, 7, 1), 25)]
    faults = [
        StuckTrackers(share=0.2, start=start, days=20, angle_deg=angle) for start, angle in spells
    ]
    samples, ratings, truth = record(mount, *faults, climate=climate, days=150, design=ONE_INVERTER)
    days = classify(samples, ratings, mount)
    is_stuck, is_sunny, is_flagged = (
        truth["stuck_pct"] > 0,
        truth["beam_pct"] > 50,
        days["state"] == "failure",
    )
    hits = (is_stuck & is_flagged & is_sunny).sum()
    assert 2 * hits / ((is_stuck & is_sunny).sum() + (is_flagged & is_sunny).sum()) >= 0.95
    assert is_flagged[~is_stuck].mean() <= 0.03
    assert days["stuck_pct"].median() == 20


def test_trackers_stuck_at_two_angles_are_counted_apart(record):
    mount = replace(SINGLE, tracker_count=5)
    angles = {"TR0001": -50, "TR0002": -50, "TR0003": 45}
    faults = [
        StuckTrackers(device_id=name, angle_deg=angle, start=date(2023, 4, 21))
        for name, angle in angles.items()
    ]
    days = classify(*record(mount, *faults, design=ONE_INVERTER)[:2], mount)
    found = days[["stuck_pct", "stuck_angle_deg", "second_pct", "second_angle_deg"]].median()
    assert found.tolist() == pytest.approx([60, -50, 20, 45], abs=5)


def test_a_fault_of_an_afternoon_is_found_with_its_start(record):
    fault = StuckTrackers(angle_deg=-15, hours=(13, 24), start=date(2023, 4, 25))
    samples, ratings, truth = record(SINGLE, fault)
    days = classify(samples, ratings)[(truth["stuck_pct"] > 0) & (truth["beam_pct"] > 50)]
    assert (days["state"] == "failure").mean() > 0.8
    assert (days["stuck_from_s"] / 3600 - 4).mod(24).median() == pytest.approx(13, abs=1)


@pytest.mark.parametrize(
    ("mount", "faults", "design"),
    [
        (DUAL, [], Design(shade_elevation_deg=30)),
        (replace(DUAL, max_angle_deg=50), [], Design()),
        (DUAL, [Outage(device_id="INV001", start=date(2023, 4, 20))], Design()),
    ],
)
def test_healthy_dual_axis_arrays_stay_working(record, mount, faults, design):
    samples, ratings, truth = record(mount, *faults, design=design)
    states = classify(samples, ratings, DUAL)["state"]
    assert "failure" not in set(states)
    assert (states[truth["beam_pct"] > 50] == "working").mean() > 0.85
