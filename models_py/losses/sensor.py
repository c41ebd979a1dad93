"""Taking the irradiance sensor's own changes out of the light."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats, divide, known, quantile
from models_py.losses.record import CLEAR, Record
from models_py.performance import SensorDrift, sensor_drift

# The sky model is surest in sunshine from a high sun.
MIN_POA_W_M2, MIN_HOURS = 400.0, 3
# On a clear day, the strong hours' share of the clear sky varies by less than this.
MAX_CLEAR_RANGE = 0.05


def check_sensor(sky: pd.DataFrame, record: Record) -> tuple[pd.Series, SensorDrift | None]:
    """The factor that corrects the light of each date, and the drift that it takes out.

    `sky` comes from `sky_hours`, with `local_date`. Days whose light was modelled from GHI are
    brought to the scale of the tilted sensor.
    """
    sky = sky[sky["is_measured"]]
    strong = sky[(sky["poa"] > MIN_POA_W_M2) & (sky["modelled_share"] == 0)]
    by_day = strong.groupby("local_date")["clearness"]
    is_clear = (by_day.size() > MIN_HOURS) & (by_day.max() - by_day.min() < 2 * MAX_CLEAR_RANGE)
    over_clear_sky = by_day.median().where(is_clear & (by_day.median() > 0.9 * CLEAR))
    sunny = strong[strong["clearness"] > 0.9 * CLEAR].groupby("local_date")["sensor_ratio"]
    over_ghi = sunny.median().where(sunny.count() >= MIN_HOURS)
    drift = sensor_drift(over_ghi, over_clear_sky, _output_over_light(record))

    modelled = (sky["modelled_share"] * sky["light"]).groupby(sky["local_date"]).sum()
    modelled = (modelled / sky.groupby("local_date")["light"].sum()).fillna(0)
    gain = pd.Series(1.0, modelled.index)
    if drift:
        gain[:] = drift.gain(pd.DatetimeIndex(gain.index), strong["local_date"].min())
    scale = np.nan_to_num((over_ghi / gain).median(), nan=1) if over_ghi.count() else 1.0
    return modelled * scale + (1 - modelled) / gain, drift


def _output_over_light(record: Record) -> pd.Series:
    hours = record.hours
    ratio = divide(hours.free_kwh.sum(axis=2), hours.free_light.sum(axis=2) * record.dc_kw)
    return pd.Series(quantile(ratio, 0.5), record.dates)


def with_sound_light(record: Record, factors: pd.Series) -> Record:
    """The record with each day's light and drive multiplied by its factor."""
    return with_scaled_light(
        record, factors.reindex(record.dates).fillna(1).to_numpy(float)[:, None]
    )


def with_scaled_light(record: Record, factor: Floats) -> Record:
    """The same for a factor that is given as days by hours, or as days by one."""
    light = known(record.sky.light, 0)
    by_day = divide((light * factor).sum(axis=1), light.sum(axis=1), 1)[:, None]

    def scaled(sums: dict[str, Floats], by: Floats) -> dict[str, Floats]:
        return {name: one * by for name, one in sums.items() if name.endswith(("light", "drive"))}

    return replace(
        record,
        days=record.days._replace(**scaled(record.days._asdict(), by_day)),
        hours=record.hours._replace(**scaled(record.hours._asdict(), factor[:, None])),
        sky=record.sky._replace(**scaled(record.sky._asdict(), factor)),
    )
