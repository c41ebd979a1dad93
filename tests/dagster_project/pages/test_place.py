"""Every choice lives in the address."""

import time

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from tests.workspaces import rows

pytestmark = pytest.mark.system


def test_the_plant_and_the_period_outlast_the_menu_and_a_reload(tab, demo):
    tab.open("losses", "Losses")
    tab.choose("Plant", "Simulated roof, Miami")
    expect(tab.main).to_contain_text("Simulated roof, Miami · ")
    tab.choose("Period", "Last 7 days")
    expect(tab.main).to_contain_text(subject := "Simulated roof, Miami · 2025-04-24 to 2025-04-30")
    for title in ("Soiling", "Fleet overview"):
        tab.follow(title)
    assert subject in tab.follow("Production")
    tab.page.reload()
    assert subject in tab.text("Production")


@pytest.mark.parametrize(
    ("path", "title", "label", "option", "words"),
    [
        ("month", "Monthly report", "Month", "2025-02", "2025-02-18"),
        ("production", "Production", "Day", "2025-04-29", "Power on 2025-04-29"),
        ("inverters", "Inverters", "Inverter", "INV002", "INV002, day by day"),
        ("orders", "Work orders", "Order", "INV008, shade, 2025-03-16", "INV008, day by day"),
    ],
)
def test_a_copied_link_shows_the_same(new_tab, demo, path, title, label, option, words):
    one, other = new_tab(), new_tab()
    one.open(f"{path}?plant=demo_field", title)
    one.choose(label, option)
    expect(one.main).to_contain_text(words)
    one.follow("Data quality")
    assert words in one.follow(title)
    other.page.goto(one.page.url)
    assert words in other.text(title)


@pytest.mark.parametrize("lead_s", [0, 0.3])
def test_a_choice_outlives_a_look_for_new_data_just_before_it(tab, demo, lead_s):
    """The page's timer can fire between a choice and the message that tells of it."""
    timers = []

    def relay(socket):
        server = socket.connect_to_server()

        def send(message):
            sent = BackMsg.FromString(message)
            if sent.rerun_script.is_auto_rerun:
                timers.append(sent.rerun_script.fragment_id)
                return
            if timers and sent.HasField("rerun_script"):
                sent.rerun_script.fragment_id, sent.rerun_script.is_auto_rerun = timers[-1], True
                server.send(sent.SerializeToString())
                time.sleep(lead_s)
            server.send(message)

        socket.on_message(send)

    tab.page.route_web_socket(f"{tab.address.replace('http', 'ws', 1)}/**", relay)
    tab.open("inverters?plant=demo_field", "Inverters")
    for _ in range(150):
        tab.page.wait_for_timeout(0 if timers else 200)
    assert timers
    tab.choose("Inverter", "INV002")
    expect(tab.main).to_contain_text("INV002, day by day")
    assert "inverter=INV002" in tab.page.url


def test_back_takes_one_press_for_each_step(tab, demo):
    [(order_id,)] = rows(demo, "select order_id from work_orders where device_id = 'INV008'")
    tab.open("", "Fleet overview")
    tab.page.get_by_role("link", name="INV008: Shade").click()
    assert f"order {order_id}" in tab.text("Work orders")
    tab.follow("Losses")
    tab.choose("Period", "Last day")
    expect(tab.main).to_contain_text("Miami · 2025-05-01")
    tab.page.go_back()
    expect(tab.main).to_contain_text("Miami · 2025-04-02 to 2025-05-01")
    tab.page.go_back()
    assert f"order {order_id}" in tab.text("Work orders")
    tab.page.go_back()
    tab.text("Fleet overview")
    # An order that was not chosen is written into the address too, and costs no press.
    tab.follow("Work orders")
    assert "order=" in tab.page.url
    tab.page.go_back()
    tab.text("Fleet overview")
