"""From exports to settings that read them right."""

import numpy as np
import pandas as pd
import pytest
import yaml

from dagster_project.cli.init import init_plant
from dagster_project.cli.readiness import readiness
from dagster_project.drafting.vocabulary import meaning
from dagster_project.errors import SettingsError
from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.reading.inbox import inbox_files
from dagster_project.reading.plant_folders import load_plants
from tests.workspaces import SHARED, sunny

SITE = {"latitude": 40.0, "longitude": 0.0, "timezone": "Europe/Madrid"}
DAYS = sunny("2024-06-12", 3)


def drafted(workspace, paths, facts=SITE):
    """The plant, and each signal's readings by device and start."""
    init_plant(workspace, "north", paths, facts)
    path = workspace.plants / "north" / "plant.yaml"
    absent = {
        key: value for key, value in SITE.items() if key not in yaml.safe_load(path.read_text())
    }
    path.write_text(path.read_text() + (yaml.safe_dump(absent) if absent else ""))
    [plant] = load_plants(workspace)
    parts = [
        pd.DataFrame({"signal": signal, "device": device, "start": batch.start_s, "value": values})
        for source in plant.settings.sources
        for file in inbox_files(plant, source)
        for batch in read_export(file.path, source, Account(), "day_first")
        for (device, signal), values in zip(batch.series, batch.values, strict=True)
    ]
    return plant, pd.concat(parts).set_index(["signal", "device", "start"])["value"].sort_index()


@pytest.mark.parametrize(
    ("signal", "names"),
    [
        (
            "ac_power",
            [
                "Active Power (kW)",
                "Potência Ativa",
                "Potencia activa [kW]",
                "Wirkleistung",
                "Pac",
                "PV Power",
            ],
        ),
        ("dc_power", ["Pdc", "Potência CC", "DC-Leistung"]),
        ("ghi", ["GHI", "Radiação global", "Irradiancia horizontal", "Globalstrahlung [W/m²]"]),
        (
            "poa",
            ["POA_2", "Irradiância no plano", "Irradiancia inclinada", "Einstrahlung Modulebene"],
        ),
        (
            "temp_air",
            [
                "Tamb",
                "Temperatura do ar",
                "Temperatura ambiente",
                "Umgebungstemperatur",
                "Außentemperatur",
            ],
        ),
        ("temp_module", ["Tmod", "Temperatura do módulo", "Temp. panel", "Modultemperatur"]),
        (
            "wind_speed",
            ["WindSpeed", "Velocidade do vento", "Velocidad del viento", "Windgeschwindigkeit"],
        ),
        ("rain", ["Rainfall", "Chuva", "Precipitación", "Niederschlag"]),
        ("dc_current", ["SB012", "Corrente string 3", "Corriente CC caja 2", "Stringstrom 4"]),
        (
            None,
            [
                "Power factor",
                "Potência reativa",
                "Blindleistung",
                "Transformer temp",
                "Clearsky GHI",
                "Wind direction",
                "AC current",
                "Precipitable water",
            ],
        ),
    ],
)
def test_names_in_four_languages(signal, names):
    found = {name: (meaning(name) or [None])[0] for name in names}
    assert found == dict.fromkeys(names, signal)


@pytest.mark.parametrize(("hours", "zone"), [(0, "UTC"), (1, "UTC+01:00"), (2, "Europe/Madrid")])
def test_the_clock_and_label_come_from_solar_noon(workspace, tmp_path, hours, zone):
    frame = DAYS.shift(60 * hours + 10, "1min").assign(ac_power=lambda f: f["ac_power"] * 1000)
    frame.columns = ["Globalstrahlung [W/m²]", "Wirkleistung", "Außentemperatur [°C]"]
    frame.rename_axis("Zeit").to_csv(
        tmp_path / "a.csv", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", encoding="cp1252"
    )
    plant, found = drafted(workspace, [tmp_path / "a.csv"], SITE | {"dc_capacity_kw": 100})
    time = plant.settings.sources[0].time
    assert (time.zone, time.label) == (zone, "end")
    np.testing.assert_allclose(found["ac_power", "plant"], DAYS["ac_power"])
    assert "# guess: noon is then" in (plant.folder / "plant.yaml").read_text()
    states = dict(readiness(plant))
    assert (states["energy"], states["soiling"]) == ("ready", "needs poa, or ghi and a mount")


