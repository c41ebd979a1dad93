"""Hand-made hourly plants of 100 kW inverters, whose every loss is known."""

import numpy as np
import pandas as pd

from models_py.losses import Intervals, Record, close_ledger, measure_shortfalls, reduce_days
from models_py.losses.record import SkyHours

HOURS = np.arange(24)
CLEAR = np.maximum(np.sin((HOURS - 5.5) / 12 * np.pi), 0).round(9)
YIELD_KW = 85


def weather(days, seed=0):
    """The light in kW/m2, as days by hours: half of the days clear, the others cloudy."""
    random = np.random.default_rng(seed)
    is_clear = random.random((days, 1)) < 0.5
    return CLEAR * np.where(is_clear, 1, random.uniform(0.15, 0.7, (days, 24)))


def sound_power(light, count, seed=1):
    noise = np.random.default_rng(seed).normal(1, 0.003, (len(light), count, 24))
    return YIELD_KW * light[:, None] * noise


def record_of(power, light, *, has_sensor=True, temp_c=15.0, rated_kw=100.0, live_share=1.0):
    days, count, _ = power.shape
    seen = light if has_sensor else CLEAR + 0 * light
    each = np.ones((days, count))
    *sums, _ = reduce_days(
        Intervals(
            hours=1.0,
            solar_hour=np.broadcast_to(HOURS, (days, 1, 24)),
            corrected_poa=seen[:, None],
            is_measured=np.full((days, 1, 1), has_sensor),
            power_kw=power,
            down_share=1.0 * ((power == 0) & (light[:, None] > 0.05)),
            is_at_setpoint=np.zeros(power.shape, dtype=bool),
            dc_kw=100 * each[..., None],
            rated_kw=rated_kw * each[..., None],
        )
    )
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
        rated_kw=rated_kw * each,
        live_share=live_share * each,
        stuck_share=0 * each,
        is_stuck=each < 0,
        grid_ids=[0] * count,
        has_ratings=True,
        is_tracking=False,
        latitude=30.0,
        altitude_m=0.0,
    )


def ledger_of(power, light, **settings):
    """The ledger, its orders as (device, cause, first day, last day), and its doubts."""
    record = record_of(power, light, **settings)
    found = measure_shortfalls(record)
    start = record.dates[0].date()
    orders = [
        (one.device_id, one.cause, (one.opened_on - start).days, (one.last_seen_on - start).days)
        for one in found.findings
    ]
    return close_ledger(found.days, pd.Series(dtype=float), None), orders, found.warnings
