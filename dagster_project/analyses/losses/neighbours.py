"""What each plant of a peer group would have made, going by the others."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.settings.options import mount_of, site_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.losses.neighbours import Planes, neighbour_output
from models_py.losses.record import HOURS, MIN_PEERS
from models_py.physics.insolation import clear_insolation

NEIGHBOUR_HOURS = Table(
    "neighbour_hours", "day_id integer, plane_id integer, solar_hour tinyint, neighbour_kwh double"
)
# Of the hours of a plant's meters, those that ran freely for most of the time.
_HOURS = """
    with made as (
        select day_id, plane_id, solar_hour,
            median(free_kwh / free_poa / coalesce(dc_kw, rated_kw, share)) as by_poa
        from (from work.device_hour_sums where $in_days)
        join (from intermediate.int_units where $in_days and is_priced) using (day_id, device_id)
        where free_poa > capped_poa + lone_poa
        group by all
    )
    select day_id, plane_id, solar_hour, round(by_poa * poa, 7) as kwh, east, north, facing,
        poa / nullif(clearness, 0) as clear
    from (from work.sky_hours where $in_days) left join made using (day_id, plane_id, solar_hour)
"""
# Daily totals have no planes.
DAILY_PLANE = -1
_TOTALS = f"""
    select day_id, {DAILY_PLANE} as plane_id, {HOURS // 2} as solar_hour,
        round(median(energy_kwh / coalesce(dc_capacity_kw, 1)), 7) as kwh
    from (
        from intermediate.int_device_days where $in_days and is_daily_total
        qualify dense_rank() over (partition by day_id order by detail_rank) = 1
    )
    group by day_id
"""


def by_peer_group(_: Connection, plants: Sequence[StoredPlant]) -> Iterator[list[StoredPlant]]:
    """The plants of each peer group, and then together those of none."""

    def name(stored: StoredPlant) -> str:
        return stored.plant.settings.peer_group or ""

    return (list(members) for _, members in groupby(sorted(plants, key=name), name))


def update(group: Group) -> list[Outcome]:
    NEIGHBOUR_HOURS.clear(group.connection, *group.plants)
    if group.plants[0].plant.settings.peer_group and len(group.plants) >= MIN_PEERS:
        own = zip(group.plants, group.read(_HOURS), group.read(_TOTALS), strict=True)
        # In the order of their names, which unlike their keys does not depend on their arrival.
        ordered = sorted(own, key=lambda one: one[0].plant.id)
        rows = stacked(_rows(*one).assign(plant=at) for at, one in enumerate(ordered))
        if rows["plant"].nunique() >= MIN_PEERS:
            NEIGHBOUR_HOURS.append(group.connection, _by_neighbours(rows))
    return [Outcome()] * len(group.plants)


def _rows(stored: StoredPlant, hours: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    settings = stored.plant.settings
    if len(totals):
        dates = pd.DatetimeIndex(pd.to_datetime(totals["day_id"] - stored.day_zero, unit="D"))
        totals["clear"] = clear_insolation(dates, site_of(settings), mount_of(settings))
        hours = stacked([hours, totals])
    return hours.assign(day=hours["day_id"] - stored.day_zero)


def _by_neighbours(rows: pd.DataFrame) -> pd.DataFrame:
    day, plane = rows["day"] - rows["day"].min(), rows.groupby(["plant", "plane_id"]).ngroup()
    at = day.to_numpy(int), plane.to_numpy(int), rows["solar_hour"].to_numpy(int)
    laid = np.full((len(Planes._fields), at[0].max() + 1, at[1].max() + 1, HOURS), np.nan)
    laid[:, *at] = rows[list(Planes._fields)].to_numpy(float).T
    plants, plane_ids = rows.groupby(plane)[["plant", "plane_id"]].first().to_numpy(int).T
    found = neighbour_output(Planes(*laid), plants, plane_ids == DAILY_PLANE)
    return rows.assign(neighbour_kwh=found[at].round(7)).dropna(subset="neighbour_kwh")


ANALYSIS = Analysis(
    "neighbour_reference",
    "What each plant of a peer group would have made in each hour, going by the others.",
    reads=("device_sums", "int_units", "int_device_days"),
    tables=(NEIGHBOUR_HOURS,),
    update=update,
    grouping=by_peer_group,
)
