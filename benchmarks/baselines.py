"""What the bare engine takes for the least that a run must do."""

from pathlib import Path

from benchmarks.measure import Measurement, measure

_SUN = """
import sys, pandas, pvlib
year = pandas.date_range("2024", periods=365 * 96, freq="15min", tz="UTC")
for plant in range(int(sys.argv[1])):
    pvlib.solarposition.get_solarposition(year, 35, plant / 10)
"""


def sun_positions(plant_count: int) -> Measurement:
    """A year at 15 minutes for each plant, with the orbit worked out at every stamp."""
    return measure("-c", _SUN, plant_count)


def run_with_default_collector(workspace: Path) -> Measurement:
    """`sunledger run`, without its settings of Python's garbage collector."""
    return measure("-c", "from dagster_project.cli.main import app; app()", "run", "-w", workspace)
