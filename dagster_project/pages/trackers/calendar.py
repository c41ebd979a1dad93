"""The tracker calendar, and the day that it opens."""

import datetime as dt
from typing import Any

import pandas as pd

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Calendar, Chart, Note, Table
from dagster_project.pages.trackers.day_curves import curves_of
from dagster_project.pages.view import IN_PERIOD, View
from dagster_project.wording import counted, word

_COLOURS = {
    "failure": charts.RED,
    "working": charts.SKY,
    "undefined": charts.PALE,
    "stow": charts.GREEN,
    "curtailed": charts.PURPLE,
    "missing_data": charts.GREY,
}
_CURVES: dict[str, tuple[str, dict[str, Any]]] = {
    "power_kw": ("Measured", {"color": charts.INK, "width": 2.5}),
    "tracking_kw": ("Simulated, tracking", {"color": charts.BLUE, "dash": "dot"}),
    "stuck_kw": ("Simulated, stuck", {"color": charts.RED, "dash": "dash"}),
}
_SIGNALS = f"""
    select device_id as "Power signal", count(*) filter (state = 'failure') as "Days stuck",
        count(*) filter (state = 'working') as "Days working",
        count(*) filter (state not in ('failure', 'working')) as "Days undecided",
        max(local_date) filter (state = 'failure') as "Last stuck"
    from tracker_days where {IN_PERIOD}
    group by all order by "Last stuck" desc nulls last, "Days stuck" desc, 1
"""
# Whole months, and a year of them even for a short period.
_CALENDAR = """
    from tracker_days where plant_id = $plant and device_id = $device and local_date
        between least($first, date_trunc('month', $last - interval 11 month)) and $last
    order by local_date
"""


def page(view: View) -> Blocks:
    signals = view.rows(_SIGNALS)
    if signals.empty:
        yield view.lacks("tracker_failures", "Tracker days")
        return
    yield from unseen_faults(view)
    names = list(signals["Power signal"])
    device = view.controls.choose("Power signal", names, names[0]) if names[1:] else names[0]
    days = view.rows(_CALENDAR, device=device)
    days.index = days["local_date"].dt.strftime("%Y-%m-%d").to_numpy()
    caption = "A verdict a day, from the shape of the power curve."
    caption += " Choose a day to see its curves." * view.controls.is_live
    stuck = days[(days["state"] == "failure") & (days.index >= str(view.first))]
    default = (stuck if len(stuck) else days).index[-1]
    date = view.controls.choose("Day", list(days.index[::-1]), default)
    yield Calendar(
        f"Trackers of {_named(device)}",
        dict(zip(days["local_date"].dt.date, days["state"], strict=True)),
        dt.date.fromisoformat(date),
        lambda day: view.controls.link(None, day=str(day)),
        caption,
    )
    yield from _day(view, days.loc[date].to_dict())
    if len(names) > 1:
        yield _all_signals(view)
    yield Table("Tracker days in the period", signals)


def _all_signals(view: View) -> Chart:
    counts = view.rows(
        """select local_date as day, state, count(*) as signals from tracker_days
        where plant_id = $plant and local_date between $since and $last group by all order by 1"""
    )
    figure = charts.by_day("Power signals, count", counts["day"], height=280, barmode="stack")
    for state, colour in _COLOURS.items():
        if len(own := counts[counts["state"] == state]):
            figure.add_bar(x=own["day"], y=own["signals"], name=word(state), marker_color=colour)
    return Chart("All power signals by day", figure.update_layout(hovermode="x unified"))


def unseen_faults(view: View) -> Blocks:
    """Warns that a clean calendar is no proof, where the plant's own log knows better."""
    query = """select count(*) as days from tracker_loss_daily as logged
        anti join (from tracker_days where state = 'failure') using (plant_id, local_date)
        where plant_id = $plant and share_source = 'outage_log' and logged.stuck_pct > 0"""
    if days := view.row(query)["days"]:
        yield Note(
            f"tracker_outages.csv lists stuck trackers on {counted(days, 'day')} on which the "
            "readings show none. They count in the tracker loss, but not here.",
            is_warning=True,
        )


def _named(device_id: str) -> str:
    return "the plant" if device_id == "plant" else device_id


def _day(view: View, day: dict[str, Any]) -> Blocks:
    title = f"Power of {_named(day['device_id'])} on {day['local_date']:%Y-%m-%d}: "
    title += word(day["state"]).lower()
    verdict = "" if pd.isna(day["reason"]) else f"{day['reason'][:1].upper()}{day['reason'][1:]}. "
    is_stuck = day["state"] == "failure" and pd.notna(day["stuck_pct"] + day["stuck_angle_deg"])
    if is_stuck:
        verdict += f"About {day['stuck_pct']:.0f}% of its trackers stood still, {_position(day)}. "
    curves = curves_of(view, day)
    if curves.empty:
        yield Note(f"{title}. {verdict}There is no measured power to draw.")
        return
    if curves["tracking_kw"].notna().any():
        verdict += "Simulated curves are scaled to the day's output, so judge their shape."
    else:
        verdict += "Simulated curves need horizontal irradiance and some output."
    figure = charts.figure("Time on the plant's clock", "Power, kW", hovermode="x unified")
    for column, (name, line) in _CURVES.items():
        if curves[column].notna().any() and (is_stuck or column != "stuck_kw"):
            charts.add_line(figure, curves["local_time"], curves[column], name, line)
    figure.update_xaxes(tickformat="%H:%M").update_yaxes(rangemode="tozero", hoverformat=",.4~r")
    yield Chart(title, figure, verdict)


def _position(day: dict[str, Any]) -> str:
    angle = round(day["stuck_angle_deg"])
    if not angle:
        text = "lying flat"
    elif pd.notna(day["stuck_azimuth_deg"]):
        text = f"tilted {angle}° towards azimuth {day['stuck_azimuth_deg']:.0f}°"
    else:
        text = f"turned {abs(angle)}° to the {'east' if angle < 0 else 'west'}"
    return text + " or at a second angle" * int(day["second_pct"] > 0)
