"""Judging an irradiance sensor on its whole record, before anything uses it.

When the sensor's ratio to the output changes, one of the two has moved. The clear sky cannot fail,
so it says which, and other sensors have a vote too.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy.ndimage import binary_closing

from models_py.arrays import Columns, Flags, Floats, known, median, only, runs, spread, upper
from models_py.steps import SIGMAS, Step, day_scatter, find_steps, logarithm, smallest_step
from models_py.windows import MONTH, SEASON, WEEK, YEAR, rolling_quantile

# Sizes here are natural logarithms. Dirt and calibration move a sound sensor by less than this.
MIN_STEP = 0.05
# No array makes this much more of the same light than it usually does.
MIN_BLINDNESS = 0.45
# A day's ratios count when the output or the sensor has this share of a clear day's.
MIN_CLEARNESS = 0.3
# A sensor that reads this share of the clear sky sees the sun.
SUNSHINE = 0.7
# The weeks' clear days are never known better than this, nor the ratio of two sensors.
MIN_SKY_NOISE, MIN_SENSOR_NOISE = 0.025, 0.015
# Evidence is a log-likelihood ratio. With less than this either way, nobody is blamed.
MIN_EVIDENCE = 1.0


class SensorSpell(NamedTuple):
    """The days from `first` up to `end`, on which the sensor reads `gain` times its usual.

    A `bad` sensor is not used. Nor is one that is `undecided`, where it may as well be the plant
    that changed. From a day with `recalibrated` or `undecided_step` it is used on a new scale.
    """

    first: int
    end: int
    verdict: Literal["bad", "undecided", "recalibrated", "undecided_step"]
    gain: float


def judge_sensor(days: Columns) -> list[SensorSpell]:
    """The spells of one sensor, in order. `days` has the `COLUMNS` of `witness_days` for each date."""
    output = days["output_clearness"] / upper(days["output_clearness"])
    spells = _blind_spells(days, output)
    is_sound = np.ones(len(output), dtype=bool)
    for spell in spells:
        is_sound[spell.first : spell.end] = False
    days = {name: only(values, is_sound) for name, values in days.items()}
    is_usable = np.fmax(output, days["clearness"] / upper(days["clearness"])) > MIN_CLEARNESS
    ratio = only(days["over_output"], is_usable)
    steps = find_steps(ratio, smallest_step(ratio, MIN_STEP), days["over_output"])
    evidence = _evidence(days, steps, is_usable) if any(one.is_sure for one in steps) else []

    at = 0
    while at < len(evidence):
        step, back = steps[at], _undoing(steps, at)
        if back is not None:
            if step.is_sure or steps[back].is_sure:
                weight, gain = evidence[at] + evidence[back], (step.size - steps[back].size) / 2
                spells += _blamed(step.day, steps[back].day, weight, gain)
            # A passing fault of the plant can hold steps of the sensor, but not the reverse.
            is_blamed = bool(spells) and spells[-1].first == step.day
            evidence[back] = -np.inf
            steps[back] = steps[back]._replace(size=0.0, is_sure=False)
            at = back if is_blamed else at
        elif step.is_sure:
            spells += _after_lone_step(step, evidence[at], ratio, days)
        at += 1
    return sorted(spells)


def _blind_spells(days: Columns, output: Floats) -> list[SensorSpell]:
    """The spells in which the plant made far more than the sensor allows."""
    ratio = only(days["over_output"], output > MIN_CLEARNESS / 2)
    sunny = only(ratio, days["clearness"] > SUNSHINE)
    gain = ratio / median(sunny)
    is_blind = gain < np.exp(-np.fmax(MIN_BLINDNESS, SIGMAS * day_scatter(sunny)))
    # A plant that grew also makes more, but its sensor goes on seeing the sun.
    for first, end in _joined(is_blind):
        if (days["clearness"][first:end][is_blind[first:end]] > SUNSHINE).mean() > MIN_STEP:
            is_blind[first:end] = False
    found = []
    for first, end in _joined(is_blind):
        is_mostly = is_blind[first:end].sum() > (gain[first:end] >= 0).sum() / 2
        for start, stop in [(0, end - first)] if is_mostly else runs(is_blind[first:end]):
            own = slice(first + start, first + stop)
            found.append(SensorSpell(own.start, own.stop, "bad", float(median(gain[own]))))
    return found


def _joined(is_set: Flags) -> list[tuple[int, int]]:
    """A sensor that works for a few days between two failures has not been mended."""
    return runs(binary_closing(np.pad(is_set, MONTH), np.ones(MONTH))[MONTH:-MONTH])


def _undoing(steps: list[Step], at: int) -> int | None:
    """The first step within a year that takes this one back."""
    step = steps[at]
    for place in range(at + 1, len(steps)):
        later = steps[place]
        if later.day - step.day > YEAR or not step.size:
            break
        is_back = abs(later.level - step.level + step.size) < abs(step.size) / 2
        if is_back and abs(later.size + step.size) < abs(step.size) / 2:
            return place
    return None


def _evidence(days: Columns, steps: list[Step], is_usable: Flags) -> list[float]:
    """For each step, how much likelier it is the sensor's than the plant's, as a logarithm."""
    sky, others = logarithm(days["clearness"]), logarithm(only(days["over_others"], is_usable))
    edges = [0, *(one.day for one in steps), len(sky)]
    found = np.zeros(len(steps))
    # Cloud only lowers a day, so the clear sky shows in the better days of a month.
    for values, typical, share, reach, floor in (
        (sky, upper, 0.84, MONTH, MIN_SKY_NOISE),
        (others, median, 0.5, WEEK, MIN_SENSOR_NOISE),
    ):
        seen = np.flatnonzero(~np.isnan(values))
        level = rolling_quantile(values[seen], reach, share)
        changes = level[reach:] - level[:-reach]
        # In a short record the step itself would pass for noise.
        is_clean = ~np.any(
            [
                np.abs(seen[reach // 2 :][: len(changes)] + reach / 2 - e) < reach
                for e in edges[1:-1]
            ],
            axis=0,
        )
        noise = np.fmax(spread(changes[is_clean]), floor)
        for place, step in enumerate(steps):
            before = seen[(seen >= edges[place]) & (seen < step.day)][-reach:]
            after = seen[(seen >= step.day) & (seen < edges[place + 2])][:reach]
            moved = typical(values[after]) - typical(values[before])
            # Fewer days than the noise was measured on tell less.
            told = min(len(before), len(after)) / reach
            found[place] += known((moved - step.size / 2) * step.size * told / noise**2, 0)
    return found.tolist()


def _blamed(first: int, end: int, evidence: float, size: float) -> list[SensorSpell]:
    """A change that passed. If the plant seemed to gain, no crew is at stake and doubt is left."""
    if evidence > MIN_EVIDENCE:
        return [SensorSpell(first, end, "bad", float(np.exp(size)))]
    if evidence > -MIN_EVIDENCE and size > 0:
        return [SensorSpell(first, end, "undecided", float(np.exp(size)))]
    return []


def _after_lone_step(
    step: Step, evidence: float, ratio: Floats, days: Columns
) -> list[SensorSpell]:
    """What follows from a step that is never taken back. Sensors fail low, and are mended up."""
    gain, end = float(np.exp(step.size)), len(ratio)
    if evidence <= MIN_EVIDENCE:
        is_open = evidence > -MIN_EVIDENCE and step.size > 0
        return [SensorSpell(step.day, step.day, "undecided_step", gain)] * is_open
    if step.size < 0:
        has_others = np.isnan(days["over_others"][step.day :]).mean() < 0.5
        if has_others or end - step.day < SEASON or upper(days["clearness"][step.day :]) < SUNSHINE:
            return [SensorSpell(step.day, end, "bad", gain)]
        return [SensorSpell(step.day, step.day, "recalibrated", gain)]
    # Dirt gathers slowly and is wiped at once.
    past = rolling_quantile(logarithm(ratio[: step.day]), WEEK)
    first = max(np.flatnonzero(past > step.level - step.size / 2), default=-1) + 1
    is_wiped = step.day - first < SEASON or upper(days["clearness"][first : step.day]) < SUNSHINE
    wiped = [SensorSpell(int(first), step.day, "bad", 1 / gain)] * bool(
        is_wiped and first < step.day
    )
    return [*wiped, SensorSpell(step.day, step.day, "recalibrated", gain)]
