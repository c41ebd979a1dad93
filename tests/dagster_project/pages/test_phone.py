"""At 390 pixels, with touch."""

import csv

import pytest
from playwright.sync_api import expect

from benchmarks.browser import DESK, PHONE
from dagster_project.pages.registry import FLEET_PAGES, PLANT_PAGES
from tests.publications import publish_answerable
from tests.workspaces import rows

pytestmark = pytest.mark.system
# The texts of charts that reach beyond their chart, or print over each other.
MISPRINTS = """() => [...document.querySelectorAll(".js-plotly-plot")].flatMap((plot) => {
    const frame = plot.getBoundingClientRect();
    const picked = ":is(.g-xtitle, .g-ytitle, .ytick, .y2tick, .textpoint) text, .bartext";
    const boxes = [...plot.querySelectorAll(picked)].filter((one) => one.textContent)
        .map((one) => [one.textContent, one.getBoundingClientRect()]);
    const over = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return boxes.filter(([, box], at) => box.left < frame.left - 2 || box.right > frame.right + 2
        || box.top < frame.top - 2 || box.bottom > frame.bottom + 2
        || boxes.slice(0, at).some(([, other]) => over(box, other))).map(([text]) => text);
})"""


@pytest.fixture
def phone(new_tab):
    return new_tab(**PHONE)


def test_no_page_is_too_wide_or_prints_text_over_text(phone, demo_plants, module_workspace):
    # Neighbouring boxes with dead strings, whose labels would collide.
    crowd = """update string_box_days set missing_strings = 1, is_confirmed = true
        where device_id between 'SB0030' and 'SB0037'"""
    publish_answerable(demo_plants, module_workspace, crowd)
    plants = {"reliability": "trackers", "model-fit": "trackers", "irradiance": "home"}
    for page in (*FLEET_PAGES, *PLANT_PAGES):
        path = page.path.replace("fleet", "")
        phone.open(f"{path}?plant=demo_{plants.get(path, 'field')}", page.title)
        assert phone.main.evaluate("main => main.scrollWidth") <= 390, page.title
        assert not phone.page.evaluate(MISPRINTS), page.title


@pytest.mark.parametrize("device", [PHONE, DESK], ids=["phone", "desk"])
def test_what_to_fix_comes_first_however_long_a_note(
    new_tab, demo_plants, module_workspace, device
):
    noted = (
        "update work_orders set note = repeat('long ', 400), status = 'acknowledged' where is_open"
    )
    publish_answerable(demo_plants, module_workspace, noted)
    tab = new_tab(**device)
    for path, title, count in (("", "Fleet overview", 7), ("losses", "Losses", 5)):
        assert f"What to fix first\n\n{count} open orders" in tab.open(path, title)
        for card in tab.page.locator(".sl-card").all()[:3]:
            expect(card).to_be_in_viewport(ratio=1)
            assert "USD a day" in card.inner_text() and "Acknowledged" in card.inner_text()


def test_a_tap_opens_what_was_tapped(phone, demo):
    phone.open("trackers?plant=demo_field", "Tracker calendar")
    for day in ("2025-04-27", "2025-04-15", "2025-04-16"):
        phone.page.locator(f"[title^='{day}']").tap()
        expect(phone.main).to_contain_text(f"INV006 on {day}")
    phone.open("inverters?plant=demo_field", "Inverters")
    for name in ("INV003", "INV001", "INV007"):
        box = phone.page.locator(".ytick", has_text=name).first.bounding_box()
        phone.page.touchscreen.tap(250, box["y"] + box["height"] / 2)
        expect(phone.main).to_contain_text(f"{name}, day by day")
        phone.text("Inverters")


def test_the_calendar_stays_at_the_month_that_was_tapped(phone, demo):
    phone.open("trackers?plant=demo_trackers", "Tracker calendar")
    phone.page.locator("[title^='2024-09-12']").tap()
    expect(phone.main).to_contain_text("on 2024-09-12")
    phone.text("Tracker calendar")
    expect(phone.page.locator(".sl-chosen")).to_be_in_viewport(ratio=1)


def test_a_second_tap_on_acknowledge_changes_nothing(phone, demo):
    phone.open("orders?plant=demo_field", "Work orders")
    button = phone.page.get_by_role("button", name="Acknowledge")
    button.scroll_into_view_if_needed()
    box = button.bounding_box()
    for _ in range(2):
        phone.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(phone.main).to_contain_text("is acknowledged")
        phone.page.wait_for_timeout(1500)
    assert rows(demo, "select status from order_answers where plant_id = 'demo_field'") == [
        ("acknowledged",)
    ]


