"""devices.csv: what equipment a plant has, and what belongs to what."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, PositiveFloat, ValidationInfo, field_validator

from dagster_project.errors import SettingsError, suggestion
from dagster_project.settings.base import ANY_SPELLING, FIRST_DAY, LAST_DAY, Row
from dagster_project.settings.plant import Azimuth, Latitude, Longitude, MountSettings, Tilt

PLANT_DEVICE = "plant"
_Kind = Literal["station", "inverter", "string_box", "tracker", "sensor", "meter", "plant"]


class Device(Row):
    """One row of devices.csv."""

    device_id: str
    kind: Annotated[_Kind, ANY_SPELLING]
    parent_id: str | None = None
    dc_capacity_kw: PositiveFloat | None = None
    ac_capacity_kw: PositiveFloat | None = None
    string_count: Annotated[int, Field(gt=0, le=100_000)] | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    region: str | None = None
    tilt_deg: Tilt | None = None
    azimuth_deg: Azimuth | None = None
    valid_from: dt.date | None = None
    valid_to: dt.date | None = None
    model: str | None = None
    serial: str | None = None
    warranty_until: dt.date | None = None

    @property
    def period(self) -> tuple[dt.date, dt.date]:
        """The first and the last day on which the row holds."""
        return self.valid_from or dt.date.min, self.valid_to or dt.date.max

    @field_validator("valid_from", "valid_to")
    @classmethod
    def _is_a_real_day(cls, day: dt.date | None, info: ValidationInfo) -> dt.date | None:
        is_open_end = day and day >= LAST_DAY and info.field_name == "valid_to"
        return None if day and (day < FIRST_DAY or is_open_end) else day


def checked_periods(
    rows: dict[int, Device], mount: MountSettings | None, shown_as: str
) -> list[Device]:
    """The rows that hold for a period only, in order. Raises SettingsError if two rows clash."""
    latest: dict[str, Device] = {}
    for line, device in sorted(rows.items(), key=lambda row: row[1].period):
        place, (first, last) = f"{shown_as}, line {line}", device.period
        if first > last:
            raise SettingsError(f"{place}: valid_to lies before valid_from. Swap them.")
        if device.kind == "plant" and device.device_id != PLANT_DEVICE:
            raise SettingsError(f'{place}: kind: only the device_id "plant" can be the plant.')
        is_turned = (device.tilt_deg, device.azimuth_deg) != (None, None)
        if is_turned and device.kind == "inverter" and not (mount and mount.type == "fixed"):
            raise SettingsError(
                f"{place}: an orientation needs a fixed mount in plant.yaml, such as "
                "mount: {type: fixed, tilt_deg: 20}. Add one, or empty tilt_deg and azimuth_deg."
            )
        before = latest.get(device.device_id, device)
        if before != device and (before.period[1] >= first or before.kind != device.kind):
            raise SettingsError(
                f'{place}: device_id: "{device.device_id}" is listed twice. Keep one row, or give '
                "the rows one kind, and a valid_from and valid_to that do not overlap."
            )
        latest[device.device_id] = device
    dated = {one for one in rows.values() if one.valid_from or one.valid_to or one.kind == "plant"}
    return sorted(dated, key=lambda one: (one.device_id, one.period))


def checked_devices(rows: dict[int, Device], shown_as: str) -> dict[str, Device]:
    """Each device's latest row by id, with position and region inherited from its parents."""
    devices: dict[str, Device] = {}
    places: dict[str, str] = {}
    for line, device in sorted(rows.items(), key=lambda row: row[1].period):
        place = f"{shown_as}, line {line}"
        if (device.latitude is None) != (device.longitude is None):
            raise SettingsError(f"{place}: give both latitude and longitude, or neither.")
        if device.kind != "plant":
            devices[device.device_id], places[device.device_id] = device, place
    for name, device in devices.items():
        if device.parent_id not in devices and device.parent_id not in (None, PLANT_DEVICE):
            hint = suggestion(str(device.parent_id), devices)
            raise SettingsError(
                f'{places[name]}: parent_id: "{device.parent_id}" has no row of its own. {hint}'
            )
        if any(above is device for above in ancestors(device, devices)):
            raise SettingsError(
                f'{places[name]}: parent_id: "{name}" is among its own parents. Break the loop.'
            )
    return {name: _inheriting(devices[name], devices) for name in sorted(devices)}


def ancestors(device: Device, devices: dict[str, Device]) -> Iterator[Device]:
    """The device's parent, its parent's parent, and so on."""
    seen = set()
    while device.parent_id in devices and device.parent_id not in seen:
        seen.add(device.parent_id)
        device = devices[device.parent_id]
        yield device


def _inheriting(device: Device, devices: dict[str, Device]) -> Device:
    family = [device, *ancestors(device, devices)]
    inherited = {
        name: next((getattr(one, name) for one in family if getattr(one, name) is not None), None)
        for name in ("latitude", "longitude", "region")
    }
    return device.model_copy(update=inherited)
