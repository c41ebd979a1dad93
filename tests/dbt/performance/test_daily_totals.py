"""One figure a day, from file to mart."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from tests.workspaces import query, rows, source, sunny, write_export, write_settings

DATES = pd.date_range("2021-01-01", "2024-06-12")
YEARS = np.arange(len(DATES)) / 365.25
LIGHT = pd.Series(
    (5 - 2 * np.cos(2 * np.pi * YEARS)) * np.random.default_rng(0).uniform(0.4, 1, len(DATES)),
    DATES,
)
# Two inverters of 50 kW at a ratio of 0.8, which lose 1% a year. B stops for three days.
EACH = (40 * LIGHT * (1 - 0.01 * YEARS)).round(3)
STOP = slice("2022-07-04", "2022-07-06")


@pytest.fixture(scope="module")
def built(module_workspace):
    def daily(frame, units, **more):
        found = source(frame, "1d", files="inbox/days.csv", **more)
        for channel, unit in zip(found["channels"], units, strict=True):
            channel["unit"] = unit
        return found

    totals = pd.DataFrame({"ac_power:A": EACH, "ac_power:B": EACH, "poa": LIGHT})
    totals.loc[STOP, "ac_power:B"] = 0
    days = daily(totals, ["kWh", "kWh", "kWh/m2"])
    write_export(write_settings(module_workspace, "totals", days), "days.csv", totals)

    # Read each midnight, in a zone far from UTC. The last day also has finer readings.
    counter = (2 * EACH[-20:].cumsum()).shift(1, "D").to_frame("energy_counter")
    fine = source(["ac_power"], name="fine", files="inbox/fine.csv")
    folder = write_settings(
        module_workspace, "counter", daily(counter, ["kWh"], zone="Asia/Tokyo"), fine
    )
    write_export(folder, "days.csv", counter)
    write_export(folder, "fine.csv", sunny("2024-06-12"))

    wrong = (1000 * EACH[-20:]).to_frame("ac_power")
    write_export(
        write_settings(module_workspace, "wrong", daily(wrong, ["kWh"])), "days.csv", wrong
    )
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def test_daily_and_monthly_energy_and_the_ratio(built):
    [month] = query(built, "from plant_monthly where local_month = '2021-01-01'").itertuples()
    assert month.energy_kwh == pytest.approx(2 * EACH["2021-01"].sum())
    assert month.pr_pct == pytest.approx(80, abs=0.1)


def test_a_counter_gives_the_day_before_its_reading_and_finer_readings_go_first(built):
    found = query(
        built, "from plant_daily where plant_id = 'counter' and energy_kwh > 0 order by 2"
    )
    expected = [*(2 * EACH[-19:-1]), sunny("2024-06-12")["ac_power"].sum() / 6]
    assert found["energy_kwh"].tolist() == pytest.approx(expected)


def test_degradation_and_the_outage(built):
    sql = """select rate_pct_per_year from degradation
        where plant_id = 'totals' and device_id = 'plant'"""
    assert rows(built, sql) == [(pytest.approx(-1, abs=0.05),)]
    [order] = query(built, "from work_orders").itertuples()
    assert (order.device_id, order.cause, str(order.closed_on.date())) == (
        "B",
        "inverter_down",
        "2022-07-07",
    )
    assert order.energy_lost_kwh == pytest.approx(EACH[STOP].sum(), rel=0.001)


def test_what_daily_totals_cannot_show_is_said(built):
    sql = "select distinct cause from loss_ledger where plant_id = 'totals' and status = 'assessed'"
    assert {cause for (cause,) in rows(built, sql)} <= {
        "outage",
        "snow",
        "capacity",
        "stow",
        "soiling",
        "degradation",
        "unexplained",
    }
    sql = """select message from analysis_status
        where plant_id = 'totals' and analysis = 'missing_strings'"""
    assert "Daily totals are not enough" in rows(built, sql)[0][0]
    assert rows(built, "select plant_id, kind from data_warnings") == [("wrong", "unit")]
    assert rows(built, "select count(energy_kwh) from plant_daily where plant_id = 'wrong'") == [
        (0,)
    ]
