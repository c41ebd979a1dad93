"""`sunledger dashboard` in a browser. One server is shown one publication after another."""

import csv
import socket

import duckdb
import pytest
from playwright.sync_api import expect

from dagster_project.pages.registry import FLEET_PAGES, PLANT_PAGES
from tests.publications import MARKUP, publish, publish_markup
from tests.workspaces import rows, sunledger

FLEET, LOSSES, STRINGS = "Fleet overview", "Losses", "String boxes"
CALENDAR = "Tracker calendar"
# Page, plant, charts, and words that it must have. The demo's faults are those of its scenario.
DEMO = [
    (LOSSES, "Simulated field, Miami", 2, ["2025-04-02 to 2025-05-01", "INV006: Stuck tracker"]),
    ("Work orders", None, 2, ["INV004, day by day", "The median of 7 peers"]),
    ("Crew's list", None, 0, ["INV004"]),
    ("Production", None, 4, ["on 30 of 30 days", "on 2025-05-01: expected and measured power"]),
    (
        "Monthly report",
        None,
        2,
        ["Download the report", "allowing for weather", "Availability by energy"],
    ),
    ("Inverters", None, 3, [", day by day", "Lost capacity", "Derating"]),
    (STRINGS, None, 2, ["64 of 64", "North, m"]),
    (CALENDAR, None, 2, ["INV006 on 2025-05-01: stuck", "50% of its trackers", "lying flat."]),
    ("Tracker loss", None, 2, ["Days with stuck trackers\n10\n", "It would lose"]),
    ("Data quality", None, 1, ["0 of 8", "Needs a load"]),
    ("Events", "Simulated merchant plant, Greensboro", 0, ["Maintenance", "another category"]),
    ("Contract year", None, 0, ["Down hours left", "Excused: grid"]),
    ("Inverter reliability", None, 0, ["INV002", "E-17 Insulation"]),
    ("Tracker reliability", "Simulated trackers, Greensboro", 4, ["Mean time to repair"]),
    ("Degradation", None, 0, ["Output changes by"]),
    ("Model fit", None, 3, ["Taylor diagram", "ROC", "confusion matrix"]),
    ("Load and battery", "Simulated hybrid, Greensboro", 3, ["Self-sufficiency", "Round trip"]),
    ("Soiling", "Simulated roof, Miami", 2, ["0.20% a day", "USD a year"]),
    ("Irradiance and adequacy", "Simulated home, Miami", 3, ["8 panels", "15 panels", "W/m²"]),
    ("Against neighbours", None, 0, ["Needs three or more plants"]),
    (FLEET, None, 2, ["from 5 of 6 plants", "Data ends before 2025-05-01 at: demo_home"]),
]
REAL = [
    (STRINGS, "Foulum agrivoltaic site", 2, ["8 of 8", "For a map, give each box a latitude"]),
    ("Work orders", None, 2, ["day by day", "A typical day"]),
    (CALENDAR, "Golden single-axis test field (golden)", 1, ["Simulated, tracking"]),
    ("Tracker loss", None, 2, ["2021-12-02 to 2021-12-31"]),
    ("Tracker reliability", None, 0, ["Needs more failures"]),
    ("Model fit", None, 1, ["Needs states in plants/golden/tracker_labels.csv"]),
    (LOSSES, "PVDAQ system 1277", 2, ["Not assessed, so within unexplained"]),
    ("Production", None, 4, ["Power on 2014-12-31"]),
    ("Monthly report", None, 1, ["The year 2014 so far"]),
    ("Crew's list", None, 0, []),
    ("Contract year", None, 0, ["needs a section"]),
    ("Inverters", None, 0, ["Needs the power of three"]),
    ("Events", None, 0, ["To give hours another category"]),
    ("Inverter reliability", None, 0, []),
    ("Degradation", None, 0, ["% a year", "likely from"]),
    ("Soiling", None, 2, ["2012-01-01 to 2014-12-31"]),
    ("Irradiance and adequacy", "El Paso, Colombia", 3, ["2011-01-01 to 2020-12-31"]),
    ("Data quality", None, 1, ["0 of 10"]),
    ("Against neighbours", None, 0, ["Needs three or more plants"]),
    (FLEET, None, 2, ["no irradiance was measured", "INMET station A307, Petrolina"]),
]


