"""The load and the system of an adequacy study, from a plant's settings and results."""

from dataclasses import replace

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.adequacy.distributions import given
from dagster_project.settings.adequacy import AdequacySettings
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from models_py.adequacy import Household, rts96_load
from models_py.adequacy.load import repeated_load
from models_py.adequacy.utility import TrackerFaults, recorded_faults

_LOGGED_LOAD = """
    select local_date(day_id)::timestamp as local_date,
        hour(timezone(timezone, to_timestamp(start_s))) as hour,
        round(greatest(avg(load_kw), 0), 6) as load_kw
    from intermediate.int_site_intervals
    semi join intermediate.int_site_days using (day_id, grid_id)
    join work.plants using (plant_id)
    where plant_id = ? and load_kw is not null
    group by 1, 2 qualify count(*) over (partition by local_date) = 24 order by 1, 2
"""
_RATE_NAMES = {"failures_per_year": "failure_rate", "repairs_per_year": "repair_rate"}


def load_of(connection: Connection, plant: Plant) -> pd.DataFrame | None:
    settings = plant.settings.adequacy
    if plant.logs.load_profile:
        rows = pd.DataFrame([dict(row) for row in plant.logs.load_profile.values()])
        if rows["date"].notna().all():
            return rows.assign(local_date=pd.to_datetime(rows["date"]))
        ordered = rows.sort_values(["month", "hour"])["load_kw"].to_numpy()
        return repeated_load(ordered.reshape(-1, 24).squeeze())
    if settings.peak_load_kw and settings.load_profile_pct:
        return repeated_load(settings.peak_load_kw * np.array(settings.load_profile_pct) / 100)
    if settings.peak_load_kw:
        return rts96_load(settings.peak_load_kw, settings.load_shift_weeks or 0)
    # The site's own load on its whole days, if a section `adequacy` asks for a study.
    if settings == AdequacySettings():
        return None
    rows = connection.execute(_LOGGED_LOAD, [plant.id]).df()
    if rows["local_date"].dt.month.nunique() == 12:
        return rows
    return repeated_load(rows.groupby("hour")["load_kw"].mean().to_numpy()) if len(rows) else None


def household_of(settings: AdequacySettings) -> Household:
    system = Household(**given(settings, Household))
    components = settings.components.model_dump(exclude_none=True) if settings.components else {}
    for name, values in components.items():
        changes = {_RATE_NAMES.get(key, key): value for key, value in values.items()}
        system = replace(system, **{name: replace(getattr(system, name), **changes)})
    return system


def tracker_faults(connection: Connection, plant: Plant) -> TrackerFaults | None:
    """From the pooled fits of operation and repair, else the observed availability, else None."""
    [(up_days, down_days, observed_pct)] = connection.execute(
        """
        select max(mean_days) filter (state = 'operating'),
            max(mean_days) filter (state = 'repair'), max(availability_pct)
        from work.tracker_reliability where plant_id = ? and device_id = ? and method = 'mle'
        """,
        [plant.id, PLANT_DEVICE],
    ).fetchall()
    if observed_pct is None:
        return None
    days = connection.execute(
        """
        select device_id, state, stuck_angle_deg, stuck_azimuth_deg, stuck_pct
        from work.tracker_days where plant_id = ? and state in ('working', 'failure')
        order by stuck_azimuth_deg, stuck_angle_deg, stuck_pct
        """,
        [plant.id],
    ).df()
    return recorded_faults(days, up_days, down_days, observed_pct)
