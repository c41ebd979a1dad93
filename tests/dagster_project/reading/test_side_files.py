"""The tables beside plant.yaml as people head, spell and save them."""

import datetime as dt

import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.sites import Site
from tests.workspaces import source, sunledger_here, write_settings

HOURS = dt.datetime(2024, 6, 13, 10), dt.datetime(2024, 6, 13, 13)


def plant_with(workspace, files, **more):
    folder = write_settings(workspace, "north", source(["ac_power:INV1"], **more))
    for name, text in files.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_plants(workspace)[0]


@pytest.mark.parametrize(
    "text",
    [
        "Start,End time,Device,Category\n2024-06-13 10:00,2024-06-13 13:00,INV1,grid",
        "From;To;Inverter;Category;Ticket\n13.06.2024 10h00;13 Jun 2024 1:00 PM;inv1;Grid;T-7",
        "Start date,Start time,End date,End time,Device ID,category\n"
        "2024-06-13,10:00,2024-06-13,13:00,INV1,grid",
        "Von;Uhrzeit;Bis;Uhrzeit;Gerät;Kategorie\n13.06.2024;10:00;13.06.2024;13:00;INV1;grid",
        "start,end,device_id,category\n45456.41666667,45456.54166667,INV1,grid",
    ],
)
def test_usual_headings_and_dates_mean_the_same(workspace, text):
    event = plant_with(workspace, {"events.csv": text}).logs.events[2]
    assert (event.start, event.end, event.device_id) == (*HOURS, "INV1")


@pytest.mark.parametrize(
    ("name", "text", "lacking", "unused"),
    [
        (
            "events.csv",
            "start,Back on,device,category\n2024-06-13,2024-06-14,A,grid",
            "end",
            "Back",
        ),
        ("events.csv", "start,Hours,device,category\n2024-06-13,3,A,grid", "end", "Hours"),
        ("events.csv", "start,end,Where,category\n2024-06-13,,A,grid", "device_id", "Where"),
        ("exclusions.csv", "date,Through\n2024-06-13,2024-06-20", "end_date", "Through"),
        ("devices.csv", "device_id,kind,DC capacity (MW)\nA,inverter,1", "dc_capacity_kw", "DC"),
    ],
)
def test_a_column_that_may_change_the_meaning_is_never_passed_over(
    workspace, name, text, lacking, unused
):
    with pytest.raises(SettingsError, match=f'{name}, line 1: .*"{lacking}", and "{unused}'):
        plant_with(workspace, {name: text})


@pytest.mark.parametrize(("heading", "word"), [("Start (UTC)", ""), ("start", " GMT")])
def test_a_time_in_utc_is_not_on_the_plants_clock(workspace, heading, word):
    text = f"{heading},end,category\n2024-06-13 10:00{word},2024-06-13 13:00{word},grid"
    event = plant_with(workspace, {"events.csv": text}).logs.events[2]
    assert (event.start, event.end) == tuple(one.replace(tzinfo=dt.UTC) for one in HOURS)


def test_a_time_that_follows_no_date_is_refused(workspace):
    text = "Time,Start date,Time,End date,category\n10:00,2024-06-13,13:00,2024-06-13,grid"
    with pytest.raises(SettingsError, match='"Time" could be the time of the start or of the end'):
        plant_with(workspace, {"events.csv": text})


@pytest.mark.parametrize("span", ["10:00-13:00", "10:00-13", "10:00 to 13:00", "10:00/11:00"])
def test_a_span_in_one_cell_is_no_offset_and_no_open_end(workspace, span):
    with pytest.raises(SettingsError, match="line 2: start"):
        plant_with(workspace, {"events.csv": f"start,category\n2024-06-13 {span},grid"})


def test_an_exclusion_has_its_end_and_may_have_other_columns(workspace):
    files = {"exclusions.csv": "Start,End,Approved by\n2024-06-13,2024-06-20,Owner"}
    assert plant_with(workspace, files).logs.exclusions[2].end_date == dt.date(2024, 6, 20)
    files = {"exclusions.csv": "date,Approved by\n2024-06-13,Owner"}
    assert plant_with(workspace, files).logs.exclusions[2].end_date is None


