"""Settling each row's UTC offset from its stamp, the source's zone and the order of the rows."""

import datetime as dt

import numpy as np

from dagster_project.reading.stamps import Stamps
from dagster_project.settings.sources import TimeSettings
from models_py.arrays import Floats, Ints
from models_py.quality import time_grid as clock


class OffsetReader:
    """Reads one sheet's offsets, remembering a repeated hour that spans two blocks."""

    def __init__(self, time: TimeSettings) -> None:
        self._time = time
        self._is_newest_first: bool | None = None
        self._marks_summer = False
        self._repeated: dict[tuple[object, float], Floats] = {}

    def read(
        self,
        clock_s: Floats,
        stamps: Stamps,
        rows: Ints,
        groups: Ints,
        names: list[tuple[str, str]],
    ) -> tuple[Floats, Floats]:
        """Clock times and offsets of `rows`, whose devices are `names[groups]`; NaN if none."""
        clock_s, stated, words = clock_s[rows], stamps.utc_offset_s[rows], stamps.words[rows]
        by_device = np.argsort(groups, kind="stable")
        if self._is_newest_first is None:
            self._is_newest_first = bool(np.sign(np.diff(clock_s[by_device])).sum() < 0)
        if self._time.label == "end":
            for members in np.split(by_device, np.flatnonzero(np.diff(groups[by_device])) + 1):
                members = members[::-1] if self._is_newest_first else members
                clock_s[members] += clock.DAY_S * clock.is_day_end(clock_s[members])
        first, second = clock.zone_offsets(clock_s, self._time.zone)
        if self._time.label == "end" and np.isnan(first).any():
            # The last interval before the clock jumps may end at the time that it skips.
            just_before = clock.zone_offsets(clock_s - 1, self._time.zone)[0]
            first, second = (np.where(np.isnan(one), just_before, one) for one in (first, second))
        offset = first.copy()
        self._marks_summer |= bool((words == "DST").any())
        twice = np.flatnonzero(first > second)
        if self._marks_summer:
            offset[twice] = np.where(words[twice] == "DST", first[twice], second[twice])
        else:
            later = twice[self._in_second_pass(clock_s[twice], groups[twice], names)]
            offset[later] = second[later]
        for word in set(np.unique(words)) - {"", "DST"}:
            named = words == word
            year = dt.datetime.fromtimestamp(clock_s[named][0], dt.UTC).year
            # A zone such as Etc/GMT+7 knows no abbreviations, and is trusted as it is.
            if not np.isnan(found := clock.named_offset(word, self._time.zone, year)):
                offset[named] = found
        return clock_s, np.where(np.isnan(stated) | self._time.ignore_offsets, offset, stated)

    def _in_second_pass(
        self, clock_s: Floats, groups: Ints, names: list[tuple[str, str]]
    ) -> np.ndarray:
        is_second = np.zeros(clock_s.size, dtype=bool)
        days = clock_s // clock.DAY_S
        for group, day in set(zip(groups.tolist(), days.tolist(), strict=True)):
            members = np.flatnonzero((groups == group) & (days == day))
            earlier = self._repeated.get((names[group], day), np.empty(0))
            seen = self._repeated[names[group], day] = np.r_[earlier, clock_s[members]]
            if self._is_newest_first:
                is_second[members] = clock.is_second_pass(seen[::-1])[::-1][earlier.size :]
            else:
                is_second[members] = clock.is_second_pass(seen)[earlier.size :]
        return is_second
