"""A file that is overwritten again and again, and stores of earlier formats."""

import lzma
from pathlib import Path

import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.store import ingest
from dagster_project.store.connection import open_store, scalar
from dagster_project.store.removal import remove_files
from tests.workspaces import load_stores, rows, source, write_settings


@pytest.fixture
def export(workspace):
    return write_settings(workspace, "north", source(["ghi"])) / "inbox" / "export.csv"


def held(workspace):
    """The values by day of June."""
    load_stores(workspace, load_plants(workspace))
    with open_store(workspace, "main") as connection:
        query = "select day(make_timestamp(start_s * 1000000)), value from raw.readings"
        found = connection.execute(query).fetchall()
        assert scalar(connection, "select coalesce(sum(row_count), 0) from raw.series_days") == len(
            found
        )
    assert len(dict(found)) == len(found)
    return dict(found)


def overwrite(workspace, export, values):
    lines = (f"2024-06-{day:02} 12:00,{value}\n" for day, value in values.items())
    export.write_text("time,ghi\n" + "".join(lines))
    return held(workspace)


def roll(workspace, export):
    overwrite(workspace, export, {1: 10, 2: 20})
    overwrite(workspace, export, {2: 21, 3: 30})
    return overwrite(workspace, export, {3: 310, 4: 40})


def test_a_rolling_export_corrects_what_it_covers_and_keeps_the_rest(workspace, export):
    assert roll(workspace, export) == {1: 10, 2: 21, 3: 310, 4: 40}
    assert overwrite(workspace, export, {1: "", 4: 41}) == {1: None, 2: 21, 3: 310, 4: 41}


def test_earlier_versions_follow_the_settings_a_new_store_and_a_new_name(workspace, export):
    roll(workspace, export)
    doubled = source(["ghi"])
    doubled["channels"][0]["scale"] = 2
    write_settings(workspace, "north", doubled, store="other")
    held(workspace)
    write_settings(workspace, "north", doubled)
    export.rename(export.with_name("last.csv"))
    assert held(workspace) == {1: 20, 2: 42, 3: 620, 4: 80}


def test_a_version_that_comes_back_is_whole_again(workspace, export):
    roll(workspace, export)
    assert overwrite(workspace, export, {1: 10, 2: 20}) == {1: 10, 2: 20, 3: 310, 4: 40}
    assert overwrite(workspace, export, {5: 500}) == {1: 10, 2: 20, 3: 310, 4: 40, 5: 500}


def test_a_file_that_only_grows_is_kept_once(workspace, export):
    for last in (2, 3, 4):
        overwrite(workspace, export, dict.fromkeys(range(1, last), 5))
    with open_store(workspace, "main") as connection:
        assert scalar(connection, "select count(distinct sha256) from raw.originals") == 1


@pytest.mark.parametrize(
    ("version", "left", "saved"),
    [(None, {}, 3), (2, {1: 10, 2: 20, 3: 310, 4: 40}, 1), (3, {1: 10, 2: 21, 3: 30}, 1)],
)
def test_a_file_or_one_version_can_be_withdrawn(workspace, export, version, left, saved):
    roll(workspace, export)
    [plant] = load_plants(workspace)
    with pytest.raises(SettingsError, match="no version 9"):
        remove_files(workspace, plant, ["export.csv"], 9)
    assert len(remove_files(workspace, plant, ["export.csv"], version).saved) == saved
    assert held(workspace) == left


def test_a_version_with_other_values_is_kept_and_comes_back(workspace, export):
    overwrite(workspace, export, {1: 10, 2: 20})
    overwrite(workspace, export, {1: 5, 2: 7})
    assert overwrite(workspace, export, {1: 5, 2: 7, 3: 9}) == {1: 5, 2: 7, 3: 9}
    # Settings under which no value differs must not cost the version.
    write_settings(workspace, "north", source(["ghi"], missing=[10, 20]))
    held(workspace)
    write_settings(workspace, "north", source(["ghi"]))
    remove_files(workspace, load_plants(workspace)[0], ["export.csv"], 2)
    assert held(workspace) == {1: 10, 2: 20}


def test_an_edit_of_the_settings_is_no_overwriting(workspace, export, monkeypatch):
    for first in (1, 2, 3):
        overwrite(workspace, export, {day: 10 * day for day in range(first, first + 3)})
    doubled = source(["ghi"])
    doubled["channels"][0]["scale"] = 2
    write_settings(workspace, "north", doubled)
    monkeypatch.setattr(ingest, "_GROUP_FILES", 1)
    assert held(workspace) == {day: 20 * day for day in range(1, 6)}
    with open_store(workspace, "main") as connection:
        assert scalar(connection, "select count(*) from raw.overwrites") == 0


def old_store(workspace, version):
    store = workspace.store_file("main")
    store.parent.mkdir()
    packed = Path(__file__).parent / f"format_{version}.duckdb.xz"
    store.write_bytes(lzma.decompress(packed.read_bytes()))


def test_a_store_of_format_2_opens_whole_and_its_versions_can_be_withdrawn(workspace, export):
    """That release ran on an export.csv of {1: 100, 2: 200}, and then of {2: 20, 3: 300}."""
    old_store(workspace, 2)
    assert held(workspace) == {1: 100, 2: 20, 3: 300}
    with open_store(workspace, "main") as connection:
        assert connection.execute("select size, moved from raw.overwrites").fetchall() == [
            (200, 180)
        ]
    remove_files(workspace, load_plants(workspace)[0], ["export.csv"], 2)
    assert held(workspace) == {1: 100, 2: 200}


def test_a_store_of_format_1_keeps_its_days_when_its_file_is_overwritten(workspace, export):
    """The first release wrote this store from an export.csv of 100 and 200 W/m2."""
    old_store(workspace, 1)
    assert overwrite(workspace, export, {2: 210, 3: 300}) == {1: 100, 2: 210, 3: 300}
    run_pipeline(workspace)
    query = "select value_raw from readings where value_raw is not null order by ts_utc"
    assert rows(workspace, query) == [(100,), (210,), (300,)]
    assert rows(workspace, "select version, reading_count from file_versions order by 1") == [
        (1, 1),
        (2, 2),
    ]
