"""Each inverter's failures and repairs."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.arrays import Columns, columns_of, rows_of, stretches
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
    order by plant_id, device_id, start_h, heard_days is null
"""


def update(group: Group) -> list[Outcome]:
    found = list(map(_fitted, group.plants, map(columns_of, group.read_plants(_FAILURES))))
    group.replace(FITS, found)
    return [Outcome() if len(one) else lacking("ac_power or energy_counter") for one in found]


def _fitted(stored: StoredPlant, failures: Columns) -> pd.DataFrame:
    options = ReliabilityOptions(**stored.plant.settings.reliability.model_dump(exclude_none=True))
    rows = []
    for own in (rows_of(failures, at) for at in stretches(failures["device_id"])):
        heard = own["heard_days"][0]
        unheard = np.flatnonzero(np.bincount(heard - heard[0]) == 0)
        failed = rows_of(own, ~np.isnan(own["start_h"]))
        spells = failed["start_h"], failed["end_h"], failed["is_open"].astype(bool)
        found = failure_statistics(
            *spells, own["record_h"][0], unheard_days=unheard, options=options
        )
        rows.append({"device_id": own["device_id"][0], **found})
    return pd.DataFrame(rows)


ANALYSIS = Analysis(
    "failure_fit",
    "Each inverter's mean times between failures and to repair, and their Weibull fits.",
    reads=("int_failures",),
    tables=(FITS,),
    update=update,
)
