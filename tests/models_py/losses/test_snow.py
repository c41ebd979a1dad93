"""Snow against faults that come in the same weather."""

from dataclasses import replace

import numpy as np
import pytest

from models_py.losses.shortfall import measure_shortfalls
from models_py.losses.snow import may_fall
from tests.models_py.losses.plants import ledger_of, record_of, sound_power, weather

LIGHT = weather(365)
SOUND = sound_power(LIGHT, 8)


@pytest.mark.parametrize("has_sensor", [True, False])
def test_snow_on_the_flatter_arrays_alone_sends_nobody_out(has_sensor):
    power = SOUND.copy()
    power[40:48, :3] *= np.array([0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7])[:, None, None]
    power[40, 0] = 0.05 * SOUND[40, 0]
    ledger, orders, _ = ledger_of(power, LIGHT, temp_c=-3.0, has_sensor=has_sensor)
    assert orders == []
    assert ledger.days["snow"].sum() == pytest.approx((SOUND - power).sum(), rel=0.1)


@pytest.mark.parametrize("count", [1, 2])
def test_inverters_that_stop_in_frost_while_the_rest_run_are_down(count):
    power = SOUND.copy()
    power[40:45, :count] = 0
    days = ledger_of(power, LIGHT, temp_c=-3.0)[0].days
    assert days["snow"].sum() == 0
    assert days["outage"].sum() == pytest.approx((SOUND - power).sum(), rel=0.03)


@pytest.mark.parametrize(("module_c", "cause"), [(22, "outage"), (-1, "snow")])
def test_modules_that_grow_warm_are_not_under_snow(module_c, cause):
    power, day = SOUND[:, :1].copy(), 40 + int((LIGHT[39:, 12] < 0.5).argmax())
    power[day] = 0
    record = record_of(power, LIGHT, temp_c=-3.0)
    changes = {
        "weather": record.weather.assign(has_module_sensor=True),
        "sky": record.sky._replace(temp_module=0 * LIGHT + module_c),
    }
    days = ledger_of(power, LIGHT, changes)[0].days
    assert days[cause].sum() == pytest.approx(SOUND[day, 0].sum(), rel=0.03)


@pytest.mark.parametrize(("after_c", "cause"), [(6.0, "snow"), (-3.0, "outage")])
def test_a_warm_sensor_after_snow_means_a_stop_unless_the_loss_ends_with_the_thaw(after_c, cause):
    is_clear = LIGHT[:, 12] > 0.9
    power, day = SOUND[:, :1].copy(), 40 + int((~is_clear[40:-1] & is_clear[41:]).argmax())
    power[day], power[day + 1] = 0.1 * power[day], 0
    record, number = record_of(power, LIGHT), np.arange(365)
    air_c = np.where(number > day + 1, after_c, -3.0)
    changes = {
        "weather": record.weather.assign(has_module_sensor=True, temp_min_c=-5, temp_mean_c=air_c),
        "sky": record.sky._replace(temp_module=0 * LIGHT + np.where(number > day, 22, -1)[:, None]),
    }
    days = ledger_of(power, LIGHT, changes)[0].days
    assert days[cause][day + 1] == pytest.approx(SOUND[day + 1, 0].sum(), rel=0.03)


def test_one_day_of_standstill_after_a_clear_day_in_frost_is_a_stop():
    is_clear = LIGHT[:, 12] > 0.9
    power, day = SOUND.copy(), 40 + int((is_clear[39:-1] & is_clear[40:]).argmax())
    power[day] = 0
    days = ledger_of(power, LIGHT, temp_c=-3.0)[0].days
    assert days["outage"].sum() == pytest.approx(SOUND[day].sum(), rel=0.03)


def test_a_steady_loss_in_frost_is_not_snow():
    power = SOUND[:, :1].copy()
    power[40:100] *= 0.5
    assert ledger_of(power, LIGHT, temp_c=-3.0)[1] == [("plant", "lost_capacity", 40, 99)]


@pytest.mark.parametrize(
    ("latitude", "altitude_m", "snowy", "bare"),
    [
        (45, 0, ["03-20", "04-14", "11-05"], ["05-15", "09-15"]),
        (-45, 0, ["07-01", "09-20"], ["01-15"]),
        (34, 2000, ["01-15", "03-20"], ["06-01"]),
        (33, 100, [], ["01-15"]),
        (5, 2500, [], ["01-15"]),
    ],
)
def test_without_a_thermometer_the_place_and_the_season_say_if_it_can_snow(
    latitude, altitude_m, snowy, bare
):
    record = record_of(SOUND, LIGHT, temp_c=np.nan)
    record = replace(record, latitude=latitude, altitude_m=altitude_m)
    days = set(record.dates[may_fall(record)].strftime("%m-%d"))
    assert days.issuperset(snowy)
    assert days.isdisjoint(bare)


def test_snow_that_is_guessed_gets_a_warning():
    power = SOUND.copy()
    power[75:77] = 0
    found = measure_shortfalls(replace(record_of(power, LIGHT, temp_c=np.nan), latitude=45))
    assert [(one.kind, str(one.first_day)) for one in found.warnings] == [("snow", "2021-03-17")]
