"""Hand-made hourly plants of 100 kW inverters, whose every loss is known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.losses.anchor import Readings
from models_py.losses.ledger import Terms, book
from models_py.losses.model import CAUSES
from models_py.losses.record import Record, SkyHours
from models_py.losses.reduction import Intervals, reduce_days
from models_py.losses.shortfall import measure_shortfalls
from models_py.losses.sound_level import sound_level

HOURS = np.arange(24)
CLEAR = np.maximum(np.sin((HOURS - 5.5) / 12 * np.pi), 0).round(9)
YIELD_KW = 85
# Days behind a battery or a load lack these.
STATES = [
    "strings",
    "capacity",
    "derating_kw",
    "stopped_gain",
    "restored_kwh",
    "offered_kwh",
    "shaded_share",
    "performance",
    "peer_ratio",
]


def weather(days, seed=0):
    """The light in kW/m2, as days by hours: half of the days clear, the others cloudy."""
    random = np.random.default_rng(seed)
    is_clear = random.random((days, 1)) < 0.5
    return CLEAR * np.where(is_clear, 1, random.uniform(0.15, 0.7, (days, 24)))


def sound_power(light, count, seed=1):
    noise = np.random.default_rng(seed).normal(1, 0.003, (len(light), count, 24))
    return YIELD_KW * light[:, None] * noise


class Booked(NamedTuple):
    """`days` has a column of kWh for each cause, and `hours` the rows of the ledger."""

    days: pd.DataFrame
    hours: pd.DataFrame
    rates: pd.DataFrame


def intervals_of(power, light, has_sensor=True, rated_kw=100.0, limit_kw=np.nan):
    days, count, _ = power.shape
    return Intervals(
        hours=1.0,
        solar_hour=np.broadcast_to(HOURS, (days, 1, 24)),
        corrected_poa=(light if has_sensor else CLEAR + 0 * light)[:, None],
        is_measured=np.full((days, 1, 1), has_sensor),
        power_kw=power,
        down_share=1.0 * ((power == 0) & (light[:, None] > 0.05)),
        dc_kw=np.full((days, count, 1), 100.0),
        rated_kw=np.full((days, count, 1), rated_kw),
        is_at_limit=power.sum(axis=1, keepdims=True) > 0.999 * limit_kw,
    )


def record_of(power, light, *, has_sensor=True, temp_c=15.0, live_share=1.0, **more):
    days, count, _ = power.shape
    given, each = intervals_of(power, light, has_sensor, **more), np.ones((days, count))
    seen, sums = given.corrected_poa[:, 0], reduce_days(given)
    columns = {"is_measured": has_sensor, "temp_min_c": temp_c, "temp_mean_c": temp_c}
    columns |= {"rain_mm": np.nan, "is_washed": False}
    clearness = seen / np.where(CLEAR > 0, CLEAR, np.nan)
    zero = 0 * light
    return Record(
        device_ids=[f"I{number}" for number in range(count)] if count > 1 else ["plant"],
        weather=pd.DataFrame(columns, pd.date_range("2021-01-01", periods=days)),
        days=sums[0],
        hours=sums[1],
        sky=SkyHours(seen, 1000 * seen, clearness, zero + 25, zero, zero, zero + 1, zero),
        dc_kw=100 * each,
        rated_kw=given.rated_kw[..., 0],
        live_share=live_share * each,
        stuck_share=0 * each,
        is_stuck=each < 0,
        grid_ids=[0] * count,
        has_ratings=True,
        is_tracking=False,
        latitude=30.0,
        altitude_m=0.0,
    )


def ledger_of(power, light, changes=None, price=1.0, **settings):
    """The ledger, its orders as (device, cause, first day, last day), and its doubts."""
    record = replace(record_of(power, light, **settings), **changes or {})
    found = measure_shortfalls(record)
    start = record.dates[0].date()
    orders = [
        (one.device_id, one.cause, (one.opened_on - start).days, (one.last_seen_on - start).days)
        for one in found.findings
    ]
    days, rates = sound_level(
        found.days.reindex(columns=found.days.columns.union(STATES)), pd.Series(dtype=float), None
    )
    own = {
        name: settings[name] for name in ("has_sensor", "rated_kw", "limit_kw") if name in settings
    }
    given = intervals_of(power, light, **own)
    marks, day = reduce_days(given)[2], record.dates.get_indexer(days["local_date"])

    def laid(values):
        device = pd.Index(record.device_ids).get_indexer(days["device_id"])
        return np.broadcast_to(values, power.shape)[day, device]

    by_interval = given.solar_hour, given.corrected_poa, marks.peer_poa, power, given.down_share
    limits = np.nan, settings.get("limit_kw", np.nan)
    readings = Readings(1.0, day, *map(laid, (*by_interval, marks.mode, *limits)))
    terms = Terms(*map(laid, (HOURS, price, True, *limits)))
    claims = pd.DataFrame(columns=["row", "pool", "first", "last"])
    _, balance, hours = book(readings, days, terms, claims)
    lost = hours.pivot_table("lost_kwh", "row", "cause", "sum").reindex(columns=CAUSES)
    sums = balance.groupby("row")[["expected_kwh", "actual_kwh"]].sum().join(lost).fillna(0)
    days = sums.join(days[["device_id", "peer_ratio"]])
    return Booked(days, hours, rates), orders, found.warnings
