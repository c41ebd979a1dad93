"""The renewal process of operation and repair, solved on a grid over one year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import signal

from models_py.arrays import Floats
from models_py.reliability.distributions import Distribution, Weibull, survival

YEAR_DAYS = 365
# Half of the shortest spell that either method records.
_STEP_DAYS = 0.25
# Durations are rounded to whole steps, so running sums hold at these times between the steps.
_TIMES: Floats = np.arange(_STEP_DAYS / 2, YEAR_DAYS + _STEP_DAYS, _STEP_DAYS, dtype=np.float64)


class Present(NamedTuple):
    """A device's open spell and its age. Without a `state`, it is anywhere in its cycle."""

    state: str | None = None
    age_days: float = 0.0


def point_availability(operating: Distribution, repair: Distribution, days: Floats) -> Floats:
    """A(t): the chance of being in operation `days` after the end of a repair, up to a year."""
    up = survival(operating, _TIMES)
    chance = _renewed(up, _cycle(operating, repair))
    return np.interp(days, np.r_[0, _TIMES], np.r_[1, chance.clip(0, 1)])


def failure_chance(
    operating: Weibull, repair: Weibull | None = None, *, devices: Sequence[Present], days: float
) -> Floats:
    """The chance of a new failure on any device within `days`. No `repair` means an instant one."""
    each = [
        np.interp(days, _TIMES, _first_failure(operating, repair, now).cumsum()) for now in devices
    ]
    return 1 - np.prod(1 - np.clip(each, 0, 1))


def expected_failures(
    operating: Weibull, repair: Weibull | None = None, *, devices: Sequence[Present]
) -> float:
    """The number of new failures on all devices in a year."""
    first = np.sum([_first_failure(operating, repair, now) for now in devices], axis=0)
    failures = _renewed(first, _cycle(operating, repair)).cumsum()
    return float(np.interp(YEAR_DAYS, _TIMES, failures))


def _masses(surviving: Floats) -> Floats:
    return -np.diff(surviving, prepend=1)


def _then(first: Floats, second: Floats) -> Floats:
    """The masses of the sum of two durations."""
    return signal.fftconvolve(first, second)[: len(_TIMES)]


def _cycle(operating: Distribution, repair: Distribution | None) -> Floats:
    up = _masses(survival(operating, _TIMES))
    return _then(up, _masses(survival(repair, _TIMES))) if repair else up


def _renewed(start: Floats, cycle: Floats) -> Floats:
    """Solve x = start + cycle * x, which is a recursive filter."""
    return signal.lfilter([1.0], np.r_[1 - cycle[0], -cycle[1:]], start)


def _rest(distribution: Weibull, age_days: float) -> Floats:
    spent = float(distribution.cumulative_hazard(age_days))
    return _masses(np.exp(spent - distribution.cumulative_hazard(age_days + _TIMES)))


def _first_failure(operating: Weibull, repair: Weibull | None, now: Present) -> Floats:
    """The masses of the time until the next failure."""
    if now.state == "operating":
        return _rest(operating, now.age_days)
    afresh = _rest(operating, 0)
    if now.state == "repair":
        return _then(_rest(repair, now.age_days), afresh) if repair else afresh
    if_up = _masses(operating.share_beyond(_TIMES))
    if not repair:
        return if_up
    if_down = _then(_masses(repair.share_beyond(_TIMES)), afresh)
    return np.average([if_up, if_down], axis=0, weights=[operating.mean_days, repair.mean_days])
