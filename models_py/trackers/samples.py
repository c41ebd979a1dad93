"""One power signal's record, as the arrays that calibration and classification share."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from models_py.arrays import Flags, Floats, Ints
from models_py.physics.irradiance import Sky, matched_sky, measured_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.trackers.options import CLIPPING_SHARE, FULL_DAY_HOURS, OUTAGE_SHARE, TrackerOptions
from models_py.trackers.power_model import USUAL_TEMP_AIR_C, Ratings

_REQUIRED = ("local_date", "start_s", "power_kw", "zenith", "azimuth", "dni_extra")
# Without a thermometer, a sun this high rules out snow.
_SUMMER_ZENITH_DEG = 30.0
# Below this irradiance the ratio of power to light is mostly inverter thresholds.
_BRIGHT_W_M2 = 200.0
# An undeclared limit shows as the record's highest power, spikes aside.
CEILING_QUANTILE = 0.995
# A plateau is this narrow, as a share of its power, and lasts this long.
_LEVEL_WIDTH, _LEVEL_S = 0.002, 3600
# Day length hardly changes in a week, so neighbours tell it for a day with missing rows.
_DAY_LENGTH_DAYS = 15
_SPLIT = ["sky_ghi", "sky_dni", "sky_dhi"]
# Snow may lie on the modules on a day whose air is ever this cold, or is not measured.
_SNOW_TEMP_AIR_C = 5.0


class Levels(NamedTuple):
    """A signal's usual power for each W/m2, and its highest power if it ever ran in good light."""

    usual: float
    highest_kw: float | None


def with_sky(weather: pd.DataFrame, mount: Mount) -> pd.DataFrame:
    """The weather with the split of its light and `tracking_poa`, which all signals share."""
    given = weather.reindex(columns=["dhi", "dni", "reference"]).astype(float)
    reference = given["reference"].where(given[["dhi", "dni"]].isna().all(axis=1))
    sky = matched_sky(measured_sky(weather), reference.to_numpy(), mount)
    return weather.assign(
        **dict(zip(_SPLIT, sky[3:], strict=True)),
        tracking_poa=mount_irradiance(sky, mount, behind_glass=True),
    )


def day_numbers(dates: pd.Index | pd.Series) -> Ints:
    """The days since 1970."""
    return np.asarray(dates, "datetime64[D]").astype(np.int64)


def needed_hours(dates: pd.Index, daylight_hours: Floats, options: TrackerOptions) -> Floats:
    """The hours of valid samples that show the shape of each day."""
    days = day_numbers(dates) - day_numbers(dates[:1])
    daylight = np.bincount(days, daylight_hours)
    longest = maximum_filter1d(daylight, _DAY_LENGTH_DAYS, mode="constant")[days]
    return options.min_valid_hours * np.minimum(longest / FULL_DAY_HOURS, 1)


