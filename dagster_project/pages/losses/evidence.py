"""A faulty device beside its reference: day by day, and through one typical day."""

from typing import Any, NamedTuple

import pandas as pd

from dagster_project.pages.blocks import Blocks, Chart, Note, Pair
from dagster_project.pages.losses import evidence_figures as figures
from dagster_project.pages.performance.readings import in_local_time, plant_power
from dagster_project.pages.performance.site import day_flows
from dagster_project.pages.view import View
from dagster_project.settings.signals import stored_unit
from dagster_project.wording import counted, word

# Sound days on both sides show what the fault changed.
_MARGIN = pd.Timedelta(days=21)
# Of a longer fault, only the end is read from the readings.
_MAX_READ = pd.Timedelta(days=120)
_MAX_PEERS = 8
_OWN_BALANCE = """
    select local_date, sum(actual_kwh) as own, sum(expected_kwh) as reference
    from device_balance
    where plant_id = $plant and local_date between $start::date and $end::date and (
        $device in ('plant', device_id)
        or device_id in (
            select device_id from devices where plant_id = $plant and parent_id = $device
        )
    )
    group by all order by 1
"""
# The device comes first. Each peer's `scale` brings it to the device's size.
_PEERS = f"""
    with listed as (
        select distinct on (device_id) * from devices where plant_id = $plant
        order by device_id, valid_from desc
    )
    select peer.device_id, coalesce(
        if($signal = 'dc_current', own.string_count / peer.string_count, null),
        if($signal like '%power', own.dc_capacity_kw / peer.dc_capacity_kw, null),
        1
    ) as scale
    from listed as own join listed as peer on own.kind is not distinct from peer.kind
    where own.device_id = $device and contains(peer.signals, $signal)
    order by peer.device_id <> $device, peer.parent_id is distinct from own.parent_id, 1
    limit {_MAX_PEERS + 1}
"""
_BESIDE_PEERS = """
    select ts_utc, local_date, any_value(interval_s) as interval_s,
        avg(coalesce(value, if($raw, value_raw, null))) filter (device_id = $device) as own,
        median(value * scale) filter (device_id <> $device) as reference
    from readings
    join (select unnest($ids) as device_id, unnest($scales) as scale) using (device_id)
    where plant_id = $plant and signal = $signal and local_date between $start::date and $end::date
    group by all order by 1
"""


class _Subject(NamedTuple):
    device_id: str
    signal: str
    # Empty if no other device of its kind has the signal.
    peers: pd.DataFrame
    is_sensor: bool


def evidence(view: View, order: dict[str, Any]) -> Blocks:
    first, last = order["opened_on"], order["last_seen_on"]
    if order["cause"] == "battery_idle":
        yield day_flows(view, last.date())
        return
    subject, by_balance = (
        _subject(view, order),
        order["cause"] not in ("dead_strings", "bad_sensor"),
    )
    if by_balance:
        reach = {"start": first - _MARGIN, "end": last + _MARGIN}
        days = view.rows(_OWN_BALANCE, device=order["device_id"], **reach)
        if days.empty:
            subject = _Subject("plant", "ac_power", pd.DataFrame(), is_sensor=False)
            days = view.rows(_OWN_BALANCE, device="plant", **reach)
        axis, reference = "Energy, kWh a day", "Expected"
    else:
        samples = _samples(view, subject, max(first - _MARGIN, last - _MAX_READ), last + _MARGIN)
        if len(subject.peers):
            samples = samples.dropna()
        days = samples.groupby("local_date", as_index=False)[["own", "reference"]].mean()
        axis, reference = f"Daily mean, {stored_unit(subject.signal)}", "Its peers"
    during = days[days["local_date"].between(first, last)].dropna(subset="own")
    if during.empty:
        yield Note("There are no readings of this device on the fault's days to draw.")
        return
    name = "The plant" if subject.device_id == "plant" else subject.device_id
    caption = "The fault's days are shaded."
    if subject.device_id != order["device_id"]:
        caption += f" {order['device_id']} has no meter of its own, so this is the whole plant."
    figure = figures.over_days(days, first, last, name, reference, axis)
    by_day = Chart(f"{name}, day by day", figure, caption)
    through_day = _day_chart(view, subject, name, days, during)
    yield Pair(by_day, through_day) if through_day else by_day


