"""Joining what the recent months of a long record show to what its settled past has shown.

The recent months reach back to well before every fault that is still open. An old fault is
therefore never taken for the healthy level.
"""

import datetime as dt

import numpy as np
import pandas as pd

from models_py.losses.states import HourStates
from models_py.windows import MONTH, SEASON, WEEK, YEAR

# Each fit has a healthy level of its own, and these columns of its days show that.
SCALES = "nameplate_kwh", "performance"


def settled_dates(last: dt.date) -> tuple[dt.date, dt.date]:
    """The first day that the recent months answer for, and the first that the past does not see.

    The month between lets the past prove the faults of its own last days.
    """
    month = np.datetime64(last, "M")
    return (month - 2).item(), (month - 1).item()


def settled_faults(
    days: pd.DataFrame, faults: pd.DataFrame, joint: dt.date
) -> tuple[pd.DataFrame, dt.date]:
    """The past's faults that were over at the `joint`, and the first day of the recent months."""
    # An open fault that has not shown for a year is of a device that no longer reports.
    is_over = pd.to_datetime(faults["closed_on"]) < pd.Timestamp(joint)
    is_over |= faults["last_seen_on"] < joint - dt.timedelta(YEAR)
    days = days[days["local_date"] < pd.Timestamp(joint)]
    dates = np.unique(days["local_date"].to_numpy("datetime64[D]"))
    healthy = days["local_date"].mask(days["capacity"] > 0, pd.Timestamp(dates[0]))
    is_present = days["device_id"].isin(days["device_id"][days["local_date"] >= dates[-WEEK]])
    began = healthy[is_present].groupby(days["device_id"]).max().min().date()
    began = min([began, *faults["opened_on"][~is_over]])
    # They are counted in recorded days, so that a long gap hides nothing.
    before = int((dates < np.datetime64(began)).sum())
    first = min(before - 2 * SEASON, len(dates) - YEAR - SEASON)
    return faults[is_over], dates[max(first, 0)].item()


def on_scale(recent: pd.DataFrame, past: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The recent days from the `joint` on, at the level of the `past` on the days of both."""
    keys = ["device_id", "is_measured"]
    old, new = (one.set_index([*keys, "day_id"])[list(SCALES)] for one in (past, recent))
    ratios = old.where(old > 0) / new.where(new > 0).reindex(old.index)
    days = recent[recent["local_date"] >= pd.Timestamp(joint)]
    factors = ratios.groupby(keys).median().reindex(pd.MultiIndex.from_frame(days[keys]))
    size, level = factors.fillna(1).to_numpy(float).T
    hours = np.frombuffer(bytearray().join(days["hours"]), np.float32)
    hours = hours.reshape(len(days), len(HourStates._fields), -1)
    hours[:, HourStates._fields.index("nameplate")] *= size[:, None]
    return days.assign(
        hours=list(map(bytes, hours)),
        nameplate_kwh=days["nameplate_kwh"] * size,
        offered_kwh=days["offered_kwh"] * size,
        performance=days["performance"] * level,
    )


def joined_faults(past: pd.DataFrame, recent: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The recent faults that reach the `joint`, and the `settled_faults` that are none of those."""
    # The two fits may not agree on the very day on which a fault ended.
    is_due = recent["closed_on"].isna() | (recent["last_seen_on"] >= joint - dt.timedelta(MONTH))
    keys = ["device_id", "cause"]
    pairs = past.astype(recent[keys].dtypes).reset_index().merge(recent[is_due], on=keys)
    is_same = pairs["opened_on_x"] <= pairs["last_seen_on_y"]
    is_same &= pairs["opened_on_y"] <= pairs["last_seen_on_x"]
    return pd.concat([past.drop(pairs["index"][is_same].unique()), recent[is_due]])


def joined_warnings(past: pd.DataFrame, recent: pd.DataFrame, joint: dt.date) -> pd.DataFrame:
    """The recent months bring the past's warnings up to date, and add those that are new.

    Of `capacity` before the `joint` they say nothing, since they take an old repair for growth.
    """
    known = past[(past["kind"] == "capacity") & (past["first_day"] < joint)]
    past = past[(past["kind"] != "capacity") & ~past["kind"].isin(recent["kind"])]
    is_new = (recent["kind"] != "capacity") | (recent["first_day"] >= joint)
    return pd.concat([known, past, recent[is_new]])
