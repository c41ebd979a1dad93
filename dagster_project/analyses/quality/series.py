"""Each series with the days that it was reduced to."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table
from models_py.arrays import Columns, quantile, rows_of, stretches

# The pyranometers come first, since they are the reference of the others.
_NAMES = """
    select plant_id, series_id, signal, device_id, interval_s from raw.series
    where list_contains(?::integer[], series_id)
    order by signal != 'poa', signal != 'ghi', signal, device_id, interval_s, phase_s
"""


class Series(NamedTuple):
    """`kind` is the device's. Its rating is NaN if the settings give none."""

    series_id: int
    signal: str
    device_id: str
    interval_s: int
    kind: str
    rating_kw: float
    days: Columns

    @property
    def size_kw(self) -> float:
        """The rating, unless most shapes pass it. Without one, what the better days reach."""
        reached = np.fmax(self.days["high"], -self.days["low"])
        return float(np.fmax(self.rating_kw, quantile(reached, 0.5 if self.rating_kw > 0 else 0.9)))


def read_series(group: Group, table: Table, *, prefers_dc: bool = False) -> list[list[Series]]:
    """Each plant's series that have days in the table, with the AC rating or else the DC one."""
    query = f"from work.{table.name} where $in_days order by series_id, day_id"
    # A frame would convert each text twice.
    columns = {
        name: np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values
        for name, values in group.execute(query).fetchnumpy().items()
    }
    ids = columns["series_id"]
    days = {int(ids[at[0]]): rows_of(columns, slice(at[0], at[-1] + 1)) for at in stretches(ids)}

    names = defaultdict(list)
    for plant_id, *row in group.connection.execute(_NAMES, [list(days)]).fetchall():
        names[plant_id].append(row)

    def rating(dc_kw: float | None, ac_kw: float | None) -> float | None:
        return (dc_kw or ac_kw) if prefers_dc else (ac_kw or dc_kw)

    def series(plant: Plant) -> Iterator[Series]:
        whole = rating(plant.settings.dc_capacity_kw, plant.settings.ac_capacity_kw) or np.nan
        devices = {(signal, name) for _, signal, name, _ in names[plant.id] if name != PLANT_DEVICE}
        counts = Counter(signal for signal, _ in devices)
        for series_id, signal, name, interval_s in names[plant.id]:
            device = plant.devices.get(name)
            kind = "plant" if name == PLANT_DEVICE else device.kind if device else "inverter"
            own = rating(device.dc_capacity_kw, device.ac_capacity_kw) if device else None
            share = whole if kind in ("plant", "meter") else whole / counts[signal]
            yield Series(series_id, signal, name, interval_s, kind, own or share, days[series_id])

    return [list(series(stored.plant)) for stored in group.plants]
