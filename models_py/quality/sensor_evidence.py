"""Weighing whether the sensor or the plant made a step in the ratio of the two."""

import numpy as np

from models_py.arrays import Columns, Floats, Ints, known, median, spread, upper
from models_py.steps import SIGMAS, Step, logarithm
from models_py.windows import WEEK, rolling_quantile

# So many bright days on either side of a step are compared.
SIDE_DAYS = 2 * WEEK
# The clear days of two such spells are never known better than this, nor the ratio of two sensors.
MIN_SKY_NOISE, MIN_SENSOR_NOISE = 0.025, 0.015
# A witness that shows less than this share of a step has not moved.
_UNMOVED = 0.25


def evidence_against_sensor(days: Columns, steps: list[Step]) -> list[float]:
    """For each step, the logarithm of how much likelier it is the sensor's than the plant's.

    `days` has the `COLUMNS` of `witness_days` on bright days. Each witness counts by its noise,
    which is measured on the record between the steps.
    """
    sensor, output, others = (
        logarithm(days[name]) for name in ("clearness", "output_clearness", "over_others")
    )
    edges = np.array([0, *(step.day for step in steps if step.is_sure), len(sensor)])
    sky_noise = np.fmax(_noise(sensor, edges, 0.84), MIN_SKY_NOISE)
    others_noise = np.fmax(_noise(others, edges, 0.5), MIN_SENSOR_NOISE)
    found = []
    for step in steps:
        sides = [_sides(values, edges, step.day) for values in (sensor, output, others)]
        # Cloud only lowers a day, so the clear sky shows in the better ones.
        by_sensor, by_output = (upper(after) - upper(before) for before, after in sides[:2])
        by_sky = (by_sensor**2 - by_output**2) / sky_noise**2
        by_sky = by_sky if by_sensor * step.size > 0 else np.minimum(by_sky, 0)
        moved = median(sides[2][1]) - median(sides[2][0])
        by_others = (moved**2 - (moved - step.size) ** 2) / others_noise**2
        # A tilted sensor and the output both fall when their trackers stop, and outvote no sky.
        is_cleared = by_sensor / step.size < _UNMOVED and -by_output / step.size > 1 - 2 * _UNMOVED
        if is_cleared and abs(step.size) > SIGMAS * sky_noise:
            by_others = np.minimum(by_others, 0)
        # Fewer days than the noise was measured on tell less.
        told = min(map(len, sides[0])) / SIDE_DAYS
        found.append(float(told * (known(by_sky, 0) + known(by_others, 0)) / 2))
    return found


def _sides(values: Floats, edges: Ints, day: int) -> tuple[Floats, Floats]:
    before, after = values[edges[edges < day][-1] : day], values[day : edges[edges > day][0]]
    return before[~np.isnan(before)][-SIDE_DAYS:], after[~np.isnan(after)][:SIDE_DAYS]


def _noise(values: Floats, edges: Ints, share: float) -> float:
    parts = (one[~np.isnan(one)] for one in np.split(values, edges[1:-1]))
    levels = [rolling_quantile(one, SIDE_DAYS, share) for one in parts if len(one)]
    return spread(np.concatenate([[], *(one[SIDE_DAYS:] - one[:-SIDE_DAYS] for one in levels)]))
