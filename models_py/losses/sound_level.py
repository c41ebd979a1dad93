"""The slow states: dirt, ageing, and the yield that a sound device would have had."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, divide, known, median, only, quantile, stretches
from models_py.losses.record import MIN_SHARE, PLANT
from models_py.performance import year_on_year
from models_py.performance.degradation import YEAR_DAYS, Trend
from models_py.performance.sensor_drift import SensorDrift
from models_py.windows import (
    MONTH,
    SEASON,
    WEEK,
    YEAR,
    in_whole_months,
    rolling_sum,
    settled,
)

# In percent a year: a wider interval holds both a sound plant and a failing one, no comparison
# proves a sensor steadier than the second, and a gain of more than the third is a fading sensor's.
MAX_MARGIN_PCT, MIN_SENSOR_MARGIN_PCT, MAX_GAIN_PCT = 1.0, 0.05, 0.2
# The spectrum and the sensor's response to a low sun move the yield by up to this with the season.
MAX_SEASON = 0.04
# Over a fortnight, the causes may pass the measured shortfall by no more than this share.
MAX_OVERBOOKED = 0.02


class SoundLevel(NamedTuple):
    """`days` has the shares lost to `soiling` and `degradation` added, NaN where not assessed.

    It also has the `sound_yield` of the nameplate, on days with measured irradiance. `bookable` is
    how much of the shares that are read off ratios the shortfall leaves room for, and `wanted_kwh`
    roughly what the fits expect. `rates` has a row for the plant and each device: `device_id`,
    `status`, `method`, the fields of `Trend`, and the `reference_days` that taught its yield.
    """

    days: pd.DataFrame
    rates: pd.DataFrame


class _Rows:
    """The rows of a frame of days: each one's place among the `dates` and the `device_ids`."""

    def __init__(self, days: pd.DataFrame) -> None:
        self.day, dates = pd.factorize(days["local_date"], sort=True)
        self.device, self.device_ids = pd.factorize(days["device_id"], sort=True)
        self.dates = pd.DatetimeIndex(dates)
        self.nameplate_kwh = days["nameplate_kwh"].to_numpy(float)
        self.is_measured = days["is_measured"].to_numpy(bool)
        # The days with measured irradiance, or those without in a plant that has few such.
        self.is_main = self.is_measured == (self.is_measured.sum() >= MIN_SHARE * len(days))
        # The rows of each device, in order of time.
        order = np.lexsort((self.day, self.device))
        self.devices = [order[own] for own in stretches(self.device[order])]

    def settled(self, performance: Floats) -> Floats:
        found = performance.copy()
        for own in self.devices:
            found[own] = settled(performance[own], self.dates[self.day[own]], self.dates.max())
        return found

    def pooled(self, performance: Floats) -> pd.Series:
        is_used = self.is_main & ~np.isnan(performance)
        used = only(performance, is_used)
        values, learned, weight = map(self._laid, (used, self.settled(used), self.nameplate_kwh))
        is_seen = ~np.isnan(values)
        with np.errstate(divide="ignore", invalid="ignore"):
            usual = median(learned, axis=0)
            # A device that was added later has seen other days, so each is held to the rest.
            for _ in range(2 if len(self.device_ids) > 1 else 0):
                usual = median(learned / median(values / usual)[:, None], axis=0)
            pooled = np.nansum(values / usual * weight, 1) / np.nansum(only(weight, is_seen), 1)
        level, has_any = median(only(usual, ~np.isnan(learned)).ravel()), is_seen.any(axis=1)
        return pd.Series(pooled[has_any] * level, self.dates[has_any])

    def _laid(self, values: Floats) -> Floats:
        """As days by devices."""
        table = np.full((len(self.dates), len(self.device_ids)), np.nan)
        table[self.day, self.device] = values
        return table


def pooled_performance(days: pd.DataFrame) -> pd.Series:
    """The plant's performance by date, in which it does not matter which devices took part.

    It comes from the days with measured irradiance, or from the clear days if those are few.
    """
    return _Rows(days).pooled(days["performance"].to_numpy(float))


