"""Files that overlap, change their headings or correct each other. One run builds all plants."""

import pandas as pd
import pytest

from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from tests.dbt.events.plants import alarm_source
from tests.workspaces import (
    add_plant,
    load_stores,
    rows,
    source,
    sunny,
    write_export,
    write_settings,
)

DAYS = sunny(days=3)
KWH = DAYS["ac_power"].resample("D").sum().to_numpy() / 6
SECOND, LATE = DAYS.loc["2024-06-11"], pd.Timedelta("7s")
ALARMS = "from,to,device,status\n"


def overlaps(workspace):
    for name, factor in (("other", 0.4), ("alike", 1.001)):
        folder = add_plant(workspace, name, DAYS[["ac_power"]])
        write_export(folder, "late copy.csv", (SECOND[["ac_power"]] * factor).shift(freq=LATE))
    fine = DAYS[["ac_power"]].resample("2min").interpolate()
    folder = write_settings(workspace, "seam", source(["ac_power"]))
    write_export(folder, "a.csv", fine[:"2024-06-11 08:02"])
    write_export(folder, "b.csv", fine["2024-06-11 08:04":])


def headings(workspace):
    folder = add_plant(workspace, "renamed", DAYS[:"2024-06-11"])
    write_export(
        folder, "new.csv", DAYS["2024-06-12":].rename(columns={"ac_power": "AC power total"})
    )
    long = source(["ac_power"], device_column="unit")
    folder = write_settings(workspace, "cases", long)
    write_export(folder, "a.csv", DAYS[:"2024-06-11"].assign(unit="inv1"))
    write_export(folder, "b.csv", DAYS["2024-06-12":].assign(unit="INV1"))
    (folder / "devices.csv").write_text(
        "device_id,kind,dc_capacity_kw,valid_from\nInv1,inverter,90,1970-01-01\n"
    )
    (folder / "events.csv").write_text(
        "start,end,device,category\n2024-06-12 20:00,9999-12-31,iNV1,grid\n"
    )
    (folder / "exclusions.csv").write_text("date,end\n2024-06-12,9999-12-31\n")


def prices(workspace):
    for label, minute in (("start", 0), ("end", 45)):
        frame = sunny(days=2, interval="15min")[["ac_power"]]
        # The market's period is an hour on the first day, and a quarter on the second.
        is_second = frame.index.day == 11
        frame["price"] = frame.index.hour / 100 + is_second * frame.index.minute / 1000
        expected = (frame["ac_power"] * frame["price"]).sum() / 4
        frame["price"] = frame["price"].where(is_second | (frame.index.minute == minute))
        add_plant(
            workspace,
            f"price_{label}",
            frame.shift(int(label == "end"), freq="15min"),
            "15min",
            label=label,
        )
    return expected


def totals(workspace):
    def write(name, first, *kwh):
        days = pd.date_range(f"2024-06-{first}", periods=len(kwh))
        write_export(folder, name, pd.DataFrame({"ac_power": [one / 24 for one in kwh]}, days))

    folder = write_settings(workspace, "totals", source(["ac_power"], "1d"))
    write("a.csv", 10, 480, 600, 240)
    write("b.csv", 11, 360, 480, 480)


def alarms(workspace):
    folder = write_settings(
        workspace,
        "alarms",
        source(["ac_power"], files="inbox/all*"),
        alarm_source() | {"files": "inbox/log*"},
    )
    write_export(folder, "all.csv", DAYS)
    (folder / "inbox/log_old.csv").write_text(
        ALARMS + "2024-06-10 01:00,,plant,cleared\n2024-06-11 01:00,2024-06-11 02:00,plant,x\n"
    )
    (log := folder / "inbox/log.csv").write_text(
        ALARMS + "2024-06-10 10:00,2024-06-10 14:00,plant,earlier\n"
        "2024-06-10 12:00,2024-06-10 20:00,plant,shortened\n"
    )
    load_stores(workspace, load_plants(workspace, ["alarms"]))
    log.write_text(
        ALARMS + "2024-06-10 12:00,2024-06-10 15:00,plant,shortened\n"
        "2024-06-10 01:00,2024-06-10 03:00,plant,cleared\n"
        "2024-06-11 22:00,9999-12-31,plant,open\n2024-06-11 23:00,,plant,open\n"
        "2024-06-12 08:00,2024-06-12 08:30,plant,x\n"
    )


@pytest.fixture(scope="module")
def built(module_workspace):
    for write in (alarms, overlaps, headings, totals):
        write(module_workspace)
    revenue = prices(module_workspace)
    assert not run_pipeline(module_workspace).failures
    return module_workspace, revenue


def of(built, plant_id, what, table, more=""):
    return rows(built[0], f"select {what} from {table} where plant_id = ? {more}", plant_id)


def warnings(built, plant_id, kind):
    return [
        one for (one,) in of(built, plant_id, "message", "data_warnings", f"and kind = '{kind}'")
    ]


def test_files_that_disagree_some_seconds_apart_are_one_warning_and_no_mean(built):
    [message] = warnings(built, "other", "conflict")
    assert "between inbox/late copy.csv and inbox/all.csv" in message
    assert message.endswith("sunledger remove other 'inbox/late copy.csv'")
    noon = of(built, "other", "value, quality", "readings", "and ts_utc = '2024-06-11 12:00'")
    assert noon == [(None, "conflict")]


@pytest.mark.parametrize("plant_id", ["alike", "seam"])
def test_files_that_agree_or_only_meet_are_no_conflict(built, plant_id):
    assert not warnings(built, plant_id, "conflict")
    found = of(built, plant_id, "energy_kwh", "plant_daily", "order by local_date")
    assert [one for (one,) in found] == pytest.approx(KWH, rel=0.002)


def test_a_renamed_column_is_a_warning_that_names_it(built):
    [message] = warnings(built, "renamed", "lost_data")
    assert all(part in message for part in ("inbox/new.csv", '"ac_power"', '"AC power total"'))


def test_letter_case_and_dates_for_none_change_nothing(built):
    assert of(built, "cases", "device_id, dc_capacity_kw", "devices", "and kind = 'inverter'") == [
        ("INV1", 90)
    ]
    assert of(built, "cases", "min(coverage_pct), count(*)", "plant_daily") == [(100, 3)]
    assert of(built, "cases", "day(local_date)", "excluded_days") == [(12,)]
    assert not warnings(built, "cases", "events")


@pytest.mark.parametrize("label", ["start", "end"])
def test_an_hourly_price_holds_for_its_hour(built, label):
    assert of(built, f"price_{label}", "revenue", "plant_monthly") == [(pytest.approx(built[1]),)]


def test_the_later_export_corrects_a_daily_total_either_way(built):
    found = of(built, "totals", "energy_kwh", "plant_daily", "order by local_date")
    assert found == [(480,), (360,), (480,), (480,)]
    [message] = warnings(built, "totals", "conflict")
    assert "On 1 days from 2024-06-11" in message


def test_each_alarm_has_its_latest_end_and_none_erases_another(built):
    hours = dict(of(built, "alarms", "code, logged_hours", "status_codes"))
    assert hours == {"earlier": 4, "shortened": 3, "cleared": 2, "open": 26, "x": 1.5}
