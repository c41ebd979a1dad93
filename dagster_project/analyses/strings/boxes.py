"""A plant's string boxes and their currents, a day at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.devices import Device, ancestors
from dagster_project.store.days import DayRange
from models_py.arrays import Flags, Floats
from models_py.physics.mounts import Mount
from models_py.strings import Layout, cluster_day, compare_day
from models_py.strings.levels import Levels

READS = (
    *("int_checked", "int_box_days", "int_weather_daily"),
    *("int_curtailed_days", "int_curtailed_intervals", "stg_sun"),
)
_DAY_S = 86_400
_LOGGED = """
    select *, max(grid_id) over (partition by day_id) as day_grid_id
    from intermediate.int_box_days
    where day_id between ? and ?
    qualify max(daylight_logged_count) over (partition by day_id) > 0
"""
_DAYLIGHT = """
    select day_id, grid_id as day_grid_id, grid_id // 3600 as interval_s, start_s, zenith,
        azimuth, clear_sky_index, is_standing is false as is_curtailed,
        coalesce(is_standing, false) and exists (
            from intermediate.int_curtailed_intervals as held
            where held.day_id = stg_sun.day_id and start_s + grid_id // 3600 >= from_s
                and start_s <= to_s
        ) as is_limited
    from staging.stg_sun
    left join intermediate.int_weather_daily using (day_id)
    left join intermediate.int_curtailed_days using (day_id)
    where day_id between ? and ? and is_daylight
    order by day_id, start_s
"""
_READINGS = """
    select series_id, start_s, value_raw
    from intermediate.int_checked
    where day_id between ? and ? and flag is null and series_id between ? and ?
        and (start_s + ?) % ? between ? and ?
"""


@dataclass(frozen=True)
class BoxDay:
    day_id: int
    interval_s: int
    # Daylight samples by boxes, in A; NaN where nothing valid was measured.
    currents: Floats
    sun: pd.DataFrame
    is_logged: Flags
    is_frozen: Flags
    clear_sky_index: float
    is_curtailed: bool

    def levels(self, layout: Layout, mount: Mount) -> Levels:
        """The day as the layout's method sees it."""
        method = cluster_day if layout.options.method == "kmeans" else compare_day
        return method(
            layout,
            self.currents,
            self.sun,
            mount,
            interval_s=self.interval_s,
            is_frozen=self.is_frozen,
            clear_sky_index=self.clear_sky_index,
            is_curtailed=self.is_curtailed,
        )


def plant_boxes(devices: dict[str, Device], logged: Iterable[str]) -> pd.DataFrame:
    """The boxes of devices.csv, then the `logged` ones that are missing from it."""
    listed = [
        {
            **dict(box),
            "is_listed": True,
            "station_id": next(
                (one.device_id for one in ancestors(box, devices) if one.kind == "station"), None
            ),
        }
        for box in devices.values()
        if box.kind == "string_box"
    ]
    others = [{"device_id": name, "is_listed": False} for name in logged if name not in devices]
    return pd.DataFrame(listed + others)


def box_days(connection: Connection, days: DayRange, layout: Layout) -> Iterator[BoxDay]:
    """The days of a batch on which any box has a reading. Filled values are left out."""
    logged = connection.execute(_LOGGED, days).df()
    logged["box"] = layout.device_ids.get_indexer(logged["device_id"])
    # Boxes logged at several intervals meet at the longest.
    grids = logged[["day_id", "day_grid_id"]].drop_duplicates()
    sun = connection.execute(_DAYLIGHT, days).df().merge(grids)
    if sun.empty:
        return
    currents = _currents(connection, days, logged, sun, len(layout.device_ids))
    # A controller may take a limit from some inverters alone, whose boxes then look weak.
    currents[sun["is_limited"].to_numpy()] = np.nan
    is_logged, is_frozen = np.zeros((2, days.last - days.first + 1, len(layout.device_ids)), bool)
    for flags, series in ((is_logged, logged), (is_frozen, logged[logged["is_frozen"]])):
        flags[series["day_id"] - days.first, series["box"]] = True
    angles = sun[["zenith", "azimuth"]]
    firsts = sun.drop_duplicates("day_id")
    for day, end in zip(firsts.itertuples(), [*firsts.index[1:], len(sun)], strict=True):
        rows = slice(day.Index, end)
        yield BoxDay(
            day_id=day.day_id,
            interval_s=day.interval_s,
            currents=currents[rows],
            sun=angles.iloc[rows],
            is_logged=is_logged[day.day_id - days.first],
            is_frozen=is_frozen[day.day_id - days.first],
            clear_sky_index=day.clear_sky_index,
            is_curtailed=day.is_curtailed,
        )


def _currents(
    connection: Connection, days: DayRange, logged: pd.DataFrame, sun: pd.DataFrame, boxes: int
) -> Floats:
    """The mean valid current in each of the sun's intervals, by box."""
    starts = sun["start_s"].to_numpy()
    ends = starts + sun["interval_s"].to_numpy()
    # Nights are half of all readings. Arithmetic drops them far faster than a join would.
    shift_s = int(_DAY_S // 4 - starts[0]) % _DAY_S
    opens, closes = (starts + shift_s) % _DAY_S, (ends - 1 + shift_s) % _DAY_S
    hours = (int(opens.min()), int(closes.max())) if (opens <= closes).all() else (0, _DAY_S)
    series_ids = int(logged["series_id"].min()), int(logged["series_id"].max())
    parameters = [*days, *series_ids, shift_s, _DAY_S, *hours]
    readings = connection.sql(_READINGS, params=parameters).to_arrow_table()
    series, start_s, value = (one.to_numpy() for one in readings.columns)
    box_of = np.full((days.last - days.first + 1, logged["series_id"].max() + 1), -1, np.int32)
    box_of[logged["day_id"] - days.first, logged["series_id"]] = logged["box"]
    sample = np.searchsorted(starts, start_s, side="right") - 1
    box = box_of[(sun["day_id"].to_numpy() - days.first)[sample], series]
    # Readings of other signals, or outside the intervals, go to a cell that is then dropped.
    size = len(sun) * boxes
    cell = np.where(
        (box >= 0) & (sample >= 0) & (start_s < ends[sample]), sample * boxes + box, size
    )
    with np.errstate(invalid="ignore"):
        means = np.bincount(cell, value, size + 1) / np.bincount(cell, None, size + 1)
    return means[:size].reshape(len(sun), boxes)
