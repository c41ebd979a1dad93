"""Plants that share their statements keep their rows, and their troubles, apart."""

from datetime import date

import duckdb
import pandas as pd
import pytest

from dagster_project.analyses.analysis import Analysis, Outcome, run_analysis
from dagster_project.reading.plant_folders import load_plants
from dagster_project.store import groups
from dagster_project.store.connection import open_store, spare_memory
from dagster_project.store.days import DayRange
from dagster_project.store.groups import Group, dated, grouped
from dagster_project.store.plants import save_settings, stored_plants
from dagster_project.store.tables import Table
from tests.workspaces import source, write_settings

BY_DAY = Table("by_day", "day_id integer, value double")
BY_PLANT = Table("by_plant", "plant_id varchar, local_date date")


@pytest.fixture
def store(workspace):
    for name in "abc":
        write_settings(workspace, name, source(["ghi"]))
    with open_store(workspace, "main") as connection:
        save_settings(connection, load_plants(workspace))
        days = [key * 100_000 + day for day in (10, 11, 12) for key in range(3)]
        BY_DAY.replace_all(connection, pd.DataFrame({"day_id": days, "value": 0.0}))
        BY_PLANT.create(connection)
        yield connection, stored_plants(connection, workspace)


def test_each_plant_reads_and_replaces_its_own_days(store):
    connection, (a, _, c) = store
    group = Group(connection, [a, c], [DayRange(10, 11), DayRange(200_012, 200_012)])
    found = group.read("from work.by_day where $in_days order by day_id desc")
    assert [list(rows["day_id"]) for rows in found] == [[11, 10], [200_012]]

    group.replace(BY_DAY, [found[0].assign(value=1), pd.DataFrame()])
    left = dict(connection.execute("from work.by_day").fetchall())
    untouched = [12, 100_010, 100_011, 100_012, 200_010, 200_011]
    assert left == {10: 1, 11: 1} | dict.fromkeys(untouched, 0)


def test_many_ranges_are_read_from_a_list_of_their_days(store, monkeypatch):
    connection, (a, _, c) = store
    monkeypatch.setattr(groups, "_MAX_BLOCKS", 1)
    group = Group(connection, [a, c], [DayRange(10, 11), DayRange(200_012, 200_012)])
    found = group.execute("select day_id from work.by_day where $in_days order by 1").fetchall()
    assert found == [(10,), (11,), (200_012,)]


def test_amending_writes_only_the_days_that_differ(store):
    connection, (a, _, _) = store
    new = pd.DataFrame({"day_id": [13, 11, 10], "value": [3, float("nan"), 0]})
    Group.whole(connection, [a]).amend(BY_DAY, [new])
    # The rows are in the order in which they were written.
    left = connection.execute("from work.by_day").fetchall()
    assert [row for row in left if row[0] < 100_000] == [(10, 0), (13, 3), (11, None)]
    assert len(left) == 9


def test_rows_without_days_go_to_their_plant(store):
    connection, plants = store
    group = Group.whole(connection, plants)
    frames = [pd.DataFrame({"local_date": [date(1970, 1, 3)] * count}) for count in (2, 0, 1)]
    group.replace(BY_PLANT, frames)
    by_id = group.read_plants("from work.by_plant where list_contains($plants, plant_id)")
    assert [len(rows) for rows in by_id] == [2, 0, 1]
    by_day = group.read(f"from {dated('by_plant')} where $in_days")
    assert [list(rows["day_id"]) for rows in by_day] == [[2, 2], [], [200_002]]


def test_a_large_plant_parts_the_small_ones_even_if_it_has_nothing_new(store, monkeypatch):
    connection, (a, b, c) = store
    assert list(grouped(connection, [c, a])) == [[a, c]]
    connection.execute("insert into raw.series_days values (1, 1, 100010, 500, 500, 500)")
    monkeypatch.setattr(groups, "_MAX_READINGS", 499)
    assert list(grouped(connection, [c, a])) == [[a], [c]]
    assert list(grouped(connection, [a, b, c])) == [[a], [b], [c]]


def test_one_plant_that_breaks_down_leaves_the_rest_of_its_group(workspace, store):
    def update(group):
        group.replace(BY_PLANT, [pd.DataFrame({"local_date": [date.min]})] * len(group.plants))
        if any(stored.plant.id == "b" for stored in group.plants):
            raise ZeroDivisionError
        return [Outcome()] * len(group.plants)

    connection, _ = store
    analysis = Analysis("trial", "", (), (BY_PLANT,), update)
    outcomes = run_analysis(connection, workspace, analysis)
    assert [one.status for one in outcomes.values()] == ["ok", "error", "ok"]
    assert connection.sql("select plant_id from work.by_plant order by 1").fetchall() == [
        ("a",),
        ("c",),
    ]


def test_running_out_of_memory_is_a_plants_trouble_only_with_all_of_it(workspace, store):
    def update(_):
        raise duckdb.OutOfMemoryException

    connection, _ = store
    analysis = Analysis("trial", "", (), (BY_PLANT,), update)
    assert run_analysis(connection, workspace, analysis)["a"].status == "error"
    spare_memory(connection)
    with pytest.raises(duckdb.OutOfMemoryException):
        run_analysis(connection, workspace, analysis)
