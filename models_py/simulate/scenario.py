"""The description of a plant to simulate."""

import zlib
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Self, TypeVar

import numpy as np
import pydantic
from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from models_py.physics.irradiance import ALBEDO, SkyModel
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site
from models_py.simulate.climates import CLIMATES, Climate
from models_py.simulate.faults import Fault, Fraction, Soiling, Stow, StuckTrackers, require

_Kind = TypeVar("_Kind")


@pydantic.dataclasses.dataclass(frozen=True, kw_only=True, config={"extra": "forbid"})
class Design:
    """The plant's hardware. Each box draws its string count from `box_sizes`.

    Below a sun elevation of `shade_elevation_deg`, neighbouring rows hide a growing share of the
    beam. With `stow_wind_m_s`, trackers lie flat in stronger wind. The plant delivers at most
    `export_limit_pct` of its AC rating. All inverters shed alike under a limit, unless
    `sheds_in_turn`: then the last goes down to half before the one before it sheds anything.
    """

    stations: PositiveInt = 1
    inverters_per_station: PositiveInt = 2
    boxes_per_inverter: PositiveInt = 4
    box_sizes: Annotated[tuple[PositiveInt, ...], Field(min_length=1)] = (15, 18)
    string_kw: PositiveFloat = 10.0
    string_current_a: PositiveFloat = 10.0
    dc_ac_ratio: PositiveFloat = 1.2
    dc_loss_pct: float = 5.0
    inverter_efficiency_pct: PositiveFloat = 98.0
    gamma_pct_per_c: float = -0.4
    station_spacing_m: PositiveFloat = 330.0
    poa_sensors: NonNegativeInt = 1
    shade_elevation_deg: float = 0.0
    stow_wind_m_s: float | None = None
    export_limit_pct: float = 100.0
    sheds_in_turn: bool = False


@pydantic.dataclasses.dataclass(frozen=True, kw_only=True, config={"extra": "forbid"})
class Variation:
    """How far a healthy plant is from ideal. Percentages are standard deviations.

    `clouds`, from 0 to 1, scales the variation within each recorded hour. `rain_chance` is the
    chance that an overcast day is wet; 0 gives a dry site. `haze` is the standard deviation, as a
    logarithm, of a daily factor on the diffuse light that leaves GHI as it was. `sky_model` spreads
    that light over the sky; the analyses assume `perez` and an `albedo` of 0.2.
    """

    clouds: Fraction = 1.0
    cloud_speed_m_s: PositiveFloat = 8.0
    rain_chance: float = 0.5
    box_offset_pct: float = 0.7
    power_noise_pct: float = 0.5
    current_noise_pct: float = 0.5
    sensor_noise_pct: float = 0.5
    haze: NonNegativeFloat = 0.0
    sky_model: SkyModel = "perez"
    albedo: float = ALBEDO


# A sky that does not follow the analyses' model, as no real one does.
UNMODELLED_SKY = Variation(haze=0.25, sky_model="reindl", albedo=0.25)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A plant, its weather and its faults over `days` local days from `start`.

    `site` and `timezone` default to where the climate was recorded. Each inverter has
    `mount.tracker_count` trackers.
    """

    climate: Climate = "miami"
    start: date = date(2023, 1, 1)
    days: int = 30
    interval_min: int = 10
    site: Site | None = None
    timezone: str | None = None
    mount: Mount = field(default_factory=lambda: Mount("single_axis", backtrack=True))
    design: Design = field(default_factory=Design)
    variation: Variation = field(default_factory=Variation)
    faults: tuple[Fault, ...] = ()
    log_tracker_angles: bool = False
    log_energy_counter: bool = False
    # Whether `weather` has `poa_rear`, `albedo` and `soiling_ratio`.
    log_bifacial_station: bool = False
    log_tracker_setpoint: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        require(self.climate in CLIMATES, f"climate must be one of {', '.join(CLIMATES)}")
        require(self.days >= 1, f"days must be 1 or more, not {self.days}")
        require(self.interval_min in range(1, 61), "interval_min must be whole, from 1 to 60")
        require(len(self.faults_of(Soiling)) <= 1, "a scenario takes one Soiling at most")
        require(
            not self.log_tracker_angles or self.mount.type == "single_axis",
            "log_tracker_angles needs a single-axis mount",
        )
        require(
            not self.faults_of(Stow) or self.mount.type == "single_axis",
            "Stow needs a single-axis mount",
        )
        most = self.mount.max_angle_deg
        least = -most if self.mount.type == "single_axis" else 0
        for _, fault in self.faults_of(StuckTrackers):
            require(self.mount.type != "fixed", "a fixed mount has no trackers to stick")
            require(
                least <= fault.angle_deg <= most,
                f"angle_deg must be within the mount's {least} to {most}: {fault}",
            )

    @property
    def location(self) -> Site:
        """Where the plant stands."""
        return self.site or CLIMATES[self.climate].site

    @property
    def zone(self) -> str:
        """The time zone that defines the plant's day."""
        return self.timezone or CLIMATES[self.climate].timezone

    def with_faults(self, *faults: Fault) -> Self:
        """The same plant, weather and noise with further faults."""
        return replace(self, faults=(*self.faults, *faults))

    def faults_of(self, kind: type[_Kind]) -> list[tuple[int, _Kind]]:
        """The faults of one kind, each with its place in `faults`."""
        return [(n, fault) for n, fault in enumerate(self.faults) if isinstance(fault, kind)]

    def random(self, purpose: str, number: int = 0) -> np.random.Generator:
        """A stream of its own for each purpose, so that one draw never shifts another."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode()), number])
