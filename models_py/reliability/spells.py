"""From daily states to spells of operation and of repair."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby

import pandas as pd

from models_py.reliability.options import ReliabilityOptions

DECIDED = ("working", "failure")
_TYPES = {
    "device_id": "str",
    "state": "str",
    "first_day": "object",
    "last_day": "object",
    "days": "int64",
    "is_censored": "bool",
}


def find_spells(days: pd.DataFrame, *, options: ReliabilityOptions | None = None) -> pd.DataFrame:
    """Cut each device's record into spells.

    `days` has `device_id`, `local_date` and `state`. A day that is neither `working` nor
    `failure`, or is absent, is undecided. Undecided days are repair between two failure days and
    otherwise operation, but more than `max_undecided_days` in a row are a hole and belong to no
    spell. A spell that touches a hole or an end of the record is censored: it lasted at least
    that long.

    Returns `device_id`, `state` (`operating` or `repair`), `first_day`, `last_day`, `days` and
    `is_censored`.
    """
    options = options or ReliabilityOptions()
    days = days.assign(local_date=pd.to_datetime(days["local_date"]).dt.date)
    repeated = days[days.duplicated(["device_id", "local_date"])]
    if len(repeated):
        device_id, day = repeated[["device_id", "local_date"]].iloc[0]
        raise ValueError(f"device {device_id!r} has more than one state on {day}")
    decided = days[days["state"].isin(DECIDED)].sort_values("local_date")
    rows = [
        (device_id, *spell)
        for device_id, record in decided.groupby("device_id")
        for stretch in _stretches(record, options.max_undecided_days)
        for spell in _spells(stretch)
    ]
    return pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)


def _stretches(record: pd.DataFrame, max_undecided_days: int) -> Iterator[list[tuple[date, str]]]:
    """The decided days between holes."""
    stretch: list[tuple[date, str]] = []
    for day, state in zip(record["local_date"], record["state"], strict=True):
        if stretch and (day - stretch[-1][0]).days - 1 > max_undecided_days:
            yield stretch
            stretch = []
        stretch.append((day, state))
    yield stretch


def _spells(stretch: list[tuple[date, str]]) -> Iterator[tuple[str, date, date, int, bool]]:
    runs = [(state, [day for day, _ in run]) for state, run in groupby(stretch, lambda day: day[1])]
    for number, (state, run) in enumerate(runs):
        first, last = run[0], run[-1]
        is_first, is_last = number == 0, number == len(runs) - 1
        if state == "working":
            first = first if is_first else runs[number - 1][1][-1] + timedelta(1)
            last = last if is_last else runs[number + 1][1][0] - timedelta(1)
        name = "operating" if state == "working" else "repair"
        yield name, first, last, (last - first).days + 1, is_first or is_last
