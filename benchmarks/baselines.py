"""What the bare engine takes for the least that a run must do."""

import tempfile
from pathlib import Path

from benchmarks.measure import Measurement, measure

_LOAD = """
import sys, duckdb
with duckdb.connect(sys.argv[2]) as connection:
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


def load_and_unpivot(export: Path) -> Measurement:
    """The bare load, into a database on disk."""
    with tempfile.TemporaryDirectory() as folder:
        return measure("-c", _LOAD, export, Path(folder) / "bare.duckdb")