def test_a_double_click_records_one_answer(tab, demo):
    tab.open("orders?plant=demo_field", "Work orders")
    tab.page.get_by_role("textbox", name="Ticket").fill("T-9")
    tab.page.get_by_role("button", name="Done").dblclick(delay=60)
    expect(tab.main).to_contain_text("Ticket: T-9")
    tab.page.wait_for_timeout(1500)
    sql = "select status, ticket from order_answers where plant_id = 'demo_field'"
    assert rows(demo, sql) == [("done", "T-9")]


@pytest.mark.parametrize("device", [PHONE, DESK], ids=["phone", "desk"])
def test_a_date_that_was_just_typed_goes_along_to_the_next_page(new_tab, demo, device):
    tab = new_tab(**device)
    tab.open("losses?plant=demo_field&from=2025-04-01&to=2025-04-20", "Losses")
    if device is PHONE:
        tab.page.get_by_test_id("stExpandSidebarButton").tap()
    tab.page.get_by_label("From").press_sequentially("03152025")
    link = tab.page.locator(".sl-menu").get_by_text("Inverters", exact=True)
    link.tap() if device is PHONE else link.click()
    assert "2025-03-15 to 2025-04-20" in tab.text("Inverters")
    assert "from=2025-03-15&to=2025-04-20" in tab.page.url


def test_a_closed_order_opens_in_sight_whatever_the_period(tab, demo):
    tab.open("orders?plant=demo_field", "Work orders")
    link = tab.page.locator(".sl-table a").first
    order_id = link.inner_text()
    link.click()
    expect(tab.main.get_by_text(f"order {order_id}")).to_be_in_viewport()
    text = tab.open(
        f"orders?plant=demo_field&order={order_id}&from=2025-06-01&to=2025-06-30", "Work orders"
    )
    assert f"order {order_id}" in text


def test_the_crews_list_has_every_order_that_is_worth_the_visit(phone, demo):
    assert phone.open("crew?plant=demo_field", "Crew's list").count("kWh a day") == 5
    with phone.page.expect_download() as download:
        phone.page.get_by_role("button", name="Download CSV").tap()
    with download.value.path().open(encoding="utf-8-sig") as file:
        stops = list(csv.DictReader(file))
    assert {one["Device"] for one in stops} == {"INV001", "INV004", "INV006", "INV008", "SB0038"}
    assert all(one["Position"].startswith("25.") for one in stops)


def test_a_click_on_a_bar_opens_its_day(tab, demo):
    tab.open("production?plant=demo_field", "Production")
    tab.page.locator(".barlayer .point").nth(1).click(force=True)
    expect(tab.main).to_contain_text("Power on 2025-03-21")


def test_a_swipe_over_a_chart_scrolls_the_page(phone, demo):
    phone.open("production?plant=demo_field", "Production")
    chart, touch = (
        phone.page.locator(".js-plotly-plot").first,
        phone.page.context.new_cdp_session(phone.page),
    )
    before, y = chart.evaluate("plot => plot.layout.yaxis.range"), chart.bounding_box()["y"] + 220
    for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
        point = {"x": 200 + 3 * step, "y": y - 20 * step}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    phone.page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 50")
    assert chart.evaluate("plot => plot.layout.yaxis.range") == before
    assert "day=" not in phone.page.url


def test_the_menu_closes_on_a_choice(phone, demo):
    phone.open("losses?plant=demo_roof", "Losses")
    phone.page.get_by_test_id("stExpandSidebarButton").tap()
    (link := phone.page.locator(".sl-menu").get_by_text("Soiling")).tap()
    assert "Simulated roof" in phone.text("Soiling")
    expect(link).not_to_be_in_viewport()


def test_the_crew_gets_one_file_that_names_its_day(phone, demo):
    phone.open("strings?plant=demo_field", "String boxes")
    with phone.page.expect_download() as download:
        phone.page.get_by_role("button", name="Download CSV").nth(1).tap()
    assert download.value.suggested_filename == "demo_field_dead_strings_to_repair_2025-05-01.csv"
    with download.value.path().open(encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    found = [row[name] for name in ("Box", "Inverter", "Dead strings", "Counted on")]
    assert found == ["SB0038", "INV005", "2", "2025-05-01"]
    assert row["Position"].startswith("25.80") and row["Since"] < "2025-05-01"