def test_the_angles_of_a_site(tmp_path):
    (path := tmp_path / "sites.csv").write_text("Site,Lat,Lon,Tilt (°),Azimuth,kWp\na,4,1,20,95,7")
    [site] = read_side_file(path, Site, "sites.csv").values()
    assert (site.tilt_deg, site.azimuth_deg, site.dc_capacity_kw) == (20, 95, 7)
    path.write_text("id,latitude,longitude,tilt_deg,Bearing,Built\na,4,1,20,95,2019")
    with pytest.raises(SettingsError, match='"azimuth_deg", and "Bearing"'):
        read_side_file(path, Site, "sites.csv")
    path.write_text("id,latitude,longitude,Roof tilt,Roof azimuth\na,4,1,20,95\nb,4,1,20,E/W")
    with pytest.raises(SettingsError, match='"tilt_deg", and "Roof tilt"'):
        read_side_file(path, Site, "sites.csv")
    path.write_text(f"id,latitude,longitude\n{'a' * 300},4,1")
    with pytest.raises(SettingsError, match=r"sites\.csv, line 2: id: .* over 200 bytes"):
        read_side_file(path, Site, "sites.csv")


@pytest.mark.parametrize("saved_as", ["cp1251", "utf-8", "utf-16"])
def test_a_side_file_is_in_unicode_or_in_the_sources_encoding(workspace, saved_as):
    files = {"devices.csv": "device_id,kind\nИнвертор 1,inverter\n".encode(saved_as)}
    assert list(plant_with(workspace, files, encoding="cp1251").devices) == ["Инвертор 1"]


def test_another_code_page_asks_for_the_setting(workspace):
    with pytest.raises(SettingsError, match=r"devices\.csv, line 2: .* garbled.* encoding"):
        plant_with(workspace, {"devices.csv": "device_id,kind\nИнвертор,inverter".encode("cp1251")})


def test_letter_case_makes_no_second_device(workspace):
    text = "device_id,kind,parent_id\nInv1,inverter,PLANT\nbox,string_box,inv1\n"
    devices = plant_with(workspace, {"devices.csv": text}).devices
    assert {name: one.parent_id for name, one in devices.items()} == {
        "INV1": "plant",
        "box": "INV1",
    }


def test_dates_that_stand_for_none(workspace):
    plant = plant_with(
        workspace,
        {
            "devices.csv": "device_id,kind,valid_from,valid_to\n"
            "INV1,inverter,1900-01-01,9999-12-31\nB,inverter,1970-01-01,\n",
            "events.csv": "start,end,category\n2024-06-13,9999-12-31,grid\n",
            "cleanings.csv": "date,end_date\n2024-06-13,31.12.9999\n",
            "exclusions.csv": "date,end_date\n2024-06-13,9999-12-31\n",
        },
    )
    assert plant.periods == ()
    assert plant.logs.events[2].end is plant.logs.cleanings[2].end_date is None
    assert plant.logs.exclusions[2].end_date.year > 2100


def test_check_says_what_it_understood(workspace):
    text = "Start,End time,Device,Category,Crew\n13/06/2024 10:00,13/06/2024 13:00,inv1,grid,B"
    plant_with(workspace, {"events.csv": text})
    said = " ".join(sunledger_here("check", "-w", workspace.root).stdout.split())
    assert 'end (from "End time")' in said and "Not used: Crew." in said
    assert "start 2024-06-13 10:00:00, end 2024-06-13 13:00:00" in said


@pytest.mark.parametrize(
    "value", ["[" * 40 + "]" * 40, "[" * 5000 + "]" * 5000, "&a [*a]"], ids=["40", "5000", "loop"]
)
def test_deep_yaml_is_refused_by_name(workspace, value):
    folder = write_settings(workspace, "north", source(["ghi"]))
    (folder / "plant.yaml").write_text(f"name: {value}\n")
    with pytest.raises(SettingsError, match=r"plants/north/plant\.yaml.* 32 levels"):
        load_plants(workspace)