@pytest.mark.parametrize(("early_minutes", "label"), [(20, "end"), (30, "instant")])
def test_an_instant_needs_more_proof_than_an_end(workspace, tmp_path, early_minutes, label):
    ghi = DAYS["ghi"].resample("10min").mean().shift(-early_minutes, "1min")
    ghi.resample("1h", label="right").mean().iloc[2:].to_csv(tmp_path / "a.csv")
    plant, _ = drafted(workspace, [tmp_path / "a.csv"], SITE | {"timezone": "UTC"})
    assert plant.settings.sources[0].time.label == label


def test_a_battery_that_lengthens_the_evening_does_not_move_the_clock(workspace, tmp_path):
    power = DAYS["ac_power"].shift(2, "1h")
    power = power.mask((power.index.hour >= 20) | (power.index.hour < 1), 15)
    power.rename("AC power (kW)").rename_axis("Time").to_csv(tmp_path / "a.csv")
    plant, _ = drafted(workspace, [tmp_path / "a.csv"])
    assert plant.settings.sources[0].time.zone == "Europe/Madrid"


def test_awkward_names_stay_text_in_a_long_export(workspace, tmp_path):
    names = ["=O'Neil; {{ 1 }}", 'São "B" #2: [x]']
    rows = pd.concat(
        pd.DataFrame(
            {"Unit: name": name, "Power {kW}": DAYS["ac_power"], "PV1 current": DAYS["ghi"] / 100}
        )
        for name in names
    )
    paths = [tmp_path / "it's [1] {{ é }}.csv", tmp_path / "météo.csv"]
    rows.rename_axis("time").to_csv(paths[0])
    DAYS[["ghi"]].resample("1h").mean().to_csv(paths[1])
    plant, found = drafted(workspace, paths)
    assert set(found["ac_power"].index.get_level_values(0)) == set(names)
    assert {one.parent_id for one in plant.devices.values() if one.string_count == 1} == set(names)
    assert [source.interval_s for source in plant.settings.sources] == [600, 3600]


def test_a_historian_export(workspace, tmp_path):
    tags = DAYS.set_axis(["MET1.GHI", "INV01.ActivePower_kW", "MET1.AmbTemp"], axis=1)
    tags.rename_axis("Timestamp").melt(
        ignore_index=False, var_name="Tag", value_name="Value"
    ).to_csv(tmp_path / "a.csv")
    found = drafted(workspace, [tmp_path / "a.csv"])[1]
    assert found.groupby(level=[0, 1]).max().to_dict() == {
        ("ac_power", "INV01"): DAYS["ac_power"].max(),
        ("ghi", "plant"): DAYS["ghi"].max(),
        ("temp_air", "plant"): DAYS["temp_air"].max(),
    }


def test_a_date_that_nothing_settles_is_left_to_the_user(workspace, tmp_path, capsys):
    sunny("2024-04-03").to_csv(tmp_path / "a.csv", date_format="%d/%m/%Y %H:%M")
    init_plant(workspace, "north", [tmp_path / "a.csv"], SITE)
    assert "are ambiguous" in capsys.readouterr().out
    assert load_plants(workspace)[0].settings.sources[0].time.date_order is None


@pytest.mark.parametrize(
    ("plant_id", "facts", "message"),
    [
        ("north", {}, "exists already"),
        ("../up", {}, "name of a folder"),
        ("south", {"timezone": "Madrid"}, "--timezone"),
    ],
)
def test_wrong_usage_writes_nothing(workspace, tmp_path, plant_id, facts, message):
    DAYS.to_csv(tmp_path / "a.csv")
    init_plant(workspace, "north", [tmp_path / "a.csv"], SITE)
    before = set(tmp_path.rglob("*"))
    with pytest.raises(SettingsError, match=message):
        init_plant(workspace, plant_id, [tmp_path / "a.csv"], facts)
    assert set(tmp_path.rglob("*")) == before