def _subject(view: View, order: dict[str, Any]) -> _Subject:
    signals = [order["signal"]] if order["signal"] else ["ac_power", "dc_power"]
    if order["cause"] == "dead_strings":
        signals = ["dc_current", "dc_power"]
    device, is_sensor = order["device_id"], order["cause"] == "bad_sensor"
    for signal in signals:
        peers = view.rows(_PEERS, device=device, signal=signal)
        if device in set(peers["device_id"]):
            return _Subject(device, signal, peers if len(peers) > 1 else peers[:0], is_sensor)
    return _Subject(device, signals[0], pd.DataFrame(), is_sensor)


def _samples(view: View, subject: _Subject, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """`own` and `reference` by `ts_utc`. A bad sensor is shown with the readings it got wrong."""
    if subject.device_id == "plant" and not subject.is_sensor:
        return plant_power(view, start, end).rename(columns={"power_kw": "own"})
    peers = subject.peers
    return view.rows(
        _BESIDE_PEERS,
        ids=list(peers["device_id"]) if len(peers) else [subject.device_id],
        scales=list(peers["scale"]) if len(peers) else [1.0],
        device=subject.device_id,
        signal=subject.signal,
        raw=subject.is_sensor,
        start=start,
        end=end,
    )


def typical_day(days: pd.DataFrame) -> pd.Series:
    """The day of the median ratio, weighted by loss: sound days between trips count for nothing."""
    ranked = days.assign(share=days["own"] / days["reference"]).sort_values("share")
    lost = (ranked["reference"] - ranked["own"]).clip(lower=0).fillna(0).cumsum()
    return ranked[lost >= lost.iloc[-1] / 2].iloc[0]


def _day_chart(
    view: View, subject: _Subject, name: str, days: pd.DataFrame, during: pd.DataFrame
) -> Chart | None:
    others = days.drop(during.index).dropna(subset="own")
    if subject.peers.empty and len(others):
        # A sound day of another season would differ by more than the fault.
        near = during[during["local_date"].map(lambda day: len(_near(others, day)) > 0)]
        during = near if len(near) else during
    day = typical_day(during)
    date = day["local_date"]
    samples = in_local_time(view, _samples(view, subject, date, date))
    if samples["own"].isna().all():
        return None
    curves = {name: samples.set_index("local_time")["own"]}
    others = _near(others, date)
    if len(subject.peers):
        curves["Its peers"] = samples.set_index("local_time")["reference"]
        caption = f"The median of {counted(len(subject.peers) - 1, 'peer')}, scaled to its size."
    elif len(others):
        # The most alike in light, among those that did best against their reference.
        share = (others["own"] / others["reference"]).fillna(1)
        others = others[share >= share.median()]
        unlike = (others["reference"] - day["reference"]).abs().fillna(0)
        other = others.loc[unlike.idxmin(), "local_date"]
        sound = in_local_time(view, _samples(view, subject, other, other))
        curves[f"On {other:%Y-%m-%d}"] = sound["own"].set_axis(sound["local_time"] + (date - other))
        caption = "It has no peers. The other day is outside the fault, with clouds of its own."
    else:
        caption = "It has no peers, and no healthy day nearby."
    axis = f"{word(subject.signal)}, {stored_unit(subject.signal)}"
    return Chart(f"A typical day, {date:%Y-%m-%d}", figures.through_day(curves, axis), caption)


def _near(days: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    return days[(days["local_date"] - date).abs() <= _MARGIN]
