"""Taking the irradiance sensor's drift and its changes of scale out of the irradiance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats, divide, known, median, only
from models_py.losses.efficiency import fit_efficiency, sky_terms
from models_py.losses.record import ALIKE, CLEAR, FULL_SUN_W_M2, OVERCAST, Record, day_ratio
from models_py.performance.sensor_drift import SensorDrift, sensor_drift
from models_py.steps import MIN_DAYS, logarithm, step_size
from models_py.windows import YEAR, label_quantiles, label_sums, settled


def calibrated(record: Record, sky: pd.DataFrame) -> tuple[Record, SensorDrift | None]:
    """The record under one steady sensor, and the drift that was taken out.

    `sky` comes from `sky_hours`, with `local_date`. Days whose irradiance was modelled from GHI
    are brought to the scale of the tilted sensor.
    """
    sky, count = sky[sky["is_measured"]], len(record.dates)
    day = record.dates.get_indexer(sky["local_date"])
    names = "poa_w_m2", "modelled_share", "clearness", "sensor_ratio", "poa"
    poa_w_m2, share, clearness, ratio, poa = (sky[name].to_numpy()[day >= 0] for name in names)
    day, hours = day[day >= 0], record.hours
    made = divide(hours.free_kwh.sum(axis=2), hours.free_poa.sum(axis=2) * record.size_kw[..., 0])
    output = only(median(made), record.is_measured)
    scale = _scales(record)

    # The model of the sky is surest in sunshine from a high sun.
    is_strong = (poa_w_m2 > OVERCAST * FULL_SUN_W_M2) & (share == 0)
    least, middle, most = (
        label_quantiles(only(clearness, is_strong), day, count, one) for one in (0, 0.5, 1)
    )
    strong_hours = np.bincount(day, is_strong, count)
    is_clear = (strong_hours > MIN_DAYS) & (most - least < 1 - ALIKE) & (middle > ALIKE * CLEAR)
    sunny = only(ratio, is_strong & (clearness > ALIKE * CLEAR))
    over_ghi = only(label_quantiles(sunny, day, count), np.bincount(day, sunny > 0, count) > 2)
    ratios = over_ghi * scale, only(middle, is_clear) * scale, output / scale
    series = [settled(one, record.dates) for one in ratios]
    drift = sensor_drift(*(pd.Series(one, record.dates) for one in series))

    modelled = divide(label_sums(share * poa, day, count), label_sums(poa, day, count), 0)
    if drift:
        scale = scale / drift.gain(record.dates, record.dates[strong_hours > 0][0])
    factor = (
        modelled * known(median(settled(over_ghi * scale, record.dates)), scale)
        + (1 - modelled) * scale
    )
    return with_scaled_poa(record, np.where(record.is_measured, factor, 1)[:, None]), drift


def with_scaled_poa(record: Record, factor: Floats) -> Record:
    """The record with its irradiation multiplied by a factor: days by hours, or days by one."""
    poa = known(record.sky.poa, 0)
    by_day = divide((poa * factor).sum(axis=1), poa.sum(axis=1), 1)[:, None]

    def scaled(sums: dict[str, Floats], by: Floats) -> dict[str, Floats]:
        return {name: one * by for name, one in sums.items() if name.endswith("poa")}

    return replace(
        record,
        poa_gain=record.poa_gain * factor,
        days=record.days._replace(**scaled(record.days._asdict(), by_day)),
        hours=record.hours._replace(**scaled(record.hours._asdict(), factor[:, None])),
        sky=record.sky._replace(**scaled(record.sky._asdict(), factor)),
    )


def _scales(record: Record) -> Floats:
    """The factor by day that joins the periods of a sensor, on the scale of the usual one."""
    scale, changes = np.zeros(len(record.dates)), np.flatnonzero(record.flag("is_recalibrated"))
    if not len(changes):
        return np.exp(scale)
    hours = record.hours
    poa = only(record.sky.poa, (record.is_bright & record.is_measured)[:, None])
    yields = median(divide(hours.free_kwh, hours.free_poa * record.size_kw), axis=1)
    efficiency = fit_efficiency(only(yields, yields > 0), poa, sky_terms(record.sky))
    ratio, day = day_ratio(yields * poa, efficiency * poa), np.arange(len(scale) - YEAR)
    for change in changes.tolist():
        # The weeks around it err by their dirt, and the same dates a year apart by theirs.
        years = logarithm(divide(ratio[YEAR:], ratio[:-YEAR]))
        is_across = (day < change) & (day + YEAR >= change)
        by_years = median(years[is_across]) - median(years[~is_across])
        by_weeks = known(np.asarray(step_size(ratio, change)), 0)
        size = (by_weeks + only(by_years, abs(by_years - by_weeks) < abs(by_weeks) / 2)) / 2
        size = known(size, by_weeks)
        scale[change:] += size
        ratio[change:] /= np.exp(size)
    return np.exp(scale - known(median(only(scale, record.is_measured)), 0))
