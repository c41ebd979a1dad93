import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.plant_folder import Plant

VALID = """\
latitude: 40
longitude: -3
timezone: Europe/Madrid
mount: {type: fixed, tilt_deg: 20}
sources:
  - name: scada
    files: inbox/*.csv
    interval: 5min
    time: {columns: [time], zone: UTC, label: end}
    channels:
      - {column: NO, signal: ghi, unit: W/m2, device: 010}
"""


@pytest.fixture
def load(workspace):
    def load(text=VALID, devices=None, encoding="utf-8"):
        folder = workspace.plants / "north"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "plant.yaml").write_text(text, encoding=encoding)
        if devices:
            (folder / "devices.csv").write_text(devices, encoding=encoding)
        return load_plants(workspace)[0]

    return load


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("latitude", "lattitude", 'line 1: lattitude: unknown key. Did you mean "latitude"?'),
        ("label:", "lable:", 'line 9: sources[0].time.lable: unknown key. Did you mean "label"?'),
        ("latitude: 40", "latitude: 140", 'line 1: latitude: found "140"'),
        ("longitude: -3\n", "", "longitude: is missing"),
        ("Europe/Madrid", "Europe/Madird", 'Did you mean "Europe/Madrid"?'),
        ("W/m2", "kW", 'line 11: sources[0].channels[0].unit: "kW" is not a unit of ghi'),
        ("signal: ghi", "signal: ghii", 'Did you mean "ghi"?'),
        ("5min", "7min", "line 8: sources[0].interval"),
        (", tilt_deg: 20", "", "line 4: mount: a fixed mount needs tilt_deg"),
        ("column: NO", "column_pattern: '('", "not a regular expression"),
        ("inbox/*.csv", "/etc/*", "sources[0].files"),
        ("mount:", "store: ../x\nmount:", "line 4: store:"),
        ("mount:", "latitude: 1\nmount:", "line 4: latitude: is given twice"),
        ("    interval", "\tinterval", "line 8: not valid YAML"),
    ],
)
def test_a_mistake_is_named_with_its_file_line_and_key(load, old, new, message):
    with pytest.raises(SettingsError) as error:
        load(VALID.replace(old, new))
    assert str(error.value).startswith("plants/north/plant.yaml")
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_stays_text_in_any_encoding(load, encoding):
    plant = load(VALID + "name: São João {{ x }}\n", encoding=encoding)
    [channel] = plant.settings.sources[0].channels
    assert (plant.settings.name, channel.column, channel.device) == (
        "São João {{ x }}",
        ["NO"],
        "010",
    )


def test_settings_survive_the_store(load):
    plant = load(devices="device_id,kind\nA,inverter\n")
    assert Plant.from_json(plant.folder, plant.to_json()) == plant


def test_devices_inherit_position_and_region(load):
    devices = load(
        devices="Plant list\n"
        "Device ID;Kind;Parent_ID;Latitude;Longitude;Region;DC capacity kW;Notes\n"
        "007;String box;I1;;;;1.200,5;new\nI1;inverter;S1;;;hill;;\nS1;station;;40,125;-3,5;;;\n"
    ).devices
    box = devices["007"]
    assert (box.latitude, box.longitude, box.region, box.dc_capacity_kw) == (
        40.125,
        -3.5,
        "hill",
        1200.5,
    )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("A,invertor,,", 'line 2: kind: "invertor" is not allowed. Did you mean "inverter"?'),
        ("A,string_box,,1.5", "line 2: string_count"),
        ("A,string_box,B,1", 'line 2: parent_id: "B" has no row'),
        ("A,inverter,,\nA,station,,", 'line 3: device_id: "A" is listed twice'),
        ("A,inverter,B,\nB,station,A,", "among its own parents"),
    ],
)
def test_a_mistake_in_devices_is_named(load, lines, message):
    with pytest.raises(SettingsError, match=r"plants/north/devices\.csv") as error:
        load(devices=f"device_id,kind,parent_id,string_count\n{lines}\n")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["03/04/2024", "25/04/2024"], "2024-04-03"),
        (["03/04/2024 00:00", "4/25/2024"], "2024-03-04"),
        (["03.04.2024"], "2024-04-03"),
        (["03/04/2024", "05/04/2024"], None),
        (["20240", "2024-04-03"], None),
    ],
)
def test_dates_in_a_log_are_settled_over_the_whole_file(load, workspace, dates, expected):
    load()
    lines = "".join(f"{date},Working\n" for date in dates)
    (workspace.plants / "north" / "tracker_labels.csv").write_text("date,state\n" + lines)
    if expected:
        assert str(load().logs.tracker_labels[2].date) == expected
    else:
        with pytest.raises(SettingsError, match=r"labels\.csv, line 2: date: .* YYYY-MM-DD"):
            load()
