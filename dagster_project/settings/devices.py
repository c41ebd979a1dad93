"""devices.csv: what equipment a plant has, and what belongs to what."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, field_validator

from dagster_project.errors import SettingsError, suggestion
from dagster_project.settings.plant import Latitude, Longitude

PLANT_DEVICE = "plant"


class Device(BaseModel):
    """One row of devices.csv."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    device_id: str
    kind: Literal["station", "inverter", "string_box", "tracker", "sensor", "meter"]
    parent_id: str | None = None
    dc_capacity_kw: PositiveFloat | None = None
    ac_capacity_kw: PositiveFloat | None = None
    string_count: Annotated[int, Field(gt=0, le=100_000)] | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    region: str | None = None

    @field_validator("kind", mode="before")
    @classmethod
    def _any_spelling(cls, kind: str) -> str:
        return "_".join(kind.lower().replace("-", " ").split())


def checked_devices(rows: dict[int, Device], shown_as: str) -> dict[str, Device]:
    """The rows by id, with position and region inherited from their parents."""
    devices: dict[str, Device] = {}
    places: dict[str, str] = {}
    for line, device in rows.items():
        place = f"{shown_as}, line {line}"
        if devices.setdefault(device.device_id, device) != device:
            raise SettingsError(
                f'{place}: device_id: "{device.device_id}" is listed twice. Keep one row.'
            )
        if (device.latitude is None) != (device.longitude is None):
            raise SettingsError(f"{place}: give both latitude and longitude, or neither.")
        places[device.device_id] = place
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
