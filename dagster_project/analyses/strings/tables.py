"""The tables that the search for missing strings writes."""

from dagster_project.store.tables import Table
from models_py.strings.sweep import TALLIES

_TALLIES = ", ".join(f"{name} integer" for name in TALLIES)
_SETTING = "method varchar, region_count integer, group_count integer"

# What each day says by itself. `box` is the box's place in the layout.
LEVELS = Table(
    "string_levels",
    """day_id integer, box integer, device_id varchar, status varchar, region varchar,
    string_count integer, level double, ceiling double, error double, healthy_current_a double,
    string_ah double""",
)
COUNTS = Table(
    "string_counts",
    """day_id integer, box integer, missing_strings integer, missing_estimate double,
    estimate_error double, offset_pct double, shortfall_pct double""",
)
# The same summed for each inverter, which spares fits over the whole history the boxes.
INVERTER_COUNTS = Table(
    "inverter_strings",
    "day_id integer, device_id varchar, missing_strings integer, string_count integer",
)
# Kept by day, so that a run reads the samples only of newly inspected days.
SWEEP_DAYS = Table("string_sweep_days", f"day_id integer, digest varchar, {_SETTING}, {_TALLIES}")
SWEEP = Table(
    "string_sweep",
    f"""plant_id varchar, {_SETTING}, is_configured boolean, {_TALLIES}, mae_strings double,
    precision_pct double, recall_pct double, f1_pct double""",
)
