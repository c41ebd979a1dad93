"""Spells under a sky that does not follow the model, with peers, and in the south."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models_py.physics.irradiance import measured_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount, held_surface
from models_py.physics.sun import Site, sun_table
from models_py.simulate import UNMODELLED_SKY, Design, StuckTrackers
from models_py.state_sequence import path_scores
from models_py.trackers import Ratings, classify_days
from models_py.trackers.label_free.peers import Peers, common_stuck_days
from models_py.trackers.loss import day_skies
from models_py.trackers.loss.sensor_poses import sensor_poses
from models_py.trackers.loss.table import fault_losses

FIVE = Mount("single_axis", backtrack=True, tracker_count=5)
ONE_INVERTER = Design(inverters_per_station=1, boxes_per_inverter=1)


def ghi_only(record, *faults, **changes):
    samples, ratings, truth = record(
        FIVE, *faults, design=ONE_INVERTER, variation=UNMODELLED_SKY, days=90, **changes
    )
    return samples.drop(columns=["dhi", "dni"]), ratings, truth


def test_a_weak_day_between_strong_ones_belongs_to_their_spell():
    odds = np.array([[0, -3], [0, 6], [0, -1], [0, 6], [0, -3]], dtype=float)
    scores = path_scores(odds, np.array([1.0, 7.0]))
    assert scores.argmax(axis=1).tolist() == [0, 1, 1, 1, 0]
    assert scores.max() == 6 - 1 + 6 - 7 - 1


def test_a_spell_has_one_pose_through_its_dull_days(record):
    fault = StuckTrackers(share=0.4, angle_deg=-40, start=date(2023, 5, 1), days=25)
    samples, ratings, truth = ghi_only(record, fault)
    days = classify_days(samples, FIVE, ratings, interval_s=600)
    failures = days[days["state"] == "failure"]
    assert set(failures.index) <= set(truth.index[truth["stuck_pct"] > 0])
    assert len(failures) >= 23
    assert failures["is_inferred"].any()
    assert set(failures["stuck_pct"]) == {40}
    assert failures["stuck_angle_deg"].nunique() == 1
    assert failures["stuck_angle_deg"].iloc[0] == pytest.approx(-40, abs=10)


def test_a_month_of_haze_is_left_undecided(record):
    samples, ratings, _ = record(
        FIVE,
        design=ONE_INVERTER,
        variation=UNMODELLED_SKY,
        days=120,
        climate="miami",
        interval_min=15,
    )
    # A fifth of the beam turns diffuse, and GHI stays as it was.
    plain = samples.drop(columns="dni")
    is_hazy = plain["local_date"].between(date(2023, 5, 10), date(2023, 6, 9))
    hazy = plain.assign(dhi=plain["dhi"] + 0.2 * is_hazy * (plain["ghi"] - plain["dhi"]))
    dimmed, usual = (mount_irradiance(measured_sky(one), FIVE) for one in (hazy, plain))
    seen = plain.drop(columns="dhi").assign(power_kw=plain["power_kw"] * dimmed / usual)
    days = classify_days(seen, FIVE, ratings, interval_s=900)
    assert (days["state"] == "failure").mean() < 0.03
    assert set(days.loc[days["reason"].str.contains("haze"), "state"]) == {"undefined"}


def test_peers_show_a_flat_tracker_that_haze_hides(record):
    fault = StuckTrackers(share=0.2, angle_deg=0, start=date(2023, 5, 1), days=6)
    samples, ratings, truth = ghi_only(record, fault)
    sound = ghi_only(record)[0]["power_kw"]
    noise = np.random.default_rng(0).normal(1, 0.005, (len(sound), 3))
    power = pd.DataFrame(sound.to_numpy()[:, None] * noise * [1, 2, 0.5], sound.index, list("abc"))
    peers = Peers(power.assign(own=samples["power_kw"]), samples["local_date"])
    days = classify_days(samples.assign(peer_kw=peers.power("own")), FIVE, ratings, interval_s=600)
    is_stuck, is_flagged = truth["stuck_pct"] > 0, days["state"] == "failure"
    assert is_flagged[is_stuck & (truth["beam_pct"] > 50)].all()
    assert not is_flagged[~is_stuck].any()


def test_peers_that_are_all_stuck_are_not_followed(record):
    samples, _, truth = ghi_only(record, StuckTrackers(angle_deg=40, start=date(2023, 6, 1)))
    weather = samples.set_index("start_s")
    power = pd.DataFrame(dict.fromkeys("abc", weather["power_kw"]))
    peers = Peers(power, weather["local_date"])
    mean = weather.assign(power_kw=peers.power()).reset_index()
    states = classify_days(mean, FIVE, Ratings(), interval_s=600)
    by_day = ~states["local_date"].isin(common_stuck_days(states)).to_numpy()
    assert by_day[truth["stuck_pct"] == 0].all()
    assert not by_day[(truth["stuck_pct"] > 0) & (truth["beam_pct"] > 50)].any()


def clear_days(latitude, first, count, interval="1h"):
    starts = pd.date_range(first, first + pd.Timedelta(days=count), freq=interval, tz="UTC")[:-1]
    sun = sun_table(Site(latitude, 0, 0), starts + pd.Timedelta(interval) / 2)
    return sun.assign(
        start_s=starts.as_unit("s").asi8,
        interval_s=pd.Timedelta(interval).seconds,
        local_date=starts.date,
        day_id=pd.factorize(starts.date)[0],
    ).query("zenith < 87")


def test_a_sensor_that_stands_still_is_found_and_one_that_tracks_is_not():
    hours, mount = clear_days(36, pd.Timestamp("2023-04-01"), 30), Mount("single_axis")
    angles = pvlib.tracking.singleaxis(hours["zenith"], hours["azimuth"], max_angle=60)
    is_held = hours["day_id"].between(10, 19)
    light = pvlib.irradiance.get_total_irradiance(
        angles["surface_tilt"].mask(is_held, 30),
        angles["surface_azimuth"].mask(is_held, 270),
        *(hours[name] for name in ("zenith", "azimuth", "clear_dni", "clear_ghi", "clear_dhi")),
    )["poa_global"]
    # Cloud hides the middle of the spell.
    light *= np.where(hours["day_id"].between(13, 16), 0.3, 1)
    poses = sensor_poses(hours.assign(reference=light), mount)
    assert poses["day_id"].tolist() == list(range(10, 20))
    assert poses.iloc[0, 1:].tolist() == pytest.approx([30, 270], abs=5)


def results(latitude, first, mount, angle_deg):
    samples = clear_days(latitude, first, 24, "15min")
    ghi = samples["dni_extra"] * 0.78 * np.cos(np.radians(samples["zenith"])) ** 1.15
    samples = samples.assign(ghi=ghi, dhi=0.15 * ghi)
    sky, is_stuck = measured_sky(samples), samples["day_id"].between(10, 15)
    # A dual-axis tracker is stuck facing the morning sun, on the equator's side.
    facing = np.nan if mount.type == "single_axis" else 90 + np.sign(latitude) * 30
    held = plane_irradiance(sky, *held_surface(mount, np.array(angle_deg), facing))
    light = np.where(is_stuck, held, mount_irradiance(sky, mount))
    days = classify_days(samples.assign(power_kw=light / 10), mount, Ratings(100), interval_s=900)
    faults = days.assign(day_id=days.index, share=1.0).query("state == 'failure'")
    faults = faults.assign(angle_deg=days["stuck_angle_deg"], azimuth_deg=days["stuck_azimuth_deg"])
    return days, fault_losses(day_skies(samples, mount)[0], faults, mount)


@settings(max_examples=6, deadline=None, derandomize=True)
@given(
    latitude=st.integers(15, 45),
    month=st.sampled_from([4, 6, 9]),
    mount=st.sampled_from(
        [Mount("single_axis"), Mount("single_axis", axis_tilt_deg=20), Mount("dual_axis")]
    ),
    angle_deg=st.sampled_from([30.0, 45.0]),
)
def test_a_plant_mirrored_across_the_equator_gives_the_same_results(
    latitude, month, mount, angle_deg
):
    first = pd.Timestamp(2023, month, 1)
    north, north_loss = results(latitude, first, mount, angle_deg)
    mirrored = replace(mount, azimuth_deg=0, axis_azimuth_deg=0)
    south, south_loss = results(-latitude, first + pd.Timedelta(days=183), mirrored, angle_deg)
    assert north.index[north["state"] == "failure"].tolist() == list(range(10, 16))
    assert south["state"].tolist() == north["state"].tolist()
    np.testing.assert_allclose(south["stuck_angle_deg"], north["stuck_angle_deg"], atol=5)
    np.testing.assert_allclose(south_loss, north_loss, atol=1.5)
