"""Closing the ledger: dirt, ageing, and the energy that a sound device would have made."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import divide
from models_py.performance import SensorDrift, Trend, year_on_year
from models_py.performance.degradation import YEAR_DAYS

PLANT = "plant"
# The sound yield is that of the best stretch of this many days, or of half a shorter record.
BEST_SPELL_DAYS, MIN_SPELL_DAYS = 365, 45
# A device that made this much more than the light allows shows that the sensor was blind.
MAX_OVER_LIGHT = 1.5
# A wider interval than this, in percent a year, holds both a sound plant and a failing one.
MAX_MARGIN_PCT = 1.0
# No comparison proves a sensor steadier than this, in percent a year.
MIN_SENSOR_MARGIN_PCT = 0.05
# A gain of more than this, in percent a year, is a fading sensor's.
MAX_GAIN_PCT = 0.2
# The spectrum and the sensor's response to a low sun move the yield by up to this with the season.
MAX_SEASON, MIN_SEASON_DAYS = 0.04, 270
# Over this many days, the causes may pass the measured shortfall by no more than this share.
CHECK_DAYS, MAX_OVERBOOKED = 15, 0.02
# These are read off ratios, where the others are counted or summed over intervals.
INFERRED = ["capacity", "shading", "soiling", "degradation"]


class Ledger(NamedTuple):
    """`days` has `soiling`, `degradation`, `expected_kwh` and `reference_days` added.

    `rates` has a row for the plant and each device: `device_id`, `status`, `method` and the
    fields of `Trend`.
    """

    days: pd.DataFrame
    rates: pd.DataFrame


def pooled_performance(days: pd.DataFrame) -> pd.Series:
    """The plant's performance by date, in which it does not matter which devices took part.

    It comes from the days with measured light, or from the clear days of a plant with few such.
    """
    days = _of_main_reference(days).dropna(subset="performance")
    usual = days.groupby("device_id")["performance"].transform("median")
    by_date = days["local_date"]
    # A device that was added later has seen other days, so each is held to the rest on its own.
    for _ in range(2):
        plant = (days["performance"] / usual).groupby(by_date).transform("median")
        usual = (days["performance"] / plant).groupby(days["device_id"]).transform("median")
    weighted = (days["performance"] / usual * days["light_kwh"]).groupby(by_date).sum()
    return weighted / days["light_kwh"].groupby(by_date).sum() * usual.median()


def close_ledger(days: pd.DataFrame, soiling_ratio: pd.Series, drift: SensorDrift | None) -> Ledger:
    """Book dirt and ageing on what `measure_shortfalls` restored, and set the expectation.

    `soiling_ratio` is indexed by date, and empty where dirt could not be assessed. `drift` has
    been taken out of the light already, and only widens the intervals.
    """
    clean = days["local_date"].map(soiling_ratio).astype(float)
    days = days.assign(performance=days["performance"] / clean.fillna(1))
    rates = _rates(days, drift)
    is_fitted = (rates["status"] == "fitted") & (rates["high_pct_per_year"] < 0)
    by_device = rates[is_fitted].set_index("device_id")["rate_pct_per_year"]
    is_assessed = rates["status"].iloc[0] == "fitted"
    rate = days["device_id"].map(by_device).fillna(by_device.get(PLANT, 0.0)) if is_assessed else 0
    first = days.groupby("device_id")["local_date"].transform("min")
    young = (1 + rate / 100 * (days["local_date"] - first).dt.days / YEAR_DAYS).clip(lower=0.3)

    restored = days["restored_kwh"].clip(lower=0)
    soiling = restored * (1 / clean - 1)
    degradation = (restored + soiling.fillna(0)) * (1 / young - 1)
    sound = days["restored_kwh"] + soiling.fillna(0) + degradation

    shown = days.assign(performance=(days["performance"] / young).where(days["is_measured"]))
    season = _season(shown)
    shown["performance"] /= season
    yields = {name: _sound_yield(rows) for name, rows in shown.groupby("device_id")}
    by_light = days["light_kwh"] * season * days["device_id"].map(yields)
    is_blind = (sound > MAX_OVER_LIGHT * by_light) | (sound - days["actual_kwh"] > by_light)
    is_lit = days["is_measured"] & by_light.notna() & ~is_blind
    by_peers = days["peer_kwh"] + sound - days["restored_kwh"]
    by_peers = np.maximum(by_peers, sound - days["actual_kwh"])
    has_peers = days["reference"].str.startswith("peers")
    days = days.assign(
        soiling=soiling,
        degradation=degradation if is_assessed else np.nan,
        expected_kwh=by_light.where(is_lit, by_peers),
        reference=days["reference"].where(is_lit, np.where(has_peers, "peers", "envelope")),
        reference_days=days.groupby("device_id")["performance"].transform("count"),
    )
    days[INFERRED] = days[INFERRED].mul(_bookable_share(days, sound), axis=0)
    return Ledger(days, rates)


def _season(days: pd.DataFrame) -> pd.Series | float:
    """The yearly wave in the sound days' yield, if the record has seen the year round."""
    shown = pooled_performance(days)
    shown = shown[shown > 0]
    if len(shown) < MIN_SPELL_DAYS or (shown.index[-1] - shown.index[0]).days < MIN_SEASON_DAYS:
        return 1.0

    def wave(dates: pd.DatetimeIndex) -> np.ndarray:
        angle = 2 * np.pi * dates.day_of_year.to_numpy() / YEAR_DAYS
        return np.column_stack([np.ones(len(angle)), np.sin(angle), np.cos(angle)])

    values = np.log(shown.clip(*shown.quantile([0.05, 0.95])))
    terms = np.linalg.lstsq(wave(shown.index), values)[0][1:]
    terms *= MAX_SEASON / max(np.hypot(*terms), MAX_SEASON)
    return pd.Series(np.exp(wave(pd.DatetimeIndex(days["local_date"]))[:, 1:] @ terms), days.index)


