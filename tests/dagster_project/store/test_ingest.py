"""Which rows the store holds as files come, change and go."""

import errno
import os
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from dagster_project.analyses.analysis import STATUS
from dagster_project.errors import SunledgerError
from dagster_project.reading.plant_folders import load_plants, read_folders
from dagster_project.store import format as store_format
from dagster_project.store.connection import column, open_store
from dagster_project.store.removal import remove_files
from tests.workspaces import load_stores, source, tree, write_settings


@pytest.fixture
def inbox(workspace):
    return write_settings(workspace, "north", source(["ghi"])) / "inbox"


def write(path, value, date="2024-06-10"):
    path.write_text(f"time,ghi\n{date} 12:00,{value}\n")


def held(workspace, what="value"):
    load_stores(workspace, load_plants(workspace))
    with open_store(workspace, "main") as connection:
        return column(connection, f"select {what} from raw.readings order by 1")


def test_a_file_is_known_by_its_content(workspace, inbox):
    write(inbox / "a.csv", 1)
    write(inbox / "b.csv", 1)
    assert held(workspace) == [1]
    write(inbox / "a.csv", 2)
    assert held(workspace) == [1, 2]
    write(inbox / "b.csv", 3)
    assert held(workspace) == [2, 3]
    (inbox / "a.csv").unlink()
    assert held(workspace) == [2, 3]


def test_a_renamed_file_can_still_be_corrected(workspace, inbox):
    write(inbox / "today.csv", 1)
    held(workspace)
    (inbox / "today.csv").rename(inbox / "monday.csv")
    write(inbox / "today.csv", 2)
    assert held(workspace) == [1, 2]
    (inbox / "monday.csv").rename(inbox / "old.csv")
    held(workspace)
    write(inbox / "old.csv", 3)
    assert held(workspace) == [2, 3]


def test_a_narrowed_pattern_leaves_a_file_out_until_it_is_widened(workspace, inbox):
    write(inbox / "a.csv", 1)
    write(inbox / "b.csv", 2)
    held(workspace)
    write_settings(workspace, "north", source(["ghi"], files="inbox/a*"))
    assert held(workspace) == [1]
    (inbox / "b.csv").unlink()
    write_settings(workspace, "north", source(["ghi"]))
    assert held(workspace) == [1, 2]


def test_a_misspelt_column_loses_nothing(workspace, inbox):
    write(inbox / "a.csv", 1)
    held(workspace)
    (inbox / "a.csv").unlink()
    write_settings(workspace, "north", source(["dhi"]))
    assert held(workspace) == [1]


def test_an_ambiguous_file_waits_for_one_that_proves_the_date_order(workspace, inbox):
    write(inbox / "a.csv", 1, "03/04/2024")
    assert held(workspace) == []
    write(inbox / "b.csv", 2, "04/25/2024")
    dates = held(workspace, "strftime(make_timestamp(start_s * 1000000), '%Y-%m-%d')")
    assert dates == ["2024-03-04", "2024-04-25"]


def test_lock_and_temporary_files_are_ignored(workspace, inbox):
    for number, name in enumerate(["a.csv", "~$a.csv", ".a.csv", "a.csv.part"]):
        write(inbox / name, number)
    assert held(workspace) == [0]


def test_a_store_of_a_newer_format_is_refused_unharmed(workspace, inbox):
    write(inbox / "a.csv", 1)
    held(workspace)
    with duckdb.connect(workspace.store_file("main")) as connection:
        connection.execute("update state.store set format_version = 99")
    before = tree(workspace.stores)
    with pytest.raises(SunledgerError, match="store format 99"):
        held(workspace)
    assert tree(workspace.stores) == before


def test_a_copy_beside_the_store_is_refused_unharmed(workspace, inbox):
    write(inbox / "a.csv", 1)
    held(workspace)
    copy = shutil.copy(workspace.store_file("main"), workspace.store_file("backup"))
    before = copy.read_bytes()
    with pytest.raises(SunledgerError, match=r"backup\.duckdb is a copy of main\.duckdb"):
        held(workspace)
    assert copy.read_bytes() == before


def test_a_file_that_could_not_be_opened_is_tried_again(workspace, inbox, monkeypatch):
    def refuse(path, *arguments, **options):
        if path.name == "a.csv":
            raise OSError(errno.ESTALE, "Stale file handle")
        return open_path(path, *arguments, **options)

    write(inbox / "a.csv", 1)
    write(inbox / "b.csv", 2)
    open_path = Path.open
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        assert held(workspace) == [2]
    assert held(workspace) == [1, 2]


def planned_days(workspace):
    """Load, and leave the store as a publication would."""
    load_stores(workspace, load_plants(workspace))
    with open_store(workspace, "main") as connection:
        days = column(
            connection,
            "select distinct value from raw.readings "
            "join work.batches on day_id between first_day and last_day order by 1",
        )
        connection.execute("delete from state.stale_days; update state.plants set is_stale = false")
    return days


def test_all_days_are_planned_again_after_an_analysis_broke_down(workspace, inbox):
    write(inbox / "a.csv", 1, "2023-06-10")
    planned_days(workspace)
    write(inbox / "b.csv", 2)
    assert planned_days(workspace) == [2]
    with open_store(workspace, "main") as connection:
        STATUS.create(connection)
        connection.execute("insert into work.analysis_status values ('north', 'any', 'error', '')")
    write(inbox / "b.csv", 3)
    assert planned_days(workspace) == [1, 3]


