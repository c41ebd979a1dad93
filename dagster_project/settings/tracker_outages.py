"""Checking tracker_outages.csv against the mount, and each day's rows against each other."""

import datetime as dt
from collections.abc import Iterator, Mapping

from pydantic import Field

from dagster_project.errors import SettingsError, first_problems, listed
from dagster_project.settings.base import LogRow
from dagster_project.settings.plant import Azimuth, MountSettings


class TrackerOutage(LogRow):
    """A share of the plant that stood at one angle, on one day or up to `end_date`."""

    angle_deg: float
    stuck_pct: float = Field(ge=0, le=100)
    end_date: dt.date | None = None
    azimuth_deg: Azimuth | None = None

    @property
    def last_date(self) -> dt.date:
        return self.end_date or self.date


def check_outages(
    outages: Mapping[int, TrackerOutage], mount: MountSettings | None, shown_as: str
) -> None:
    """Raise a SettingsError that names the lines which cannot be true."""
    problems = sorted([*_beyond_the_mount(outages, mount), *_beyond_a_day(outages)])
    if lines := first_problems([f"{shown_as}, line {line}: {text}" for line, text in problems]):
        raise SettingsError("\n".join(lines))


def _beyond_the_mount(
    outages: Mapping[int, TrackerOutage], mount: MountSettings | None
) -> Iterator[tuple[int, str]]:
    if mount is None or mount.type == "fixed":
        return
    for line, outage in outages.items():
        found = f"angle_deg: found {outage.angle_deg:g}, but"
        if abs(outage.angle_deg) > mount.limit_deg:
            limit = f"the mount's limit is {mount.limit_deg:g} degrees"
            yield line, f"{found} {limit}. Correct it, or mount.max_angle_deg in plant.yaml."
        elif mount.type == "dual_axis" and outage.angle_deg < 0:
            remedy = "Give the tilt, and in a column azimuth_deg the way it faces."
            yield line, f"{found} a dual-axis tracker has no negative tilt. {remedy}"


def _beyond_a_day(outages: Mapping[int, TrackerOutage]) -> Iterator[tuple[int, str]]:
    """The rows that end before they begin, or take a day's total over the whole plant."""
    # It brings in pvlib and SciPy, for which every command would otherwise wait.
    from models_py.trackers.loss.equation import MAX_STUCK_PCT

    open_rows: dict[int, TrackerOutage] = {}
    refused: set[dt.date] = set()
    for line, outage in sorted(outages.items(), key=lambda row: (row[1].date, row[0])):
        day = outage.date
        if outage.last_date < day:
            yield line, f"end_date: {outage.last_date} is before the date, {day}. Swap them."
            continue
        open_rows = {at: one for at, one in open_rows.items() if one.last_date >= day}
        open_rows[line] = outage
        total = sum(one.stuck_pct for one in open_rows.values())
        if total > MAX_STUCK_PCT and day not in refused:
            refused.add(day)
            rows = f"lines {listed(sorted(open_rows))} add up to {total:g}% on {day}"
            yield line, f"stuck_pct: {rows}. Give shares of the whole plant, at most 100% a day."
