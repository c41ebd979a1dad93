"""Each reference by itself: peers that differ, the plant's own clear days, and the ceiling."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models_py.losses.calibration import calibrated
from models_py.losses.daily_totals import daily_shortfalls
from models_py.losses.options import LedgerOptions
from models_py.losses.shortfall import measure_shortfalls
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site
from tests.models_py.losses.plants import HOURS, ledger_of, record_of, sound_power, weather

LIGHT = weather(400)
IS_CLEAR = LIGHT[:, 11:12] > 0.9
EAST = np.sin((11.5 - HOURS) / 12 * np.pi)


def turned(power):
    """A record whose inverters face up to 20 degrees east or west, and their true output."""
    turns = np.linspace(-0.3, 0.3, power.shape[1])[:, None]
    power = power * (1 + turns * EAST * IS_CLEAR[:, None])
    record = record_of(power, LIGHT)
    return replace(record, sky=record.sky._replace(east=EAST + 0 * LIGHT)), power


def test_peers_that_face_other_ways_hide_no_fault_and_make_none():
    power = sound_power(LIGHT, 7)
    assert measure_shortfalls(turned(power)[0]).findings == []
    sound = turned(power)[1]
    power[200:300, 0] *= 0.9
    record, faulty = turned(power)
    ledger, orders, _ = ledger_of(faulty, LIGHT, {"sky": record.sky})
    assert [one[:2] for one in orders] == [("I0", "lost_capacity")]
    assert ledger.days["capacity"].sum() == pytest.approx((sound - faulty).sum(), rel=0.05)


def test_one_washed_inverter_makes_no_other_look_faulty():
    power = sound_power(LIGHT, 5) * np.linspace(1, 0.8, 400)[:, None, None]
    power[300:, 0] *= 1.15
    assert ledger_of(power, LIGHT)[1] == []


def test_a_further_and_larger_drop_gets_an_order_of_its_own():
    power = sound_power(LIGHT, 5)
    power[100:, 0] *= 0.9
    power[250:300, 0] *= 0.5
    assert [one[2:] for one in ledger_of(power, LIGHT)[1]] == [(100, 399), (250, 299)]


def test_power_alone_shows_half_the_plant_lost_for_months():
    sound = sound_power(LIGHT, 1)
    power = sound.copy()
    power[120:330] *= 0.5
    ledger, orders, _ = ledger_of(power, LIGHT, has_sensor=False)
    near = pytest.approx
    assert orders == [("plant", "lost_capacity", near(120, abs=4), near(329, abs=4))]
    assert ledger.days["capacity"].sum() == near((sound - power).sum(), rel=0.05)


@pytest.mark.parametrize("count", [1, 4])
def test_without_irradiance_a_stopped_tracker_is_lost_capacity(count):
    power = sound_power(LIGHT, count)
    # Lying flat, it keeps the noon and loses the ends of a sunny day.
    power[150:, 0] *= np.where(IS_CLEAR[150:], 1 - 0.9 * EAST**2, 1)
    record = replace(record_of(power, LIGHT, has_sensor=False), is_tracking=True)
    [found] = measure_shortfalls(record).findings
    assert (found.cause, found.closed_on) == ("lost_capacity", None)
    assert (found.opened_on - record.dates[150].date()).days == pytest.approx(0, abs=7)


def test_the_smallest_step_grows_with_the_noise_and_an_option_sets_its_floor():
    power = sound_power(LIGHT, 4)
    power[:, 1] *= np.random.default_rng(5).normal(1, 0.03, (400, 1))
    record = replace(record_of(power, LIGHT), options=LedgerOptions(min_peer_step=0.02))
    steps = measure_shortfalls(record).days.groupby("device_id")["smallest_own_step"].max()
    # Six times the difference of two medians of seven: 6 * 0.459 * 1.414 * 3%.
    assert steps[["I0", "I1"]].tolist() == [pytest.approx(0.02), pytest.approx(0.11, abs=0.025)]


def test_a_new_sensor_is_joined_to_the_old_one():
    record = record_of(
        sound_power(LIGHT, 1), LIGHT * np.where(np.arange(400) < 250, 1, 1.15)[:, None]
    )
    assert len(measure_shortfalls(record).findings) == 1
    record.weather["is_recalibrated"] = np.arange(400) == 250
    names = ["local_date", "poa_w_m2", "modelled_share", "clearness", "sensor_ratio", "poa"]
    no_hours = pd.DataFrame({name: np.zeros(0) for name in names}).assign(is_measured=True)
    joined, drift = calibrated(record, no_hours)
    np.testing.assert_allclose(joined.sky.poa, LIGHT, rtol=0.005)
    assert (drift, measure_shortfalls(joined).findings) == (None, [])


def test_no_claim_lifts_the_expectation_above_what_the_rating_gives_facing_the_sun():
    power = sound_power(LIGHT, 1)
    # Without a sensor nothing else holds the simulated loss of stuck trackers to the output.
    wrong = {"is_rated": True, "stuck_share": np.full((len(LIGHT), 1), 0.9)}
    days = ledger_of(power, LIGHT, wrong, has_sensor=False)[0].days
    assert (days["expected_kwh"] <= 100 * 14).all()
    assert 0 < days["trackers"].sum() < 3 * power.sum()
    np.testing.assert_allclose(days["trackers"], days["expected_kwh"] - days["actual_kwh"])


def test_daily_totals_show_a_weak_unit_and_a_stopped_one():
    sound = sound_power(LIGHT, 5).sum(axis=2)
    made = sound.copy()
    made[100:160, 0] *= 0.7
    made[200:203, 1] = 0
    dates = pd.date_range("2021-01-01", periods=400)
    days = pd.DataFrame(made, dates, list("ABCDE")).stack().rename("energy_kwh")
    days = days.rename_axis(["local_date", "device_id"]).reset_index()
    days = days.assign(dc_kw=100.0, is_capacity_assumed=False, poa_kwh_m2=np.nan, temp_air_c=np.nan)
    found = daily_shortfalls(days, Site(5, 0, 0), Mount("fixed"), LedgerOptions())
    assert [(*one[:2], one.opened_on) for one in found.findings] == [
        ("A", "lost_capacity", dates[100].date()),
        ("B", "inverter_down", dates[200].date()),
    ]
    states = found.days.set_index(["device_id", "local_date"])
    assert states["capacity"]["A"][dates[100] : dates[159]].to_numpy() == pytest.approx(
        0.3, abs=0.01
    )
    assert states.index[states["is_down"]].tolist() == [("B", day) for day in dates[200:203]]
