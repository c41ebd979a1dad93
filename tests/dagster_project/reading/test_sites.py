"""Each site of a fleet gets its own readings, whatever the others are called."""

from unittest.mock import Mock

import pytest
import yaml

from dagster_project.reading import blocks
from dagster_project.reading.fleets import add_new_sites
from dagster_project.reading.plant_folders import load_plants
from dagster_project.store.connection import open_store
from dagster_project.store.removal import remove_files
from tests.workspaces import load_stores, source, sunledger_here, sunny

NAMES = ["Mill", "Mill_East", "Roof [A]", "Müller", "Muller", "Haus 1 12", "Haus 11 2"]
POWER = {"signal": "ac_power", "unit": "kW"}
LAYOUTS = {
    "files": {"files": "inbox/{site}_*.csv"},
    "rows": {"site_column": "site"},
    "columns": {"channels": [{"column": "{site} (kW)", **POWER}]},
    "patterns": {"channels": [{"column_pattern": r"{site}.* \(kW\)", **POWER}]},
}


def write_fleet(workspace, layout, names):
    (folder := workspace.fleets / "town" / "inbox").mkdir(parents=True, exist_ok=True)
    settings = {"timezone": "UTC", "sources": [source(["ac_power"]) | LAYOUTS[layout]]}
    (folder.parent / "fleet.yaml").write_text(yaml.safe_dump(settings))
    rows = "".join(f"s{at},{name},40,0\n" for at, name in enumerate(names))
    (folder.parent / "sites.csv").write_text("id,export_name,latitude,longitude\n" + rows)


def write_day(workspace, layout, day, values):
    folder, stamp = workspace.fleets / "town/inbox", f"2024-06-{day:02} 12:00"
    if layout == "files":
        for name, value in values.items():
            (folder / f"{name}_{day}.csv").write_text(f"time,ac_power\n{stamp},{value}\n")
    elif layout == "rows":
        lines = "".join(f"{stamp},{name},{value}\n" for name, value in values.items())
        (folder / f"{day}.csv").write_text("time,site,ac_power\n" + lines)
    else:
        header = ",".join(f"{name} (kW)" for name in values)
        (folder / f"{day}.csv").write_text(
            f"time,{header}\n{stamp},{','.join(map(str, values.values()))}\n"
        )


def held(workspace):
    add_new_sites(workspace)
    load_stores(workspace, load_plants(workspace))
    query = """select plant_id, list(value order by start_s)
        from raw.readings join raw.series using (series_id) group by all"""
    with open_store(workspace, "main") as connection:
        return dict(connection.execute(query).fetchall())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_that_hold_or_resemble_each_other(workspace, layout):
    write_fleet(workspace, layout, NAMES)
    write_day(workspace, layout, 1, {name: at for at, name in enumerate(NAMES)})
    write_day(workspace, layout, 2, {"Mill_East": 11, "Müller": 13, "Haus 11 2": 16})
    expected = [[0], [1, 11], [2], [3, 13], [4], [5], [6, 16]]
    assert held(workspace) == {f"s{at}": one for at, one in enumerate(expected)}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_site_that_the_portal_renames_keeps_its_history(workspace, layout):
    write_fleet(workspace, layout, ["Barn", "Pool"])
    write_day(workspace, layout, 1, {"Barn": 1, "Pool": 5})
    held(workspace)
    write_fleet(workspace, layout, ["Farm", "Pool"])
    write_day(workspace, layout, 2, {"Farm": 2, "Pool": 6})
    assert held(workspace) == {"s0": [1, 2], "s1": [5, 6]}


@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_a_wrong_name_that_is_corrected_takes_its_readings_along(workspace, layout):
    write_fleet(workspace, layout, ["Barn"])
    write_day(workspace, layout, 1, {"Barn": 1, "Pool": 5})
    held(workspace)
    write_fleet(workspace, layout, ["Pool"])
    assert held(workspace) == {"s0": [5]}


def test_a_shared_file_is_removed_from_all_its_sites(workspace):
    write_fleet(workspace, "rows", ["Barn", "Pool"])
    for day in (1, 2):
        write_day(workspace, "rows", day, {"Barn": day, "Pool": 4 + day})
    held(workspace)
    done = remove_files(workspace, load_plants(workspace)[0], ["2.csv"])
    assert (len(done.saved), done.plant_ids) == (1, ["s0", "s1"])
    assert held(workspace) == {"s0": [1], "s1": [5]}


def test_init_asks_for_the_encoding_of_garbled_names(workspace, tmp_path):
    frame = sunny(days=2)[["ac_power"]].set_axis(["Мощность AC power (kW)"], axis=1)
    frame.rename_axis("time").to_csv(tmp_path / "export.csv", encoding="cp1251")
    command = ["init", "north", tmp_path / "export.csv", "-w", workspace.root]
    assert "--encoding" in sunledger_here(*command).stderr
    assert sunledger_here(*command, "--encoding", "cp1251").returncode == 0
    text = (workspace.plants / "north/plant.yaml").read_text("utf-8")
    assert "encoding: cp1251" in text and "Мощность" in text


@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_a_shared_file_is_split_into_cells_once(workspace, layout, monkeypatch):
    monkeypatch.setattr(blocks, "_text_blocks", split := Mock(wraps=blocks._text_blocks))
    write_fleet(workspace, layout, NAMES)
    for day in (1, 2):
        write_day(workspace, layout, day, {name: 10 * day + at for at, name in enumerate(NAMES)})
    assert held(workspace) == {f"s{at}": [10 + at, 20 + at] for at in range(len(NAMES))}
    assert split.call_count == 2
