"""A plant's history as arrays of days, devices and hours of solar time."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from models_py.arrays import Flags, Floats, Ints, divide, highest, known, median, quantile
from models_py.losses.options import LedgerOptions
from models_py.physics.insolation import best_insolation, declination_deg
from models_py.physics.mounts import Mount
from models_py.quality.warnings import DataWarning
from models_py.windows import WEEK

PLANT = "plant"
HOURS, FULL_SUN_W_M2 = 24, 1000.0
# With fewer, nothing tells which of two devices is the odd one.
MIN_PEERS = 3
# Below the first share of the clear sky there is no beam to speak of; above the second, full beam.
OVERCAST, CLEAR = 0.4, 0.85
# A day with less of the usual irradiation says little. So does an hour with half of this share.
MIN_SHARE = 0.3
# A plant's usual performance ratio, and the most that even a bifacial one keeps up.
TYPICAL_PR, MAX_PR = 0.85, 1.12
# A level this near another is like it. Limits, peers and hours that are further down are low.
ALIKE = 0.9
# No share that is lost may leave nothing to measure the rest by.
MAX_SHARE = 0.95


class DaySums(NamedTuple):
    """Days by devices. `_poa` is irradiation in kWh/m2, corrected for the modules' temperature.

    `_peer_poa` is the same, but spread over the day as the freely running inverters saw it.
    Intervals are `clipped` at the rating, under a `shared` limit or the device's `own`, or
    `stopped`. The limits are the levels of plateaus that no file explains.
    """

    actual_kwh: Floats
    peak_kw: Floats
    capped_kwh: Floats
    clipped_poa: Floats
    shared_kwh: Floats
    shared_poa: Floats
    shared_limit_kw: Floats
    own_peer_poa: Floats
    own_limit_kw: Floats
    stopped_kwh: Floats
    stopped_peer_poa: Floats


class HourSums(NamedTuple):
    """Days by devices by hours. `capped` is clipped, stowed or under a shared limit."""

    free_kwh: Floats
    free_poa: Floats
    free_peer_poa: Floats
    capped_poa: Floats
    lone_poa: Floats
    lone_peer_poa: Floats

    @property
    def poa(self) -> Floats:
        return self.free_poa + self.capped_poa + self.lone_poa

    def of(self, device: int) -> "HourSums":
        """Days by hours."""
        return HourSums(*(one[:, device].copy() for one in self))


class SkyHours(NamedTuple):
    """Days by hours. `east` and `north` are parts of the unit vector towards the sun.

    `poa` is the hour's sum in kWh/m2, `poa_w_m2` its mean and `clearness` its share of the clear
    sky. `facing` is the cosine of the angle of incidence, and `modelled_share` the share of the
    hour whose irradiance was modelled from GHI.
    """

    poa: Floats
    poa_w_m2: Floats
    clearness: Floats
    temp_module: Floats
    east: Floats
    north: Floats
    facing: Floats
    modelled_share: Floats


@dataclass(frozen=True)
class Record:
    """The devices of one level of a plant, such as its inverters, on consecutive days.

    `weather` is indexed by date. It has `temp_min_c`, `temp_mean_c` and `rain_mm`, and the flags
    `is_measured`, `is_washed`, `has_split`, `is_stuck_logged`, `has_second_sensor`, `is_clock_off`,
    `has_module_sensor` and `is_recalibrated`.

    The other arrays are days by devices: `dc_kw` is NaN on a day without
    data, `live_share` is what dead strings leave, and `stuck_share` what stuck trackers are thought
    to take from the plant. `is_stuck` marks the devices that have them.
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
    has_ratings: bool = False
    is_tracking: bool = False
    latitude: float = np.nan
    altitude_m: float = np.nan
    # The share of each day's energy that came in the night.
    night_share: Floats | None = None
    # None if it is unknown, or if the devices have several planes behind them.
    mount: Mount | None = None
    # Whether `dc_kw` comes from the settings, and is not a mere share.
    is_rated: bool = False
    # Whether each day is one total, which stands in the hour of noon.
    is_daily: bool = False
    # Whether its irradiance is that of a guessed orientation, whose misfit would pass for shade.
    is_turned: bool = False
    options: LedgerOptions = field(default_factory=LedgerOptions)
    # The share of the output that may come and go with the unknown brightness of the ground.
    ground_doubt: float = 0.0
    # Whether the irradiance is a satellite's or another site's, and so is right only by the day.
    is_remote: bool = False
    # Days by hours, from `neighbour_output`. It is NaN for a plant without neighbours.
    neighbour_kwh: Floats = field(default_factory=lambda: np.full((1, 1), np.nan))
    # Days by hours: what the irradiance as it was logged has been multiplied by.
    poa_gain: Floats = field(default_factory=lambda: np.ones((1, 1)))

    @classmethod
    def plain(cls, dc_kw: Floats, **fields: Any) -> "Record":
        """Devices on one grid, with no AC rating, dead strings or stuck trackers."""
        none = np.zeros(dc_kw.shape)
        fields |= {"live_share": 1 + none, "stuck_share": none, "is_stuck": none > 0}
        return cls(dc_kw=dc_kw, rated_kw=np.nan * none, grid_ids=[0] * dc_kw.shape[1], **fields)

    def part(self, members: Ints, is_kept: Flags | None = None) -> "Record":
        """Some of the devices, as if they had no data but on the days that are kept."""
        kept = np.ones(len(self.weather), dtype=bool) if is_kept is None else is_kept
        if kept.all() and len(members) == len(self.device_ids):
            return self

        def cut(values: Floats, rest: float) -> Floats:
            return np.where(kept, values[:, members].T, rest).T

        sums = self.days._asdict().items()
        return replace(
            self,
            device_ids=[self.device_ids[one] for one in members],
            grid_ids=[self.grid_ids[one] for one in members],
            days=DaySums(*(cut(one, np.nan if name.endswith("_kw") else 0) for name, one in sums)),
            hours=HourSums(*(cut(one, 0) for one in self.hours)),
            dc_kw=cut(self.dc_kw, np.nan),
            rated_kw=cut(self.rated_kw, np.nan),
            live_share=self.live_share[:, members],
            stuck_share=self.stuck_share[:, members],
            is_stuck=self.is_stuck[:, members],
            night_share=None if self.night_share is None else cut(self.night_share, np.nan),
        )

    def warning(self, kind: str, message: str, days: Flags | None = None) -> DataWarning:
        """A warning about these days, by default all with data. `{days}` in it names them."""
        dates = self.dates[(self.dc_kw > 0).any(axis=1) if days is None else days]
        first, last = dates[0].date(), dates[-1].date()
        return DataWarning(kind, message.replace("{days}", f"from {first} to {last}"), first, last)

    def flag(self, name: str) -> Flags:
        """A column of the weather, which is false where it is absent."""
        return np.broadcast_to(np.asarray(self.weather.get(name, 0)) == 1, len(self.weather))

    def rated_kwh(self, poa: Floats, device: int) -> Floats:
        """The most that a device can give in the parts of the hours that have this irradiation."""
        return known(self.rated_kw[:, device, None] * divide(poa, self.sky.poa), np.inf)

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.weather.index)

    @cached_property
    def is_measured(self) -> Flags:
        return self.flag("is_measured")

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
        return self.top_kw / median(self.dc_kw, axis=0)

    @cached_property
    def is_commanded(self) -> Flags:
        """Days by devices: a plateau of its own that is its part of a limit on the whole plant.

        Many devices are then flat at once, and it passes that level on the days around or holds
        it while their sum is flat.
        """
        own_kw, peak_kw = self.days.own_limit_kw, known(self.days.peak_kw, 0)
        is_flat = np.fmin(own_kw, self.days.shared_limit_kw) < ALIKE * self.top_kw
        least = np.maximum(MIN_PEERS, (self.dc_kw > 0).sum(axis=1) / 4)
        around_kw = maximum_filter1d(peak_kw, 2 * WEEK + 1, axis=0)
        is_passed = (ALIKE * around_kw > own_kw) | (ALIKE * self.days.shared_limit_kw < own_kw)
        return np.asarray(is_passed & (is_flat.sum(axis=1) >= least)[:, None])

    @cached_property
    def beam(self) -> Floats:
        return beam_share(self.sky.clearness)

    @cached_property
    def is_bright(self) -> Flags:
        """The days that had most of their irradiation in hours of beam."""
        poa = known(self.sky.poa, 0)
        return divide((poa * self.beam).sum(axis=1), poa.sum(axis=1), 0) >= 1 - OVERCAST

    @cached_property
    def declination_deg(self) -> Floats:
        return declination_deg(self.dates)

    @cached_property
    def best_insolation(self) -> Floats:
        return best_insolation(self.latitude, self.dates)


def beam_share(clearness: Floats) -> Floats:
    """How much of the irradiance is direct, from 0 to 1."""
    return np.clip((known(clearness, 0) - OVERCAST) / (CLEAR - OVERCAST), 0, 1)


def strong_hours(expected: Floats) -> Flags:
    """The hours whose ratio is more than the inverters' own consumption."""
    return expected > MIN_SHARE / 2 * highest(expected)


def netted(gap: Floats) -> Floats:
    """The positive gaps of the last axis, scaled down so that the negative ones cancel as many.

    Noise errs both ways, so the positive gaps alone would book it as a loss.
    """
    over = np.fmax(gap, 0)
    return over * divide(np.nansum(gap, axis=-1).clip(0), over.sum(axis=-1), 0)[..., None]


def day_ratio(part: Floats, whole: Floats) -> Floats:
    """The ratio of two sums over the last axis, where both are known."""
    is_paired = ~np.isnan(part + whole)
    return divide(*(np.where(is_paired, one, 0).sum(axis=-1) for one in (part, whole)))
