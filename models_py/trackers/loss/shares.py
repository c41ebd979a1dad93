"""Which share of the plant stood still on each day, at which angles, and who says so."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.reliability import ReliabilityOptions
from models_py.reliability.spells import find_spells
from models_py.trackers.loss.options import MIN_KNOWN_SHARE
from models_py.trackers.positions import STUCK_COLUMNS
from models_py.trackers.samples import day_numbers

_FAULT = ["day_id", "share", "angle_deg", "azimuth_deg", "from_s", "to_s", "donor_day"]
_DAY_S = 86_400


class Shares(NamedTuple):
    """One source's account of the plant. Shares are of its capacity, from 0 to 1.

    `faults` is as `fault_losses` takes it. `days`, indexed by `day_id`, has the shares whose state
    was `decided` on the day itself, and `known` with bridged days included. A fault that
    `is_bridged` was seen on its `donor_day`.
    """

    faults: pd.DataFrame
    days: pd.DataFrame


def shares_from_log(outages: pd.DataFrame) -> Shares:
    """From rows of `day_id`, `stuck_pct`, `angle_deg` and perhaps `azimuth_deg`.

    A day between the first and the last that has no row is known to be sound, but not decided.
    """
    if outages.empty:
        return _nothing()
    faults = outages.assign(share=outages["stuck_pct"] / 100).reindex(columns=_FAULT)
    span = pd.RangeIndex(outages["day_id"].min(), outages["day_id"].max() + 1)
    days = pd.DataFrame({"decided": span.isin(outages["day_id"]) * 1.0, "known": 1.0}, span)
    return Shares(faults[faults["share"] > 0].assign(is_bridged=False), days)


def shares_from_states(states: pd.DataFrame, options: ReliabilityOptions | None = None) -> Shares:
    """From the daily states of power signals, or of single trackers.

    `states` has `device_id`, `day_id` (days since 1970), `state`, `weight` (the device's share of
    the plant) and, on failures, `stuck_pct` and the other columns of the tracker days. An
    undecided day inside a spell of repair stands as the nearest failure day of that spell did.
    """
    if states.empty:
        return _nothing()
    states = states.reindex(columns=["device_id", "day_id", "state", "weight", *STUCK_COLUMNS])
    types = {"day_id": "int64", "device_id": "str"} | dict.fromkeys(STUCK_COLUMNS, float)
    states = states.astype(types).sort_values(["day_id", "device_id"])
    # Ratings that add up to more than the plant's must not lose more than the plant.
    states["weight"] /= states.groupby("day_id")["weight"].transform("sum").clip(lower=1)
    working, states = states[states["state"] == "working"], _with_spells(states, options)
    is_failure = states["state"] == "failure"
    # A failure that comes without a share or an angle cannot be priced.
    has_pose = is_failure & states[["stuck_pct", "stuck_angle_deg"]].notna().all(axis=1)
    is_open = (states["spell_state"] == "repair") & ~has_pose
    stuck = pd.concat(
        [states[has_pose].assign(is_bridged=False), _bridged(states[is_open], states[has_pose])]
    )
    sound = states[states["spell_state"] == "operating"]
    days = pd.DataFrame(
        {"decided": _by_day(working, states[has_pose]), "known": _by_day(working, sound, stuck)}
    )
    second_pct = stuck["second_pct"].where(stuck["second_angle_deg"].notna(), 0).fillna(0)
    faults = pd.concat(
        stuck.assign(
            share=stuck["weight"] * pct / 100,
            # Whole degrees let the many trackers of a large plant be simulated together.
            angle_deg=stuck[f"{which}_angle_deg"].round(),
            azimuth_deg=stuck[f"{which}_azimuth_deg"],
            from_s=stuck["stuck_from_s"],
            to_s=stuck["stuck_to_s"],
        )
        for which, pct in (("stuck", stuck["stuck_pct"] - second_pct), ("second", second_pct))
    )
    return Shares(faults.loc[faults["share"] > 0, [*_FAULT, "is_bridged"]], days.fillna(0))


def best_shares(
    *,
    outage_log: Shares | None = None,
    logged_angles: Shares | None = None,
    detected: Shares | None = None,
) -> Shares:
    """Each day from one source, which `days` names in `share_source`.

    It is the first that decided nearly the whole plant on that day. Failing that, one that saw a
    fault goes first, then the one that decided most, then the one that knows most.
    """
    given = {"outage_log": outage_log, "logged_angles": logged_angles, "detected": detected}
    sources = {name: shares or _nothing() for name, shares in given.items()}
    # A log that lists a failure's days also tells that it did not last into the days beside them.
    log = sources["outage_log"]
    listed = log.days.index[log.days["decided"] > 0]
    beside = pd.concat(f.loc[f["donor_day"].isin(listed), "day_id"] for f, _ in sources.values())
    span = log.days.reindex(log.days.index.union(beside.unique()), fill_value=0.0)
    sources["outage_log"] = log._replace(days=span.assign(known=1.0))
    offers = []
    for order, (name, (faults, days)) in enumerate(sources.items()):
        is_whole = days["decided"] >= MIN_KNOWN_SHARE
        saw_fault = days.index.isin(faults.loc[~faults["is_bridged"], "day_id"])
        offers.append(
            days.assign(
                share_source=name,
                order=-order,
                merit=np.where(is_whole, 3, saw_fault + days["decided"]).round(6),
                breadth=np.where(is_whole, 1, days["known"]).round(6),
            )
        )
    ranked = pd.concat(offers).query("known > 0").sort_values(["merit", "breadth", "order"])
    days = ranked.loc[~ranked.index.duplicated(keep="last"), ["decided", "known", "share_source"]]
    faults = pd.concat(
        faults[faults["day_id"].isin(days.index[days["share_source"] == name])]
        for name, (faults, _) in sources.items()
    )
    return Shares(faults.reset_index(drop=True), days.sort_index())


def capacity_shares(ratings_kw: pd.Series, whole_kw: float | None, least_count: int) -> pd.Series:
    """Each device's share of a whole that has at least `least_count` such devices.

    A rating counts against `whole_kw`. Devices without one share equally what is left, or count
    as the mean of the rated ones when the whole is not known.
    """
    ratings_kw = ratings_kw.astype(float)
    count, rated = max(least_count, len(ratings_kw)), ratings_kw.dropna()
    if rated.empty:
        return pd.Series(1 / max(count, 1), ratings_kw.index)
    unrated = count - len(rated)
    if not whole_kw or whole_kw <= rated.sum():
        whole_kw = rated.sum() + unrated * rated.mean()
    return ratings_kw.fillna((whole_kw - rated.sum()) / max(unrated, 1)) / whole_kw


def _by_day(*parts: pd.DataFrame) -> pd.Series:
    return pd.concat(one[["day_id", "weight"]] for one in parts).groupby("day_id")["weight"].sum()


def _nothing() -> Shares:
    faults = pd.DataFrame(columns=[*_FAULT, "is_bridged"], dtype=float)
    days = pd.DataFrame(columns=["decided", "known"], index=pd.Index([], "int64"), dtype=float)
    return Shares(faults.astype({"day_id": "int64", "is_bridged": bool}), days)


def _with_spells(states: pd.DataFrame, options: ReliabilityOptions | None) -> pd.DataFrame:
    """The days other than working ones, with the `spell` that each lies in and its state."""
    dates = states["day_id"].to_numpy().astype("datetime64[D]")
    found = find_spells(states.assign(local_date=dates), options=options)
    rest = states[states["state"] != "working"]
    first, last = day_numbers(found["first_day"]), day_numbers(found["last_day"])
    spells = found[["device_id"]].assign(
        day_id=first, last=last, spell=found.index, spell_state=found["state"]
    )
    rest = pd.merge_asof(rest, spells.sort_values("day_id"), on="day_id", by="device_id")
    return rest.assign(spell_state=rest["spell_state"].where(rest["day_id"] <= rest["last"]))


def _bridged(undecided: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    # A fault of some hours is mostly the first or last day of a spell, and unlike the days between.
    is_whole_day = failures["stuck_from_s"].isna()
    donors = failures[is_whole_day | ~is_whole_day.groupby(failures["spell"]).transform("any")]
    days = pd.merge_asof(
        undecided.drop(columns=STUCK_COLUMNS),
        donors[["spell", "day_id", *STUCK_COLUMNS]].assign(donor_day=donors["day_id"]),
        on="day_id",
        by="spell",
        direction="nearest",
    ).dropna(subset="donor_day")
    for name in ("stuck_from_s", "stuck_to_s"):
        days[name] += (days["day_id"] - days["donor_day"]) * _DAY_S
    return days.assign(is_bridged=True)
