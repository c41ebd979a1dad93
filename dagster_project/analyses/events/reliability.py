"""Each inverter's failures and repairs."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.events import failure_statistics
from models_py.reliability import ReliabilityOptions

_FIT = """{0}_status varchar, {0}_shape double, {0}_shape_low double, {0}_shape_high double,
    {0}_scale_hours double"""
FITS = Table(
    "failure_fits",
    f"""plant_id varchar, device_id varchar, failure_count integer, mtbf_hours double,
    mttr_hours double, {_FIT.format("operating")}, {_FIT.format("repair")}""",
)
_FAILURES = """
    from intermediate.int_failures where list_contains($plants, plant_id)
    order by device_id, start_h
"""


def update(group: Group) -> list[Outcome]:
    found = list(map(_fitted, group.plants, group.read_plants(_FAILURES)))
    group.replace(FITS, found)
    return [Outcome() if len(one) else lacking("ac_power or energy_counter") for one in found]


def _fitted(stored: StoredPlant, failures: pd.DataFrame) -> pd.DataFrame:
    options = ReliabilityOptions(**stored.plant.settings.reliability.model_dump(exclude_none=True))
    rows = []
    for device_id, own in failures.groupby("device_id"):
        record_h, heard = own["record_h"].iloc[0], own["heard_days"].dropna().iloc[0]
        unheard = np.setdiff1d(np.arange(heard[0], heard[-1]), heard) - heard[0]
        own = own.dropna(subset="start_h")
        start_h, end_h = own[["start_h", "end_h"]].to_numpy(float).T
        is_open = own["is_open"].to_numpy(bool)
        found = failure_statistics(
            start_h, end_h, is_open, record_h, unheard_days=unheard, options=options
        )
        rows.append({"device_id": device_id, **found})
    return pd.DataFrame(rows)


ANALYSIS = Analysis(
    "failure_fit",
    "Each inverter's mean times between failures and to repair, and their Weibull fits.",
    reads=("int_failures",),
    tables=(FITS,),
    update=update,
)
