"""A signal's days, each reduced to the figures that spells and states are worked out from.

A day is reduced once and kept. The samples are not needed again until its calibration changes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints
from models_py.trackers.label_free.day_fits import Terms
from models_py.trackers.samples import day_numbers

# Attributes of `History`. Hours are kept as whole seconds, which single precision holds exactly.
HOURS = [
    "daylight_hours", "valid_hours", "power_hours", "off_hours", "windy_hours", "running_hours",
]  # fmt: skip
FLAGS = ["is_curtailed", "may_have_snow"]
# Columns of `weigh_days`, NaN on a day without a curve. `noise` is the variance of a unit of the
# day's weighted squares.
WEIGHED = [
    "position", "share", "odds", "mean_odds", "over_capacity", "over_shade", "tracking_misfit",
    "stuck_misfit", "contrast", "beam_share", "level", "tracking_level", "day_level", "squares",
    "is_part_day", "first_point", "last_point", "has_changed", "has_peers", "scale", "scale_error",
    "noise", "least_share_error", "split_error",
]  # fmt: skip
# The first point's start is counted from the midnight, in UTC, of the day's date.
FIGURES = [*HOURS, *FLAGS, *WEIGHED, "first_s"]


@dataclass(frozen=True)
class ReducedDays:
    """`values` is days by `FIGURES` and then each of the `Terms` for every stuck position.

    `overlaps` has bytes for each day: none for most, and else those from `packed_overlaps`.
    """

    dates: pd.Index
    values: np.ndarray
    overlaps: np.ndarray

    def packed(self) -> Iterator[tuple[int, bytes, bytes]]:
        """Each day's number since 1970, its `figures` and its `pairs`."""
        return zip(day_numbers(self.dates), map(bytes, self.values), self.overlaps, strict=True)

    @classmethod
    def unpacked(cls, rows: pd.DataFrame) -> dict[str, Self]:
        """By `device_id`, from rows with `local_date`, `figures` and `pairs` in any order."""
        rows, found = rows.sort_values("local_date"), {}
        dates, figures, pairs = (rows[one].to_numpy() for one in ("local_date", "figures", "pairs"))
        for name, own in sorted(rows.groupby("device_id").indices.items()):
            values = np.frombuffer(b"".join(figures[own]), np.float32).reshape(len(own), -1)
            found[name] = cls(pd.Index(dates[own]), values, pairs[own])
        return found

    def take(self, days: Flags) -> Self:
        return type(self)(self.dates[days], self.values[days], self.overlaps[days])

    def __getitem__(self, name: str) -> Floats:
        values = self.values[:, FIGURES.index(name)].astype(float)
        return values / 3600 if name in HOURS else values

    @cached_property
    def terms(self) -> Terms:
        return Terms(*np.hsplit(self.values[:, len(FIGURES) :].astype(float), len(Terms._fields)))

    def variance(self, size: Floats, days: Ints | slice = slice(None)) -> Floats:
        """That of the gain of signatures of this `size`, which is days by two more axes."""
        noise, error = (self[name][days, None, None] for name in ("noise", "least_share_error"))
        return noise + error**2 * size

    def overlaps_on(self, days: Ints, spell: Ints) -> Floats:
        """Days by positions by positions. A day that kept none takes the spell's correlations."""
        root = np.sqrt(self.terms.size)
        first, second = np.triu_indices(root.shape[1], 1)

        def correlations(day: int) -> Floats:
            kept = np.frombuffer(self.overlaps[day], np.float32)
            return kept / (root[day, first] * root[day, second])

        known = {day: correlations(day) for day in spell if self.overlaps[day]}
        usual = np.mean(list(known.values()), axis=0) if known else np.ones(len(first))
        table = np.ones((len(days), root.shape[1], root.shape[1]))
        for own, day in zip(table, days, strict=True):
            own[first, second] = own[second, first] = known.get(day, usual)
        return table * root[days, :, None] * root[days, None]


def packed_overlaps(overlaps: Floats) -> list[bytes]:
    """The products of each day's stuck signatures with each other, each pair once."""
    first, second = np.triu_indices(overlaps.shape[1], 1)
    return [row.tobytes() for row in overlaps[:, first, second].astype(np.float32)]
