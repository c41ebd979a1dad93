"""The map of string boxes."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.wording import counted, word

DEAD, SUSPECT, WEAK = "Dead strings", "Dead strings, not confirmed", "Underperforming"
HEALTHY, UNJUDGED = "Healthy", "Not judged"
_METRES_PER_DEGREE = 111_195
# In drawing order, so that a fault is never hidden.
_MARKERS = {
    HEALTHY: ("square", charts.SKY, 1.0),
    UNJUDGED: ("x", charts.GREY, 1.0),
    WEAK: ("triangle-down", charts.PURPLE, 1.5),
    SUSPECT: ("diamond", charts.ORANGE, 1.5),
    DEAD: ("circle", charts.RED, 1.8),
}
_MAX_NAMED = 15
# The width of the plot on a phone, the height around it, and the size of a letter.
_PHONE_PX, _FRAME_PX, _LETTER_PX, _LINE_PX = 240, 180, 9, 20


def has_positions(boxes: pd.DataFrame) -> bool:
    """Whether a map would show every box, and not all in one place."""
    places = boxes[["latitude", "longitude"]]
    return places.notna().all(axis=None) and len(places.drop_duplicates()) > 1


def box_map(boxes: pd.DataFrame, route: pd.DataFrame) -> go.Figure:
    """`boxes` has `device_id`, `parent_id`, a position, `finding`, `status`, `missing_strings`."""
    is_large = len(boxes) >= 300
    if has_positions(boxes):
        found = charts.figure("East, m", "North, m", 420 + 180 * is_large, yaxis_scaleanchor="x")
        found.update_xaxes(zeroline=False).update_yaxes(zeroline=False, ticklabelstandoff=25)
        x, y = _spread(*_metres(boxes, boxes))
        if len(route) > 1:
            east, north = _metres(route, boxes)
            path = {"color": charts.INK, "width": 1.5, "dash": "dot"}
            found.add_scatter(
                x=east, y=north, mode="lines", name="Visiting route", line=path, hoverinfo="skip"
            )
    else:
        y = boxes["parent_id"].fillna("Plant").map(charts.plain)
        x = boxes.groupby(y).cumcount() + 1
        height = int(np.clip(140 + 22 * y.nunique(), 240, 900))
        found = charts.figure("Box, in order of name", "Inverter", height, xaxis_dtick=1)
        found.update_yaxes(type="category", categoryorder="category descending")
        found.update_yaxes(range=[-0.5, y.nunique()]).update_xaxes(range=[0.3, x.max() + 0.7])
    names = boxes["device_id"].map(charts.plain)
    detail = boxes["status"].map(word).where(boxes["finding"] == UNJUDGED, boxes["finding"])
    count = boxes["missing_strings"].fillna(0).astype(int)
    suffix = (": " + count.astype(str)).where(count > 0, "")
    size = 7 if is_large else 11
    for finding, (symbol, colour, scale) in _MARKERS.items():
        if (own := boxes["finding"] == finding).any():
            name = f"{finding} ({counted(own.sum(), 'box', 'boxes')})"
            hover = {"hovertext": (names + "<br>" + detail + suffix)[own], "hoverinfo": "text"}
            charts.add_points(found, x[own], y[own], name, (symbol, colour, size * scale), **hover)
            found.data[-1].update(textposition="top center", cliponaxis=False)
            if finding == DEAD and own.sum() <= _MAX_NAMED:
                labels = _apart((names + suffix)[own], x, y, found.layout.height)
                found.data[-1].update(mode="markers+text", text=labels)
    return found


def _apart(labels: pd.Series, x: pd.Series, y: pd.Series, height_px: int) -> pd.Series:
    """The labels, less those that would print over an earlier one on a phone."""
    is_map = pd.api.types.is_numeric_dtype(y)
    rows = y if is_map else y.rank(method="dense")
    across, down = _PHONE_PX / max(np.ptp(x), 1), (height_px - _FRAME_PX) / max(np.ptp(rows), 1)
    across, down = (min(across, down),) * 2 if is_map else (across, down)
    kept: list[object] = []
    for at in labels.index:
        widths = _LETTER_PX * (labels[kept].str.len() + len(labels[at])) / 2
        is_beside = across * (x[kept] - x[at]).abs() > widths
        if (is_beside | (down * (rows[kept] - rows[at]).abs() > _LINE_PX)).all():
            kept.append(at)
    return labels.where(labels.index.isin(kept), "")


def _spread(x: pd.Series, y: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Boxes that inherit one position would hide each other, so they are set out around it."""
    groups = x.groupby([x, y])
    side = np.ceil(np.sqrt(groups.transform("size")))
    if side.max() == 1:
        return x, y
    places = np.unique(x + 1j * y)
    nearest = [np.partition(np.abs(places - place), 1)[1] for place in places]
    step = 0.8 * np.median(nearest) / side.max()
    row, column = divmod(groups.cumcount(), side)
    return x + step * (column - (side - 1) / 2), y - step * (row - (side - 1) / 2)


def _metres(points: pd.DataFrame, boxes: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """East and north of the plant's south-west corner."""
    south, west = boxes["latitude"].min(), boxes["longitude"].min()
    east = (points["longitude"] - west) * np.cos(np.radians(south))
    return east * _METRES_PER_DEGREE, (points["latitude"] - south) * _METRES_PER_DEGREE
