"""What a clean plant would do: season, ageing, weather and lasting changes of capacity."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Floats, quantile
from models_py.windows import rolling_mean, rolling_quantile

_YEAR_DAYS = 365.25
# Standard deviations, as shares of performance, that each part is expected to have.
_SEASON = (0.03, 0.012, 0.005, 0.003)
_AGEING_PER_YEAR, _WEATHER, _FREE = 0.01, 0.05, 10.0
# Sensors and strings make the level wander by about this much in this many days.
_WANDER, _WANDER_DAYS = 0.003, 60
# Dirt never arrives this fast; an inverter or a row of strings is lost like this.
_MIN_DROP, _DROP_DAYS = 0.035, 5


class Baseline(NamedTuple):
    """Days by terms, and the terms' expected spread."""

    terms: Floats
    spread: Floats


def baseline(dates: pd.DatetimeIndex, performance: Floats, weather: Floats) -> Baseline:
    """`weather` is days by covariates, the first of which may act differently in each season."""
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
    return Baseline(np.column_stack(terms).astype(float), np.array(spreads))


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
