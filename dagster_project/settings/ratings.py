"""The rating and the orientation that the plant and each device had on each day."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from dagster_project.settings.devices import PLANT_DEVICE, Device
from dagster_project.settings.options import mount_of
from dagster_project.settings.plant_folder import Plant
from models_py.physics.mounts import Mount

_DAY = dt.timedelta(days=1)


class Rating(NamedTuple):
    """`plane_id` is a key of `planes_of`, or 0 for the plant as a whole."""

    device_id: str
    kind: str
    first: dt.date
    last: dt.date
    dc_capacity_kw: float | None
    ac_capacity_kw: float | None
    plane_id: int = 0


def planes_of(plant: Plant) -> dict[int, Mount]:
    """The inverters' orientations, numbered from 1. None if all face as the plant's mount."""
    found = {_mount(plant, row) for row in _rows(plant) if row.kind == "inverter"}
    if found <= {mount_of(plant.settings)}:
        return {}
    mounts = sorted(filter(None, found), key=lambda one: (one.azimuth_deg, one.tilt_deg))
    return dict(enumerate(mounts, 1))


def ratings_of(plant: Plant) -> list[Rating]:
    """A row for each device and period. The plant's periods cover all time, and end with any."""
    ids = {mount: plane_id for plane_id, mount in planes_of(plant).items()}
    rows = [
        Rating(
            *(row.device_id, row.kind, *row.period, row.dc_capacity_kw, row.ac_capacity_kw),
            ids[mount] if ids and row.kind == "inverter" and (mount := _mount(plant, row)) else 0,
        )
        for row in _rows(plant)
    ]
    own = [row for row in rows if row.device_id == PLANT_DEVICE and row.kind == "plant"]
    devices = [row for row in rows if row.device_id != PLANT_DEVICE]
    inverters = [row for row in devices if row.kind == "inverter"]
    ends = {row.last for row in own + inverters}
    ends |= {row.first - _DAY for row in own + inverters if row.first > dt.date.min}
    lasts = sorted(ends | {dt.date.max})
    periods = [(dt.date.min, lasts[0]), *((end + _DAY, last) for end, last in pairwise(lasts))]
    return devices + [
        Rating(
            *(PLANT_DEVICE, "plant", first, last),
            _plant_kw(plant, own, inverters, first, "dc_capacity_kw"),
            _plant_kw(plant, own, inverters, first, "ac_capacity_kw"),
        )
        for first, last in periods
    ]


def valid_on(rows: list[Rating], day: dt.date) -> list[Rating]:
    return [row for row in rows if row.first <= day <= row.last]


def _plant_kw(
    plant: Plant, own: list[Rating], inverters: list[Rating], day: dt.date, name: str
) -> float | None:
    """The plant's own row, or else plant.yaml's rating, which is that of the latest inverters."""
    if given := next((getattr(row, name) for row in valid_on(own, day)), None):
        return float(given)
    declared: float | None = getattr(plant.settings, name)
    latest = max((row.last for row in inverters), default=day)
    key = next(
        (one for one in (name, "dc_capacity_kw") if all(getattr(row, one) for row in inverters)), ""
    )
    then, now = (
        sum(getattr(row, key) if key else 1 for row in valid_on(inverters, when))
        for when in (day, latest)
    )
    return declared * (then / now) if declared and then else declared


def _rows(plant: Plant) -> list[Device]:
    dated = {row.device_id for row in plant.periods}
    return [*plant.periods, *(one for one in plant.devices.values() if one.device_id not in dated)]


def _mount(plant: Plant, row: Device) -> Mount | None:
    mount = mount_of(plant.settings)
    own = row.model_dump(include={"tilt_deg", "azimuth_deg"}, exclude_none=True)
    return mount and replace(mount, **own)
