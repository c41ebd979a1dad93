import shutil
from datetime import date
from unittest.mock import Mock, call

import pytest

from benchmarks.browser import Tab
from dagster_project import notices
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.report import write_report
from tests.publications import MARKUP, publish, publish_answerable, publish_markup
from tests.workspaces import sunledger

APRIL = date(2025, 4, 1), date(2025, 4, 30)


def opened(browser, path):
    tab = Tab(browser, path.as_uri())
    return tab.page, tab.open_report()


def test_the_command_reports_each_plants_last_day_in_one_file(browser, demo_plants, workspace):
    # A plant whose files have all failed has settings and nothing else.
    empty = "update plants set plant_id = 'empty' where plant_id = 'demo_trackers'"
    publish(demo_plants, workspace, empty, "delete from plants where plant_id = 'demo_roof'")
    assert sunledger("report", "-w", workspace.root).returncode == 0
    [path] = (workspace.root / "reports").iterdir()
    assert path.name == "2025-05-01.html"
    assert path.read_text("utf-8").count("* plotly.js v") == 1
    page, text = opened(browser, path)
    days = [
        part.locator(".sl-subject").first.inner_text() for part in page.locator("article").all()
    ]
    assert days == [
        "2025-05-01",
        "2025-05-01",
        "2025-03-19",
        "2025-05-01",
        "2025-04-30",
        "No data yet",
    ]
    assert "No readings have been loaded." in text
    assert page.locator("figure").count() == page.locator("figure .js-plotly-plot").count() > 10
    assert "INV006: Stuck tracker" in text
    assert "Tracker reliability" not in text


def test_a_month_has_the_studies_and_markup_stays_text(browser, demo_plants, workspace):
    path = write_report(publish_markup(demo_plants, workspace), ["demo_field"], *APRIL)
    assert path.name == "demo_field_2025-04-01_2025-04-30.html"
    page, text = opened(browser, path)
    assert page.inner_text("h1") == MARKUP
    assert page.locator(".textpoint text").filter(has_text=f"{MARKUP}: 2").count() == 1
    assert page.locator(".ytitle").filter(has_text=f"{MARKUP} a year").count() == 1
    assert not page.locator("img").count()
    assert "Tracker reliability" in text
    with page.expect_download() as download:
        page.get_by_text("Download CSV").first.click()
    assert f",'{MARKUP},Dead strings," in download.value.path().read_text("utf-8")


@pytest.mark.shared_data
def test_a_real_plants_year_has_the_total_of_its_files(browser, shared_plants, workspace):
    year = date(2013, 1, 1), date(2013, 12, 31)
    path = write_report(publish(shared_plants, workspace), ["golden", "las_vegas"], *year)
    page, text = opened(browser, path)
    produced = page.locator(".sl-tiles b").first.inner_text()
    assert float(produced.removesuffix(" kWh").replace(",", "")) == pytest.approx(69514.1, rel=0.01)
    assert "no data for 2013-01-01 to 2013-12-31. The record covers 2021-01-01 to" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["demo_feld"],), 'Did you mean "demo_field"'),
        (
            (["demo_home"], *APRIL),
            "no data for 2025-04-01 to 2025-04-30. The record covers 2023-03",
        ),
        (((), date(2030, 1, 1)), "no data for 2030-01-01"),
        (((), *APRIL[::-1]), "starts on 2025-04-30, after its end"),
    ],
)
def test_what_cannot_be_reported_is_explained(demo_plants, workspace, arguments, message):
    with pytest.raises(SettingsError, match=message):
        write_report(publish(demo_plants, workspace), *arguments)
    assert not (workspace.root / "reports").exists()


def test_a_missing_or_older_warehouse_is_explained(demo_plants, workspace):
    with pytest.raises(SettingsError, match="does not exist yet"):
        write_report(workspace)
    with pytest.raises(SunledgerError, match="Bring it up to date with `sunledger run`"):
        write_report(publish(demo_plants, workspace, "drop table work_orders"))


def test_a_report_that_cannot_be_put_in_place_leaves_no_draft(demo_plants, workspace):
    taken = workspace.root / "reports" / "demo_home_2025-03-19.html"
    taken.mkdir(parents=True)
    with pytest.raises(SunledgerError, match="cannot be written"):
        write_report(publish(demo_plants, workspace), ["demo_home"])
    assert list(taken.parent.iterdir()) == [taken]


def test_only_the_oldest_daily_reports_are_pruned(demo_plants, workspace, monkeypatch):
    publish(demo_plants, workspace, "delete from plants where plant_id <> 'demo_home'")
    (folder := workspace.root / "reports").mkdir()
    kept = ["2025-03-18.html", "2024-01.html", "north_2024-01-01.html"]
    for name in [*kept, "2025-03-17.html", "2024-12-31.html"]:
        (folder / name).touch()
    monkeypatch.setenv("SUNLEDGER_KEEP_REPORTS", "2")
    path = write_report(workspace)
    assert {one.name for one in folder.iterdir()} == {*kept, path.name}


def test_a_days_report_opens_no_readings_of_other_plants_or_months(demo_plants, workspace):
    publish(demo_plants, workspace).readings.unlink()
    folder = shutil.copytree(demo_plants.readings / "demo_roof", workspace.readings / "demo_roof")
    (folder / "2020-01.parquet").write_text("damaged")
    text = write_report(workspace, ["demo_roof"]).read_text("utf-8")
    assert "Power by day and time of day" in text


def test_a_report_reads_the_fleets_folders_once(demo_plants, workspace, monkeypatch):
    read = Mock(wraps=notices.read_folders)
    monkeypatch.setattr(notices, "read_folders", read)
    write_report(publish_answerable(demo_plants, workspace), ["demo_home", "demo_roof"])
    assert read.call_args_list.count(call(workspace)) == 1
