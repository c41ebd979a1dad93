"""Joining what the recent months of a long record show to what its settled past has shown.

The recent months reach back to well before every fault that is still open. An old fault is
therefore never taken for the healthy level.
"""

import datetime as dt

import numpy as np
import pandas as pd

from models_py.arrays import known
from models_py.losses.findings import Finding
from models_py.losses.states import HourStates
from models_py.windows import SEASON, WEEK, YEAR, open_month

# Each fit has a healthy level of its own, and these columns of its days show that.
SCALES = "nameplate_kwh", "performance"


def settled_dates(last: dt.date) -> tuple[dt.date, dt.date]:
    """The first day that the recent months answer for, and the first that the past does not see.

    The month between lets the past prove the faults of its own last days.
    """
    month = open_month(last)
    return (month - 2).item(), (month - 1).item()


def recent_start(days: pd.DataFrame, faults: pd.DataFrame, joint: dt.date) -> dt.date:
    """The first day of the recent months, from the past's days and faults."""
    days = days[days["local_date"] < pd.Timestamp(joint)]
    dates = np.unique(days["local_date"].to_numpy("datetime64[D]"))
    healthy = days["local_date"].mask(days["capacity"] > 0, pd.Timestamp(dates[0]))
    is_present = days["device_id"].isin(days["device_id"][days["local_date"] >= dates[-WEEK]])
    began = healthy[is_present].groupby(days["device_id"]).max().min().date()
    began = min([began, *(one.opened_on for one in _listed(faults) if not _is_over(one, joint))])
    # They are counted in recorded days, so that a long gap hides nothing.
    before = int((dates < np.datetime64(began)).sum())
    first = min(before - 2 * SEASON, len(dates) - YEAR - SEASON)
    return dt.date.fromisoformat(str(dates[max(first, 0)]))


def on_scale(recent: pd.DataFrame, past: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The recent days from the `joint` on, at the level of the `past` on the last days of both."""
    keys = ["device_id", "is_measured"]
    both = past.merge(recent[list(past)], on=[*keys, "day_id"], suffixes=("", "_recent"))
    both = both.sort_values(["day_id", *SCALES]).groupby(keys).tail(SEASON).set_index(keys)
    ratios = both[list(SCALES)] / both.filter(like="_recent").to_numpy()
    days = recent[recent["local_date"] >= pd.Timestamp(joint)]
    factors = ratios.where((ratios > 0) & (ratios < np.inf)).groupby(keys).median()
    size, level = factors.reindex(pd.MultiIndex.from_frame(days[keys])).to_numpy(float).T
    size = known(size, 1)
    hours = np.frombuffer(bytearray().join(days["hours"]), np.float32)
    hours = hours.reshape(len(days), len(HourStates._fields), -1)
    hours[:, HourStates._fields.index("nameplate")] *= size[:, None]
    return days.assign(
        hours=list(map(bytes, hours)),
        nameplate_kwh=days["nameplate_kwh"] * size,
        offered_kwh=days["offered_kwh"] * size,
        performance=days["performance"] * known(level, 1 / size),
    )


def joined_faults(past: pd.DataFrame, recent: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The past answers for the faults that both fits see as over at the `joint`."""
    old = _listed(past)
    joined = [one for one in old if _is_over(one, joint)]
    for new in _listed(recent):
        # A further drop lies within an earlier fault, so only the nearest is the same fault.
        alike = (one for one in old if _overlap(one, new))
        same = min(alike, key=lambda one: abs(one.opened_on - new.opened_on), default=new)
        if not (_is_over(new, joint) and _is_over(same, joint)):
            joined = [one for one in joined if one is not same] + [new]
    return pd.DataFrame(joined, columns=Finding._fields)


def joined_warnings(past: pd.DataFrame, recent: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The recent months bring the past's warnings up to date, and add those that are new.

    Of `capacity` before the `joint` they say nothing, since they take an old repair for growth.
    """
    old = past[(past["kind"] == "capacity") & (past["first_day"] < joint)]
    past = past[(past["kind"] != "capacity") & ~past["kind"].isin(recent["kind"])]
    is_new = (recent["kind"] != "capacity") | (recent["first_day"] >= joint)
    return pd.concat([old, past, recent[is_new]])


def _listed(faults: pd.DataFrame) -> list[Finding]:
    return list(map(Finding._make, faults.itertuples(index=False)))


def _is_over(fault: Finding, day: dt.date) -> bool:
    """An open fault that has not shown for a year is of a device that no longer reports."""
    return (fault.closed_on or fault.last_seen_on + dt.timedelta(YEAR)) < day


def _overlap(one: Finding, other: Finding) -> bool:
    return (
        (one.device_id, one.cause) == (other.device_id, other.cause)
        and not set(one.loss_ids).isdisjoint(other.loss_ids)
        and max(one.opened_on, other.opened_on) <= min(one.last_seen_on, other.last_seen_on)
    )
