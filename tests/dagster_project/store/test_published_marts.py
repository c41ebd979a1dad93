"""Publishing writes the rows that differ, and no others."""

import duckdb
import pytest

from dagster_project.store.days import MACROS
from dagster_project.store.published_marts import Mart, copy_marts

_KINDS = {"plant_id": "varchar", "local_date": "date", "value": "double"}
BY_DAY = {name: (kind, "") for name, kind in _KINDS.items()}
BY_PLANT = {name: BY_DAY[name] for name in ("plant_id", "value")}


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        connection.execute(f"attach '' as warehouse; attach '' as store; use store; {MACROS}")
        connection.execute(
            """
            create schema intermediate; create schema marts; create schema warehouse.marts;
            create table intermediate.int_changed_days as
            select 'a' as plant_id, 2 as day_id, date '1970-01-03' as local_date;
            """
        )
        yield connection


def published(connection, mart, before, now, plants, is_whole=False):
    """The values in the order in which they were written."""
    columns = ", ".join(f"{name} {kind}" for name, (kind, _) in mart.columns.items())
    for database, rows in (("warehouse", before), ("store", now)):
        connection.execute(f"create table {database}.marts.one ({columns})")
        places = ", ".join("?" * len(mart.columns))
        connection.executemany(f"insert into {database}.marts.one values ({places})", rows)
    copy_marts(connection, {"one": mart}, plants, is_whole=is_whole)
    return [
        value for (value,) in connection.sql("select value from warehouse.marts.one").fetchall()
    ]


def test_days_that_changed_came_or_went_are_replaced_even_without_a_date(connection):
    same, other_store = ("a", "1970-01-09", 1), ("b", "1970-01-02", 2)
    before = [("a", "1970-01-02", 3), ("a", "1970-01-03", 4), ("a", None, 5), same, other_store]
    now = [same, ("a", "1970-01-02", 6), ("a", "1970-01-04", 7), ("a", None, 8)]
    assert published(connection, Mart("", BY_DAY), before, now, ["a"]) == [1, 2, 6, 7, 8]


def test_a_monthly_mart_is_replaced_by_the_month(connection):
    mart = Mart("", {name.replace("date", "month"): one for name, one in BY_DAY.items()})
    before = [("a", "1970-02-01", 2), ("a", "1970-03-01", 3)]
    now = [("a", "1970-02-01", 1), ("a", "1970-03-01", 3)]
    assert published(connection, mart, before, now, ["a"]) == [3, 1]


def test_a_mart_without_days_is_replaced_by_the_plant(connection):
    before, now = [("a", 1), ("a", 1), ("b", 2)], [("a", 1), ("b", 2)]
    assert published(connection, Mart("", BY_PLANT), before, now, ["a", "b"]) == [2, 1]


@pytest.mark.parametrize(("is_whole", "expected"), [(False, [1, 4]), (True, [3, 4])])
def test_an_incremental_mart_is_compared_on_its_changed_days(connection, is_whole, expected):
    before = [("a", "1970-01-02", 1), ("a", "1970-01-03", 2)]
    now = [("a", "1970-01-02", 3), ("a", "1970-01-03", 4)]
    mart = Mart("", BY_DAY, is_incremental=True)
    assert published(connection, mart, before, now, ["a"], is_whole) == expected
