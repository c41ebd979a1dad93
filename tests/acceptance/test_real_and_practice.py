"""Real plants against totals computed elsewhere, and simulated ones against their known faults."""

import runpy

import pandas as pd
import pvlib
import pytest

from tests.workspaces import query, rows, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(shared_plants):
    return shared_plants


def test_every_expected_total_agrees_within_one_percent(built):
    expected = pd.read_csv(built.root / "expected.csv")
    days = query(built, "from plant_daily").set_index(["plant_id", "local_date"]).sort_index()
    found = [
        days.loc[one.plant_id].loc[one.first_date : one.last_date, one.column].sum()
        for one in expected.itertuples()
    ]
    assert found == pytest.approx(expected["total"].tolist(), rel=0.01)


def test_every_file_loads_whole(built):
    assert rows(built, "select distinct status, rows_rejected from source_files") == [("loaded", 0)]


def test_foulum_confirms_exactly_its_two_dead_inputs(built):
    sql = """select device_id, strftime(min(local_date), '%Y-%m'), max(missing_strings)
        from string_box_days where plant_id = 'foulum' and is_confirmed group by 1 order by 1"""
    assert rows(built, sql) == [(f"Logger-1/INV-1-TBF/PV{n}", "2026-04", 1) for n in (2, 4)]


def score(workspace, name):
    return runpy.run_path(workspace.root / "score.py")["score"](workspace.root, name)


def test_the_missing_strings_of_the_practice_plant(built):
    found = score(built, "strings")
    assert found["f1"] >= 0.99
    assert found["phantom_box_days"] == 0


def test_one_stuck_tracker_in_five_is_found_on_the_practice_plant(built):
    found = score(built, "trackers")
    assert found["f1"] >= 0.99
    assert found["false_alarm_share"] == 0
    truth = pd.read_csv(built.root / "truth" / "trackers.csv")
    sql = "from tracker_reliability where plant_id = 'trackers' and method = 'mle'"
    expected = 100 * (truth["stuck_trackers"] == 0).mean()
    assert query(built, sql)["availability_pct"].tolist() == pytest.approx([expected] * 2, abs=5)


def test_the_soiling_of_the_practice_plants(built):
    found = score(built, "soiling")
    assert found["rate_error_pct_per_day"] <= 0.0035
    assert found["loss_error_points"] <= 0.1
    sql = "select advice from soiling_summary where plant_id like 'soiling%' order by plant_id"
    assert rows(built, sql) == [("wash",), ("wash",), ("do_not_wash",)]


def test_las_vegas_does_not_take_its_season_for_dirt(built):
    [found] = query(built, "from soiling_summary where plant_id = 'las_vegas'").itertuples()
    assert (
        found.rate_low_pct_per_day <= found.soiling_rate_pct_per_day < found.rate_high_pct_per_day
    )
    assert found.soiling_loss_pct < 2
    assert (
        query(built, "from soiling_daily where plant_id = 'las_vegas'")["soiling_ratio"].min()
        > 0.94
    )


@pytest.mark.parametrize(("plant_id", "most"), [("golden", 1), ("golden_5", 4)])
def test_golden_mostly_works(built, plant_id, most):
    states = query(built, "from tracker_days where plant_id = ?", plant_id)["state"]
    working, failed = (states == "working").sum(), (states == "failure").sum()
    assert working >= 280
    assert failed <= most


def test_a_fixed_array_that_is_declared_a_tracker_is_one_spell_with_one_pose(built):
    plant = "plant_id = 'las_vegas_tracker'"
    poses = "select distinct stuck_angle_deg, stuck_azimuth_deg from tracker_days"
    assert rows(built, f"{poses} where {plant} and state = 'failure'") == [(10, 180)]
    orders = f"select energy_lost_kwh from work_orders where {plant} and cause = 'stuck_tracker'"
    [(lost,)] = rows(built, orders)
    [(made,)] = rows(built, f"select sum(energy_kwh) from plant_daily where {plant}")
    place = pvlib.location.Location(36.195, -115.158, altitude=620)
    times = pd.date_range("2013", "2014", freq="30min", tz="UTC")
    sun, sky = place.get_solarposition(times), place.get_clearsky(times)
    sun = sun["apparent_zenith"], sun["azimuth"]
    tracker = pvlib.tracking.singleaxis(*sun, max_angle=60, backtrack=False)
    tracking, fixed = (
        pvlib.irradiance.get_total_irradiance(*plane, *sun, sky["dni"], sky["ghi"], sky["dhi"])
        for plane in ((tracker["surface_tilt"], tracker["surface_azimuth"]), (10, 180))
    )
    gain = tracking["poa_global"].sum() / fixed["poa_global"].sum() - 1
    assert lost / made == pytest.approx(gain, rel=0.2)


def test_the_outage_of_an_inverter_is_one_order_and_not_one_for_each_box(built):
    truth = pd.read_csv(built.root / "truth" / "strings.csv").query(
        "condition.str.contains('down')"
    )
    devices = pd.read_csv(built.plants / "strings" / "devices.csv").set_index("device_id")
    [inverter] = set(devices["parent_id"][truth["device_id"]])
    sql = """select device_id, opened_on::varchar from work_orders
        where plant_id = 'strings' and cause like '%down'"""
    assert rows(built, sql) == [(inverter, truth["local_date"].min())]


def test_the_tracker_loss_of_the_practice_plant(built):
    assert score(built, "tracker_loss")["relative_error"] <= 0.02


def test_the_tables_agree(built):
    assert scorer("crowded")["disagreements"](built.root) == {}
