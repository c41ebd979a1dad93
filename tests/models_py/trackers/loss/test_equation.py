from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.tracker_loss import YEAR
from benchmarks.tracker_loss_cases import Case
from models_py.simulate import Design
from models_py.trackers.loss import PUBLISHED_EQUATION, loss_table, what_if
from models_py.trackers.loss.regression import compare_regressions
from models_py.trackers.loss.table import ANGLES_DEG

PUBLISHED_TEXT = "loss % = 3.74 + 16.77 c + 0.22 a + 1.68 c^2 - 0.19 c a + 0.01 a^2"


def table_of(equation, days):
    dates = pd.DataFrame({"local_date": pd.date_range("2023-01-01", periods=days)})
    dates["clear_sky_index"] = np.random.default_rng(0).uniform(0.2, 1, days)
    table = dates.merge(pd.DataFrame({"angle_deg": ANGLES_DEG}), how="cross")
    return table.assign(loss_pct=equation(table["clear_sky_index"], table["angle_deg"]))


def test_the_published_worked_example():
    assert PUBLISHED_EQUATION(0.8, [0, 20]) == pytest.approx([18.23, 23.59], abs=0.005)
    assert what_if(PUBLISHED_EQUATION, 0.8, [(10, 0), (2, 20)]) == pytest.approx(2.29, abs=0.005)
    assert str(PUBLISHED_EQUATION) == PUBLISHED_TEXT


@pytest.mark.parametrize(
    ("index", "stuck", "message"),
    [
        (80, [(10, 0)], "from 0 to 1, not 80"),
        (np.nan, [(10, 0)], "from 0 to 1"),
        (0.8, [(-1, 0)], "from 0 to 100%"),
        (0.8, [(70, 0), (40, 20)], "at most 100%, not 110%"),
        (0.8, [(10, 61)], "-60 to 60 degrees, not 61"),
    ],
)
def test_impossible_questions_are_refused(index, stuck, message):
    with pytest.raises(ValueError, match=message):
        what_if(PUBLISHED_EQUATION, index, stuck)


def test_a_known_quadratic_is_recovered_in_spite_of_outliers():
    table = table_of(PUBLISHED_EQUATION, 365)
    table.loc[1000:1009, "loss_pct"] = 900
    [chosen] = compare_regressions(table).query("is_chosen").itertuples()
    assert str(chosen.equation) == PUBLISHED_TEXT
    assert (chosen.held_out, chosen.held_out_day_count) == ("months", 31 + 30 + 31 + 31)


def test_the_simplest_model_within_noise_is_chosen():
    table = table_of(lambda c, a: 20 * c + 0.1 * a, 60)
    table["loss_pct"] += np.random.default_rng(1).normal(0, 2, len(table))
    [chosen] = compare_regressions(table).query("is_chosen").itertuples()
    assert (chosen.model, chosen.held_out) == ("line", "days")
    assert chosen.rmse_pct == pytest.approx(2, rel=0.1)
    assert chosen.mae_pct == pytest.approx(2 * np.sqrt(2 / np.pi), rel=0.1)


def test_too_few_days_give_no_model():
    assert compare_regressions(table_of(PUBLISHED_EQUATION, 11)).empty


def test_the_chosen_equation_explains_held_out_months_of_a_simulated_year():
    design = Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0)
    samples, days = Case.of(replace(YEAR, design=design, interval_min=60)).skies("ghi", "dhi")
    table = loss_table(samples, YEAR.mount).merge(days)
    models = compare_regressions(table.assign(local_date=pd.to_datetime(table["day_id"], unit="D")))
    [chosen] = models.query("is_chosen").itertuples()
    assert chosen.held_out == "months"
    assert chosen.r2 >= 0.73
