"""Reducing the stale days of every metered device to sums."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.settings.options import mount_of
from dagster_project.settings.ratings import planes_of
from dagster_project.store.batches import batches, select_days
from dagster_project.store.connection import own_connection, transaction
from dagster_project.store.plants import StoredPlant
from dagster_project.store.read_ahead import read_ahead
from dagster_project.store.staleness import DayRange
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Ints
from models_py.losses import Intervals, reduce_days
from models_py.losses.record import DaySums, HourSums, SkyHours
from models_py.losses.sky import SUN_COLUMNS, sky_hours, with_light


def _doubles(*names: str) -> str:
    return ", ".join(f"{name} double" for name in names)


DAY_SUMS = Table(
    "device_day_sums", f"day_id integer, device_id varchar, {_doubles(*DaySums._fields)}"
)
HOUR_SUMS = Table(
    "device_hour_sums",
    f"day_id integer, device_id varchar, solar_hour tinyint, {_doubles(*HourSums._fields)}",
)
SKY_HOURS = Table(
    "sky_hours",
    "day_id integer, plane_id integer, solar_hour tinyint, is_measured boolean, "
    + _doubles(*SkyHours._fields, "sensor_ratio", *SUN_COLUMNS),
)
# Bounds the arrays of a plant with many inverters.
_MAX_CELLS = 3_000_000
_LONGEST_DAY_S = 25 * 3600
# The last bits of a sum depend on the shape of its array, and so on the batch.
_DIGITS = 9
_Rows = tuple[Table, pd.DataFrame]

_UNITS = """
    select day_id, device_id, coalesce(power_grid_id, grid_id) as grid_id, plane_id, rated_kw,
        coalesce(dc_kw, rated_kw, share) as dc_kw
    from intermediate.int_units
    where day_id between ? and ? and is_priced
    order by day_id, device_id
"""
_LIGHT = """
    select day_id, grid_id, start_s, interval_s, light.zenith, azimuth, dni_extra, ghi, dhi,
        poa_from_ghi,
        if($turned, own.poa, light.poa) as poa,
        if($turned, own.poa / 1000 * coalesce(own.temperature_factor, 1), light) as light,
        coalesce(own.clear_poa, sun.clear_poa) as clear_poa,
        coalesce(own.temp_module, plane.temp_module) as temp_module,
        coalesce(own.is_poa_modelled, plane.is_poa_modelled, false) as is_poa_modelled
    from intermediate.int_light as light
    join work.sun using (day_id, grid_id, start_s)
    left join work.plane using (day_id, grid_id, start_s)
    left join intermediate.int_weather using (day_id, grid_id, start_s)
    left join (from work.array_planes where plane_id = $plane) as own
        using (day_id, grid_id, start_s)
    where day_id between $first and $last and grid_id = $grid
    order by day_id, start_s
"""
_POWER = """
    select day_id, device, start_s, power_kw, down_share, is_curtailed
    from intermediate.int_output
    join (select unnest($ids) as device_id, unnest(range(len($ids))) as device) using (device_id)
    semi join (select unnest($days) as day_id, unnest($units) as device) using (day_id, device)
    where grid_id = $grid
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    def reduced(batch: DayRange) -> list[_Rows]:
        with own_connection(connection) as own:
            return list(_batch_rows(own, stored, batch))

    stale = batches(connection, stored.key)
    for batch, found in zip(stale, read_ahead(map(reduced, stale)), strict=True):
        with transaction(connection):
            for table in ANALYSIS.tables:
                table.replace_days(connection, batch, pd.DataFrame())
            for table, rows in found:
                table.append(connection, rows)
    return Outcome()


