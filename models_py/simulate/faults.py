"""What can be made to happen to a simulated plant.

A `device_id` names a device together with everything below it; `plant` is above them all.
"""

from datetime import date
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, NonNegativeFloat, PositiveInt
from pydantic.dataclasses import dataclass

PLANT = "plant"
Share = Annotated[float, Field(gt=0, le=1)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Percent = Annotated[float, Field(ge=0, le=100)]


def require(holds: bool, message: str) -> None:
    """Refuse a scenario that cannot be simulated."""
    if not holds:
        raise ValueError(message)


class Fault:
    """Anything that `Scenario.faults` may hold."""

    __pydantic_config__ = ConfigDict(extra="forbid")


@dataclass(frozen=True, kw_only=True)
class Span(Fault):
    """`days` local days from `start`, between the two clock `hours` of each.

    Without `start` the span opens with the record, and without `days` it never closes.
    """

    start: date | None = None
    days: PositiveInt | None = None
    hours: tuple[float, float] = (0.0, 24.0)

    def __post_init__(self) -> None:
        require(0 <= self.hours[0] < self.hours[1] <= 24, f"hours must rise in 0 to 24: {self}")


@dataclass(frozen=True, kw_only=True)
class MissingStrings(Span):
    """`count` strings of each box under the device carry no current."""

    device_id: str
    count: PositiveInt = 1


@dataclass(frozen=True, kw_only=True)
class StuckTrackers(Span):
    """A `share` of the device's trackers, in whole trackers and at least one, stand still.

    `angle_deg` is the rotation of a single-axis tracker (negative faces east), or the tilt of a
    dual-axis one, which then faces `azimuth_deg` (by default the mount's own).
    """

    device_id: str = PLANT
    share: Share = 1.0
    angle_deg: float = 0.0
    azimuth_deg: float | None = None


@dataclass(frozen=True, kw_only=True)
class Stow(Span):
    """All single-axis trackers are sent to `angle_deg`, as for hail. Their sensors go with them."""

    angle_deg: float = -55.0


@dataclass(frozen=True, kw_only=True)
class Ground(Span):
    """The ground reflects `albedo` of its irradiance, as when it is white. It is no loss."""

    albedo: Fraction = 0.7


@dataclass(frozen=True, kw_only=True)
class Outage(Span):
    """The inverters under the device stop, and their boxes carry no current."""

    device_id: str = PLANT


@dataclass(frozen=True, kw_only=True)
class Curtailment(Span):
    """The set-point falls to `limit_pct` of the plant's AC rating."""

    limit_pct: Percent = 50.0


@dataclass(frozen=True, kw_only=True)
class Derating(Span):
    """The inverters under the device give at most `limit_pct` of their AC rating."""

    device_id: str = PLANT
    limit_pct: Annotated[Percent, Field(gt=0)] = 65.0


@dataclass(frozen=True, kw_only=True)
class Dimming(Span):
    """A fault that takes a `share` of the DC power of each inverter under the device."""

    device_id: str = PLANT
    share: Share


@dataclass(frozen=True, kw_only=True)
class LostCapacity(Dimming):
    """A `share` of the array gives nothing, in all boxes alike, so no string count shows it."""

    share: Share = 0.2


@dataclass(frozen=True, kw_only=True)
class Shading(Dimming):
    """A shadow hides a `share` of the beam during the span's `hours`."""

    share: Share = 0.6


@dataclass(frozen=True, kw_only=True)
class Snow(Dimming):
    """Snow hides a `share` of the modules, and the air freezes. The sensors stay clear."""

    share: Share = 1.0


@dataclass(frozen=True, kw_only=True)
class Degradation(Fault):
    """The modules lose `rate_pct_per_year` of their first day's output each year."""

    rate_pct_per_year: NonNegativeFloat = 0.7


@dataclass(frozen=True, kw_only=True)
class Soiling(Fault):
    """Dirt takes `rate_pct_per_day` of clean output each day, up to `max_loss_pct`.

    The modules are clean on the first day, on the day of a wash, and on the day after one with
    `cleaning_rain_mm` of rain.
    """

    rate_pct_per_day: NonNegativeFloat = 0.15
    washes: tuple[date, ...] = ()
    cleaning_rain_mm: float = 5.0
    max_loss_pct: Percent = 30.0


@dataclass(frozen=True, kw_only=True)
class Rain(Span):
    """`mm` of rain on each day of the span, beside what the climate brings."""

    mm: NonNegativeFloat = 10.0


@dataclass(frozen=True, kw_only=True)
class BadSensor(Span):
    """One logged signal of one device is wrong, while the plant runs on.

    `flat`: a POA sensor lies level. `dead`: zero. `low`: `gain` times the truth. `frozen`: the
    first value repeats. `spikes`: a `share` of samples jump to three times the signal's peak.
    `fading`: the gain falls steadily from 1, to `gain` at the end of the span.
    """

    kind: Literal["flat", "dead", "low", "frozen", "spikes", "fading"]
    device_id: str = PLANT
    signal: str = "poa"
    gain: float = 0.55
    share: Share = 0.02

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.kind != "flat" or self.signal == "poa", f"only poa can lie flat: {self}")


@dataclass(frozen=True, kw_only=True)
class LostCommunication(Span):
    """The signals of the device and all below it are empty, while it keeps producing."""

    device_id: str = PLANT


@dataclass(frozen=True, kw_only=True)
class LogGap(Span):
    """A `share` of the rows is absent from every log."""

    share: Share = 1.0


@dataclass(frozen=True, kw_only=True)
class RepeatedRows(Span):
    """A `share` of the rows is logged twice."""

    share: Share = 0.01


@dataclass(frozen=True, kw_only=True)
class JitteredStamps(Span):
    """Stamps are early or late by up to `max_s` whole seconds."""

    max_s: int = 20
