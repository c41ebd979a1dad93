"""Taking the irradiance sensor's own changes out of the light."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats, divide, known, only, quantile
from models_py.losses.record import CLEAR, Record
from models_py.performance import SensorDrift, sensor_drift
from models_py.windows import label_quantiles, label_sums

# The sky model is surest in sunshine from a high sun.
MIN_POA_W_M2, MIN_HOURS = 400.0, 3
# On a clear day, the strong hours' share of the clear sky varies by less than this.
MAX_CLEAR_RANGE = 0.05


def check_sensor(sky: pd.DataFrame, record: Record) -> tuple[pd.Series, SensorDrift | None]:
    """The factor that corrects the light of each date, and the drift that it takes out.

    `sky` comes from `sky_hours`, with `local_date`. Days whose light was modelled from GHI are
    brought to the scale of the tilted sensor.
    """
    names = "local_date", "poa", "modelled_share", "clearness", "sensor_ratio", "light"
    dates, poa, share, clearness, ratio, light = (
        sky[name].to_numpy()[sky["is_measured"].to_numpy()] for name in names
    )
    dates, day = np.unique(dates, return_inverse=True)
    index = pd.DatetimeIndex(dates)
    is_strong = (poa > MIN_POA_W_M2) & (share == 0)
    least, middle, most = (
        label_quantiles(only(clearness, is_strong), day, share=one) for one in (0, 0.5, 1)
    )
    hours = np.bincount(day, is_strong)
    is_clear = (hours > MIN_HOURS) & (most - least < 2 * MAX_CLEAR_RANGE) & (middle > 0.9 * CLEAR)
    sunny = only(ratio, is_strong & (clearness > 0.9 * CLEAR))
    over_ghi = only(label_quantiles(sunny, day), np.bincount(day, ~np.isnan(sunny)) >= MIN_HOURS)
    drift = sensor_drift(
        pd.Series(over_ghi, index),
        pd.Series(only(middle, is_clear), index),
        _output_over_light(record),
    )

    modelled = divide(label_sums(share * light, day), label_sums(light, day), 0)
    gain = drift.gain(index, index[hours > 0][0]) if drift else 1.0
    scale = known(quantile(over_ghi / gain, 0.5), 1)
    return pd.Series(modelled * scale + (1 - modelled) / gain, index), drift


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
