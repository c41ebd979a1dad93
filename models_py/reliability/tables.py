"""The whole analysis of a plant's daily states, as tables."""

from typing import NamedTuple

import pandas as pd

from models_py.reliability.curves import curve_table
from models_py.reliability.device_fits import fit_subjects, without_double_count
from models_py.reliability.forecast import forecast_row
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.summary import summary_rows


class ReliabilityTables(NamedTuple):
    """All have `device_id` and `method`. A column may be absent when no row has a value for it."""

    spells: pd.DataFrame
    # A row per state.
    summary: pd.DataFrame
    # A row per elapsed day.
    curves: pd.DataFrame
    forecast: pd.DataFrame


def reliability_tables(
    days: pd.DataFrame, *, options: ReliabilityOptions | None = None, pooled_id: str = "pooled"
) -> ReliabilityTables:
    """Analyse `days`, as for `find_spells`: each device, and their pool under `pooled_id`."""
    options = options or ReliabilityOptions()
    if days.empty:
        return ReliabilityTables(*(pd.DataFrame() for _ in ReliabilityTables._fields))
    subjects = fit_subjects(without_double_count(days, pooled_id), options, pooled_id)
    as_of = pd.to_datetime(days["local_date"]).max().date()
    pools = [one for one in subjects if one.key["device_id"] == pooled_id]
    spells = [pool.spells.assign(method=pool.key["method"]) for pool in pools]
    return ReliabilityTables(
        spells=pd.concat(spells, ignore_index=True),
        summary=pd.DataFrame(row for one in subjects for row in summary_rows(one)),
        curves=pd.concat([curve_table(one) for one in subjects], ignore_index=True),
        forecast=pd.DataFrame(forecast_row(one, as_of) for one in subjects),
    )
