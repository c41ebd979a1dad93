"""The page of `sunledger label`: plain HTML and SVG, which needs no network and no script."""

from html import escape

import numpy as np
import pandas as pd

from dagster_project.wording import number
from models_py.arrays import Floats
from models_py.trackers.labelled.curves import DayCurves

_LEFT, _RIGHT = 48, 410
# Top and bottom of the two panels.
_POWER, _DEVIATION = (18, 150), (176, 256)
# A smaller scale would make the noise of a healthy day look like a fault.
_MIN_DEVIATION_PCT = 10
_COLOURS = {"measured": "#111111", "tracking": "#0072b2", "stuck": "#d55e00", "grid": "#cccccc"}
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 1.5rem; color: #111; background: #fff }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr));
  gap: 1.5rem }
p, ul { max-width: 50rem } h2 { font-size: 1rem; margin: 0; overflow-wrap: anywhere }
figure { margin: 0 } figcaption { color: #555; font-size: .85rem } section { break-inside: avoid }
"""


def label_page(plant_name: str, table_name: str, days: pd.DataFrame) -> str:
    """`days` has `date`, `device_id` and `figure`. No verdict is shown, lest it be copied."""
    sections = "\n".join(
        f"<section><h2>Line {line}: {day.date}, {escape(day.device_id)}</h2>{day.figure}</section>"
        for line, day in enumerate(days.itertuples(), start=2)
    )
    key = {name: f'<b style="color:{colour}">' for name, colour in _COLOURS.items()}
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Days to label: {escape(plant_name)}</title><style>{_STYLE}</style></head><body>
<h1>Days to label: {escape(plant_name)}</h1>
<p>Each picture has the {key["measured"]}measured power</b>, the power expected when
{key["tracking"]}tracking</b>, and the closest match with {key["stuck"]}stuck trackers</b> (dashed).
Both are scaled to the day, so judge the shape and not the height.
The lower panel magnifies the differences from tracking. Write a state on each line of
{escape(table_name)}. Trust a maintenance record over a picture.</p>
<ul><li><b>working</b>: the measured curve follows tracking.</li>
<li><b>failure</b>: it follows the stuck curve, for all or part of the day.</li>
<li><b>undefined</b>: the sky is too dull or unsteady to tell them apart.</li>
<li>Leave the state empty to skip a day.</li></ul>
<main>{sections}</main></body></html>
"""


def day_figure(curves: DayCurves, day: int, zone: str) -> str:
    """One day's power, and below it the differences from tracking."""
    time_s = curves.time_s[day]
    x = np.interp(time_s, time_s[[0, -1]], [_LEFT, _RIGHT])
    power = {
        "tracking": curves.tracking[day],
        "stuck": curves.mixed[day],
        "measured": curves.measured[day],
    }
    peak = max(curve.max() for curve in power.values())
    deviation = {name: 100 * (curve - power["tracking"]) / peak for name, curve in power.items()}
    reach = np.ceil(max(_MIN_DEVIATION_PCT, *(np.abs(one).max() for one in deviation.values())))
    parts = _panel(x, power, [0, peak], _POWER, "Power, kW")
    title = "Difference from tracking, % of the peak"
    parts += _panel(x, deviation, [-reach, 0, reach], _DEVIATION, title)
    first, last = pd.to_datetime(time_s[[0, -1]], unit="s", utc=True).tz_convert(zone)
    for stamp in pd.date_range(first.replace(minute=0, second=0), last, freq="h")[1::2]:
        place = np.interp(stamp.timestamp(), time_s, x)
        parts.append(_text(place, _DEVIATION[1] + 16, f"{stamp:%H:%M}", "middle"))
    azimuth = curves.stuck_azimuth_deg[day]
    facing = "" if np.isnan(azimuth) else f" towards {azimuth:.0f}°"
    return (
        '<figure><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 430 280" role="img" '
        f'aria-label="Measured and simulated power">{"".join(parts)}</svg>'
        f"<figcaption>Direct sun gave {curves.beam_share[day]:.0%} of the irradiance. Dashed: "
        f"{curves.stuck_share[day]:.0%} of the trackers at {curves.stuck_angle_deg[day]:.0f}°"
        f"{facing}.</figcaption></figure>"
    )


def _panel(
    x: Floats, curves: dict[str, Floats], ticks: list[float], span: tuple[int, int], title: str
) -> list[str]:
    def height(values: Floats) -> Floats:
        return np.interp(values, [ticks[0], ticks[-1]], span[::-1])

    parts = [_text(_LEFT, span[0] - 6, title, "start")]
    for tick, y in zip(ticks, height(np.array(ticks)), strict=True):
        parts.append(_line(x[[0, -1]], np.array([y, y]), "grid"))
        parts.append(_text(_LEFT - 5, y + 4, number(tick), "end"))
    return parts + [_line(x, height(curve), name) for name, curve in curves.items()]


def _line(x: Floats, y: Floats, name: str) -> str:
    points = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))
    dashes = ' stroke-dasharray="5 3"' * (name == "stuck")
    return (
        f'<polyline points="{points}" fill="none" stroke="{_COLOURS[name]}" '
        f'stroke-width="{1 if name == "grid" else 1.6}"{dashes}/>'
    )


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return (
        f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="11" fill="#555">'
        f"{text}</text>"
    )