def tour(tab, stops):
    tab.open("", FLEET)
    for title, plant, charts, words in stops:
        if plant:
            # The plant comes first, since it decides which pages there are.
            tab.follow("Data quality")
            tab.choose("Plant", plant)
            expect(tab.page.locator(".sl-subject")).to_contain_text(plant)
        tab.follow(title)
        expect(tab.page.locator(".js-plotly-plot")).to_have_count(charts)
        for word in words:
            expect(tab.main).to_contain_text(word, use_inner_text=True)
        assert not {"nan", "None", "NaT", "<NA>"} & set(tab.text(title).split())
    # No real plant has a load. Both tours end on a plant without one, and without trackers.
    titles = {stop[0] for stop in stops} | {"Load and battery"}
    assert titles == {page.title for page in (*FLEET_PAGES, *PLANT_PAGES)}
    links = tab.page.locator(".sl-menu a").all_inner_texts()
    assert len(links) == len(titles) - 5 and "Tracker" not in "".join(links)


def test_an_open_page_waits_for_a_warehouse_and_holds_no_lock(tab, module_workspace, demo_plants):
    module_workspace.warehouse.unlink(missing_ok=True)
    assert "does not exist yet. Build it with `sunledger run`" in tab.open("", FLEET)
    publish(demo_plants, module_workspace)
    expect(tab.main).to_contain_text("Simulated roof, Miami")
    tab.text(FLEET)
    with duckdb.connect(module_workspace.warehouse) as writer:
        writer.execute("update marts.plants set name = 'Renamed' where plant_id = 'demo_roof'")
    expect(tab.main).to_contain_text("Renamed")


@pytest.mark.system
def test_every_page_of_the_demo(tab, module_workspace, demo_plants):
    publish(demo_plants, module_workspace)
    tour(tab, DEMO)


@pytest.mark.shared_data
def test_every_page_of_the_real_plants(tab, module_workspace, shared_plants):
    publish(shared_plants, module_workspace)
    tour(tab, REAL)


def test_a_click_opens_a_day_and_a_slider_asks_what_if(tab, module_workspace, demo_plants):
    publish(demo_plants, module_workspace)
    tab.open("trackers?plant=demo_field&from=2025-03-01&to=2025-03-31", CALENDAR)
    expect(tab.main).to_contain_text("INV003 on 2025-03-11: stuck")
    expect(tab.main).to_contain_text("° to the east")
    tab.page.locator(".sl-calendar a").first.click()
    expect(tab.main).to_contain_text("INV003 on 2025-02-01: working")
    tab.choose("Power signal", "INV001")
    expect(tab.main).to_contain_text("INV001 on 2025-02-01: working")

    # The dates outlast a page that does not ask for them.
    tab.follow("Model fit")
    assert "2025-03-01 to 2025-03-31" in tab.follow("Tracker loss")
    tab.page.get_by_role("slider").first.press("Home")
    expect(tab.main).to_contain_text("It would lose 0.0%", use_inner_text=True)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("plant=demo_feld", 'no plant "demo_feld". Did you mean "demo_field"?'),
        (
            "from=2020-01-01&to=2020-01-31",
            "no data for 2020-01-01 to 2020-01-31. The record covers",
        ),
        ("from=May", '"May" in the address is not a date'),
    ],
)
def test_a_wrong_link_is_explained(tab, module_workspace, demo_plants, query, message):
    publish(demo_plants, module_workspace)
    assert message in tab.open(f"losses?{query}", LOSSES)


def test_markup_stays_text_and_a_formula_is_disarmed(tab, module_workspace, demo_plants):
    publish_markup(demo_plants, module_workspace)
    assert f"{MARKUP} · " in tab.open("losses?plant=demo_field", LOSSES)
    expect(tab.page.get_by_role("combobox", name="Plant")).to_have_value(MARKUP)
    with tab.page.expect_download() as download:
        tab.page.get_by_role("button", name="Download CSV").first.click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        orders = {row["Device"]: row for row in csv.DictReader(file)}
    [(cost,)] = rows(
        demo_plants,
        "select revenue_lost_per_day from work_orders where device_id = 'SB0038' and is_open",
    )
    assert float(orders[f"'{MARKUP}"]["Cost a day"]) == cost

    assert f"Trackers of {MARKUP}" in tab.follow(CALENDAR)
    tab.follow(STRINGS)
    expect(tab.page.locator(".textpoint text")).to_have_text(f"{MARKUP}: 2")
    assert not tab.page.locator("img, .katex").count()


def test_a_port_in_use_is_explained(workspace):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = sunledger("dashboard", "-w", workspace.root, "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Choose another with --host or --port" in done.stderr
