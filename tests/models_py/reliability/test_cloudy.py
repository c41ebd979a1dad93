"""Availability against the simulator's true states, with the dull days hidden."""

import numpy as np
import pandas as pd
import pytest

from models_py.reliability import reliability_tables
from models_py.simulate import Design, Scenario, draw_stuck_trackers, simulate


@pytest.mark.parametrize(
    ("climate", "operating_days", "repair_days"), [("greensboro", 8, 3), ("sand_point", 20, 10)]
)
def test_availability_holds_with_most_days_undecided(climate, operating_days, repair_days):
    design = Design(inverters_per_station=4, boxes_per_inverter=1)
    scenario = Scenario(climate=climate, days=730, interval_min=60, design=design)
    faults = draw_stuck_trackers(
        scenario, mean_operating_days=operating_days, mean_repair_days=repair_days
    )
    truth = simulate(scenario.with_faults(*faults)).truth
    days = pd.merge(truth.tracker_days, truth.days[["local_date", "beam_pct"]])
    is_dull = days["beam_pct"] <= days["beam_pct"].quantile(0.65)
    days["state"] = np.select([is_dull, days["is_stuck"]], ["undefined", "failure"], "working")
    summary = reliability_tables(days).summary
    row = summary.query("device_id == 'pooled' and method == 'mle'").iloc[0]
    assert row["undecided_pct"] > 60
    assert row["availability_pct"] == pytest.approx(100 * (~days["is_stuck"]).mean(), abs=3)
