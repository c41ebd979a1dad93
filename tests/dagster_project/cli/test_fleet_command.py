import pandas as pd
import pytest

from dagster_project.cli.fleet import init_fleet
from dagster_project.cli.preview import preview
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.reading.fleets import add_new_sites
from dagster_project.reading.inbox import inbox_files, unmatched_shared_files
from dagster_project.reading.plant_folders import load_plants, read_folders
from tests.workspaces import add_plant, sunny

# Names that hold each other, a signal's word and what is special in YAML.
SITES = {"mill": ("Mill", 10), "mill_east": ("Mill East", 20), "temp": ("Temp: *[hall]", 40)}
HEADER = "id,export_name,latitude,longitude,dc_capacity_kw,tilt_deg,tariff_per_kwh\n"
SHAPE = sunny(days=4, interval="15min")["ac_power"].rename_axis("Time") / 100
WIDE = pd.DataFrame({name: SHAPE * kw for name, kw in SITES.values()})
LONG = WIDE.rename_axis(columns="Site").stack()
EXPORTS = {
    "bare columns": WIDE,
    "columns in watts": (1000 * WIDE).add_suffix(" - AC power (W)"),
    "rows": LONG.rename("Energy (kWh)") / 4,
    "rows of a value": LONG.rename("Value"),
    "rows of inverters": pd.concat({"A": LONG / 2, "B": LONG / 2}, names=["Inverter"]).rename(
        "Pac"
    ),
    "daily": WIDE.resample("D").sum().iloc[[0, 3, 1, 2]].set_axis(WIDE.index[::96]) / 4,
}


@pytest.fixture
def make(workspace, tmp_path):
    def made(export=WIDE, more=""):
        rows = [f"{key},{name},40,0.0{kw},{kw},0,0.1\n" for key, (name, kw) in SITES.items()]
        (tmp_path / "sites.csv").write_text(HEADER + "".join(rows) + more)
        export.to_csv(tmp_path / "portal.csv")
        given = tmp_path / "sites.csv", [tmp_path / "portal.csv"], {"timezone": "UTC"}
        init_fleet(workspace, "town", *given)
        return workspace.fleets / "town"

    return made


def energy_kwh(plant, account=None):
    [source] = plant.settings.sources
    [file] = inbox_files(plant, source)
    batches = read_export(file.path, source, account or Account())
    return sum(batch.values.sum() for batch in batches) * source.interval_s / 3600


@pytest.mark.parametrize("layout", EXPORTS)
def test_each_row_becomes_a_plant_with_its_own_energy(workspace, make, layout):
    make(EXPORTS[layout])
    plants = load_plants(workspace)
    assert [one.id for one in plants] == list(SITES)
    for plant, (name, kw) in zip(plants, SITES.values(), strict=True):
        assert energy_kwh(plant) == pytest.approx(WIDE[name].sum() / 4)
        assert (plant.settings.dc_capacity_kw, plant.settings.peer_group) == (kw, "town")


@pytest.mark.parametrize("layout", ["bare columns", "rows"])
def test_a_new_row_adds_a_plant_that_older_files_may_lack(workspace, make, layout):
    with (make(EXPORTS[layout]) / "sites.csv").open("a") as table:
        table.write("barn,,40,0,5,,\n")
    assert add_new_sites(workspace) == ["barn"] and not add_new_sites(workspace)
    assert energy_kwh(load_plants(workspace, ["barn"])[0], account := Account()) == 0
    assert account.message == 'Not in this file: the site "barn".'


def test_a_plants_own_file_outranks_its_row_and_that_the_fleet(workspace, make):
    with (make() / "fleet.yaml").open("a") as shared:
        shared.write("economics: {currency: EUR, tariff_per_kwh: 0.3}\n")
    with (workspace.plants / "temp/plant.yaml").open("a") as own:
        own.write("economics: {tariff_per_kwh: 0.2}\n")
    found = [one.settings.economics for one in load_plants(workspace)]
    assert [(one.currency, one.tariff_per_kwh) for one in found[1:]] == [("EUR", 0.1), ("EUR", 0.2)]


@pytest.mark.parametrize(
    ("file", "old", "new", "words", "sound"),
    [
        ("fleets/town/sites.csv", "Mill,40", "Mill,140", "sites.csv, line 2: latitude", 2),
        ("fleets/town/sites.csv", "mill_east,", "MILL,", 'line 3: id: "mill" is given twice', 2),
        ("fleets/town/sites.csv", "temp,", "../x,", "line 4: id: .* cannot be the name", 2),
        (
            "fleets/town/fleet.yaml",
            "15min",
            "7min",
            r"fleet.yaml, line 8: sources\[0\].interval",
            0,
        ),
        ("plants/mill/plant.yaml", "fleet:", "tilt: 3\nfleet:", "plant.yaml, line 2: tilt", 2),
    ],
)
def test_a_mistake_is_named_once_in_its_own_file(workspace, make, file, old, new, words, sound):
    make()
    add_plant(workspace, "other", sunny())
    (workspace.root / file).write_text((workspace.root / file).read_text().replace(old, new))
    assert not add_new_sites(workspace)
    plants, mistakes = read_folders(workspace)
    assert len(plants) == sound + 1 and len(mistakes) == 1
    with pytest.raises(SettingsError, match=words):
        load_plants(workspace)


def test_a_shared_file_that_nobody_reads_is_named(workspace, make):
    (folder := make() / "inbox/old").mkdir()
    (folder / "portal.csv").write_text("x")
    [[line]] = unmatched_shared_files(load_plants(workspace)).values()
    assert line.startswith("fleets/town/inbox/old/portal.csv: no source matches it")


def test_exports_without_the_sites_write_nothing(workspace, make):
    with pytest.raises(SunledgerError, match="export_name"):
        make(WIDE.set_axis(list("abc"), axis=1))
    assert not workspace.root.exists()


def test_check_suggests_groups_and_names_one_that_is_split(workspace, capsys):
    # A tenth of a degree is 11 km.
    for name, latitude in {"a": 40, "b": 40.1, "c": 40.2, "far": 41}.items():
        add_plant(workspace, name, sunny(), latitude=latitude)
    for name in ("x", "y"):
        add_plant(workspace, name, sunny(), peer_group="pair", store=name)
    preview(workspace, [])
    text = " ".join(capsys.readouterr().out.split())
    assert "a, b, c lie within 30 km" in text and "spread over the stores x, y" in text
