"""Judging an irradiance sensor on its whole record, before anything uses it.

When the sensor's ratio to the output changes, one of the two has moved. The clear sky cannot fail,
so it says which, and other sensors have a vote too. Sizes here are natural logarithms.
"""

from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from scipy.ndimage import binary_closing

from models_py.arrays import Columns, Flags, Floats, known, median, only, runs, spread, upper
from models_py.steps import (
    MIN_DAYS,
    SIGMAS,
    Step,
    day_scatter,
    find_steps,
    logarithm,
    smallest_step,
)
from models_py.windows import MONTH, SEASON, WEEK, YEAR, rolling_quantile

# Dirt and calibration move a sound sensor by less than this.
MIN_STEP = 0.06
# No array makes this much more of the same irradiance than it does on its better days.
MIN_BLINDNESS = 0.4
# With this share of a clear day's, a reading shows sunshine. With the second, it shows daylight.
SUNSHINE, DAYLIGHT = 0.7, 0.15
# The clear days of two months are never known better than this, nor the ratio of two sensors.
MIN_SKY_NOISE, MIN_SENSOR_NOISE = 0.025, 0.015
# Evidence is a log-likelihood ratio. Sensors fail low and plants do too, so it takes more to
# blame a sensor that seems to read high for a while.
MIN_EVIDENCE, MIN_HIGH_EVIDENCE = 2.0, 8.0
# Two steps are one fault and its end if their sizes agree within this share.
MAX_MISMATCH = 0.3


class SensorSpell(NamedTuple):
    """The days from `first` up to `end`, on which the sensor reads `gain` times its usual.

    A `bad` sensor is not used. From a day on which it was `recalibrated`, it is used on a new
    scale. So it is after an `undecided` step, which may as well have been a loss of the plant.
    """

    first: int
    end: int
    verdict: Literal["bad", "recalibrated", "undecided"]
    gain: float


def judge_sensor(days: Columns) -> list[SensorSpell]:
    """The spells of one sensor. `days` has the `COLUMNS` of `witness_days` for every date."""
    spells = _blind_spells(days)
    is_sound = np.ones(len(days["clearness"]), dtype=bool)
    for spell in spells:
        is_sound[spell.first : spell.end] = False
    bright = {name: only(one, is_sound & _are_comparable(days)) for name, one in days.items()}
    ratio = bright["over_output"]
    # The witnesses are a second test, so half of the usual proof will do for the first.
    steps = find_steps(ratio, smallest_step(ratio, MIN_STEP, SIGMAS / 2), days["over_output"])
    if not any(step.is_sure for step in steps):
        return spells
    witnesses = _Witnesses(bright, [step.day for step in steps if step.is_sure])
    evidence = {step: witnesses.against_sensor(step) for step in steps}
    levels = np.full(len(ratio), np.nan)
    levels[ratio > 0] = rolling_quantile(np.log(ratio[ratio > 0]), WEEK)

    for step, back in sorted(combinations(steps, 2), key=lambda two: two[1].day - two[0].day):
        if step in evidence and back in evidence and _undoes(back, step, levels):
            both = evidence[step], evidence[back]
            if max(both) > MIN_EVIDENCE and min(both) < 0:
                continue
            del evidence[step], evidence[back]
            size = (step.size - back.size) / 2
            needed = MIN_HIGH_EVIDENCE if size > 0 else MIN_EVIDENCE
            if (step.is_sure or back.is_sure) and sum(both) > needed:
                spells.append(SensorSpell(step.day, back.day, "bad", float(np.exp(size))))
    for step, weight in evidence.items():
        if step.is_sure and not any(one.first < step.day < one.end for one in spells):
            spells += _after_lone_step(step, weight, levels, days)
    return sorted(spells)


def _are_comparable(days: Columns) -> Flags:
    """The bright days, but for those of snow or a stop. A dull day has another ratio."""
    sensor, output = (days[name] / upper(days[name]) for name in _CLEARNESSES)
    is_bright = np.fmax(sensor, output) > SUNSHINE
    ratio = logarithm(only(days["over_output"], is_bright))
    is_stopped = (ratio > rolling_quantile(ratio, SEASON) + MIN_BLINDNESS) & (sensor < 1 / SUNSHINE)
    return is_bright & ~is_stopped


_CLEARNESSES = "clearness", "output_clearness"


def _blind_spells(days: Columns) -> list[SensorSpell]:
    """The spells in which the plant made far more than the sensor allows."""
    output, is_sunny = days["output_clearness"], days["clearness"] > SUNSHINE
    ratio = only(days["over_output"], output > DAYLIGHT * upper(output))
    sunny = only(ratio, is_sunny)
    gain = ratio * upper(1 / sunny) if (sunny > 0).sum() >= MIN_DAYS else np.nan * ratio
    is_blind = gain < np.exp(-np.fmax(MIN_BLINDNESS, SIGMAS * day_scatter(sunny)))
    # A plant that grew also makes more, but its sensor goes on seeing the sun.
    for first, end in _joined(is_blind):
        if is_sunny[first:end][is_blind[first:end]].mean() > DAYLIGHT:
            is_blind[first:end] = False
    found = []
    for first, end in _joined(is_blind):
        is_mostly = 2 * is_blind[first:end].sum() > (gain[first:end] >= 0).sum()
        for start, stop in [(0, end - first)] if is_mostly else runs(is_blind[first:end]):
            own = slice(first + start, first + stop)
            found.append(SensorSpell(own.start, own.stop, "bad", float(median(gain[own]))))
    return found


