"""A plant's days, made ready for fitting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints
from models_py.soiling.baseline import Baseline, baseline
from models_py.soiling.options import SoilingOptions

_COLUMNS = ["performance", "energy_kwh", "rain_mm", "poa_kwh_m2", "clipped_share"]


class Record(NamedTuple):
    """Calendar days, with performance as a multiple of `unit` and NaN where it is set aside."""

    days: pd.DataFrame
    performance: Floats
    unit: float
    baseline: Baseline
    # Clear, hazy or dull: each has a noise of its own.
    noise_class: Ints

    def mirrored(self) -> "Record":
        """The same days backwards in time."""
        return self._replace(
            performance=self.performance[::-1],
            baseline=self.baseline._replace(terms=self.baseline.terms[::-1]),
            noise_class=self.noise_class[::-1],
        )


def prepare(days: pd.DataFrame, options: SoilingOptions) -> Record | None:
    """None if too few days are usable."""
    if days["performance"].count() < options.min_days:
        return None
    values = days.reindex(columns=_COLUMNS).to_numpy(float, na_value=np.nan)
    frame = pd.DataFrame(values, pd.DatetimeIndex(days["local_date"]), _COLUMNS).sort_index()
    # A weather station may have run for years before the plant did.
    metered = frame.index[
        np.fmax(frame["performance"].to_numpy(), frame["energy_kwh"].to_numpy()) > -np.inf
    ]
    frame = frame.reindex(pd.date_range(metered[0], metered[-1]))
    light = frame["poa_kwh_m2"]
    brightness = (light / light.rolling(31, center=True, min_periods=1).quantile(0.9)).fillna(1)
    performance = frame["performance"].where(
        (brightness >= options.min_brightness) & (frame["performance"] > 0)
    )
    if performance.count() < options.min_days:
        return None
    unit = performance.median()
    values, dullness = (performance / unit).to_numpy(), (1 - brightness).to_numpy()
    weather = np.c_[dullness, dullness**2, frame["clipped_share"].fillna(0)]
    return Record(
        frame,
        values,
        unit,
        baseline(frame.index, values, weather),
        np.digitize(dullness, (0.07, 0.2)),
    )