# The range that each signal's peak must lie in, from the size of the system and the season.
REAL = {
    "formats/9999999_*": {"ac_power": (1, 20)},
    "formats/Baseline*": {"ac_power": (2, 7), "poa": (900, 1400), "temp_air": (5, 20)},
    "formats/MET_*": {"ghi": (600, 900), "temp_air": (5, 20)},
    "formats/SUNNY*": {"ac_power": (4, 9)},
    "formats/ae_*": {"ac_power": (-4, 0), "temp_air": (21, 22), "poa": (0, 0)},
    "formats/example_*": {"ac_power": (3000, 8000), "ghi": (600, 1300), "temp_module": (16, 19)},
    "formats/locus*": {"ac_power": (-6, 0), "temp_air": (14, 15), "ghi": (-2, 0)},
    "formats/midc*": {"ghi": (700, 1000), "temp_air": (20, 35)},
    "formats/nrel*": {"ac_power": (100, 400), "poa": (400, 800), "temp_air": (10, 20)},
    "formats/serf*": {"ac_power": (4, 7), "poa": (900, 1200), "temp_air": (10, 20)},
    "formats/snow*": {"ac_power": (10, 100), "poa": (300, 1100), "temp_air": (-5, 10)},
    "formats/system_50*": {"ac_power": (3, 4)},
    "plants/el_paso/inbox/*2011.csv": {"ghi": (1000, 1100), "temp_air": (35, 45)},
    "plants/foulum/inbox/*[54].*": {"ac_power": (38, 42), "ghi": (850, 950), "temp_air": (24, 32)},
    "plants/golden/inbox/*": {"ac_power": (0.19, 0.2), "ghi": (1000, 1200), "temp_air": (30, 40)},
    "plants/las_vegas/inbox/*2012.csv": {"ac_power": (35, 50), "poa": (1200, 1500)},
    "plants/petrolina/inbox/*201[79].CSV": {"ghi": (800, 1100), "temp_air": (35, 42)},
}  # fmt: skip


@pytest.mark.shared_data
@pytest.mark.skipif(not SHARED.is_dir(), reason="no real exports here")
@pytest.mark.parametrize("pattern", REAL)
def test_real_exports_need_only_the_site(workspace, capsys, pattern):
    peaks = (
        drafted(workspace, sorted((SHARED / "real").glob(pattern)), {})[1].groupby(level=0).max()
    )
    for signal, (low, high) in REAL[pattern].items():
        assert low <= peaks[signal] <= high, signal
    assert ("follows daylight saving" in capsys.readouterr().out) == ("system_50" in pattern)


def test_the_dc_side_and_temperature_of_each_inverter_are_kept_and_make_no_boxes(
    workspace, tmp_path
):
    power = DAYS["ac_power"]
    own = {
        "AC power (kW)": power,
        "DC voltage (V)": 700.0 * (power > 0),
        "DC current (A)": power / 0.68,
        "Internal temperature (°C)": 25 + power / 3,
        "PV1 voltage (V)": 701.0 * (power > 0),
    }
    columns = {
        f"INV{n} {name}": values * (1 + n / 100) for n in (1, 2) for name, values in own.items()
    }
    pd.DataFrame(columns).round(2).rename_axis("Time").to_csv(path := tmp_path / "export.csv")
    plant, readings = drafted(workspace, [path])
    signals = ("ac_power", "dc_current", "dc_voltage", "temp_inverter")
    assert list(readings.index.droplevel("start").unique()) == [
        (signal, device) for signal in signals for device in ("INV1", "INV2")
    ]
    assert {one.kind for one in plant.devices.values()} == {"inverter"}


def test_a_last_file_with_one_row_is_read_with_the_others(workspace, tmp_path):
    header = "Time,AC power (kW)\n"
    may = "".join(f"2024-05-31 {hour:02}:00,{hour}\n" for hour in range(24))
    (tmp_path / "2024-05.csv").write_text(header + may)
    (tmp_path / "2024-06.csv").write_text(header + "2024-06-01 12:00,7\n")
    _, readings = drafted(workspace, sorted(tmp_path.glob("*.csv")))
    assert readings.tolist() == [*range(24), 7]
