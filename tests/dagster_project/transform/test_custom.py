"""The analyst's own models and assets. The tests follow one workspace, in order."""

import re
import shutil
import subprocess
from pathlib import Path

import dagster as dg
import duckdb
import pytest

from dagster_project.assets.assembly import build_definitions
from dagster_project.run import run_pipeline
from dagster_project.store.connection import open_store
from dagster_project.store.steps import done_steps
from dagster_project.workspace import Workspace
from tests.own_project import FILES, write_files
from tests.workspaces import add_plant, rows, sunny, write_export

pytestmark = pytest.mark.system
EXPORT = """
import dagster as dg

from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace


@dg.asset(deps=[["custom", "earnings"]])
def day_count():
    workspace = Workspace.at(__file__.removesuffix("definitions.py"))
    with open_warehouse(workspace) as connection:
        [(count,)] = connection.sql("select count(*) from custom.earnings").fetchall()
    (workspace.root / "count.txt").write_text(str(count))
"""


@pytest.fixture(scope="module")
def built(module_workspace):
    add_plant(module_workspace, "north", sunny())
    write_files(module_workspace.root, FILES | {"definitions.py": EXPORT})
    result = run_pipeline(module_workspace)
    assert not result.failures
    assert ["no_day_is_small" in one for one in result.test_warnings] == [True]
    return module_workspace


def test_models_seeds_and_assets_follow_the_marts(built):
    [(energy,)] = rows(built, "select energy_kwh from plant_daily")
    assert rows(built, "select earned from custom.earnings") == [(pytest.approx(0.25 * energy),)]
    assert (built.root / "count.txt").read_text() == "1"
    graph = build_definitions(built).resolve_asset_graph()
    parents = graph.get(dg.AssetKey(["custom", "earnings"])).parent_keys
    assert {"plant_daily", "custom/rates"} <= {key.to_user_string() for key in parents}
    with duckdb.connect() as client:
        client.execute(f"attach '{built.warehouse}' as other (read_only)")
        assert client.sql("from other.custom.doubled").fetchall() == [(2 * energy,)]
    assert run_pipeline(built).was_up_to_date


def test_an_incremental_model_goes_on_from_its_table(built):
    write_export(built.plants / "north", "next.csv", sunny("2024-06-11"))
    assert not run_pipeline(built).failures
    assert rows(built, "select days_known from custom.earnings order by local_date") == [(1,), (2,)]
    assert (built.root / "count.txt").read_text() == "2"


def test_an_edit_computes_nothing_else(built, monkeypatch):
    write_files(built.root, {"dbt/models/last.sql": "from {{ ref('earnings') }} limit 1"})
    monkeypatch.setattr("dagster_project.pipeline.building._stages", None)
    with open_store(built, "main") as connection:
        before = done_steps(connection)
    assert not run_pipeline(built).failures
    assert len(rows(built, "from custom.last")) == 1
    with open_store(built, "main") as connection:
        assert done_steps(connection) == before


def test_a_model_that_fails_its_test_keeps_its_last_table(built):
    files = {
        "dbt/models/checked.sql": "select 1 as n",
        "dbt/tests/n_is_one.sql": "from {{ ref('checked') }} where n <> 1",
    }
    write_files(built.root, files)
    assert not run_pipeline(built).failures
    write_files(built.root, {"dbt/models/checked.sql": "select 2 as n"})
    [failure] = run_pipeline(built).failures
    assert "n_is_one" in failure and rows(built, "from custom.checked") == [(1,)]
    for name in files:
        (built.root / name).unlink()


def test_the_backup_of_the_manual_keeps_what_cannot_be_made_again(built, tmp_path):
    manual = (Path(__file__).parents[3] / "docs/guides/service.md").read_text("utf-8")
    [command] = re.findall(r"^cd /srv/solar && (.*)$", manual, re.MULTILINE)
    others = {f"{name}/kept.txt": name for name in ("fleets", "removed", "alerts", "fetched")}
    write_files(built.root, others)
    subprocess.run(
        command.replace("/backup", str(tmp_path)), shell=True, cwd=built.root, check=True
    )
    shutil.unpack_archive(tmp_path / "solar.tgz", tmp_path / "restored", "gztar")
    restored = Workspace.at(tmp_path / "restored")
    assert not run_pipeline(restored).failures
    assert all((restored.root / name).exists() for name in (*others, "definitions.py"))
    for table in ("custom.earnings", "plant_daily", "readings"):
        assert rows(restored, f"from {table} order by all") == rows(
            built, f"from {table} order by all"
        )


def test_a_changed_seed_builds_an_incremental_model_anew_and_its_history_is_set_aside(built):
    before = rows(built, "select earned, days_known from custom.earnings order by local_date")
    write_files(built.root, {"dbt/seeds/rates.csv": "plant_id,rate,since\nnorth,0.5,2024\n"})
    assert not run_pipeline(built).failures
    after = rows(built, "select earned, days_known from custom.earnings order by local_date")
    assert after == [(pytest.approx(2 * earned), 2) for earned, _ in before]
    [path] = (built.removed / "custom").iterdir()
    assert (
        rows(built, "select earned, days_known from read_parquet(?) order by local_date", str(path))
        == before
    )


def test_what_is_broken_is_named_keeps_its_table_and_holds_nothing_back(built):
    last = rows(built, "from custom.last")
    broken = {
        "dbt/models/last.sql": "select nonsense from {{ ref('earnings') }}",
        "dbt/models/lost.sql": "from {{ ref('no_such_model') }}",
        "dbt/models/unclosed.sql": "select {{ 1",
        "definitions.py": "import dagster\n1 / 0",
    }
    write_files(built.root, broken)
    write_export(built.plants / "north", "third.csv", sunny("2024-06-12"))
    failures = "\n".join(run_pipeline(built).failures)
    assert all(name in failures for name in broken)
    assert "definitions.py, line 2: ZeroDivisionError" in failures
    assert rows(built, "from custom.last") == last
    for table in ("plant_daily", "custom.earnings"):
        assert rows(built, f"select count(*) from {table}") == [(3,)]


def test_a_model_that_is_deleted_leaves_the_warehouse_and_a_failing_asset_is_named(built):
    for name in ("last", "lost", "unclosed"):
        (built.dbt / "models" / f"{name}.sql").unlink()
    built.definitions.write_text(EXPORT.replace("str(count)", "count"))
    [failure] = run_pipeline(built).failures
    assert failure.startswith("definitions.py, line 13: TypeError")
    names = "select table_name from information_schema.tables where table_schema = 'custom'"
    assert sorted(rows(built, names)) == [("doubled",), ("earnings",), ("rates",)]
