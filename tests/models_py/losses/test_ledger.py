"""Each cause, injected into a hand-made plant, comes back with its energy and its order."""

import numpy as np
import pandas as pd
import pytest

from tests.models_py.losses.plants import ledger_of, record_of, sound_power, weather

CAUSES = [
    "curtailment", "outage", "snow", "derating", "clipping", "strings", "capacity", "shading",
    "degradation",
]  # fmt: skip
LIGHT = weather(150)
SPELL = slice(50, 100)


def booked(ledger):
    sums = ledger.days[CAUSES].sum()
    return sums[sums > 0.0005 * ledger.days["actual_kwh"].sum()].to_dict()


def lose_capacity(power):
    power[SPELL, 0] *= 0.8


def derate(power):
    power[SPELL, 0] = power[SPELL, 0].clip(max=55)


def shade(power):
    is_sunny = LIGHT[SPELL, 11:12] > 0.9
    power[SPELL, 0, 8:11] *= np.where(is_sunny, 0.5, 1)


@pytest.mark.parametrize("has_sensor", [True, False])
@pytest.mark.parametrize(
    ("fault", "cause", "order"),
    [
        (lose_capacity, "capacity", "lost_capacity"),
        (derate, "derating", "derating"),
        (shade, "shading", "shading"),
    ],
)
def test_one_inverters_fault_is_one_order_with_its_energy(fault, cause, order, has_sensor):
    sound = sound_power(LIGHT, 4)
    power = sound.copy()
    fault(power)
    ledger, orders, _ = ledger_of(power, LIGHT, has_sensor=has_sensor)
    assert booked(ledger) == pytest.approx({cause: (sound - power).sum()}, rel=0.05)
    assert orders == [("I0", order, pytest.approx(50, abs=4), pytest.approx(99, abs=4))]


@pytest.mark.parametrize("has_sensor", [True, False])
@pytest.mark.parametrize("count", [1, 2, 6])
def test_a_sound_plant_loses_nothing(count, has_sensor):
    ledger, orders, warnings = ledger_of(sound_power(LIGHT, count), LIGHT, has_sensor=has_sensor)
    assert (booked(ledger), orders, warnings) == ({}, [], [])
    assert ledger.days["expected_kwh"].sum() == pytest.approx(ledger.days["actual_kwh"].sum(), 3e-3)


def test_the_only_sound_inverter_of_three_is_the_reference():
    power = sound_power(LIGHT, 3)
    power[40:, 0] *= 0.85
    power[70:, 1] *= 0.8
    assert ledger_of(power, LIGHT)[1] == [
        ("I0", "lost_capacity", 40, pytest.approx(149, abs=2)),
        ("I1", "lost_capacity", 70, pytest.approx(149, abs=2)),
    ]


def test_an_inverter_that_is_low_from_its_first_day_is_found():
    power = sound_power(LIGHT, 6)[:34]
    power[:, 2] *= 0.925
    ledger, orders, _ = ledger_of(power, LIGHT[:34])
    assert [order[:3] for order in orders] == [("I2", "lost_capacity", 0)]
    assert ledger.days.groupby("device_id")["peer_ratio"].mean()["I2"] == pytest.approx(0.925, 0.01)


def test_an_inverter_that_grows_makes_no_other_look_faulty():
    power = sound_power(LIGHT, 3)
    power[110:, 0] *= 1.3
    _, orders, warnings = ledger_of(power, LIGHT, rated_kw=200)
    assert orders == []
    assert [one.kind for one in warnings] == ["capacity"]


def test_a_stopped_inverter_behind_one_meter_is_lost_capacity():
    sound = sound_power(LIGHT, 1)
    power = sound.copy()
    power[SPELL] *= 5 / 6
    ledger, orders, _ = ledger_of(power, LIGHT)
    assert booked(ledger) == pytest.approx({"capacity": (sound - power).sum()}, rel=0.03)
    assert orders == [("plant", "lost_capacity", 50, 99)]


@pytest.mark.parametrize(
    ("rated_kw", "days", "hours", "cause"),
    [
        (60, slice(None), slice(None), "clipping"),
        (100, slice(50, 55), slice(None), "curtailment"),
        (100, SPELL, slice(10, 14), "curtailment"),
    ],
)
def test_a_rating_or_the_grids_limit_opens_no_order(rated_kw, days, hours, cause):
    sound = sound_power(LIGHT, 4)
    power = sound.copy()
    power[days, :, hours] = power[days, :, hours].clip(max=60)
    ledger, orders, _ = ledger_of(power, LIGHT, rated_kw=rated_kw)
    assert booked(ledger) == pytest.approx({cause: (sound - power).sum()}, rel=0.05)
    assert orders == []


@pytest.mark.parametrize("count", [1, 4])
def test_a_limit_that_nobody_declared_is_a_fault_after_a_week(count):
    sound = sound_power(LIGHT, count)
    power = sound.copy()
    power[SPELL] = power[SPELL].clip(max=50)
    ledger, orders, _ = ledger_of(power, LIGHT)
    assert booked(ledger) == pytest.approx({"derating": (sound - power).sum()}, rel=0.05)
    assert orders == [("plant", "derating", pytest.approx(50, abs=2), pytest.approx(99, abs=2))]