class History:
    """Daylight samples in time order. `day` is each one's place in `dates`.

    With `levels` from other samples, nothing that is known of a day depends on the other days.
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        mount: Mount,
        ratings: Ratings,
        interval_s: float,
        options: TrackerOptions,
        levels: Levels | None = None,
    ) -> None:
        if absent := [name for name in _REQUIRED if name not in samples]:
            raise ValueError(f"samples lack the columns {', '.join(absent)}")
        if not interval_s > 0:
            raise ValueError(f"interval_s must be positive, not {interval_s}")
        if "tracking_poa" not in samples:
            samples = with_sky(samples, mount)
        day, self.dates = pd.factorize(samples["local_date"], sort=True)
        order = np.lexsort((samples["start_s"].to_numpy(), day))
        order = order[samples["zenith"].to_numpy()[order] < DAYLIGHT_ZENITH_DEG]

        def column(name: str) -> Floats:
            if name not in samples:
                return np.full(len(order), np.nan)
            return samples[name].to_numpy(dtype=float, na_value=np.nan)[order]

        self.interval_s = interval_s
        self.day: Ints = day[order]
        self.start_s, self.power_kw = column("start_s"), column("power_kw")
        self.clear_ghi = column("clear_ghi")
        self.temp_air = np.nan_to_num(column("temp_air"), nan=USUAL_TEMP_AIR_C)
        is_split = ~np.isnan(column("dhi")) | ~np.isnan(column("dni"))
        reference = np.where(is_split, np.nan, column("reference"))
        self.sky = Sky(*map(column, ("zenith", "azimuth", "dni_extra", *_SPLIT)))
        self.poa, self.peer_kw = column("tracking_poa"), column("peer_kw")

        is_valid = ~np.isnan(self.power_kw + self.poa)
        is_windy = column("wind_speed") > options.stow_limit(mount)
        is_bright = is_valid & (self.poa > _BRIGHT_W_M2) & (self.power_kw > 0)
        self.levels = levels or _levels(self.power_kw[is_bright], self.poa[is_bright])
        usual, highest = self.levels.usual, self.levels.highest_kw or np.inf
        is_off = is_valid & (self.power_kw <= OUTAGE_SHARE * usual * self.sky.ghi)
        self.ceiling_kw = CLIPPING_SHARE * min(highest, ratings.ac_capacity_kw or np.inf)
        self.is_clipped: Flags = (self.power_kw >= self.ceiling_kw) | self._is_level(is_bright)
        self.is_usable: Flags = (
            is_valid & ~is_windy & ~is_off & (self.sky.zenith <= options.max_zenith_deg)
        )

        self.daylight_hours = self.hours(self.day >= 0)
        self.valid_hours = self.hours(is_valid)
        self.power_hours = self.hours(~np.isnan(self.power_kw))
        self.off_hours, self.windy_hours = self.hours(is_off), self.hours(is_windy)
        self.running_hours = self.hours(is_valid & ~is_off & ~is_windy)
        is_cold = column("temp_air") <= _SNOW_TEMP_AIR_C
        has_thermometer = self.hours(~np.isnan(column("temp_air"))) > 0
        is_summer = self.hours(self.sky.zenith < _SUMMER_ZENITH_DEG) > 0
        self.may_have_snow: Flags = (self.hours(is_cold) > 0) | ~has_thermometer & ~is_summer
        self.has_reference: Flags = self.hours(is_valid & (reference > 0)) >= 0.8 * self.valid_hours
        self.has_dhi: Flags = self.hours(is_split & is_valid) >= 0.8 * self.valid_hours
        self.is_curtailed: Flags = self.hours(column("is_curtailed") > 0) > 0

    def _is_level(self, is_bright: Flags) -> Flags:
        """Power that holds one value while the light changes: what still runs is clipping."""
        rows, found = np.flatnonzero(is_bright), np.zeros(len(self.day), dtype=bool)
        # Two grids of levels, so that a plateau on the edge of one lies within the other.
        for shift in (0, 0.5):
            level = np.floor(np.log(self.power_kw[rows]) / _LEVEL_WIDTH + shift).astype(np.int64)
            _, group, sizes = np.unique(
                self.day[rows] * 100_000 + level, return_inverse=True, return_counts=True
            )
            most, least = np.zeros(len(sizes)), np.full(len(sizes), np.inf)
            np.maximum.at(most, group, self.poa[rows])
            np.minimum.at(least, group, self.poa[rows])
            is_long = sizes >= max(4, _LEVEL_S / self.interval_s)
            found[rows] |= (is_long & (most > 1.04 * least))[group]
        return found

    def hours(self, flags: Flags) -> Floats:
        """Each day's hours of flagged samples."""
        return np.bincount(self.day[flags], minlength=len(self.dates)) * self.interval_s / 3600


def _levels(power_kw: Floats, poa: Floats) -> Levels:
    if not len(power_kw):
        return Levels(0.0, None)
    usual, highest = np.quantile(power_kw / poa, 0.75), np.quantile(power_kw, CEILING_QUANTILE)
    return Levels(float(usual), float(highest))
