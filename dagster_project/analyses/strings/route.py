"""A visiting route through the boxes that miss strings now."""

from functools import partial

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.strings.options import ROUTE_DAYS
from models_py.strings.route import short_route

ROUTE = Table("string_route", "plant_id varchar, device_id varchar, place integer")
_FAULTY = """
    with recent as (
        select box, device_id, day_id, missing_strings
        from work.string_counts join work.string_levels using (day_id, box)
        where day_id between $first and $last
    )
    select device_id, latitude, longitude
    from recent join work.devices using (device_id)
    where plant_id = $plant and latitude + longitude is not null
    group by all
    having count(*) > 1 and list_min(arg_max(missing_strings, day_id, 2)) > 0
    order by device_id
"""


def update(group: Group) -> list[Outcome]:
    query = "select max(day_id) as day_id from work.string_counts where $in_days"
    latest = group.read(f"{query} group by plant_key(day_id)")
    group.replace(ROUTE, list(map(partial(_route, group.connection), group.plants, latest)))
    return [Outcome()] * len(group.plants)


def _route(connection: Connection, stored: StoredPlant, latest: pd.DataFrame) -> pd.DataFrame:
    if latest.empty:
        return latest
    last = int(latest["day_id"].item())
    days = {"first": max(last - ROUTE_DAYS, stored.day_zero), "last": last}
    boxes = connection.execute(_FAULTY, {"plant": stored.plant.id, **days}).df()
    order = short_route(boxes["latitude"].to_numpy(), boxes["longitude"].to_numpy())
    return boxes.iloc[order].assign(place=range(len(order)))


ANALYSIS = Analysis(
    "string_route",
    "A short way through the boxes that miss strings now.",
    reads=("missing_strings",),
    tables=(ROUTE,),
    update=update,
    is_groundwork=True,
)