def _bookable_share(days: pd.DataFrame, sound: pd.Series) -> pd.Series:
    """How much of the inferred causes the shortfall of the days around leaves room for."""
    table = pd.DataFrame(
        {
            "claimed": days[INFERRED].sum(axis=1),
            "excess": sound - (1 + MAX_OVERBOOKED) * days["expected_kwh"],
        }
    )
    near = table.groupby(days["device_id"]).transform(
        lambda one: one.rolling(CHECK_DAYS, center=True, min_periods=1).sum()
    )
    # Peers measure a device's own loss without the light, so a poor sensor cannot cancel it.
    is_checked = (days["reference"] == "physics") & (near["claimed"] > 0)
    return (1 - near["excess"] / near["claimed"]).clip(0, 1).where(is_checked, 1)


def _of_main_reference(days: pd.DataFrame) -> pd.DataFrame:
    return days[days["is_measured"] == (days["is_measured"].mean() >= 0.3)]


def _rates(days: pd.DataFrame, drift: SensorDrift | None) -> pd.DataFrame:
    main = _of_main_reference(days)
    method = "sensor" if main["is_measured"].any() else "clear_days"
    series = {PLANT: pooled_performance(days)}
    by_date, rows_of = (
        main.set_index("local_date")["performance"],
        main.groupby("device_id").indices,
    )
    for device_id in sorted(set(days["device_id"].unique()) - {PLANT}):
        series[device_id] = by_date.iloc[rows_of.get(device_id, [])]
    rows = []
    for device_id, ratio in series.items():
        row = {"device_id": device_id, "method": method, "day_count": ratio.count()}
        if (trend := year_on_year(ratio)) is None:
            rows.append(row | {"status": "too_short"})
            continue
        rate = trend.rate_pct_per_year
        sensor = max(drift.margin_pct_per_year if drift else 0, MIN_SENSOR_MARGIN_PCT)
        margin = np.hypot(trend.high_pct_per_year - rate, sensor)
        if rate - margin > 0 and rate > MAX_GAIN_PCT:
            rows.append(row | {"status": "sensor_drift" if method == "sensor" else "uncertain"})
            continue
        status = "fitted" if margin <= MAX_MARGIN_PCT else "uncertain"
        found = Trend(rate, rate - margin, rate + margin, trend.day_count)
        rows.append(row | found._asdict() | {"status": status})
    return pd.DataFrame(rows, columns=["device_id", "status", "method", *Trend._fields])


def _sound_yield(days: pd.DataFrame) -> float:
    """The device's yield over its best lasting spell."""
    order = np.argsort(days["local_date"].to_numpy(), kind="stable")
    order = order[days["performance"].notna().to_numpy()[order]]
    if not len(order):
        measured = days[days["is_measured"] & ~days["is_snow"] & (days["light_kwh"] > 0)]
        return float((measured["restored_kwh"] / measured["light_kwh"]).median())
    day = days["local_date"].to_numpy("datetime64[D]").astype(int)[order]
    value, light = (days[name].to_numpy()[order] for name in ("performance", "light_kwh"))
    span = day[-1] - day[0]
    length = min(max(span // 2, MIN_SPELL_DAYS), BEST_SPELL_DAYS)
    value = value.clip(*np.quantile(value, [0.02, 0.98]))
    if span <= length:
        return float(np.average(value, weights=light))
    first = np.searchsorted(day, day - length, "right")
    totals = np.nancumsum(
        np.pad([value * light, light, ~np.isnan(light)], ((0, 0), (1, 0))), axis=1
    )
    made, lit, count = totals[:, 1:] - totals[:, first]
    is_whole = (day >= day[0] + length) & (count >= 0.5 * count.max())
    return float(
        np.fmax.reduce(divide(made, lit)[is_whole]) if is_whole.any() else np.median(value)
    )
