"""What the bare engine takes for the least that a run must do."""

import tempfile
from pathlib import Path

from benchmarks.measure import Measurement, measure

_SUN = """
import sys, pandas, pvlib
year = pandas.date_range("2024", periods=365 * 96, freq="15min", tz="UTC")
for plant in range(int(sys.argv[1])):
    pvlib.solarposition.get_solarposition(year, 35, plant / 10)
"""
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


def sun_positions(plant_count: int) -> Measurement:
    """A year at 15 minutes for each plant, with the orbit worked out at every stamp."""
    return measure("-c", _SUN, plant_count)
