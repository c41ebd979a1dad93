"""DuckDB's memory limit."""

import pytest

from dagster_project.store.connection import engine, has_little_memory
from dagster_project.workspace import Workspace


@pytest.mark.parametrize(
    ("memory", "is_little"), [("", False), ("8GB", False), ("1500MB", True), ("100MB", True)]
)
def test_only_a_limit_below_the_default_is_little(tmp_path, monkeypatch, memory, is_little):
    monkeypatch.setenv("SUNLEDGER_MEMORY", memory)
    with engine(Workspace.at(tmp_path)) as connection:
        assert has_little_memory(connection) == is_little
