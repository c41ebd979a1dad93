"""DuckDB's memory limit."""

import pytest

from dagster_project.reading.plant_folders import load_plants
from dagster_project.store.connection import (
    has_little_memory,
    open_store,
    scalar,
    shared_engine,
)
from dagster_project.store.staleness import mark_days
from tests.workspaces import add_plant, load_stores, sunny


@pytest.mark.parametrize(
    ("memory", "is_little"), [("", False), ("8GB", False), ("1500MB", True), ("100MB", True)]
)
def test_only_a_limit_below_the_default_is_little(monkeypatch, memory, is_little):
    monkeypatch.setenv("SUNLEDGER_MEMORY", memory)
    assert has_little_memory() == is_little


@pytest.mark.parametrize(("memory", "morning", "whole"), [("", 0.8, 2), ("4GB", 4, 4)])
def test_a_morning_takes_less_until_much_is_stale(workspace, monkeypatch, memory, morning, whole):
    monkeypatch.setenv("SUNLEDGER_MEMORY", memory)
    limit_gb = "select parse_formatted_bytes(current_setting('memory_limit')) / 1e9"
    add_plant(workspace, "north", sunny())
    with shared_engine(workspace):
        load_stores(workspace, load_plants(workspace))
        with open_store(workspace, "main") as connection:
            assert scalar(connection, limit_gb) == pytest.approx(morning, rel=0.05)
            assert not has_little_memory()
            connection.execute("insert into raw.series_days values (1, 1, 10, 5e6, 5e6, 5e6)")
            mark_days(connection, [10])
            assert scalar(connection, limit_gb) == pytest.approx(whole, rel=0.05)
