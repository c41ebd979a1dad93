"""From a simulated plant's files to the string marts, and the updates behind them."""

from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest

from dagster_project.analyses.strings.counts import COUNTS, LEVELS, blocks_that_see, update_counts
from dagster_project.analyses.strings.missing_strings import ANALYSIS
from dagster_project.demo.exports import write_plant
from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.store.connection import open_store
from dagster_project.store.days import DayRange
from dagster_project.store.plants import StoredPlant, plant_key
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.strings import Layout
from tests.workspaces import query, rows, source, write_settings

pytestmark = pytest.mark.system

INSPECTIONS = """date,device_id,missing_strings
2023-12-29,SB0001,1
2023-12-29,SB0002,3
2023-12-29,SB0003,0
2023-12-29,typo,0
"""


@pytest.fixture(scope="module")
def plant():
    scenario = sim.Scenario(
        start=date(2023, 12, 26),
        days=10,
        interval_min=30,
        mount=Mount("fixed", tilt_deg=20),
        design=sim.Design(boxes_per_inverter=6, box_sizes=(10,), dc_ac_ratio=1),
    )
    found = sim.simulate(
        scenario.with_faults(
            sim.MissingStrings(device_id="SB0001"),
            sim.MissingStrings(device_id="SB0002", count=2, start=date(2023, 12, 28), days=4),
            sim.LostCommunication(device_id="SB0002", start=date(2023, 12, 30), days=1),
            sim.MissingStrings(device_id="SB0002", start=date(2024, 1, 3), days=1),
            sim.Outage(device_id="INV002", start=date(2024, 1, 2), days=1),
        )
    )
    found.box_currents["SB0007"] *= 0.96
    return found


@pytest.fixture(scope="module")
def built(module_workspace, plant):
    money = {"economics": {"currency": "EUR", "tariff_per_kwh": 0.1}}
    for name, more, without in (
        ("own", money, ()),
        ("published", {"strings": {"method": "kmeans", "k": 1}}, ("ac_power", "inverter_power")),
    ):
        folder = module_workspace.plants / name
        write_plant(folder, plant, settings=more, without=without)
        plant.devices.query("device_id != 'SB0012'").to_csv(folder / "devices.csv", index=False)
        (folder / "string_inspections.csv").write_text(INSPECTIONS)
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def test_spells(built):
    sql = """select device_id, cause, strftime(first_day, '%d'), strftime(last_day, '%d'),
        strftime(closed_on, '%d'), evaluated_days, most_missing_strings, is_start_unknown,
        is_confirmed from string_spells where plant_id = 'own' order by device_id, first_day"""
    assert rows(built, sql) == [
        ("SB0001", "missing_strings", "26", "04", None, 10, 1, True, True),
        ("SB0002", "missing_strings", "28", "31", "01", 3, 2, False, True),
        ("SB0002", "missing_strings", "03", "03", "04", 1, 1, False, False),
        ("SB0007", "underperformance", "26", "04", None, 9, 0, True, True),
    ]


def test_a_fault_is_confirmed_on_its_second_evaluated_day(built):
    sql = "from string_box_days where plant_id = 'own' and device_id = 'SB0002' order by local_date"
    assert np.flatnonzero(query(built, sql)["is_confirmed"]).tolist() == [3, 5]


def test_losses_match_the_injected_faults_in_every_period(built, plant):
    # Strings stay dead through the day on which their box was not heard.
    lost_kwh = plant.truth.box_days["energy_lost_kwh"].sum()
    periods = query(built, "from string_losses where plant_id = 'own'").groupby("period")
    assert periods.size().to_dict() == {"day": 10, "month": 2, "year": 2}
    assert periods["energy_lost_kwh"].sum().tolist() == pytest.approx([lost_kwh] * 3, rel=0.03)
    assert periods["revenue_lost"].sum().tolist() == pytest.approx([lost_kwh / 10] * 3, rel=0.03)
    # One string of the 110 that are listed.
    assert periods.get_group("day")["lost_pct"].iloc[0] == pytest.approx(100 / 110, rel=0.03)


