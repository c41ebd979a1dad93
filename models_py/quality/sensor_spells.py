"""Judging an irradiance sensor on its whole record, before anything uses it.

When the sensor's ratio to the output changes, one of the two has moved. The clear sky cannot fail,
so it says which, and other sensors have a vote too. Sizes here are natural logarithms.
"""

from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from scipy.ndimage import binary_closing

from models_py import steps as search
from models_py.arrays import Columns, Flags, Floats, divide, median, only, quantile, runs, upper
from models_py.quality.sensor_evidence import evidence_against_sensor
from models_py.steps import MIN_DAYS, SIGMAS, Step, logarithm
from models_py.windows import MONTH, SEASON, WEEK, YEAR, known_median, rolling_quantile

# The clear sky cannot say who made a smaller step. A second sensor can, down to half of it.
MIN_STEP = 0.09
# No array makes this much more of the same irradiance than it does on its better days.
MIN_BLINDNESS = 0.4
# With this share of a clear day's, a reading shows sunshine. With the second, it shows daylight.
SUNSHINE, DAYLIGHT = 0.7, 0.15
# Evidence is a log-likelihood ratio. Sensors fail low and plants do too, so it takes more to
# blame a sensor that seems to read high for a while.
MIN_EVIDENCE, MIN_HIGH_EVIDENCE = 2.0, 8.0
# Two steps are one fault and its end if their sizes agree within this share.
MAX_MISMATCH = 0.3
# The clear sky is modelled better than this, so that a plane which gains more can be told from the
# ground. The quantile is that of the days which were clear.
MIN_PLANE_GAIN, CLEAREST = 0.2, 0.93


class SensorSpell(NamedTuple):
    """The days from `first` up to `end`, on which the sensor reads `gain` times its usual.

    A `bad` sensor is not used. From a day on which it was `recalibrated`, it is used on a new
    scale. So it is after an `undecided` step, which may as well have been a loss of the plant. A
    horizontal sensor that is really `tilted` is not used either.
    """

    first: int
    end: int
    verdict: Literal["bad", "recalibrated", "undecided", "tilted"]
    gain: float


def judge_sensor(days: Columns) -> list[SensorSpell]:
    """The spells of one sensor. `days` has the `COLUMNS` of `witness_days` for every date."""
    if (gain := _gain_of_tilt(days)) > 1:
        return [SensorSpell(0, len(days["clearness"]), "tilted", gain)]
    spells, is_used = _blind_spells(days), _are_comparable(days)
    has_others = 2 * (is_used & (days["over_others"] > 0)).sum() > is_used.sum()
    # Another sensor shows smaller steps than the output, which then serves as the witness.
    by_others = {
        "clearness": days["clearness"],
        "output_clearness": divide(days["clearness"], days["over_others"]),
        "over_output": days["over_others"],
        "over_others": days["over_output"],
    }
    for given in [by_others, days] if has_others else [days]:
        for spell in spells:
            is_used[spell.first : spell.end] = False
        found = _stepped_spells(given, is_used, MIN_STEP / (1 + has_others), given is not days)
        seen = [day for spell in spells for day in spell[:2]]
        spells += [
            one
            for one in found
            if not any(abs(one.first - day) <= WEEK for day in seen)
            and (given is days or one.verdict != "undecided")
        ]
    return sorted(spells)


def _gain_of_tilt(days: Columns) -> float:
    """How far GHI passes the clear sky when the modules gain most, if it gains as they do."""
    over_clear, plane_gain = logarithm(days["over_clear_ghi"]), logarithm(days["plane_gain"])
    is_steep, is_level = plane_gain > MIN_PLANE_GAIN, plane_gain < MIN_PLANE_GAIN / 2
    if (is_steep & ~np.isnan(over_clear)).sum() < 2 * WEEK:
        return np.nan
    # A sensor of another scale passes the clear sky in every season.
    over_clear -= np.fmax(quantile(only(over_clear, is_level), CLEAREST), 0)
    share = quantile(over_clear[is_steep] / plane_gain[is_steep], CLEAREST)
    gain = np.exp(quantile(over_clear[is_steep], CLEAREST))
    return float(gain) if share > 1 - MAX_MISMATCH and gain > np.exp(MIN_PLANE_GAIN) else np.nan


def _stepped_spells(
    days: Columns, is_used: Flags, floor: float, are_both_sensors: bool
) -> list[SensorSpell]:
    """What follows from the steps in the sensor's ratio to the output."""
    bright = {name: only(values, is_used) for name, values in days.items()}
    ratio, spells = bright["over_output"], []
    # The witnesses are a second test, so half of the usual proof will do for the first.
    smallest = search.smallest_step(ratio, floor, SIGMAS / 2)
    steps = search.find_steps(ratio, smallest, days["over_output"])
    if not any(step.is_sure for step in steps):
        return []
    evidence = dict(zip(steps, evidence_against_sensor(bright, steps), strict=True))
    levels = known_median(logarithm(ratio), WEEK)

    for step, back in sorted(combinations(steps, 2), key=lambda two: two[1].day - two[0].day):
        if step in evidence and back in evidence and _undoes(back, step, levels):
            both, size = (evidence[step], evidence[back]), (step.size - back.size) / 2
            if max(both) > MIN_EVIDENCE and min(both) < 0 and sum(both) < MIN_HIGH_EVIDENCE:
                continue
            del evidence[step], evidence[back]
            needed = MIN_HIGH_EVIDENCE if size > 0 else MIN_EVIDENCE
            if (step.is_sure or back.is_sure) and sum(both) > needed:
                spells.append(SensorSpell(step.day, back.day, "bad", float(np.exp(size))))
    for step, weight in evidence.items():
        if step.is_sure and not any(one.first < step.day < one.end for one in spells):
            # Of two sensors one has certainly moved, and a rise is what a wipe looks like.
            prior = MIN_EVIDENCE * (are_both_sensors and step.size > 0)
            spells += _after_lone_step(step, weight + prior, levels, days)
    return spells


