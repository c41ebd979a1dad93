"""A plant's days, made ready for fitting: season, ageing, weather and changes of capacity."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, known, only, quantile
from models_py.soiling.cleanings import Calendar, Wash
from models_py.soiling.options import SoilingOptions
from models_py.windows import rolling_mean, rolling_quantile

COLUMNS = ["performance", "energy_kwh", "rain_mm", "poa_kwh_m2", "clipped_share"]
_YEAR_DAYS = 365.25
# Standard deviations, as shares of performance, that each part is expected to have.
_SEASON = (0.03, 0.012, 0.005, 0.003)
_AGEING_PER_YEAR, _WEATHER, _FREE = 0.01, 0.05, 10.0
# Sensors and strings make the level wander by about this much in this many days.
_WANDER, _WANDER_DAYS = 0.003, 60
# Dirt never arrives this fast; an inverter or a row of strings is lost like this.
_MIN_DROP, _DROP_DAYS = 0.035, 5


class SoilingDays(NamedTuple):
    """Calendar days, with performance as a multiple of `unit` and NaN where it is set aside."""

    days: pd.DataFrame
    calendar: Calendar
    performance: Floats
    unit: float
    terms: Floats
    spread: Floats
    # Clear, hazy or dull: each has a noise of its own.
    noise_class: Ints

    def mirrored(self) -> "SoilingDays":
        """The same days backwards in time, without the rain and the log."""
        return self._replace(
            calendar=Calendar(self.days.index, np.full(len(self.days), np.nan), (), np.inf),
            performance=self.performance[::-1],
            terms=self.terms[::-1],
            noise_class=self.noise_class[::-1],
        )


def prepare(
    days: pd.DataFrame, washes: Sequence[Wash], options: SoilingOptions
) -> SoilingDays | None:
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
    index = pd.date_range(metered.min(), metered.max(), unit=dates.unit)
    rows = dates.get_indexer(index)
    laid = {name: np.full(len(index), np.nan) for name in COLUMNS}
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
    calendar = Calendar(index, laid["rain_mm"], washes, options.rain_threshold_mm)
    return SoilingDays(
        pd.DataFrame(laid, index),
        calendar,
        only(values, ~calendar.is_washing),
        unit,
        *_baseline(index, values, weather),
        np.digitize(dullness, (0.07, 0.2)),
    )


def _baseline(
    dates: pd.DatetimeIndex, performance: Floats, weather: Floats
) -> tuple[Floats, Floats]:
    """What a clean plant would do, as days by terms, and the terms' expected spread.

    `weather` is days by covariates, the first of which may act differently in each season.
    """
    day = np.arange(len(dates))
    angle = 2 * np.pi * dates.day_of_year.to_numpy() / _YEAR_DAYS
    parts = [(np.ones(len(day)), _FREE), ((day - day.mean()) / _YEAR_DAYS, _AGEING_PER_YEAR)]
    for order, spread in enumerate(_SEASON, 1):
        parts += [(np.sin(order * angle), spread), (np.cos(order * angle), spread)]
    parts += [
        (np.clip((day - start) / _WANDER_DAYS, 0, 1), _WANDER)
        for start in range(0, len(day), _WANDER_DAYS)
    ]
    parts += [((day >= first) & (day < end), _FREE) for first, end in _capacity_losses(performance)]
    covariates = [*weather.T, weather[:, 0] * np.sin(angle), weather[:, 0] * np.cos(angle)]
    terms, spreads = zip(*parts, *((one, _WEATHER) for one in covariates), strict=True)
    return np.column_stack(terms).astype(float), np.array(spreads)


def _capacity_losses(performance: Floats) -> list[tuple[int, int]]:
    """Stretches that begin with a sudden drop, and end with a like rise or with the record."""
    seen = np.flatnonzero(~np.isnan(performance))
    values = np.log(performance[seen])
    padded = np.pad(values, _DROP_DAYS, constant_values=np.nan)

    def after_less_before(level: Floats) -> Floats:
        return (level[_DROP_DAYS:] - level[:-_DROP_DAYS])[_DROP_DAYS // 2 + 1 :][: len(values)]

    step = after_less_before(rolling_quantile(padded, _DROP_DAYS, min_count=_DROP_DAYS))
    least = max(_MIN_DROP, 4.5 * float(quantile(np.abs(np.diff(values)), 0.5)))
    if not (step < -least).any():
        return []
    # Medians say that there is a step, and means where it is.
    sharp = np.abs(after_less_before(rolling_mean(padded, _DROP_DAYS, min_count=_DROP_DAYS)))
    is_peak = sharp == rolling_quantile(sharp, 2 * _DROP_DAYS - 1, 1)
    steps = np.flatnonzero(is_peak & (np.abs(step) > 0.6 * least))
    losses = []
    for drop in steps[step[steps] < -least]:
        rises = steps[(steps > drop) & (step[steps] > -0.7 * step[drop])]
        is_like = step[rises] < -1.4 * step[drop]
        # A rise of another size is a cleaning, unless the drop is too deep for any dirt.
        ends = rises if step[drop] < -0.2 else rises[is_like]
        losses.append((seen[drop + 1], seen[ends[0] + 1] if ends.size else len(performance)))
    return losses
