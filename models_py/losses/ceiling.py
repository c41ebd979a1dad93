"""The most that a plant could have made. A fit that wants more is wrong."""

import numpy as np

from models_py.arrays import Floats, divide, only, upper
from models_py.losses.record import MAX_PR, TYPICAL_PR, Record
from models_py.windows import settled


def ceiling_kwh(record: Record, device: int, poa: Floats) -> Floats:
    """By day, what the rating gives in the measured irradiation `poa`, or facing a clear sun.

    A rating that is unknown, or that the output has shown to be too low, is raised to match.
    """
    actual, dc_kw = record.days.actual_kwh[:, device], record.dc_kw[:, device]
    poa, rated_kw = only(poa, record.is_measured), dc_kw * record.is_rated
    shown_kw = (
        upper(settled(only(divide(actual, poa), record.is_bright), record.dates)) / TYPICAL_PR
    )
    by_sensor = MAX_PR * poa * np.maximum(rated_kw, shown_kw)
    peak_kw = record.top_kw[device] / (MAX_PR if record.is_rated else TYPICAL_PR**2)
    by_sky = np.fmax(rated_kw, peak_kw) * record.best_insolation
    return np.fmax(np.fmin(by_sensor, only(by_sky, by_sky > 0)), actual)
