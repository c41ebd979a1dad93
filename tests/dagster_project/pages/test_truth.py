"""What the pages say is borne out by the marts, and by the plant's folder."""

import re
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from dagster_project.what_if import tracker_what_if
from tests.publications import publish_answerable
from tests.workspaces import rows

pytestmark = pytest.mark.system


def tile(text, label):
    return float(re.search(rf"{label}\n([\d,.]+)", text)[1].replace(",", ""))


def test_the_advised_policy_is_the_cheapest_and_has_its_prices(tab, demo):
    text = tab.open("soiling?plant=demo_roof", "Soiling")
    assert "against never washing" in text and "washes made so far" not in text
    [(last_day,)] = rows(
        demo,
        """select avg(revenue_lost) from soiling_daily
        where plant_id = 'demo_roof' and local_date > '2025-04-16'""",
    )
    today = tile(text, "Dirt costs today")
    assert today == pytest.approx(last_day, rel=0.1)
    assert tile(text, "Waiting a week costs") == pytest.approx(7 * today, rel=0.01)
    assert tile(text, "A wash costs") > 0
    for plant in ("demo_roof", "demo_field"):
        tab.open(f"soiling?plant={plant}", "Soiling")
        assert tab.page.locator(".sl-table td").first.inner_text().startswith("Advised")


def test_dirt_has_one_price_and_a_closed_order_quotes_its_worst(demo):
    assert not rows(
        demo,
        """from soiling_daily as days join loss_ledger as ledger using (plant_id, local_date)
        where cause = 'soiling' and days.revenue_lost <> ledger.revenue_lost""",
    )
    [(evidence, worst)] = rows(
        demo,
        """select evidence, 100 - 100 * min(soiling_ratio)
        from work_orders join soiling_daily using (plant_id)
        where cause = 'wash_due' and local_date between opened_on and closed_on group by all""",
    )
    assert f"takes {worst:.1f}%" in evidence


def test_data_quality_knows_what_the_summary_does(tab, demo):
    folder = demo.plants / "demo_field"
    (folder / "inbox").mkdir()
    (folder / "inbox/stray.csv").write_text("x")
    settings = folder / "plant.yaml"
    settings.write_text(settings.read_text().replace("stale_after_days: 0", "stale_after_days: 3"))
    text = tab.open("quality?plant=demo_field", "Data quality")
    for words in ("stray.csv: no source matches it", "demo_field is stale", "sensor at POA4"):
        assert words in text
    (folder / "budget.csv").write_text("month,energy_kwh\n2025-04,lots\n")
    assert "budget.csv, line 2" in tab.open("quality?plant=demo_field", "Data quality")
    assert "No new data are loaded there" in tab.follow("Fleet overview")


def test_nothing_is_expected_without_a_reference(tab, demo_plants, module_workspace):
    blind = "update energy_balance set reference = 'envelope', expected_kwh = actual_kwh"
    publish_answerable(demo_plants, module_workspace, blind)
    text = tab.open("production?plant=demo_roof", "Production")
    assert "100.0% met" not in text and "needs irradiance or neighbours" in text


def test_the_what_if_is_smooth_and_needs_no_day_of_the_period(tab, demo):
    for plant in ("demo_field", "demo_trackers"):
        answers = [tracker_what_if(demo, plant, pct / 100, [(10, 0)]) for pct in range(60, 96)]
        days = [one.energy_lost_kwh / one.loss_pct for one in answers]
        assert all(abs(two / one - 1) < 0.04 for one, two in pairwise(days))
    text = tab.open("tracker-loss?plant=demo_field&from=2020-01-01&to=2020-01-31", "Tracker loss")
    assert "no data for 2020-01-01" in text and "It would lose" in text


def test_dead_strings_count_as_short_and_a_lone_bar_shows(tab, demo):
    tab.open("strings?plant=demo_field", "String boxes")
    # Two of eighteen.
    expect(tab.page.locator(".sl-table").first).to_contain_text("11.1%")
    tab.open("month?plant=demo_field&month=2025-05", "Monthly report")
    bar = tab.page.locator(".js-plotly-plot").last.locator(".barlayer .point")
    assert bar.bounding_box()["width"] > 20


def test_plants_are_ranked_against_their_neighbours(tab, demo_plants, module_workspace):
    edits = (
        "update plants set peer_group = 'town' where plant_id not like 'demo_h%'",
        """insert into neighbour_daily values
            ('demo_roof', '2025-04-30', 'town', 80, 100, 80),
            ('demo_field', '2025-04-30', 'town', 101, 100, 101)""",
    )
    publish_answerable(demo_plants, module_workspace, *edits)
    text = tab.open("neighbours", "Against neighbours")
    assert "Not compared in this period: Simulated merchant" in text
    assert re.search(r"roof, Miami\s+80.0%[^\n]*\s20\s.*field, Miami\s+101.0%", text, re.DOTALL)
