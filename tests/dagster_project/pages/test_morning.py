"""From a fault's first file to its dismissal, as an operator goes through it."""

import datetime as dt
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.browser import Tab, dashboard
from dagster_project.run import run_pipeline
from tests.publications import MARKUP
from tests.receivers import SECRET, webhook
from tests.workspaces import rows, source, sunny, write_export, write_settings

ORDERS = "select order_id, opened_on::varchar, status, note from work_orders"


@pytest.mark.system
def test_a_fault_is_announced_opened_dismissed_and_stays_so(browser, workspace, monkeypatch):
    frame = sunny("2024-06-01", days=20)
    power = frame.pop("ac_power")
    for name in "ABCD":
        frame[f"ac_power:{name}"] = power / 4
    frame.loc["2024-06-17":, "ac_power:B"] = 0
    folder = write_settings(workspace, "north", source(frame), alerts=[{"url_env": "HOOK"}])
    with webhook() as hook:
        monkeypatch.setenv("HOOK", hook.url)
        write_export(folder, "early.csv", frame[:"2024-06-16"])
        run_pipeline(workspace)
        assert not hook.messages
        write_export(folder, "late.csv", frame["2024-06-18":])
        run_pipeline(workspace)
        run_pipeline(workspace)
        [(order, *found)] = rows(workspace, ORDERS)
        assert found == ["2024-06-18", "open", None]
        assert [one["title"] for one in hook.messages] == ["north: 1 new order"]
        assert order in hook.messages[0]["message"]

        with dashboard(workspace) as address:
            tab = Tab(browser, address)
            tab.open("", "Fleet overview")
            tab.page.get_by_role("link", name="B: Inverter down").click()
            assert "B, day by day" in tab.text("Work orders") and order in tab.page.url
            expect(tab.page.locator(".js-plotly-plot")).to_have_count(2)
            tab.page.get_by_role("textbox", name="Note").fill(MARKUP)
            tab.page.get_by_role("button", name="Dismiss").click()
            expect(tab.page.locator(".sl-tiles")).to_contain_text("Dismissed", timeout=30_000)
            assert f"Note: {MARKUP}" in tab.text("Work orders")
            assert not tab.page.locator("img, .katex").count()

        # A late file moves the order's first day, and the store is built anew.
        write_export(folder, "missed.csv", frame.loc["2024-06-17"])
        shutil.rmtree(workspace.stores)
        workspace.warehouse.unlink()
        run_pipeline(workspace, recompute=(dt.date(2024, 6, 1), dt.date(2024, 6, 20)))
        [(moved, *found)] = rows(workspace, ORDERS)
        assert moved != order and found == ["2024-06-17", "dismissed", MARKUP]
        assert len(hook.messages) == 1
    [(lost,)] = rows(
        workspace, "select sum(energy_lost_kwh) from loss_ledger where cause = 'outage'"
    )
    assert lost == pytest.approx(power["2024-06-17":].sum() / 4 / 6, rel=0.03)
    files = [path for path in workspace.root.rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in path.read_bytes() for path in files)