@pytest.mark.parametrize(("temp_c", "cause"), [(-4.0, "snow"), (15.0, "outage")])
def test_days_without_output_are_snow_only_in_frost(temp_c, cause):
    sound = sound_power(LIGHT, 4)
    power = sound.copy()
    dull = 20 + int((LIGHT[20:, 12] < 0.5).argmax())
    power[dull : dull + 4] = 0
    ledger, orders, _ = ledger_of(power, LIGHT, temp_c=temp_c)
    assert booked(ledger) == pytest.approx({cause: (sound - power).sum()}, rel=0.03)
    assert orders == []


@pytest.mark.parametrize("left", [0.5, 0.9])
@pytest.mark.parametrize("is_moved", [False, True])
def test_inputs_without_current_cost_only_what_the_output_lacks(is_moved, left):
    sound = sound_power(LIGHT, 1)
    live = np.where(np.arange(150) < 100, 1, left)[:, None]
    power = sound if is_moved else sound * live[..., None]
    ledger, _, warnings = ledger_of(power, LIGHT, live_share=live)
    expected = {} if is_moved else {"strings": (sound - power).sum()}
    assert booked(ledger) == pytest.approx(expected, rel=0.02)
    assert warnings == []


def test_a_clock_that_drifts_against_the_sensor_is_no_fault():
    power = sound_power(LIGHT, 1)
    power[90:] = np.roll(power[90:], 1, axis=2) + 0.01
    ledger, orders, _ = ledger_of(power, LIGHT)
    assert orders == []
    assert sum(booked(ledger).values()) < 0.015 * power.sum()


def test_lost_capacity_is_put_back_before_the_rate_of_ageing_is_taken():
    light = weather(1100)
    power = sound_power(light, 1) * (1 - 0.008 * np.arange(1100) / 365.25)[:, None, None]
    power[500:] *= 0.8
    [rate] = ledger_of(power, light)[0].rates.itertuples()
    assert (rate.status, rate.rate_pct_per_year) == ("fitted", pytest.approx(-0.8, abs=0.08))


def under(limit_kw, power):
    return power * np.minimum(limit_kw / power.sum(axis=1, keepdims=True).clip(1), 1)


def test_a_cap_holds_under_the_plants_limit_and_its_repair_regains_only_what_fits():
    sound = sound_power(LIGHT, 4)
    derated = sound.copy()
    derated[SPELL, 0] = derated[SPELL, 0].clip(max=45)
    power = under(270, derated)
    ledger, orders, _ = ledger_of(power, LIGHT, limit_kw=270)
    expected = {"derating": (sound - derated).sum(), "curtailment": (derated - power).sum()}
    assert booked(ledger) == pytest.approx(expected, rel=0.05)
    assert [order[:2] for order in orders] == [("I0", "derating")]
    regainable = ledger.hours.query("cause == 'derating'")["regainable_kwh"].sum()
    assert regainable == pytest.approx((under(270, sound) - power).sum(), rel=0.05)
    assert regainable < 0.8 * expected["derating"]


def test_a_loss_takes_the_price_of_its_own_hours():
    sound = sound_power(LIGHT, 4)
    power, price = sound.copy(), np.where(np.arange(24) < 11, -1.0, 5.0)
    shade(power)
    hours = ledger_of(power, LIGHT, price=price)[0].hours.query("cause == 'shading'")
    assert hours["revenue_lost"].sum() == pytest.approx(-(sound - power).sum(), rel=0.1)


def test_one_more_day_moves_no_old_hour_of_a_long_record():
    light = weather(500)
    power = sound_power(light, 4)
    power[100:200, 0] *= 0.8
    before, after = (ledger_of(power[:days], light[:days])[0].days for days in (499, 500))
    assert before["capacity"].sum() > 0
    pd.testing.assert_frame_equal(before[: 4 * 470], after[: 4 * 470], check_exact=True)


def test_an_hour_without_a_reading_loses_nothing_under_snow():
    light = weather(365)
    power = sound_power(light, 8)
    power[40:46, :3] *= 0.05
    power[41, 0, 12] = np.nan
    day = ledger_of(power, light, temp_c=-3.0, has_sensor=False)[0].days.loc[8 * 41]
    assert day["snow"] == pytest.approx(day["expected_kwh"] - day["actual_kwh"], rel=0.02)
    assert day["snow"] == pytest.approx(19 * np.nansum(power[41, 0]), rel=0.1)


def test_logged_trackers_stand_within_the_error_of_a_sensor_and_detected_ones_do_not():
    power = sound_power(LIGHT, 1)
    power[SPELL] *= 0.99
    share = np.zeros((len(LIGHT), 1))
    share[SPELL] = 0.02
    record = record_of(power, LIGHT)
    found = [
        ledger_of(power, LIGHT, {"stuck_share": share, "weather": weather})[0]
        .days["trackers"]
        .sum()
        for weather in (record.weather, record.weather.assign(is_stuck_logged=True))
    ]
    assert found[1] == pytest.approx(power[SPELL].sum() * 0.02 / 0.98, rel=0.02)
    assert found[0] < 0.7 * found[1]
