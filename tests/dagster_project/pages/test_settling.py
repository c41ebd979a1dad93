"""Correcting events and closing a month in a browser, with real runs in between."""

import datetime as dt

import pytest
from playwright.sync_api import expect

from dagster_project.orders.alerts import send_alerts
from dagster_project.run import run_pipeline
from tests.dbt.events import plants
from tests.receivers import webhook
from tests.workspaces import rows, sunledger_here

pytestmark = pytest.mark.system
FRAME = plants.logged()
CONTRACT = plants.CONTRACT | {"guaranteed_availability_pct": 95}
CONTRACTED = "select contract_time_availability_pct from closed_months"


def availability(down, excused):
    """By hand, from the names of the stops."""
    bright = FRAME["ghi"] >= 400
    hours = {
        name: (plants.during(FRAME, name) & bright).sum() / 4 * len(stop[0]) / 3
        for name, stop in plants.STOPS.items()
    }
    eligible = bright.sum() / 4 - sum(map(hours.get, excused))
    return 100 - 100 * sum(map(hours.get, down)) / eligible


def record(tab, event, category, note=""):
    tab.choose("Event", event)
    expect(tab.page.get_by_role("combobox", name="For device")).to_have_value(event.split(",")[0])
    tab.choose("New category", category)
    tab.page.get_by_label("Your name").fill("Ana")
    tab.page.get_by_label("Note", exact=True).fill(note)
    tab.page.get_by_role("button", name="Record").dblclick()
    expect(tab.main).to_contain_text("Waits for a run")


def test_a_correction_after_closing_is_told_in_words(tab, module_workspace):
    workspace = module_workspace
    with webhook() as hook:
        folder = plants.write_plant(
            workspace, "north", FRAME, contract=CONTRACT, alerts=[{"url": hook.url}]
        )
        run_pipeline(workspace)
        tab.open("events?plant=north", "Events")
        record(tab, "C, 2024-06-08 15:00, fault", "Grid")
        assert (folder / "events.csv").read_text().count("Ana") == 1

        # The correction that was waiting is in the issued figures.
        assert sunledger_here("close", "2024-06", "-w", workspace.root).returncode == 0
        issued = availability(["trip", "service", "remote"], ["grid", "long"])
        assert rows(workspace, "from restatements") == []
        [(found,)] = rows(workspace, CONTRACTED)
        assert found == pytest.approx(issued, abs=0.01) and issued > 95
        assert "meets the guarantee of 95%" in tab.open("month?plant=north", "Monthly report")

        tab.open("events?plant=north", "Events")
        expect(tab.main).to_contain_text("These hours lie in a closed month")
        record(tab, "plant, 2024-06-05 11:00, grid", "Fault")
        tab.page.get_by_label("Note", exact=True).fill("Half typed")
        summary = sunledger_here("run", "-w", workspace.root).stdout
        expect(tab.main).not_to_contain_text("Waits for a run")
        expect(tab.page.get_by_label("Note", exact=True)).to_have_value("Half typed")

        now = availability(["trip", "service", "remote", "grid"], ["long"])
        told = f"is now {int(100 * now) / 100:.2f}%, which misses the guarantee of 95%"
        text = tab.open("month?plant=north", "Monthly report")
        assert text.index(told) < text.index("Energy produced") and "meets the" not in text
        assert "_pct" not in text and told in " ".join(summary.split())
        with tab.page.expect_download() as download:
            tab.page.get_by_role("button", name="Download the report").click()
        assert told in download.value.path().read_text()
        send_alerts(workspace, [])
        assert sum(told in one["message"] for one in hook.messages) == 1

    tab.open("events?plant=north", "Events")
    tab.choose("Correction", "fault for plant from 2024-06-05 11:00 to 2024-06-05 14:00")
    tab.page.get_by_role("button", name="Take back").click()
    expect(tab.main).to_contain_text("Took back fault for plant")
    run_pipeline(workspace)
    assert rows(workspace, "from restatements") == []

    tab.open("events?plant=north&category=fault&device=A", "Events")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("button", name="Download these hour by hour").click()
    lines = download.value.path().read_text("utf-8-sig").splitlines()[1:]
    assert [dt.datetime.fromisoformat(one.split(",")[0]).hour for one in lines] == [10, 11, 12]
