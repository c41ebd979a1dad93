"""A row of a fleet's sites.csv."""

from typing import Any, Literal

from pydantic import BaseModel, NonNegativeFloat, PositiveFloat, field_validator

from dagster_project.errors import SettingsError
from dagster_project.settings.base import Row, Zone
from dagster_project.settings.plant import Azimuth, Latitude, Longitude, Tilt
from dagster_project.workspace import check_plant_id

_MOUNT, _ECONOMICS = {"tilt_deg", "azimuth_deg"}, {"tariff_per_kwh", "currency"}


class ExportName(BaseModel):
    """A name that a site has had in the exports."""

    id: str
    export_name: str


class Site(Row):
    """An empty cell leaves the setting to fleet.yaml."""

    id: str
    # The site's name in the exports, if that is not its id.
    export_name: str | None = None
    name: str | None = None
    latitude: Latitude
    longitude: Longitude
    altitude_m: float | None = None
    timezone: Zone | None = None
    dc_capacity_kw: PositiveFloat | None = None
    ac_capacity_kw: PositiveFloat | None = None
    mount: Literal["fixed", "single_axis", "dual_axis"] | None = None
    tilt_deg: Tilt | None = None
    azimuth_deg: Azimuth | None = None
    tariff_per_kwh: NonNegativeFloat | None = None
    currency: str | None = None
    peer_group: str | None = None

    @field_validator("id")
    @classmethod
    def _names_a_folder(cls, name: str) -> str:
        try:
            check_plant_id(name)
        except SettingsError as error:
            raise ValueError(str(error)) from None
        return name

    @property
    def exported_as(self) -> str:
        return self.export_name or self.id

    def settings(self) -> dict[str, Any]:
        """The row as the keys of plant.yaml."""
        mount, economics = (
            self.model_dump(include=names, exclude_none=True) for names in (_MOUNT, _ECONOMICS)
        )
        if self.mount or self.tilt_deg is not None:
            mount["type"] = self.mount or "fixed"
        others = {"id", "export_name", "mount", *_MOUNT, *_ECONOMICS}
        sections = {key: one for key, one in (("mount", mount), ("economics", economics)) if one}
        return self.model_dump(exclude=others, exclude_none=True) | sections
