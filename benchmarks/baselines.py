"""What the bare engines take for the least that a run must do."""

import tempfile
from pathlib import Path

from benchmarks.measure import Measurement, measure

_LOAD = """
import sys, duckdb
with duckdb.connect() as connection:
    connection.execute("set enable_progress_bar = false")
    connection.execute(
        "create table wide as from read_csv(?, header = true, auto_type_candidates = "
        "['timestamp', 'double'])", [sys.argv[1]]
    )
    connection.execute(
        "create table readings as from wide "
        "unpivot (value for device in (columns(* exclude timestamp)))"
    )
"""
_DBT_PROJECT = {
    "dbt_project.yml": "{name: bare, profile: bare, flags: {send_anonymous_usage_stats: false}}",
    "profiles.yml": "bare: {target: run, outputs: {run: {type: duckdb}}}",
    "models/one.sql": "{{ config(materialized='table') }} select 1 as one",
}


def load_and_unpivot(export: Path) -> Measurement:
    """In memory, which is a third faster than into a file."""
    return measure("-c", _LOAD, export)


def trivial_dbt(repeats: int) -> list[Measurement]:
    """Invocations that build one model, after a first one has parsed the project."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in _DBT_PROJECT.items():
            path = Path(folder) / name
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)
        command = ["-c", "from dbt.cli.main import cli; cli()", "build"]
        places = ["--project-dir", folder, "--profiles-dir", folder]
        return [measure(*command, *places) for _ in range(1 + repeats)][1:]