def _are_comparable(days: Columns) -> Flags:
    """The bright days, but for those of snow or a stop. A dull day has another ratio."""
    sensor, output = (_over_clear_days(days[name]) for name in ("clearness", "output_clearness"))
    is_bright = np.fmax(sensor, output) > SUNSHINE
    ratio = logarithm(only(days["over_output"], is_bright))
    is_stopped = (ratio > rolling_quantile(ratio, SEASON) + MIN_BLINDNESS) & (sensor < 1 / SUNSHINE)
    return is_bright & ~is_stopped


def _over_clear_days(clearness: Floats) -> Floats:
    return clearness / upper(only(clearness, clearness > 0))


def _blind_spells(days: Columns) -> list[SensorSpell]:
    """The spells in which the plant made far more than the sensor allows."""
    is_sunny = days["clearness"] > SUNSHINE
    ratio = only(days["over_output"], _over_clear_days(days["output_clearness"]) > DAYLIGHT)
    sunny = only(ratio, is_sunny & (ratio > 0))
    gain = ratio * upper(1 / sunny) if (sunny > 0).sum() >= MIN_DAYS else np.nan * ratio
    is_blind = gain < np.exp(-np.fmax(MIN_BLINDNESS, SIGMAS * search.day_scatter(sunny)))
    if not is_blind.any():
        return []
    # A plant that grew also makes more, but its sensor goes on seeing the sun.
    for first, end in _joined(is_blind):
        if is_sunny[first:end][is_blind[first:end]].mean() > DAYLIGHT:
            is_blind[first:end] = False
    found = []
    for first, end in _joined(is_blind):
        is_mostly = 2 * is_blind[first:end].sum() > (gain[first:end] >= 0).sum()
        parts = [(0, end - first)] if is_mostly else runs(is_blind[first:end])
        for own in (slice(first + start, first + stop) for start, stop in parts):
            found.append(SensorSpell(own.start, own.stop, "bad", float(median(gain[own]))))
    return found


def _joined(is_set: Flags) -> list[tuple[int, int]]:
    """A sensor that works for a few days between two failures has not been mended."""
    return runs(binary_closing(np.pad(is_set, MONTH), np.ones(MONTH))[MONTH:-MONTH])


def _undoes(later: Step, step: Step, levels: Floats) -> bool:
    """Whether the later step takes this one back, and nothing did before.

    A sensor can read low for a year unnoticed. One that reads high for long has been changed.
    """
    longest = YEAR if step.size < 0 else SEASON
    if later.day - step.day > longest or abs(later.size / step.size + 1) > MAX_MISMATCH:
        return False
    undone = (step.level - levels[step.day : later.day]) / step.size
    return bool(upper(undone) < 1 - MAX_MISMATCH)


def _after_lone_step(
    step: Step, evidence: float, levels: Floats, days: Columns
) -> list[SensorSpell]:
    """What follows from a step that is not taken back by another."""
    gain, day, end = float(np.exp(step.size)), step.day, len(levels)
    months = median(levels[day : day + MONTH]) - median(levels[max(day - MONTH, 0) : day])
    # The same dates a year apart cancel the season, where the record has them.
    across = (levels[YEAR:] - levels[:-YEAR])[max(day - YEAR, 0) : day]
    years = median(across) if np.isfinite(across).sum() >= MONTH else np.nan
    is_lasting = bool(0.5 < months / step.size < 2 and not years / step.size < 0.5)
    if evidence <= MIN_EVIDENCE:
        is_open = is_lasting and step.size > 0 and evidence > -MIN_EVIDENCE / 2
        return [SensorSpell(day, day, "undecided", gain)] if is_open else []
    if step.size < 0 and is_lasting:
        has_others = np.isnan(days["over_others"][day:]).mean() < 0.5
        if has_others or end - day < SEASON or upper(days["clearness"][day:]) < SUNSHINE:
            return [SensorSpell(day, end, "bad", gain)]
    if step.size > 0 and median(levels[day : day + 2 * WEEK]) > step.level - step.size / 2:
        # Dirt gathers slowly, is wiped at once and stays away for a while. A record can also
        # begin with it.
        first = int(max(np.flatnonzero(levels[:day] > step.level - step.size / 2), default=-1)) + 1
        is_passing = day - first < (SEASON * (day < YEAR) if is_lasting else YEAR)
        if first < day and (is_passing or upper(days["clearness"][first:day]) < SUNSHINE):
            return [SensorSpell(first, day, "bad", 1 / gain)]
    return [SensorSpell(day, day, "recalibrated", gain)] if is_lasting else []