def _joined(is_set: Flags) -> list[tuple[int, int]]:
    """A sensor that works for a few days between two failures has not been mended."""
    return runs(binary_closing(np.pad(is_set, MONTH), np.ones(MONTH))[MONTH:-MONTH])


def _undoes(later: Step, step: Step, levels: Floats) -> bool:
    """Whether the later step takes this one back, and nothing did before.

    A sensor can read low for up to a year unnoticed, and high only after it was changed.
    """
    longest = YEAR if step.size < 0 else SEASON
    if later.day - step.day > longest or abs(later.size / step.size + 1) > MAX_MISMATCH:
        return False
    moved = (levels[step.day : later.day] - step.level) / step.size + 1
    return bool(-upper(-moved) > MAX_MISMATCH)


class _Witnesses:
    """The clear sky and the other sensors, on bright days, with their noise away from any step."""

    def __init__(self, days: Columns, step_days: list[int]) -> None:
        self._edges = np.array([0, *step_days, len(days["clearness"])])
        self._sensor, self._output = (logarithm(days[name]) for name in _CLEARNESSES)
        self._others = logarithm(days["over_others"])
        self._sky_noise = np.fmax(self._noise(self._sensor, 0.84), MIN_SKY_NOISE)
        self._others_noise = np.fmax(self._noise(self._others, 0.5), MIN_SENSOR_NOISE)

    def against_sensor(self, step: Step) -> float:
        """How much likelier it is that the sensor moved than the plant, as a logarithm."""
        # Cloud only lowers a day, so the clear sky shows in the better ones.
        sensor, output = (
            upper(after) - upper(before)
            for before, after in (self._sides(one, step) for one in (self._sensor, self._output))
        )
        before, after = self._sides(self._others, step)
        others = median(after) - median(before)
        by_sky = (sensor**2 - output**2) / self._sky_noise**2
        by_others = (others**2 - (others - step.size) ** 2) / self._others_noise**2
        # Fewer days than the noise was measured on tell less.
        told = min(map(len, self._sides(self._sensor, step))) / (2 * WEEK)
        return float(
            told
            * (known(by_sky * (sensor * step.size > 0 or by_sky < 0), 0) + known(by_others, 0))
            / 2
        )

    def _sides(self, values: Floats, step: Step) -> tuple[Floats, Floats]:
        first, end = self._edges[self._edges < step.day][-1], self._edges[self._edges > step.day][0]
        before, after = values[first : step.day], values[step.day : end]
        return before[~np.isnan(before)][-2 * WEEK :], after[~np.isnan(after)][: 2 * WEEK]

    def _noise(self, values: Floats, share: float) -> float:
        parts = (one[~np.isnan(one)] for one in np.split(values, self._edges[1:-1]))
        levels = [rolling_quantile(one, 2 * WEEK, share) for one in parts if len(one)]
        return spread(np.concatenate([[], *(one[2 * WEEK :] - one[: -2 * WEEK] for one in levels)]))


def _after_lone_step(
    step: Step, evidence: float, levels: Floats, days: Columns
) -> list[SensorSpell]:
    """What follows from a step that is not taken back by another."""
    gain, day, end = float(np.exp(step.size)), step.day, len(levels)
    months = median(levels[day : day + MONTH]) - median(levels[max(day - MONTH, 0) : day])
    # The same dates a year apart cancel the season, where the record has them.
    years = (levels[YEAR:] - levels[:-YEAR])[max(day - YEAR, 0) : day]
    years = median(years) if np.isfinite(years).sum() >= MONTH else np.nan
    is_lasting = 0.5 < months / step.size < 2 and not years / step.size < 0.5
    if evidence <= MIN_EVIDENCE:
        is_open = is_lasting and step.size > 0 and evidence > -MIN_EVIDENCE / 2
        return [SensorSpell(day, day, "undecided", gain)] * bool(is_open)
    if step.size < 0 and is_lasting:
        has_others = np.isnan(days["over_others"][day:]).mean() < 0.5
        if has_others or end - day < SEASON or upper(days["clearness"][day:]) < SUNSHINE:
            return [SensorSpell(day, end, "bad", gain)]
    if step.size > 0:
        # Dirt gathers slowly and is wiped at once. A record can also begin with it.
        first = int(max(np.flatnonzero(levels[:day] > step.level - step.size / 2), default=-1)) + 1
        is_dim = upper(days["clearness"][first:day]) < SUNSHINE
        is_passing = day - first < (SEASON * (day < YEAR) if is_lasting else YEAR)
        if first < day and (is_dim or is_passing):
            return [SensorSpell(first, day, "bad", 1 / gain)]
    return [SensorSpell(day, day, "recalibrated", gain)] * bool(is_lasting)
