"""Faults that look like others, and sound plants that look faulty."""

import numpy as np
import pvlib
import pytest

from tests.models_py.losses.plants import CLEAR, HOURS, ledger_of, sound_power, weather

LIGHT = weather(240, seed=5)
IS_CLEAR = (LIGHT == CLEAR).all(axis=1)
BRIGHT = np.flatnonzero(IS_CLEAR)


def sound(count):
    return sound_power(LIGHT, count, seed=6)


@pytest.mark.parametrize("has_sensor", [True, False])
@pytest.mark.parametrize(("device", "share", "end"), [(0, 0.5, 240), (1, 0.92, 200), (1, 0.8, 90)])
def test_of_two_inverters_the_one_that_fell_is_at_fault(has_sensor, device, share, end):
    power = sound(2)
    power[50:end, device] *= share
    ledger, orders, _ = ledger_of(power, LIGHT, has_sensor=has_sensor)
    assert [one[:3] for one in orders] == [
        (f"I{device}", "lost_capacity", pytest.approx(50, abs=2))
    ]
    assert ledger.days["capacity"].sum() == pytest.approx((sound(2) - power).sum(), rel=0.1)


def test_the_repair_of_an_old_fault_is_no_fault_of_the_twin():
    power = sound(2)
    power[:120, 1] *= 0.85
    assert "I0" not in [one[0] for one in ledger_of(power, LIGHT, has_sensor=False)[1]]


@pytest.mark.parametrize("has_sensor", [True, False])
def test_half_the_output_shows_after_two_bright_days(has_sensor):
    first, second = BRIGHT[80:82]
    power, light = sound(1)[: second + 1], LIGHT[: second + 1]
    power[first:] *= 0.5
    orders = ledger_of(power, light, has_sensor=has_sensor)[1]
    assert orders == [("plant", "lost_capacity", first, second)]
    assert ledger_of(power[: first + 1], light[: first + 1], has_sensor=has_sensor)[1] == []


@pytest.mark.parametrize(("has_sensor", "length"), [(True, 5), (False, 9), (False, 31)])
def test_half_a_plant_that_is_off_for_a_while_is_not_shade(has_sensor, length):
    power, first = sound(1), BRIGHT[60]
    # Without a sensor, only a clear day can show how long it lasted.
    end = first + length if has_sensor else BRIGHT[BRIGHT.searchsorted(first + length)] + 1
    power[first:end] *= 0.5
    ledger, orders, _ = ledger_of(power, LIGHT, has_sensor=has_sensor)
    assert [one[1:3] for one in orders] == [("lost_capacity", first)]
    assert ledger.days["shading"].sum() == 0
    assert ledger.days["capacity"].sum() == pytest.approx((sound(1) - power).sum(), rel=0.2)


@pytest.mark.parametrize("count", [1, 6])
def test_shade_that_begins_suddenly_in_a_first_year_gets_an_order(count):
    power, first = sound(count), BRIGHT[50]
    power[first:, 0] *= 1 - 0.5 * IS_CLEAR[first:, None] * np.isin(HOURS, (8, 9, 10))
    [order] = ledger_of(power, LIGHT)[1]
    assert order[1:3] == ("shading", first)


@pytest.mark.parametrize("count", [1, 6])
def test_shade_that_comes_with_the_season_gets_none(count):
    declination = pvlib.solarposition.declination_cooper69(np.arange(240) + 1)
    power, depth = sound(count), np.clip((np.degrees(declination) - 5) / 30, 0, 0.5)
    power[:, 0] *= 1 - (depth * IS_CLEAR)[:, None] * np.isin(HOURS, (8, 9, 10))
    assert ledger_of(power, LIGHT)[1] == []


def test_throttling_in_strong_sun_is_derating_and_not_shade():
    power = sound(1)
    power[120:] -= 0.75 * np.maximum(power[120:] - 55, 0)
    ledger, orders, warnings = ledger_of(power, LIGHT)
    lost = ledger.days.sum(numeric_only=True)
    assert [one[1] for one in orders] == ["derating"]
    assert lost["derating"] == pytest.approx((sound(1) - power).sum(), rel=0.2)
    assert (lost["shading"], warnings) == (0, [])


def test_a_limit_that_the_inverters_share_unevenly_derates_none_of_them():
    power, random = sound(8), np.random.default_rng(7)
    days = BRIGHT[(BRIGHT > 100) & (BRIGHT < 140) & (BRIGHT % 4 > 0)]
    # The controller holds back some inverters much more than others, and the level changes.
    levels = random.uniform(30, 55, (len(days), 1)) * np.linspace(0.7, 1.35, 8)
    power[days] = np.minimum(power[days], levels[..., None])
    ledger, orders, _ = ledger_of(power, LIGHT)
    assert orders == []
    assert ledger.days["curtailment"].sum() == pytest.approx((sound(8) - power).sum(), rel=0.12)


def test_a_stuck_tracker_gets_no_second_order():
    power, is_stuck = sound(6), np.zeros((240, 6), dtype=bool)
    power[100:160, 2] *= np.clip(1 - 0.12 * np.abs(HOURS - 9), 0.4, 1)
    # Its first and last week were too dull for the trackers' own analysis.
    is_stuck[107:153, 2] = True
    assert ledger_of(power, LIGHT, {"is_stuck": is_stuck, "is_tracking": True})[1] == []
