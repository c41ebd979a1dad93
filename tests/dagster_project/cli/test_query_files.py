import datetime as dt

import duckdb
import openpyxl
import pandas as pd
import pytest

from dagster_project.cli.query import print_query
from dagster_project.errors import SettingsError

TEXTS = ["=1+1", "{=1+1}", "007", "https://example.org", "+49 30", "ü"]
QUERY = f"select unnest({TEXTS}) as \"=note\", 1.5::double as kwh, date '2025-05-01' as day, null"


@pytest.fixture(autouse=True)
def warehouse(workspace):
    workspace.root.mkdir()
    with duckdb.connect(workspace.warehouse) as connection:
        connection.execute("create schema marts")


def test_a_workbook_keeps_text_as_text(workspace, tmp_path):
    print_query(workspace, QUERY, "table", tmp_path / "rows.xlsx")
    texts, kwh, days, nulls = openpyxl.load_workbook(tmp_path / "rows.xlsx").active.columns
    found = [(cell.value, cell.data_type, cell.hyperlink) for cell in texts]
    assert found == [(text, "s", None) for text in ("=note", *TEXTS)]
    assert (kwh[1].value, days[1].value, nulls[1].value) == (1.5, dt.datetime(2025, 5, 1), None)


def test_parquet_keeps_the_types(workspace, tmp_path):
    print_query(workspace, QUERY, "parquet", tmp_path / "rows")
    found = pd.read_parquet(tmp_path / "rows")
    assert list(found["=note"]) == TEXTS and found["day"][0] == dt.date(2025, 5, 1)


def test_a_result_that_does_not_fit_leaves_the_old_file(workspace, tmp_path):
    (path := tmp_path / "rows.xlsx").write_text("old")
    with pytest.raises(SettingsError, match="too long for a cell"):
        print_query(workspace, "select repeat('x', 40000)", "xlsx", path)
    assert path.read_text() == "old"
    with pytest.raises(SettingsError, match="--output"):
        print_query(workspace, "select 1", "xlsx")
