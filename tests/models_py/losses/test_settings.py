"""Plants that are no plain generator, and ratings that the output contradicts."""

import numpy as np
import pytest

from tests.models_py.losses.plants import ledger_of, sound_power, weather

LIGHT = weather(90)
POWER = sound_power(LIGHT, 1)


def found(power, rated_kw=100.0, **changes):
    """The days of the ledger and its warnings."""
    ledger, orders, warnings = ledger_of(
        power, LIGHT, changes | {"is_rated": True}, rated_kw=rated_kw
    )
    assert orders == []
    return ledger.days, warnings


def kinds(warnings):
    return [one.kind for one in warnings]


def test_output_that_follows_a_load_is_curtailed_by_what_it_lacks():
    load_kw = np.random.default_rng(2).uniform(22, 40, POWER.shape)
    days, warnings = found(np.minimum(POWER, load_kw))
    assert kinds(warnings) == ["export_limit"]
    lacking = np.maximum(POWER - load_kw, 0).sum()
    assert days["curtailment"].sum() == pytest.approx(lacking, rel=0.03)


def test_a_battery_that_takes_the_mornings_is_no_shade_but_a_dead_day_is_an_outage():
    power = np.where(np.arange(24) < 11, np.minimum(POWER, 8), POWER)
    power[40] = 0
    days, warnings = found(power, night_share=np.full((90, 1), 0.2))
    assert kinds(warnings) == ["storage"]
    assert days["shading"].sum() == 0
    assert days["outage"].to_numpy().nonzero()[0].tolist() == [40]


def test_swapped_ratings_make_a_warning_and_leave_clipping_what_it_is():
    days, warnings = found(np.minimum(1.35 * POWER, 100), rated_kw=135.0)
    assert kinds(warnings) == ["rating"]
    assert "probably 135 kW DC and 100 kW AC" in warnings[0].message
    assert days["curtailment"].sum() == 0


@pytest.mark.parametrize(("factor", "expected"), [(1, []), (2, ["rating"]), (0.3, ["rating"])])
def test_a_rating_that_the_light_contradicts_is_named(factor, expected):
    assert kinds(found(factor * POWER, rated_kw=np.nan)[1]) == expected
