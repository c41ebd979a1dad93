"""A plant's days, made ready for fitting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, known, only
from models_py.soiling.baseline import Baseline, baseline
from models_py.soiling.options import SoilingOptions
from models_py.windows import rolling_quantile

COLUMNS = ["performance", "energy_kwh", "rain_mm", "poa_kwh_m2", "clipped_share"]


class SoilingDays(NamedTuple):
    """Calendar days, with performance as a multiple of `unit` and NaN where it is set aside."""

    days: pd.DataFrame
    performance: Floats
    unit: float
    baseline: Baseline
    # Clear, hazy or dull: each has a noise of its own.
    noise_class: Ints

    def mirrored(self) -> "SoilingDays":
        """The same days backwards in time."""
        return self._replace(
            performance=self.performance[::-1],
            baseline=self.baseline._replace(terms=self.baseline.terms[::-1]),
            noise_class=self.noise_class[::-1],
        )


def prepare(days: pd.DataFrame, options: SoilingOptions) -> SoilingDays | None:
    """None if too few days are usable."""
    if days["performance"].count() < options.min_days:
        return None
    given = {name: days[name].to_numpy(float, na_value=np.nan) for name in COLUMNS if name in days}
    dates = pd.DatetimeIndex(days["local_date"])
    if not dates.is_unique:
        repeated = dates[dates.duplicated()][0]
        raise ValueError(f"{repeated:%Y-%m-%d} has several rows. Give the days of one device.")
    # A weather station may have run for years before the plant did.
    metered = dates[np.fmax(given["performance"], given.get("energy_kwh", np.nan)) > -np.inf]
    calendar = pd.date_range(metered.min(), metered.max(), unit=dates.unit)
    rows = dates.get_indexer(calendar)
    laid = {name: np.full(len(calendar), np.nan) for name in COLUMNS}
    laid |= {name: only(values[rows], rows >= 0) for name, values in given.items()}
    insolation, performance = laid["poa_kwh_m2"], laid["performance"]
    with np.errstate(divide="ignore", invalid="ignore"):
        brightness = known(insolation / rolling_quantile(insolation, 31, 0.9), 1)
    is_used = (brightness >= options.min_brightness) & (performance > 0)
    if is_used.sum() < options.min_days:
        return None
    unit = float(np.median(performance[is_used]))
    values, dullness = only(performance / unit, is_used), 1 - brightness
    weather = np.c_[dullness, dullness**2, known(laid["clipped_share"], 0)]
    return SoilingDays(
        pd.DataFrame(laid, calendar),
        values,
        unit,
        baseline(calendar, values, weather),
        np.digitize(dullness, (0.07, 0.2)),
    )
