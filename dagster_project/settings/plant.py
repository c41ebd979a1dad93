"""The top level of plant.yaml."""

from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveFloat,
    ValidationInfo,
    field_validator,
    model_validator,
)

from dagster_project.settings.adequacy import AdequacySettings
from dagster_project.settings.alerts import Alerts
from dagster_project.settings.base import Section, Zone, standard_time
from dagster_project.settings.economics import Contract, Economics
from dagster_project.settings.losses import LossSettings
from dagster_project.settings.quality import QualitySettings
from dagster_project.settings.reliability import ReliabilitySettings
from dagster_project.settings.signals import IRRADIANCE_SIGNALS
from dagster_project.settings.soiling import SoilingSettings
from dagster_project.settings.sources import Source, code_pages
from dagster_project.settings.strings import StringSettings
from dagster_project.settings.tracker_loss import TrackerLossSettings
from dagster_project.settings.trackers import TrackerSettings

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Azimuth = Annotated[float, Field(ge=0, le=360)]
Tilt = Annotated[float, Field(ge=0, le=90)]


class MountSettings(Section):
    type: Literal["fixed", "single_axis", "dual_axis"]
    tilt_deg: Tilt | None = None
    azimuth_deg: Azimuth | None = None
    max_angle_deg: Annotated[float, Field(gt=0, le=90)] | None = None
    backtrack: bool = False
    gcr: float = Field(0.35, gt=0, lt=1)
    step_deg: float = Field(0, ge=0, le=90)
    axis_tilt_deg: Tilt = 0
    axis_azimuth_deg: Azimuth | None = None
    max_azimuth_deg: float = Field(180, gt=0, le=180)
    tracker_count: int = Field(1, ge=1)
    cross_axis_tilt_deg: float = Field(0, ge=-45, le=45)
    stow_wind_m_s: PositiveFloat | None = None

    @model_validator(mode="after")
    def _fixed_has_tilt(self) -> Self:
        if self.type == "fixed" and self.tilt_deg is None:
            raise ValueError("a fixed mount needs tilt_deg")
        return self

    @property
    def limit_deg(self) -> float:
        return self.max_angle_deg or (90.0 if self.type == "dual_axis" else 60.0)


class Battery(Section):
    """With `dc`, the inverter's ac_power includes the battery's."""

    coupling: Literal["ac", "dc"]
    capacity_kwh: PositiveFloat | None = None


class PlantSettings(Section):
    name: str | None = None
    latitude: Latitude
    longitude: Longitude
    altitude_m: float = Field(0, ge=-500, le=9000)
    timezone: Zone
    dc_capacity_kw: PositiveFloat | None = None
    ac_capacity_kw: PositiveFloat | None = None
    gamma_pct_per_c: float = Field(-0.4, ge=-1, le=0)
    bifaciality: float = Field(0, ge=0, le=1)
    export_limit_kw: NonNegativeFloat | None = None
    peer_group: Annotated[str, Field(min_length=1)] | None = None
    mount: MountSettings | None = None
    battery: Battery | None = None
    economics: Economics = Economics()
    contract: Contract | None = None
    quality: QualitySettings = QualitySettings()
    losses: LossSettings = LossSettings()
    strings: StringSettings = StringSettings()
    trackers: TrackerSettings = TrackerSettings()
    reliability: ReliabilitySettings = ReliabilitySettings()
    tracker_loss: TrackerLossSettings = TrackerLossSettings()
    soiling: SoilingSettings = SoilingSettings()
    adequacy: AdequacySettings = AdequacySettings()
    # Never saved in a store, since an address may hold a password and changes no result.
    alerts: Alerts = Field([], exclude=True)
    store: str = "main"
    sources: Annotated[list[Source], Field(min_length=1)]

    @property
    def signals(self) -> set[str]:
        return {one.signal for source in self.sources for one in source.channels}

    @property
    def device_ids(self) -> list[str]:
        """Those that it spells out, the plant's own first."""
        channels = (one for source in self.sources for one in source.channels)
        return ["plant", *(one.device for one in channels if one.device)]

    @property
    def code_pages(self) -> list[str]:
        return code_pages(self.sources)

    @property
    def signals_from_afar(self) -> set[str]:
        """Those that a satellite or another site gives."""
        far = (source for source in self.sources if source.origin != "site")
        return {one.signal for source in far for one in source.channels}

    @property
    def has_remote_irradiance(self) -> bool:
        """Whether it has irradiance, and measures none of it itself."""
        given = self.signals & {"ghi", "poa"}
        return bool(given) and given <= self.signals_from_afar

    @model_validator(mode="after")
    def _sections_fit_together(self) -> Self:
        own = (source for source in self.sources if source.origin == "site")
        signals = {one.signal for source in own for one in source.channels}
        if both := sorted(signals & self.signals_from_afar & set(IRRADIANCE_SIGNALS)):
            raise ValueError(
                f"{both[0]} comes both from the site and from afar, and the two would be averaged. "
                "Leave it out of the channels of one source"
            )
        if self.economics.time_of_use and all(one.is_daily for one in self.sources):
            raise ValueError("economics.time_of_use needs finer readings than daily totals")
        if self.bifaciality and self.mount is None:
            raise ValueError("bifaciality needs a mount")
        return self

    @field_validator("store")
    @classmethod
    def _names_a_file(cls, name: str) -> str:
        if not name.replace("_", "").replace("-", "").isalnum() or len(name) > 64:
            raise ValueError("use up to 64 letters, digits, hyphens and underscores")
        # Some file systems do not tell Main from main.
        return name.lower()

    @field_validator("sources")
    @classmethod
    def _named_and_clocked(cls, sources: list[Source], info: ValidationInfo) -> list[Source]:
        """Each has its own name, and a zone in place of `local` and `standard`."""
        name, count = Counter(source.name for source in sources).most_common(1)[0]
        if count > 1:
            raise ValueError(f'two sources are named "{name}"; give each its own name')
        zone = info.data.get("timezone", "UTC")
        clocks = {"local": zone, "standard": standard_time(zone)}

        def clocked(source: Source) -> Source:
            clock = clocks.get(source.time.zone, source.time.zone)
            return source.model_copy(
                update={"time": source.time.model_copy(update={"zone": clock})}
            )

        return list(map(clocked, sources))
