"""The history of files that have left the inbox, when a plant or a source gets a new name."""

import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.store.connection import open_store
from dagster_project.store.renaming import history_left_out, rename_plant, rename_source
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    load_stores,
    rows,
    snapshot,
    source,
    sunledger_here,
    sunny,
    write_settings,
)


def write(path, values):
    path.write_text("time,ghi\n" + "".join(f"2024-06-{day:02} 12:00,{day}\n" for day in values))


def held(workspace, store="main"):
    load_stores(workspace, load_plants(workspace))
    with open_store(workspace, store) as connection:
        query = """select plant_id, list(value order by value)
            from raw.readings join raw.series using (series_id) group by all"""
        return dict(connection.execute(query).fetchall())


@pytest.fixture
def north(workspace):
    """Day 1 is from a file that has left, and day 2 from an earlier version of one."""
    folder = write_settings(workspace, "north", source(["ghi"]))
    write(folder / "inbox" / "gone.csv", [1])
    write(folder / "inbox" / "rolling.csv", [2, 3])
    held(workspace)
    (folder / "inbox" / "gone.csv").unlink()
    write(folder / "inbox" / "rolling.csv", [3, 4])
    held(workspace)
    return folder


@pytest.mark.parametrize("store", ["main", "other"])
def test_a_folder_that_was_renamed_and_run_gets_its_history_back(workspace, north, store):
    south = north.rename(workspace.plants / "south")
    write_settings(workspace, "south", source(["ghi"]), store=store)
    for days in ([4, 5], [5, 6]):
        write(south / "inbox" / "rolling.csv", days)
        assert held(workspace, store)["south"][0] == 4
    [message] = history_left_out(workspace, ["south"])
    assert "inbox/gone.csv" in message and message.endswith("sunledger rename north NEW_ID")
    rename_plant(workspace, "north", "south")
    assert held(workspace, store) == {"south": [1, 2, 3, 4, 5, 6]}
    assert history_left_out(workspace, ["south"]) == []


@pytest.mark.parametrize("runs_first", [False, True])
def test_a_source_that_was_renamed_with_its_files_keeps_its_history(workspace, north, runs_first):
    (north / "inbox").rename(north / "new")
    write_settings(workspace, "north", source(["ghi"], name="logger", files="new/*"))
    if runs_first:
        assert held(workspace) == {"north": [3, 4]}
        [message] = history_left_out(workspace, ["north"])
        assert message.endswith("sunledger rename scada NEW_NAME --plant north")
    rename_source(workspace, load_plants(workspace)[0], "scada", "logger")
    assert held(workspace) == {"north": [1, 2, 3, 4]}
    assert history_left_out(workspace, ["north"]) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("nort", "east", 'Did you mean "north"'),
        ("north", "south", "is taken"),
        ("north", "north", "is taken"),
        ("north", "../east", "cannot be the name"),
    ],
)
def test_a_wrong_name_changes_nothing(workspace, north, old, new, message):
    write_settings(workspace, "south", source(["ghi"]))
    with pytest.raises(SettingsError, match=message):
        rename_plant(workspace, old, new)
    assert held(workspace) == {"north": [1, 2, 3, 4]}


@pytest.mark.system
def test_the_command_publishes_the_same_under_the_new_name(workspace):
    folder = add_plant(workspace, "north", sunny(days=2))
    sunledger_here("run", "-w", workspace.root)
    (folder / "inbox" / "all.csv").unlink()
    expected = {
        name: frame.replace({"plant_id": {"north": "south"}, "name": {"north": "south"}})
        for name, frame in snapshot(workspace).items()
    }
    done = sunledger_here("rename", "north", "south", "-w", workspace.root)
    assert done.returncode == 0, done.stderr
    assert_same_marts(snapshot(workspace), expected)
    assert [path.name for path in workspace.readings.glob("[!.]*")] == ["south"]
    (workspace.plants / "south").rename(workspace.plants / "east")
    for _ in range(2):
        assert "sunledger rename south NEW_ID" in sunledger_here("run", "-w", workspace.root).stdout
    sunledger_here("rename", "south", "east", "-w", workspace.root)
    assert rows(workspace, "select plant_id, count(*) from plant_daily group by 1") == [("east", 2)]
