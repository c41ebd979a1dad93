"""Who is blamed when a sensor and the output part, on simulated days with a known culprit."""

from datetime import date

import numpy as np
import pytest

from models_py.quality.sensor_spells import SensorSpell, judge_sensor
from models_py.quality.sensor_warnings import sensor_warnings

DAYS = 900
DAY = np.arange(DAYS)
PLANE_GAIN = 1.25 + 0.3 * np.cos(2 * np.pi * DAY / 365)


def during(first, end, factor):
    return np.where((first <= DAY) & (end > DAY), factor, 1.0)


def judged(sensor=1.0, plant=1.0, *, has_other=False, days=DAYS, over_ground=1.0):
    random = np.random.default_rng(4)
    sky = np.where(random.random(DAYS) < 0.55, random.normal(1, 0.015, DAYS), random.random(DAYS))
    own, output = sky * sensor, 0.8 * sky * plant * random.normal(1, 0.01, DAYS)
    columns = {"clearness": own, "output_clearness": output, "over_output": own / output}
    columns["over_others"] = own / sky * (random.normal(1, 0.01, DAYS) if has_other else np.nan)
    columns |= {"over_clear_ghi": own * over_ground, "plane_gain": PLANE_GAIN}
    return judge_sensor({name: values[:days] for name, values in columns.items()})


def spell(first, end, verdict, gain):
    near = pytest.approx
    return near(first, abs=2), near(end, abs=2), verdict, near(gain, abs=0.03)


@pytest.mark.parametrize(("end", "factor"), [(421, 0.75), (421, 0.0), (620, 0.1), (DAYS, 0.3)])
def test_a_sensor_that_reads_low_is_bad_for_the_whole_spell(end, factor):
    assert judged(sensor=during(400, end, factor)) == [spell(400, end, "bad", factor)]


def test_ghi_that_gains_with_the_modules_is_tilted_and_one_of_another_scale_is_not():
    assert [one[:3] for one in judged(over_ground=PLANE_GAIN)] == [(0, DAYS, "tilted")]
    assert judged(over_ground=1.4) == []


def test_a_sensor_that_works_for_a_few_days_between_failures_has_one_spell():
    sensor = during(400, 450, 0.05) * during(456, 520, 0.05)
    assert judged(sensor=sensor) == [spell(400, 520, "bad", 0.05)]


@pytest.mark.parametrize("factor", [1.15, 0.85])
def test_a_new_calibration_starts_a_period(factor):
    assert judged(sensor=during(400, DAYS, factor)) == [spell(400, 400, "recalibrated", factor)]


def test_a_sensor_that_has_just_fallen_or_has_a_sound_neighbour_is_not_used():
    sensor = during(400, DAYS, 0.85)
    assert judged(sensor=sensor, days=430) == [spell(400, 430, "bad", 0.85)]
    assert judged(sensor=sensor, has_other=True) == [spell(400, DAYS, "bad", 0.85)]


def test_dirt_that_gathers_and_is_wiped_off_is_the_sensors():
    sensor = np.where(DAY < 70, np.interp(DAY, [20, 70], [1, 0.86]), 1)
    [found] = judged(sensor=sensor, has_other=True, days=130)
    assert (found.verdict, found.end) == ("bad", pytest.approx(70, abs=2))
    assert 35 < found.first < 55


@pytest.mark.parametrize(
    "plant",
    [
        during(400, 500, 0.8),
        during(400, DAYS, 0.5),
        during(400, 414, 1.25),
        during(400, DAYS, 2.0),
        during(400, 406, 0.02),
        1 - 0.002 * (DAY % 90),
    ],
    ids=["fault", "lasting fault", "meter misread", "enlarged", "snow", "dirt"],
)
def test_a_sound_sensor_is_not_blamed_for_the_plant(plant):
    assert judged(plant=plant) == []


def test_a_fault_of_a_day_or_two_is_not_warned_of():
    spells = [SensorSpell(1, 3, "bad", 0.5), SensorSpell(10, 13, "bad", 0.5)]
    [found] = sensor_warnings(spells, "{roof}", "poa", date(2024, 1, 1))
    assert (found.first_day, found.last_day) == (date(2024, 1, 11), date(2024, 1, 13))
    assert "poa of {roof} reads 50% lower from 2024-01-11 to 2024-01-13. " in found.message


def test_a_sensor_without_any_output_beside_it_is_not_judged():
    assert judged(sensor=during(400, 430, 0.5), plant=np.nan) == []
