"""From daily states to spells of operation and of repair."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Ints, stretches
from models_py.reliability.options import ReliabilityOptions

Method = Literal["mle", "median_rank"]
METHODS: tuple[Method, ...] = ("mle", "median_rank")
STATES = ("operating", "repair")
DECIDED = ("working", "failure")

# The tracker thesis's length of a repair that ends on the day of its failure.
_SAME_DAY_REPAIR_DAYS = 0.5
_EPOCH = date(1970, 1, 1).toordinal()
_TYPES = {
    "device_id": "str",
    "state": "str",
    "first_day": "object",
    "last_day": "object",
    "days": "float64",
    "is_censored": "bool",
    "undecided_days": "int64",
}

# State, first and last day as ordinals, length, and whether it is censored.
_Spell = tuple[str, int, int, float, bool]


def find_spells(
    days: pd.DataFrame, *, method: Method = "mle", options: ReliabilityOptions | None = None
) -> pd.DataFrame:
    """Cut each device's record into spells.

    `days` has `device_id`, `local_date` and `state`. A day that is neither `working` nor
    `failure`, or is absent, is undecided. A censored spell lasted at least its `days`.

    For `mle` an undecided day takes the state of the nearest decided day, but more than
    `max_undecided_days` in a row are a hole and belong to no spell. A spell that touches a hole
    or an end of the record is censored.

    For `median_rank` undecided days are operation, as is the first day of a run of failure days.
    Only a spell that is still open at the end is censored.

    Returns `device_id`, `state` (`operating` or `repair`), `first_day`, `last_day`, `days`,
    `is_censored` and `undecided_days`, in order of device and time.
    """
    options = options or ReliabilityOptions()
    dates = pd.to_datetime(days["local_date"], cache=False).to_numpy("datetime64[D]")
    ordinals, rows = dates.astype(np.int64) + _EPOCH, []
    flags = [days["state"].isin(states).to_numpy() for states in (DECIDED, ["failure"])]
    for device_id, places in sorted(days.groupby("device_id").indices.items()):
        own = places[np.argsort(ordinals[places])]
        recorded, is_decided, is_failure = (one[own] for one in (ordinals, *flags))
        if len(repeated := recorded[1:][np.diff(recorded) == 0]):
            day = date.fromordinal(repeated[0])
            raise ValueError(f"device {device_id!r} has more than one state on {day}")
        if not len(decided := recorded[is_decided]):
            continue
        for state, first, last, length, is_censored in (
            _bridged(decided, is_failure[is_decided], options.max_undecided_days)
            if method == "mle"
            else _published(recorded, is_failure)
        ):
            seen = np.searchsorted(decided, last + 1) - np.searchsorted(decided, first)
            ends = date.fromordinal(first), date.fromordinal(last)
            rows.append((device_id, state, *ends, length, is_censored, last - first + 1 - seen))
    return pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)


def _bridged(decided: Ints, is_failure: Flags, max_undecided_days: int) -> Iterator[_Spell]:
    # Which day stands in for an undecided one depends on the weather alone, never on the states.
    # So failures hidden by cloud are offset, on average, by working days bridged as failures.
    holes = np.flatnonzero(np.diff(decided) - 1 > max_undecided_days) + 1
    for day, is_down in zip(np.split(decided, holes), np.split(is_failure, holes), strict=True):
        changes = np.flatnonzero(is_down[1:] != is_down[:-1]) + 1
        edges = [day[0], *((day[changes - 1] + day[changes]) // 2 + 1), day[-1] + 1]
        for at, (first, end) in zip([0, *changes], pairwise(edges), strict=True):
            is_censored = first == edges[0] or end == edges[-1]
            yield STATES[int(is_down[at])], first, end - 1, end - first, is_censored


def _published(recorded: Ints, is_failure: Flags) -> Iterator[_Spell]:
    failed, start, end = recorded[is_failure], recorded[0], recorded[-1]
    for run in stretches(failed - np.arange(len(failed))):
        first, last = failed[run[[0, -1]]]
        yield "operating", start, first, first - start + 1, False
        length = last - first or _SAME_DAY_REPAIR_DAYS
        yield "repair", min(first + 1, last), last, length, last == end
        start = last + 1
    if start <= end:
        yield "operating", start, end, end - start + 1, True