def test_a_plant_without_a_folder_is_not_built_until_it_is_back(workspace, inbox):
    south = write_settings(workspace, "south", source(["ghi"]))
    write(south / "inbox" / "a.csv", 2)
    write(inbox / "a.csv", 1)
    assert held(workspace) == [1, 2]
    (south / "inbox" / "a.csv").unlink()
    away = south.rename(workspace.root / "away")
    assert planned_days(workspace) == [1]
    away.rename(south)
    assert planned_days(workspace) == [2]


def test_a_migration_runs_once_and_a_broken_one_leaves_the_store_as_it_was(
    workspace, inbox, monkeypatch
):
    def double(connection):
        connection.execute("update raw.readings set value = 2 * value")

    def broken(connection):
        double(connection)
        raise OSError("disk full")

    write(inbox / "a.csv", 1)
    held(workspace)
    monkeypatch.setattr(store_format, "MIGRATIONS", [*store_format.MIGRATIONS, broken])
    with pytest.raises(OSError, match="disk full"):
        held(workspace)
    store_format.MIGRATIONS[-1] = double
    assert held(workspace) == held(workspace) == [2]


def test_a_file_that_is_still_being_copied_waits_for_the_next_run(workspace, inbox, monkeypatch):
    def copy_on(seconds):
        with (inbox / "a.csv").open("a") as stream:
            stream.write("00\n")

    (inbox / "a.csv").write_text("time,ghi\n2024-06-10 12:00,7")
    write(inbox / "b.csv", 2)
    with monkeypatch.context() as patch:
        patch.setattr("dagster_project.reading.inbox.SETTLING_S", 60)
        patch.setattr("time.sleep", copy_on)
        assert held(workspace) == [2]
    assert held(workspace) == [2, 700]


@pytest.mark.parametrize("trouble", [errno.EACCES, errno.ESTALE, "dead link"])
def test_an_unreadable_inbox_is_its_own_plants_trouble(workspace, inbox, monkeypatch, trouble):
    def scandir(path="."):
        if Path(path) == closed:
            raise OSError(trouble, os.strerror(trouble))
        return list_folder(path)

    closed, list_folder = write_settings(workspace, "south", source(["ghi"])) / "inbox", os.scandir
    if trouble == "dead link":
        closed.rmdir()
        closed.symlink_to(workspace.root / "unmounted")
    else:
        monkeypatch.setattr(os, "scandir", scandir)
    plants, mistakes = read_folders(workspace)
    assert [plant.id for plant in plants] == ["north"]
    assert mistakes["south"].startswith("plants/south/inbox cannot be read (")


def test_a_file_that_cannot_be_examined_fails_alone(workspace, inbox):
    write(inbox / "a.csv", 1)
    (inbox / "b.csv").symlink_to("b.csv")
    assert held(workspace) == [1]
    with open_store(workspace, "main") as connection:
        [failure] = column(connection, "select failure from raw.loads where failure is not null")
    assert failure.startswith("it cannot be opened")


WHOLE = "time,ghi\n2024-06-10 12:00,25.5\n2024-06-10 12:10,26.35\n"


@pytest.mark.parametrize("cut", [WHOLE[:-2], WHOLE[:-5], WHOLE[:-6]], ids=["26.3", "2", "none"])
@pytest.mark.parametrize("cut_name", ["a.csv", "b.csv"], ids=["same file", "other file"])
@pytest.mark.parametrize("is_cut_first", [True, False])
def test_an_unfinished_line_yields_to_a_whole_one(workspace, inbox, cut, cut_name, is_cut_first):
    for name, text in [("a.csv", WHOLE), (cut_name, cut)][:: -1 if is_cut_first else 1]:
        (inbox / name).write_text(text)
        found = held(workspace)
    assert set(found) - {None} == {25.5, 26.35}


def test_a_last_line_counts_while_no_whole_one_contradicts_it(workspace, inbox):
    (inbox / "a.csv").write_text(WHOLE.rstrip())
    (inbox / "b.csv").write_text("time,ghi\n2024-06-10 12:10,27\n")
    assert held(workspace) == [25.5, 27]
    remove_files(workspace, load_plants(workspace)[0], ["b.csv"])
    assert held(workspace) == [25.5, 26.35]
    (inbox / "a.csv").write_text(WHOLE.replace("26.35\n", "28.15"))
    assert held(workspace) == [25.5, 28.15]


def test_a_stray_day_counts_once_others_join_it_or_the_settings_say_so(workspace, inbox):
    def stamps(month, count):
        times = pd.date_range(f"2024-{month}-01", periods=count, freq="10min")
        return "time,ghi\n" + "".join(f"{time},{month}\n" for time in times)

    (inbox / "june.csv").write_text(stamps(6, 144))
    (inbox / "now.csv").write_text(stamps(9, 1))
    assert set(planned_days(workspace)) == {6}
    write_settings(workspace, "north", source(["ghi"]), quality={"keep_stray_days": True})
    assert set(planned_days(workspace)) == {6, 9}
    write_settings(workspace, "north", source(["ghi"]))
    assert set(planned_days(workspace)) == {6}
    (inbox / "now.csv").write_text(stamps(9, 144).replace("09-01", "09-03"))
    assert planned_days(workspace) == [9]
    assert held(workspace).count(9) == 145