def sound_level(
    days: pd.DataFrame, soiling_ratio: pd.Series, drift: SensorDrift | None
) -> SoundLevel:
    """Complete the states that `measure_shortfalls` found.

    `soiling_ratio` is indexed by date, and empty where dirt could not be assessed. `drift` has
    been taken out of the irradiance already, and only widens the intervals.
    """
    rows = _Rows(days)
    restored, offered, capacity, shaded, performance = (
        days[name].to_numpy(float)
        for name in ("restored_kwh", "offered_kwh", "capacity", "shaded_share", "performance")
    )
    clean = soiling_ratio.reindex(rows.dates).to_numpy(float)[rows.day]
    performance, devices = performance / known(clean, 1), rows.devices
    day = rows.dates.to_numpy("datetime64[D]").astype(int)[rows.day]
    learned = rows.settled(performance)
    if not np.array_equal(learned, performance, equal_nan=True):
        # The dirt of the last settled week is still judged by the days that follow it.
        learned = only(learned, day <= day[~np.isnan(learned)].max() - WEEK)
    # A trend needs its latest year most. Whole months and a rounded rate keep old hours still.
    rates = _rates(rows, only(performance, in_whole_months(rows.dates)[rows.day]), drift)
    if rates[0]["status"] != "fitted":
        rates = _rates(rows, performance, drift)
    is_assessed = rates[0]["status"] == "fitted"
    falling = {
        one["device_id"]: round(one["rate_pct_per_year"], 2)
        for one in rates
        if is_assessed
        and one["status"] == "fitted"
        # A device has a rate of its own only where that is proved.
        and one["rate_pct_per_year" if one["device_id"] == PLANT else "high_pct_per_year"] < 0
    }
    rate = np.array([falling.get(one, falling.get(PLANT, 0.0)) for one in rows.device_ids])
    age = day - day[[own[0] for own in devices]][rows.device]
    young = np.maximum(1 + rate[rows.device] / 100 * age / YEAR_DAYS, MIN_SHARE)

    shown = only(learned / young, rows.is_measured)
    season = _season(rows.pooled(shown), rows.dates)[rows.day]
    rough = only(divide(restored, offered), rows.is_measured)
    yields = [
        _sound_yield(day[own], shown[own] / season[own], rows.nameplate_kwh[own], rough[own])
        for own in devices
    ]
    sound_yield = only(season * np.array(yields)[rows.device], rows.is_measured)

    slow = known(clean, 1) * young
    sound = restored / slow
    inferred = sound * (1 - slow * (1 - capacity) * (1 - shaded))
    bookable = _bookable_share(inferred, sound, sound_yield * offered, devices)
    # Peers measure a device's own loss without the sensor, so a poor one cannot cancel it.
    is_by_sensor = ~days["has_peers"].to_numpy(bool) & rows.is_measured
    closed = days.assign(
        soiling=1 - clean,
        degradation=1 - young if is_assessed else np.nan,
        sound_yield=sound_yield,
        bookable=np.where(is_by_sensor, bookable, 1),
        wanted_kwh=known(sound_yield * rows.nameplate_kwh, sound),
    )
    table = pd.DataFrame(rates, columns=["device_id", "status", "method", *Trend._fields])
    taught = pd.Series(np.bincount(rows.device, ~np.isnan(performance)), rows.device_ids)
    return SoundLevel(closed, table.assign(reference_days=table["device_id"].map(taught)))


def _season(pooled: pd.Series, dates: pd.DatetimeIndex) -> Floats:
    """The yearly wave in the sound days' yield, if the record has seen the year round."""
    shown = pooled[pooled.to_numpy() > 0]
    if len(shown) < MONTH or (shown.index[-1] - shown.index[0]).days < YEAR - SEASON:
        return np.ones(len(dates))

    def wave(dates: pd.DatetimeIndex) -> np.ndarray:
        angle = 2 * np.pi * dates.day_of_year.to_numpy() / YEAR_DAYS
        return np.column_stack([np.ones(len(angle)), np.sin(angle), np.cos(angle)])

    terms = np.linalg.lstsq(wave(shown.index), np.log(_trimmed(shown.to_numpy())))[0][1:]
    terms *= MAX_SEASON / max(np.hypot(*terms), MAX_SEASON)
    return np.asarray(np.exp(wave(dates)[:, 1:] @ terms))


def _trimmed(values: Floats) -> Floats:
    return values.clip(quantile(values, 0.05), quantile(values, 0.95))


def _bookable_share(
    claimed: Floats, sound: Floats, expected: Floats, devices: list[Ints]
) -> Floats:
    """How much of the inferred causes the shortfall of the days around leaves room for."""
    excess, share = sound - (1 + MAX_OVERBOOKED) * expected, np.ones(len(sound))
    for own in devices:
        near = rolling_sum(excess[own], 2 * WEEK + 1), rolling_sum(claimed[own], 2 * WEEK + 1)
        share[own] = np.clip(1 - divide(*near, 0), 0, 1)
    return share


def _rates(rows: _Rows, performance: Floats, drift: SensorDrift | None) -> list[dict[str, Any]]:
    """The plant comes first."""
    method = "sensor" if rows.is_measured[rows.is_main].any() else "clear_days"
    series = {PLANT: rows.pooled(performance)}
    for device_id, own in zip(rows.device_ids, rows.devices, strict=True):
        if device_id != PLANT:
            main = own[rows.is_main[own]]
            series[device_id] = pd.Series(performance[main], rows.dates[rows.day[main]])
    found = []
    for device_id, ratio in series.items():
        trend = year_on_year(ratio)
        row = {"device_id": device_id, "method": method, "day_count": ratio.count()}
        if trend is None:
            found.append(row | {"status": "too_short"})
            continue
        rate = trend.rate_pct_per_year
        sensor = max(drift.margin_pct_per_year if drift else 0, MIN_SENSOR_MARGIN_PCT)
        margin = np.hypot(trend.high_pct_per_year - rate, sensor)
        if rate - margin > 0 and rate > MAX_GAIN_PCT:
            found.append(row | {"status": "sensor_drift" if method == "sensor" else "uncertain"})
            continue
        status = "fitted" if margin <= MAX_MARGIN_PCT else "uncertain"
        widened = Trend(rate, rate - margin, rate + margin, trend.day_count)
        found.append(row | widened._asdict() | {"status": status})
    return found


def _sound_yield(day: Ints, value: Floats, weight: Floats, rough: Floats) -> float:
    """The device's mean yield over its best year, or else the median of its `rough` yields.

    A shorter record takes its better half, but never less than two seasons.
    """
    if not (is_shown := value * weight > 0).any():
        return float(median(rough))
    day, value, weight = day[is_shown], _trimmed(value[is_shown]), weight[is_shown]
    length = np.clip(np.ptp(day) // 2, 2 * SEASON, YEAR)
    first = np.searchsorted(day, day - length, "right")
    totals = np.cumsum(np.pad([value * weight, weight, weight > 0], ((0, 0), (1, 0))), axis=1)
    made, offered, count = totals[:, 1:] - totals[:, first]
    is_whole = (day >= min(day[0] + length, day[-1])) & (count >= 0.5 * count.max())
    return float((made / offered)[is_whole].max() if is_whole.any() else np.median(value))
