"""A plant's history as arrays of days, devices and hours of solar time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, known, quantile
from models_py.physics.mounts import Mount
from models_py.quality.doubts import Doubt

HOURS = 24
# With fewer, nothing tells which of two devices is the odd one.
MIN_PEERS = 3
# Below the first share of the clear sky there is no beam to speak of; above the second, full beam.
OVERCAST, CLEAR = 0.4, 0.85
# A day is bright when this share of its light came in hours of beam.
BRIGHT_DAY = 0.6
# What cannot be told without holding the output against the light hour by hour.
UNKNOWN_CAUSES = ("derating", "clipping", "strings", "trackers", "capacity", "shading")


class DaySums(NamedTuple):
    """Days by devices. Light and drive are in kWh/m2; see `reduce_days`.

    Intervals are `clipped` at the rating, under a `shared` limit or the device's `own`, or
    `stopped`. `_over` is the share of their due output that lay above the rating. `part_down_kwh`
    was lost by inverters behind a meter that went on running.
    """

    actual_kwh: Floats
    peak_kw: Floats
    part_down_kwh: Floats
    clipped_kwh: Floats
    clipped_light: Floats
    shared_kwh: Floats
    shared_light: Floats
    shared_over: Floats
    shared_limit_kw: Floats
    own_kwh: Floats
    own_drive: Floats
    own_over: Floats
    own_limit_kw: Floats
    stopped_kwh: Floats
    stopped_drive: Floats
    stopped_over: Floats


class HourSums(NamedTuple):
    """Days by devices by hours. `capped` is clipped or under a shared limit; `held` the rest."""

    free_kwh: Floats
    free_light: Floats
    free_drive: Floats
    capped_light: Floats
    held_light: Floats
    held_drive: Floats


class SkyHours(NamedTuple):
    """Days by hours. `east` and `north` are parts of the unit vector towards the sun.

    `light` is the hour's sum in kWh/m2, `poa` its mean in W/m2 and `clearness` its share of the
    clear sky. `facing` is the cosine of the angle of incidence, and `modelled_share` the share
    of the hour whose light was modelled from GHI.
    """

    light: Floats
    poa: Floats
    clearness: Floats
    temp_module: Floats
    east: Floats
    north: Floats
    facing: Floats
    modelled_share: Floats


@dataclass(frozen=True)
class Record:
    """The devices of one level of a plant, such as its inverters, on consecutive days.

    `weather` is indexed by date, and has `is_measured`, `temp_min_c`, `temp_mean_c`, `rain_mm`
    and `is_washed`, and perhaps `has_split` and `is_clock_off`. The other arrays are days by
    devices: `dc_kw` is NaN on a day without data, `live_share` is what dead strings leave, and
    `stuck_share` what stuck trackers are thought to take from the plant. `is_stuck` marks the
    devices that have them.
    """

    device_ids: list[str]
    weather: pd.DataFrame
    days: DaySums
    hours: HourSums
    sky: SkyHours
    dc_kw: Floats
    rated_kw: Floats
    live_share: Floats
    stuck_share: Floats
    is_stuck: Flags
    # Devices that are logged at different intervals cannot be compared hour by hour.
    grid_ids: list[int]
    has_ratings: bool
    is_tracking: bool
    latitude: float
    altitude_m: float
    # The share of each day's energy that came in the night.
    night_share: Floats | None = None
    # None if it is unknown, or if the devices have several planes behind them.
    mount: Mount | None = None
    # Whether `dc_kw` comes from the settings, and is not a mere share.
    is_rated: bool = False

    def part(self, members: Ints, is_kept: Flags | None = None) -> "Record":
        """Some of the devices, as if they had no data but on the days that are kept."""
        kept = np.ones(len(self.weather), dtype=bool) if is_kept is None else is_kept

        def cut(values: Floats, rest: float) -> Floats:
            return np.where(kept, values[:, members].T, rest).T

        return replace(
            self,
            device_ids=[self.device_ids[one] for one in members],
            grid_ids=[self.grid_ids[one] for one in members],
            days=DaySums(
                *(
                    cut(one, np.nan if name.endswith("_kw") else 0)
                    for name, one in self.days._asdict().items()
                )
            ),
            hours=HourSums(*(cut(one, 0) for one in self.hours)),
            dc_kw=cut(self.dc_kw, np.nan),
            rated_kw=cut(self.rated_kw, np.nan),
            live_share=self.live_share[:, members],
            stuck_share=self.stuck_share[:, members],
            is_stuck=self.is_stuck[:, members],
            night_share=None if self.night_share is None else cut(self.night_share, np.nan),
        )

    def doubt(self, kind: str, message: str, days: Flags | None = None) -> Doubt:
        """A warning about these days, by default all with data. `{days}` in it names them."""
        dates = self.dates[(self.dc_kw > 0).any(axis=1) if days is None else days]
        first, last = dates[0].date(), dates[-1].date()
        return Doubt(kind, message.replace("{days}", f"from {first} to {last}"), first, last)

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.weather.index)

    @cached_property
    def is_measured(self) -> Flags:
        return np.asarray(self.weather["is_measured"], dtype=bool)

    @cached_property
    def is_stuck_guessed(self) -> Flags:
        """The days whose `stuck_share` rests on a guessed split of GHI into beam and diffuse."""
        has_split = np.asarray(self.weather.get("has_split", np.nan), dtype=float)
        return np.broadcast_to(has_split != 1, len(self.weather))

    @cached_property
    def size_kw(self) -> Floats:
        """The DC rating of the live strings, as days by devices by one."""
        return (self.dc_kw * self.live_share)[..., None]

    @cached_property
    def top_kw(self) -> Floats:
        """The highest output that each device has had on more than a few days."""
        return quantile(self.days.peak_kw, 0.99, axis=0)

    @cached_property
    def top_share(self) -> Floats:
        """The same over its DC rating."""
        return self.top_kw / quantile(self.dc_kw, 0.5, axis=0)

    @cached_property
    def beam(self) -> Floats:
        """How much of each hour's light is direct, from 0 to 1."""
        return np.clip((known(self.sky.clearness, 0) - OVERCAST) / (CLEAR - OVERCAST), 0, 1)

    @cached_property
    def is_bright(self) -> Flags:
        light = known(self.sky.light, 0)
        return divide((light * self.beam).sum(axis=1), light.sum(axis=1), 0) >= BRIGHT_DAY

    @cached_property
    def declination_deg(self) -> Floats:
        """The sun takes the same path on days of the same declination."""
        return np.asarray(-23.44 * np.cos(2 * np.pi * (self.dates.day_of_year + 10) / 365.25))
