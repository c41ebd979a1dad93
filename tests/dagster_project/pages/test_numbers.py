"""The figures on the pages, without a browser."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from dagster_project.pages.blocks import Chart, Note, Table, Tiles
from dagster_project.pages.charts import daily_bars
from dagster_project.pages.losses import overview
from dagster_project.pages.losses.figures import losses_over_time, waterfall
from dagster_project.pages.markup import as_csv, as_html
from dagster_project.pages.performance import production
from dagster_project.pages.strings import boxes as string_boxes
from dagster_project.pages.strings.figures import box_map
from dagster_project.pages.trackers import calendar as trackers
from dagster_project.pages.view import Controls, View, published_plants
from dagster_project.store.warehouse import open_warehouse
from dagster_project.wording import amount, number, percent
from tests.publications import publish
from tests.workspaces import rows

APRIL = date(2025, 4, 1), date(2025, 4, 30)


def shown(workspace, page, plant_ids, first, last):
    """Tiles by label, and the rows of tables and the figures of charts by title."""
    found = {}
    with open_warehouse(workspace) as connection:
        plants = published_plants(connection, plant_ids)
        for block in page(View(workspace, connection, plants, first, last)):
            if isinstance(block, Tiles):
                found |= {tile.label: tile for tile in block.tiles}
            elif isinstance(block, Table | Chart):
                found[block.title] = block.rows if isinstance(block, Table) else block.figure
    return found


def test_money_is_neither_summed_nor_ranked_across_currencies(demo_plants, workspace):
    publish(
        demo_plants,
        workspace,
        "update loss_ledger set revenue_lost = 1",
        "update loss_ledger set currency = 'JPY', revenue_lost = 100 where plant_id = 'demo_roof'",
        "update loss_ledger set revenue_lost = null where plant_id = 'demo_trackers'",
        "update work_orders set currency = 'JPY', revenue_lost_per_day = 9000, "
        "energy_lost_kwh_per_day = -1 where plant_id = 'demo_roof'",
    )
    page = shown(workspace, overview.fleet, [], *APRIL)
    # 30 days of 13 causes, at one plant and at three.
    assert page["Value of that energy"].value == "39,000 JPY\n1,170 USD"
    assert "leaves out 1 of the plants" in page["Value of that energy"].detail
    assert page["Losses by cause"].loc[0, ["Value, JPY", "Value, USD"]].tolist() == [3000, 90]
    assert page["Orders worth a visit"].detail.startswith("9,000 JPY and ")
    assert page["What to fix first"]["Currency"].iloc[-1] == "JPY"


def test_money_says_which_hours_it_leaves_out(demo_plants, workspace):
    unpriced = "update loss_ledger set unpriced_kwh = 10 where cause = 'strings'"
    publish(demo_plants, workspace, unpriced)
    for page in (overview.plant, string_boxes.page):
        tile = shown(workspace, page, ["demo_field"], *APRIL)["Value of that energy"]
        assert tile.detail == "leaves out 300 kWh in hours without a price"


@pytest.mark.parametrize("plant_id", ["demo_field", "demo_trackers"])
def test_production_and_losses_have_one_expected(demo_plants, plant_id):
    tile = shown(demo_plants, production.page, [plant_id], *APRIL)["Expected"]
    figure = shown(demo_plants, overview.plant, [plant_id], *APRIL)["Where the energy went"]
    assert tile.value == amount(figure.data[0].x[0], "kWh")


def test_a_stopped_inverters_day_by_the_hour(demo_plants, monkeypatch):
    def choose(_, label, options, default, shown=str):
        return "INV007" if label == "Device" else default

    monkeypatch.setattr(Controls, "choose", choose)
    day = date(2025, 2, 19)
    page = shown(demo_plants, production.page, ["demo_field"], day, day)
    hours = page["INV007 on 2025-02-19, by the hour"].set_index("From")
    assert hours["Measured, kWh"].sum() == 0
    assert hours.loc["12:00", "From, UTC"] == "2025-02-19 17:00"
    assert hours["Outages, kWh"].sum() == pytest.approx(hours["Expected, kWh"].sum(), rel=0.1)
    figure = page["INV007 on 2025-02-19: expected and measured power"]
    assert {"Measured", "Outages", "Expected"} <= {trace.name for trace in figure.data}


def test_a_month_agrees_with_the_monthly_mart(demo_plants):
    query = "select energy_kwh, pr_pct from plant_monthly where local_month = ? order by plant_id"
    plants = shown(demo_plants, overview.fleet, [], *APRIL)["Plants"]
    found = plants[["Energy, kWh", "Performance ratio, %"]].dropna().to_numpy()
    assert found == pytest.approx(np.array(rows(demo_plants, query, APRIL[0])), rel=1e-4)


def test_an_outage_of_one_inverter_in_eight(demo_plants, workspace):
    days = date(2025, 2, 18), date(2025, 2, 20)
    unknown = "update availability_daily set energy_lost_kwh = null where local_date = '2025-02-19'"
    page = shown(publish(demo_plants, workspace, unknown), overview.plant, ["demo_field"], *days)
    # INV007 has 1,320 of the plant's 10,800 kW.
    assert page["Availability"].value == "87.8%"
    [inverter] = page["Inverters that were down or silent"].to_dict("records")
    assert (inverter["Inverter"], inverter["Availability, %"]) == ("INV007", pytest.approx(0))
    assert pd.isna(inverter["Lost while down, kWh"])
    assert "INV007" in set(page["Work orders since closed"]["Device"])
    assert "INV006" not in set(page.get("What to fix first", {"Device": []})["Device"])


def test_a_day_with_a_gap_in_its_log_is_flagged(demo_plants):
    with open_warehouse(demo_plants) as connection:
        plants = published_plants(connection, ["demo_field"])
        view = View(demo_plants, connection, plants, date(2025, 2, 24), date(2025, 2, 26))
        notes = [block.text for block in overview.plant(view) if isinstance(block, Note)]
    assert "of daylight on 1 day at demo_field, so energy may be too low" in " ".join(notes)


def test_the_stuck_curve_meets_the_measured_one_and_tracking_does_not(demo_plants):
    page = shown(demo_plants, trackers.page, ["demo_field"], date(2025, 3, 8), date(2025, 3, 8))
    measured, tracking, stuck = (
        np.array(line.y) for line in page["Power of INV003 on 2025-03-08: stuck"].data
    )
    query = """select energy_kwh from inverter_daily
        where plant_id = 'demo_field' and device_id = 'INV003' and local_date = ?"""
    [(energy_kwh,)] = rows(demo_plants, query, "2025-03-08")
    assert measured.sum() / 6 == pytest.approx(energy_kwh, rel=0.001)
    assert np.abs(stuck - measured).sum() < 0.04 * measured.sum()
    assert np.abs(tracking - measured).sum() > 0.15 * measured.sum()


def test_the_waterfall_steps_down_and_up_and_never_draws_unknown_as_zero():
    causes = {"cause": ["outage", "strings", "unexplained"], "energy_lost_kwh": [100, None, -20]}
    figure = waterfall(1000, 920, pd.DataFrame(causes))
    assert list(zip(figure.data[0].base, figure.data[0].x, strict=True)) == [
        (0, 1000), (900, 100), (900, 0), (900, 20), (0, 920)
    ]  # fmt: skip
    assert figure.layout.yaxis2.ticktext == (
        "1,000",
        "−100 (10.0%)",
        "not assessed",
        "+20 (2.0%)",
        "920",
    )


def test_a_rounding_error_is_no_step_of_the_waterfall():
    causes = pd.DataFrame({"cause": ["unexplained"], "energy_lost_kwh": [1e-6]})
    assert waterfall(1000, 1000, causes).layout.yaxis2.ticktext[1] == "0"


def test_unknown_days_are_marked_and_kept_out_of_stacks():
    days = pd.Series(pd.to_datetime(["2025-01-01", "2025-01-02", "2025-01-04"]))
    values = pd.Series([0, None, 5])
    _, crosses = daily_bars(days, values, "kWh", "red").data
    assert list(pd.DatetimeIndex(crosses.x).day) == [2, 3]
    ledger = pd.DataFrame({"start": days, "cause": "trackers", "energy_lost_kwh": values})
    assert list(losses_over_time(ledger, by_month=False).data[0].y) == [0, 5]


def test_the_map_is_in_metres_and_no_box_hides_another():
    boxes = pd.DataFrame({"device_id": list("abcde"), "longitude": [10, 10, 10, 10, 10.01]})
    boxes = boxes.assign(latitude=60.0, finding="Healthy", status="evaluated", missing_strings=0)
    [points] = box_map(boxes, boxes[:0]).data
    assert len(set(zip(points.x, points.y, strict=True))) == 5
    # A degree of longitude is 55.6 km at this latitude.
    assert points.x[4] - np.mean(points.x[:4]) == pytest.approx(556, abs=1)


def test_a_long_table_is_cut_on_the_page_and_whole_in_csv():
    table = Table("Boxes", pd.DataFrame({"Box": ["-a", None] * 75, "Loss, kWh": -1.23456}))
    assert as_html(table).count("<tr>") == 101
    assert "150 rows. The first 100 are shown" in as_html(table)
    lines = as_csv(table).decode("utf-8-sig").splitlines()
    assert lines == ['Box,"Loss, kWh"', *["'-a,-1.23456", ",-1.23456"] * 75]


def test_rounding_hides_nothing():
    assert [percent(v) for v in (99.97, 100, -0.01, None)] == [">99.9%", "100.0%", "0.0%", "–"]
    assert [number(v) for v in (1234.6, 99.97, 0.01234, np.nan)] == ["1,235", "100", "0.0123", "–"]
