"""The unit check changes power only for a reason that lies in the power."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from models_py.quality.scales import find_scales

DAYS = 150


def weather(seed, dull_days=0):
    """Each day's level in W/m2: half are clear, and the first as dark as a northern winter."""
    random = np.random.default_rng(seed)
    level = np.where(random.random(DAYS) < 0.5, 800, random.uniform(80, 700, DAYS))
    level[:dull_days] = random.uniform(15, 90, dull_days)
    return level


def scales(power, irradiance, rating):
    days = {"level": power, "mean": 0.7 * power, "irradiance": irradiance}
    return find_scales(days | {"noon_weight": np.full(DAYS, 0.8)}, rating)


@settings(max_examples=200)
@given(
    seed=st.integers(0, 1000),
    dull_days=st.sampled_from([0, 0, 40, 100]),
    span=st.tuples(st.integers(0, DAYS - 1), st.integers(1, DAYS)),
    fault=st.sampled_from(["covered", "dead", "shaded", "rescaled"]),
    size=st.floats(0, 1),
    rating=st.sampled_from([100.0, np.nan]),
)
def test_no_fault_of_a_sensor_removes_or_rescales_sound_power(
    seed, dull_days, span, fault, size, rating
):
    # Ten times a dark day is a sunny one, and no reading can tell it from a tenth of the power.
    assume(not (fault == "rescaled" and round(6 * size - 3) == 1 and sum(span) <= dull_days))
    irradiance = weather(seed, dull_days)
    power, days = 0.085 * irradiance, slice(span[0], sum(span))
    irradiance[days] = {
        "covered": irradiance * size,
        "dead": np.full(DAYS, 5 * size),
        "shaded": np.minimum(irradiance, 30 + 200 * size),
        "rescaled": irradiance * 10.0 ** round(6 * size - 3),
    }[fault][days]
    # As in a run, the sensor's own unit is settled first.
    with np.errstate(divide="ignore"):
        own = scales(np.maximum(irradiance, 1e-3), np.nan * irradiance, 1000.0)
    found = scales(power, own.as_witness(irradiance), rating)
    assert (found.factor == 1).all()
    assert found.is_known.all()


@pytest.mark.parametrize("has_sensor", [True, False])
@pytest.mark.parametrize("rating", [100.0, np.nan])
@pytest.mark.parametrize("factor", [10, 100, 1000, 0.001])
def test_a_span_in_another_unit_is_corrected(factor, rating, has_sensor):
    irradiance, true = weather(3), np.ones(DAYS)
    true[60:80] = factor
    if factor == 10 and np.isnan(rating) and not has_sensor:
        # Nothing tells this from bright weeks among dull ones.
        assert (scales(irradiance * true, np.nan * irradiance, rating).factor == 1).all()
        return
    sensor = irradiance if has_sensor else np.nan * irradiance
    found = scales(0.085 * irradiance * true, sensor, rating)
    # A dull day at the edge cannot be told without a sensor.
    is_told = irradiance > 200
    np.testing.assert_allclose(found.factor[is_told], true[is_told])
    assert found.is_known.sum() >= DAYS - 2


def test_a_tenth_in_sunshine_is_left_empty_since_a_fault_could_look_the_same():
    irradiance, true = weather(3), np.ones(DAYS)
    true[60:80] = 0.1
    found = scales(0.085 * irradiance * true, irradiance, 100.0)
    assert not found.is_known[62:78].any()
    assert found.is_known[:58].all()
