"""A visiting route through the boxes that miss strings now."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.store.connection import scalar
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


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    first, last = stored.all_days
    query = "select max(day_id) from work.string_counts where day_id between ? and ?"
    if (latest := scalar(connection, query, first, last)) is None:
        ROUTE.clear(connection, stored)
        return Outcome()
    parameters = {"plant": stored.plant.id, "first": max(latest - ROUTE_DAYS, first), "last": last}
    boxes = connection.execute(_FAULTY, parameters).df()
    order = short_route(boxes["latitude"].to_numpy(), boxes["longitude"].to_numpy())
    ROUTE.replace_plant(connection, stored, boxes.iloc[order].assign(place=range(len(order))))
    return Outcome()


ANALYSIS = Analysis(
    "string_route",
    "A short way through the boxes that miss strings now.",
    reads=("missing_strings",),
    tables=(ROUTE,),
    update=plant_by_plant(update),
    is_groundwork=True,
)