def test_without_power_the_lost_energy_is_unknown_rather_than_zero(built):
    losses = query(built, "from string_losses where plant_id = 'published'")
    assert losses["energy_lost_kwh"].isna().all()
    assert (losses[["lost_ah", "unpriced_box_days"]] > 0).all(axis=None)


def test_the_sweep_scores_each_setting(built):
    sql = """select plant_id, method, region_count, group_count, inspected_box_days, true_positives,
        false_positives, false_negatives, recall_pct
        from string_sweep where is_configured order by 1"""
    assert rows(built, sql) == [
        ("own", "neighbours", None, None, 3, 3, 0, 1, 75),
        ("published", "kmeans", 1, 2, 3, 3, 0, 1, 75),
    ]
    assert len(query(built, "from string_sweep where plant_id = 'own'")) == 4 * 4 + 1


def test_the_status_says_what_to_add(built):
    sql = "select message from analysis_status where plant_id = 'own' and analysis = ?"
    [(message,)] = rows(built, sql, ANALYSIS.name)
    assert '(1, such as "SB0012"): add them to plants/own/devices.csv' in message
    assert "leaves out 1 of the rows, the first on line 5" in message


def test_an_edited_inspection_is_scored_without_stale_days(built):
    path = built.plants / "published" / "string_inspections.csv"
    path.write_text(INSPECTIONS.replace("SB0002,3", "SB0002,2"))
    [edited] = load_plants(built, ["published"])
    with open_store(built, "main") as connection:
        connection.execute("delete from work.batches")
        ANALYSIS.outcomes(connection, [StoredPlant(edited, plant_key(connection, edited.id), True)])
        sql = "select f1_pct from work.string_sweep where plant_id = 'published' and is_configured"
        assert connection.execute(sql).fetchall() == [(100,)]


def test_any_order_of_days_gives_the_same_counts():
    layout = Layout.from_frame(pd.DataFrame({"device_id": ["a"], "string_count": 20}))
    random = np.random.default_rng(0)
    level = np.repeat(random.choice([1, 0.95], 20), 20) + random.normal(0, 0.004, 400)
    levels = pd.DataFrame({"day_id": range(400), "box": 0, "level": level, "error": 0.002})

    def counted(*spans):
        connection = duckdb.connect()
        for table in (LEVELS, COUNTS):
            table.create(connection)
        for span in spans:
            LEVELS.append(connection, levels.assign(ceiling=level).loc[span[0] : span[1]])
            update_counts(connection, DayRange(0, 99_999), layout, [DayRange(*span)])
        return connection.sql("from work.string_counts order by day_id").df()

    pieced = counted((200, 399), (0, 99), (130, 199), (100, 129))
    pd.testing.assert_frame_equal(pieced, counted((0, 399)), check_exact=True)


def test_a_new_day_redoes_only_the_months_around_it():
    assert blocks_that_see([DayRange(3650, 3650)], 0)[0].first > 3650 - 90


@pytest.mark.parametrize("given", [{"k": 9, "l": 3}, {"K": 9, "L": 3}, {"region_count": 9, "l": 3}])
def test_k_and_l_are_further_names(workspace, given):
    write_settings(workspace, "north", source(["ghi"]), strings=given)
    [found] = load_plants(workspace)
    expected = {"method": "neighbours", "region_count": 9, "group_count": 3}
    assert found.settings.strings.given() == expected


@pytest.mark.parametrize(
    ("given", "message"), [({"k": 2, "region_count": 3}, "Keep one"), ({"l": 0}, r"strings\.l")]
)
def test_wrong_settings_are_refused(workspace, given, message):
    write_settings(workspace, "north", source(["ghi"]), strings=given)
    with pytest.raises(SettingsError, match=message):
        load_plants(workspace)
