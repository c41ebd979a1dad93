"""A faulty device beside its reference: day by day, and through one typical day."""

from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Pair
from dagster_project.pages.performance.production import PLANT_POWER
from dagster_project.pages.performance.site import day_flows
from dagster_project.pages.view import View
from dagster_project.settings.signals import stored_unit
from dagster_project.wording import counted, device, word

# Healthy days on both sides show what the fault changed.
_MARGIN = pd.Timedelta(days=21)
# Of a longer fault, only the end is read from the readings.
_MAX_READ = pd.Timedelta(days=120)
_MAX_PEERS = 8
# Of the device, and of what it should have done.
_LINES = ({"color": charts.RED, "width": 2}, {"color": charts.GREY, "width": 2, "dash": "dot"})
_LAYOUT = charts.AMOUNTS | {"hovermode": "x unified", "yaxis_rangemode": "tozero"}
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
        avg(if($is_sensor, coalesce(value, value_raw), value)) filter (is_own) as own,
        median(value * scale) filter (not is_own) as reference
    from (select *, device_id = $device_id as is_own from $readings where signal = $signal)
    join (select unnest($ids) as device_id, unnest($scales) as scale) using (device_id)
    group by all order by 1
"""


class _Subject(NamedTuple):
    device_id: str
    signal: str
    # The `scale` of each `device_id`: the device itself, and then its peers.
    scales: dict[str, float]
    is_sensor: bool

    @property
    def peer_count(self) -> int:
        return len(self.scales) - 1


def evidence(view: View, order: dict[str, Any]) -> Blocks:
    first, last = order["opened_on"], order["last_seen_on"]
    if order["cause"] == "battery_idle":
        yield day_flows(view, last.date())
        return
    subject = _subject(view, order)
    if order["cause"] not in ("dead_strings", "bad_sensor"):
        reach = {"start": first - _MARGIN, "end": last + _MARGIN}
        days = view.rows(_OWN_BALANCE, device=order["device_id"], **reach)
        if days.empty:
            subject = _Subject("plant", "ac_power", {"plant": 1.0}, is_sensor=False)
            days = view.rows(_OWN_BALANCE, device="plant", **reach)
        axis, reference = "Energy, kWh a day", "Expected"
    else:
        samples = _samples(view, subject, max(first - _MARGIN, last - _MAX_READ), last + _MARGIN)
        if subject.peer_count:
            samples = samples.dropna()
        days = samples.groupby("local_date", as_index=False)[["own", "reference"]].mean()
        axis, reference = f"Daily mean, {stored_unit(subject.signal)}", "Its peers"
    during = days[days["local_date"].between(first, last)].dropna(subset="own")
    if during.empty:
        yield Note("There are no readings of this device on the fault's days to draw.")
        return
    name = device(subject.device_id)
    caption = "The fault's days are shaded."
    if subject.device_id != order["device_id"]:
        caption += f" {order['device_id']} has no meter of its own, so this is the whole plant."
    figure = _over_days(days, (name, reference), axis)
    charts.shade_days(figure, first, last, 0.08)
    by_day = Chart(f"{name}, day by day", figure, caption)
    through_day = _day_chart(view, subject, name, days, during)
    yield Pair(by_day, through_day) if through_day else by_day


def _subject(view: View, order: dict[str, Any]) -> _Subject:
    signals = [order["signal"]] if order["signal"] else ["ac_power", "dc_power"]
    if order["cause"] == "dead_strings":
        signals = ["dc_current", "dc_power"]
    own, is_sensor = order["device_id"], order["cause"] == "bad_sensor"
    for signal in signals:
        if own in (scales := dict(view.rows(_PEERS, device=own, signal=signal).to_numpy())):
            return _Subject(own, signal, scales, is_sensor)
    return _Subject(own, signals[0], {own: 1.0}, is_sensor)


def _samples(view: View, subject: _Subject, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """`own` and `reference` by interval. A bad sensor is shown with the readings it got wrong."""
    if subject.device_id == "plant" and not subject.is_sensor:
        return view.readings(PLANT_POWER, start, end).rename(columns={"power_kw": "own"})
    scales = {"ids": list(subject.scales), "scales": list(subject.scales.values())}
    return view.readings(_BESIDE_PEERS, start, end, **subject._asdict() | scales)


def _over_days(days: pd.DataFrame, names: tuple[str, str], axis: str) -> go.Figure:
    found = charts.by_day(axis, days["local_date"], **_LAYOUT)
    # A day without readings breaks the line.
    days = days.set_index("local_date").asfreq("D")
    for values, name, line in zip((days["own"], days["reference"]), names, _LINES, strict=True):
        if values.notna().any():
            charts.add_line(found, days.index, values, name, line)
    return found.update_traces(mode="lines+markers", marker_size=4)


def typical_day(days: pd.DataFrame) -> pd.Series:
    """The day of the median ratio, weighted by loss: healthy days between trips do not count."""
    ranked = days.assign(share=days["own"] / days["reference"]).sort_values("share")
    lost = (ranked["reference"] - ranked["own"]).clip(lower=0).fillna(0).cumsum()
    return ranked[lost >= lost.iloc[-1] / 2].iloc[0]


def _day_chart(
    view: View, subject: _Subject, name: str, days: pd.DataFrame, during: pd.DataFrame
) -> Chart | None:
    others = days.drop(during.index).dropna(subset="own")
    if not subject.peer_count and len(others):
        # A healthy day of another season would differ by more than the fault.
        near = during[during["local_date"].map(lambda day: len(_near(others, day)) > 0)]
        during = near if len(near) else during
    day = typical_day(during)
    date = day["local_date"]
    samples = _samples(view, subject, date, date).set_index("local_time")
    if samples["own"].isna().all():
        return None
    curves = {name: samples["own"]}
    others = _near(others, date)
    if subject.peer_count:
        curves["Its peers"] = samples["reference"]
        caption = f"The median of {counted(subject.peer_count, 'peer')}, scaled to its size."
    elif len(others):
        # The most alike in irradiance, among those that did best against their reference.
        share = (others["own"] / others["reference"]).fillna(1)
        others = others[share >= share.median()]
        unlike = (others["reference"] - day["reference"]).abs().fillna(0)
        other = others.loc[unlike.idxmin(), "local_date"]
        then = _samples(view, subject, other, other)
        curves[f"On {other:%Y-%m-%d}"] = then["own"].set_axis(then["local_time"] + (date - other))
        caption = "It has no peers. The other day is outside the fault, with clouds of its own."
    else:
        caption = "It has no peers, and no healthy day nearby."
    axis = f"{word(subject.signal)}, {stored_unit(subject.signal)}"
    figure = charts.figure("Local time", axis, **charts.CLOCK | _LAYOUT)
    for (label, curve), line in zip(curves.items(), _LINES, strict=False):
        charts.add_line(figure, curve.index, curve, label, line)
    return Chart(f"A typical day, {date:%Y-%m-%d}", figure, caption)


def _near(days: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    return days[(days["local_date"] - date).abs() <= _MARGIN]
