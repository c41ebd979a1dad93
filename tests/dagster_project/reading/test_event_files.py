"""Status columns, alarm logs, events.csv, status_codes.csv and a PVsyst budget."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from dagster_project.cli.main import app
from dagster_project.errors import SettingsError
from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.sources import Source
from tests.dbt.events.plants import alarm_source, logged
from tests.workspaces import source, write_settings

EVENTS = "start,end,device_id,category\n"


def codes_of(tmp_path, text, settings):
    (path := tmp_path / "log.csv").write_text(text)
    account, found = Account(), []
    for batch in read_export(path, Source(**settings), account):
        times = pd.to_datetime(batch.start_s, unit="s").strftime("%d %H:%M")
        if batch.end_s is not None:
            times += pd.to_datetime(batch.end_s, unit="s").strftime(" to %d %H:%M")
        for (device, signal), values in zip(batch.series, batch.values, strict=True):
            known = [(at, value) for at, value in zip(times, values, strict=True) if value > 0]
            found += [
                (device, at, account.codes[value] if signal == "status" else value)
                for at, value in known
            ]
    return found, account


def plant_with(workspace, name, text, **settings):
    folder = write_settings(workspace, "north", source(["ghi"]), **settings)
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding="latin-1")
    (folder / "devices.csv").write_text("device_id,kind\nINV1,inverter\n")
    return load_plants(workspace)[0]


def test_codes_are_numbers_or_text_and_leave_the_decimal_mark_alone(tmp_path):
    text = "time;ghi;status\n2024-06-01 10:00;1,5;1.10\n2024-06-01 10:10;2;040\n"
    text += "2024-06-01 10:20;;Not  ready\n2024-06-01 10:30;;\n"
    found, account = codes_of(tmp_path, text, source(["ghi", "status"]))
    assert [value for _, _, value in found] == [1.5, 2, "1.10", "40", "Not ready"]
    assert account.message is None


def test_codes_among_the_values_of_tags(tmp_path):
    text = "time,tag,value\n2024-06-01 10:00,ghi,7\n2024-06-01 10:00,status,Trip\n"
    settings = source(["ghi", "status"], tag_column="tag", value_column="value")
    found, account = codes_of(tmp_path, text, settings)
    assert [value for _, _, value in found] == [7, "Trip"]
    assert account.message is None


@pytest.mark.parametrize("end", ["", "9999-12-31", "31.12.9999 23:59:59", "1970-01-01 00:00"])
def test_an_alarm_without_an_end_is_one_span_through_the_files_last_day(tmp_path, end):
    text = f"from,to,device,status\n2024-01-01 10:30,{end},A,E7\n2024-06-09 10:00,,B,E8\n"
    found, account = codes_of(tmp_path, text, alarm_source())
    assert (found[0], len(found), account.message) == (("A", "01 10:30 to 10 00:00", "E7"), 2, None)


def test_an_alarm_covers_the_intervals_that_it_touches_and_a_wrong_one_is_named(tmp_path):
    text = (
        "from,to,device,status\n2024-06-01 10:30,2024-06-01 12:00,A,E7\n"
        "2024-06-01 22:10,,B,E8\n2024-06-01 09:00,2024-06-01 08:00,A,E9\n"
        "2024-06-01 09:00,soon 5,A,E9\n"
    )
    settings = alarm_source() | {"interval": "1h"}
    settings["time"]["zone"] = "Europe/Berlin"
    found, account = codes_of(tmp_path, text, settings)
    assert found == [("A", "01 08:00 to 01 10:00", "E7"), ("B", "01 20:00 to 01 22:00", "E8")]
    assert "an end before its start (first at line 4" in account.message
    assert "an unreadable end (first at line 5" in account.message


@pytest.mark.parametrize(
    ("row", "start", "end"),
    [
        ("2024-06-01 10:00,2024-06-01T12:30:00", "2024-06-01 08:00", "2024-06-01 10:30"),
        ("30.03.2024 22:00,31.03.2024 24:00", "2024-03-30 21:00", "2024-03-31 22:00"),
        ("2024-06-01,2024-06-02", "2024-05-31 22:00", "2024-06-02 22:00"),
        ("6/13/2024 9:00 AM,6/13/2024 1:00 PM", "2024-06-13 07:00", "2024-06-13 11:00"),
        ("2024-06-01 10:00Z,2024-06-01 12:00+01:00", "2024-06-01 10:00", "2024-06-01 11:00"),
    ],
)
def test_the_times_of_events_are_the_plants(workspace, row, start, end):
    plant = plant_with(workspace, "events.csv", f"{EVENTS}{row},INV1,Force majeure\n")
    event = plant.logs.events[2]
    assert event.category == "force_majeure"
    assert event.seconds("Europe/Berlin") == (
        pd.Timestamp(start).timestamp(),
        pd.Timestamp(end).timestamp(),
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "events.csv",
            f"{EVENTS}2024-06-02,2024-06-01 10:00,INV1,grid",
            "line 2: end is not after",
        ),
        ("events.csv", f"{EVENTS}2024-06-01,,INV1,ok", 'line 2: category: "ok" is not allowed'),
        ("events.csv", f"{EVENTS}2024-06-01,,INV01,grid", 'line 2: .* Did you mean "INV1"'),
        ("events.csv", f"{EVENTS}03/04/2024 10:00,,INV1,grid", "line 2: start: .* not only one"),
        ("events.csv", f"{EVENTS}2024-06-01 25:00,,INV1,grid", "line 2: start: .* is not a time"),
        ("status_codes.csv", "code,category\n7,falt", 'line 2: category: .* Did you mean "fault"'),
        ("status_codes.csv", "code,category\n7,ok\n07,grid", "line 3: .* category on line 2"),
        ("closed_months/2024-05.json", '{"month":\n oops', "json: Invalid JSON.* line 2"),
    ],
)
def test_a_wrong_row_is_named_with_its_line(workspace, name, text, message):
    with pytest.raises(SettingsError, match=message):
        plant_with(workspace, name, text)


def pvsyst(separator=";", stamps="%d/%m/%y %H:%M", unit="kW", power="2.5"):
    head = ["PVSYST v7.4.0", ";File;File date", "Project;A.PRJ;01/02/24 10h15", ""]
    head += ["Simulation: ;Hourly values;from 01/01/90;to 31/12/90", ""]
    head += ["date;GlobHor;T_Amb;GlobInc;E_Grid", f";W/m²;°C;W/m²;{unit}", ""]
    hours = pd.date_range("1990", periods=8760, freq="h").strftime(stamps)
    text = "\n".join([*head, *(f"{one};100;5;125;{power}" for one in hours)])
    return text.replace(";", separator)


@pytest.mark.parametrize(
    "text",
    [pvsyst(), pvsyst(power="2,5"), pvsyst(",", "%m/%d/%y %H:%M", "W", "2500")],
    ids=["plain", "decimal_comma", "american"],
)
def test_a_pvsyst_export_is_a_budget_for_every_year(workspace, text):
    months = list(plant_with(workspace, "budget.csv", text).logs.budget.values())
    assert [one.month for one in months] == [f"{number:02}" for number in range(1, 13)]
    assert (months[1].energy_kwh, months[1].ghi_kwh_m2, months[1].poa_kwh_m2) == (1680, 67.2, 84)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pvsyst().replace("01/01/90 02:00;100", "01/01/90 02:00;x"), 'line 12: GlobHor is "x"'),
        (pvsyst()[:-5000].rpartition("\n")[0], "December has .* rows"),
        (pvsyst(unit="kVA"), 'line 8: "kVA" is no unit'),
        (pvsyst().replace("E_Grid", "EArray"), "no column E_Grid"),
    ],
    ids=["cell", "cut", "unit", "column"],
)
def test_a_wrong_pvsyst_export_is_named(workspace, text, message):
    with pytest.raises(SettingsError, match=message):
        plant_with(workspace, "budget.csv", text)


def test_init_finds_status_columns_and_drafts_their_codes(workspace, tmp_path):
    frame = logged().drop(columns=["price", "ac_power", "temp_air"])
    frame.columns = [
        f"INV{'ABC'.index(name[-1]) + 1} {'State' if 'status' in name else 'AC power (kW)'}"
        if ":" in name
        else "GHI (W/m2)"
        for name in frame
    ]
    frame["Battery state of charge"] = np.arange(len(frame)) % 50
    frame.rename_axis("time").to_csv(tmp_path / "export.csv")
    site = ["--latitude", "40", "--longitude", "0", "--timezone", "UTC"]
    arguments = ["init", "north", str(tmp_path / "export.csv"), "-w", str(workspace.root), *site]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    [plant] = load_plants(workspace)
    channels = plant.settings.sources[0].channels
    assert [one.device for one in channels if one.signal == "status"] == ["INV1", "INV2", "INV3"]
    codes = pd.read_csv(plant.folder / "status_codes.csv", index_col="code")
    assert codes["category"].dropna().to_dict() == {"Run": "ok"}
    assert codes.loc["31", ["readings", "running_in_sun_pct", "mean_kw"]].tolist() == [36, 0, 0]
