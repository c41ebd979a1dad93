"""Sun position and clear sky, once for each plant and interval.

Readings move by whole intervals only. What that leaves of a drift would rise and fall in the
modelled irradiance like dirt and rain, so the sun is taken at the time when they were measured.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.settings.options import mount_of, site_of
from dagster_project.store.days import DayRange
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import columns_of
from models_py.physics.irradiance import clear_sky, mount_irradiance
from models_py.physics.sun import sun_table
from models_py.quality.time_grid import Grid, day_slots

SUN = Table(
    "sun",
    """day_id integer, grid_id integer, start_s bigint, zenith double, azimuth double,
    least_zenith double, dni_extra double, clear_ghi double, clear_dhi double, clear_dni double,
    clear_poa double""",
)
_GRIDS = """
    with logged as (
        select distinct interval_s, phase_s, day_id, source_name,
            signal in ('ghi', 'poa') as is_light
        from raw.series_days join raw.series using (series_id) join raw.loads using (load_id)
        where $in_days and interval_s < 86400 and signal != 'status'
    ),
    grids as (
        select interval_s, phase_s, day_id from logged
        union
        select interval_s, phase_s, day_id + sign(shift_s)
        from logged join work.stamp_shifts using (day_id)
    ),
    -- Sources on one grid share a sun. It follows the one whose irradiance it transposes.
    leftovers as (
        select interval_s, phase_s, day_id,
            first(if(is_light, weather_leftover_s, leftover_s) order by is_light desc, source_name)
            as leftover_s
        from logged join work.source_clocks using (day_id, source_name)
        where shift_minutes is not null
        group by all
    )
    select interval_s, phase_s, day_id, coalesce(leftover_s, 0) as leftover_s
    from grids left join leftovers using (interval_s, phase_s, day_id)
"""


def update(group: Group) -> list[Outcome]:
    for batch in group.batches():
        # A shifted day reaches into its neighbour.
        batch.replace(SUN, each(_suns, batch.plants, batch.days, batch.widened(1).read(_GRIDS)))
    return [Outcome()] * len(group.plants)


def _suns(stored: StoredPlant, days: DayRange, logged: pd.DataFrame) -> pd.DataFrame:
    grids: defaultdict[Grid, dict[int, int]] = defaultdict(dict)
    for interval_s, phase_s, day_id, leftover_s in sorted(logged.to_numpy().tolist()):
        if days.first <= day_id <= days.last:
            grids[Grid(interval_s, phase_s)][day_id - stored.day_zero] = leftover_s
    return stacked(_sun(stored, *one) for one in grids.items())


def _sun(stored: StoredPlant, grid: Grid, leftovers_s: dict[int, int]) -> pd.DataFrame:
    """`leftovers_s` has each local day that is wanted, with the seconds to add to its stamps."""
    settings = stored.plant.settings
    wanted, leftover_s = np.array(list(leftovers_s.items())).T
    days, start_s = day_slots(wanted, grid, settings.timezone)
    true_s = start_s + leftover_s[np.searchsorted(wanted, days)]
    middle = pd.DatetimeIndex(true_s * 10**9 + grid.interval_s * 10**9 // 2, tz="UTC")
    sun = columns_of(sun_table(site_of(settings), middle, grid.interval_s))
    mount = mount_of(settings)
    sun["clear_poa"] = mount_irradiance(clear_sky(sun), mount) if mount else sun["clear_ghi"]
    grid_id = grid.interval_s * 3600 + grid.phase_s
    keys = {"day_id": days + stored.day_zero, "grid_id": grid_id, "start_s": start_s}
    # The last bits of vector arithmetic depend on an array's length, and so on the batch.
    return pd.DataFrame(keys | {name: values.round(6) for name, values in sun.items()})


ANALYSIS = Analysis(
    "sun_position",
    "Sun position and clear sky at the middle of every interval of the stale days.",
    reads=("logger_corrections",),
    tables=(SUN,),
    update=update,
    is_groundwork=True,
)