def _batch_rows(connection: Connection, stored: StoredPlant, batch: DayRange) -> Iterator[_Rows]:
    settings, planes = stored.plant.settings, planes_of(stored.plant)
    units, skies = connection.execute(_UNITS, batch).df(), []
    for (grid_id, plane_id), own in units.groupby(["grid_id", "plane_id"]):
        keys = {"grid": int(grid_id), "plane": int(plane_id), "turned": bool(planes)}
        light = connection.execute(_LIGHT, batch._asdict() | keys).df()
        on_grid = light[light["day_id"].isin(own["day_id"])]
        if on_grid.empty:
            continue
        on_grid = with_light(on_grid, settings.longitude)
        sky = sky_hours(on_grid, planes.get(plane_id, mount_of(settings)))
        skies.append(sky.assign(grid_id=grid_id, plane_id=plane_id))
        slots = _LONGEST_DAY_S // (grid_id // 3600)
        step = max(_MAX_CELLS // (slots * own["device_id"].nunique()), 1)
        for _, part in own.groupby((own["day_id"] - batch.first) // step):
            lit = on_grid[on_grid["day_id"].isin(part["day_id"])]
            yield from _reduce(connection, part, lit, slots)
    if len(sky := stacked(skies)):
        finest = sky.groupby(["day_id", "plane_id"])["grid_id"].transform("min")
        yield SKY_HOURS, sky[sky["grid_id"] == finest].round(_DIGITS)


def _reduce(
    connection: Connection, units: pd.DataFrame, light: pd.DataFrame, slots: int
) -> Iterator[_Rows]:
    """Reduce some days of the devices of one grid."""
    units = units[units["day_id"].isin(light["day_id"])]
    if units.empty:
        return
    day_ids, ids = np.unique(units["day_id"]), np.unique(units["device_id"].to_numpy(object))
    grid_id = int(units["grid_id"].iloc[0])
    select_days(connection, DayRange(int(day_ids[0]), int(day_ids[-1])))
    wanted = {
        "days": units["day_id"].tolist(),
        "units": np.searchsorted(ids, units["device_id"]).tolist(),
    }
    power = connection.execute(_POWER, {"ids": list(ids), "grid": grid_id} | wanted).fetchnumpy()

    def laid(
        values: object, at: tuple[Ints | int, ...], shape: tuple[int, int], rest: float
    ) -> np.ndarray:
        array = np.full((len(day_ids), *shape), rest)
        array[at] = values
        return array

    slot = light.groupby("day_id").cumcount().to_numpy()
    in_sky = np.searchsorted(day_ids, light["day_id"]), 0, slot
    in_units = (
        np.searchsorted(day_ids, units["day_id"]),
        np.searchsorted(ids, units["device_id"]),
        0,
    )
    row = np.searchsorted(light["start_s"].to_numpy(), power["start_s"])
    in_power = in_sky[0][row], power["device"], slot[row]
    each_interval, each_device, each = (1, slots), (len(ids), 1), (len(ids), slots)
    days, hours = reduce_days(
        Intervals(
            hours=grid_id // 3600 / 3600,
            solar_hour=laid(light["solar_hour"], in_sky, each_interval, 0),
            light=laid(light["light"], in_sky, each_interval, np.nan),
            is_measured=laid(light["is_measured"], in_sky, each_interval, False)[..., :1],
            power_kw=laid(power["power_kw"], in_power, each, np.nan),
            down_share=laid(power["down_share"], in_power, each, 0.0),
            is_at_setpoint=laid(power["is_curtailed"], in_power, each, False),
            dc_kw=laid(units["dc_kw"], in_units, each_device, np.nan),
            rated_kw=laid(units["rated_kw"], in_units, each_device, np.nan),
        )
    )
    is_seen = hours.free_light + hours.capped_light + hours.held_light > 0
    for table, sums, at in (
        (DAY_SUMS, days, np.nonzero(is_seen.any(axis=2))),
        (HOUR_SUMS, hours, np.nonzero(is_seen)),
    ):
        keys = {"day_id": day_ids[at[0]], "device_id": pd.Categorical.from_codes(at[1], ids)}
        values = {name: one[at].round(_DIGITS) for name, one in sums._asdict().items()}
        yield table, pd.DataFrame({**keys, "solar_hour": at[-1], **values})


ANALYSIS = Analysis(
    "device_sums",
    "Each metered device's stale days, as sums over its free, limited and stopped intervals.",
    reads=("int_output", "int_units", "int_light", "int_weather", "plane_conditions"),
    tables=(DAY_SUMS, HOUR_SUMS, SKY_HOURS),
    update=update,
)
