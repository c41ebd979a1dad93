"""The parts of a page. All their text is plain: whoever shows it escapes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go


@dataclass(frozen=True)
class Note:
    """A sentence that stands out, such as advice or what an analysis lacks."""

    text: str
    is_warning: bool = False


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Tiles:
    tiles: list[Tile]


@dataclass(frozen=True)
class Chart:
    """`opens` is the label of the choice that a click on a point sets to the point's data."""

    title: str
    figure: go.Figure
    caption: str = ""
    opens: str | None = None


@dataclass(frozen=True)
class Pair:
    """Two charts side by side."""

    left: Chart
    right: Chart


@dataclass(frozen=True)
class Table:
    """Column names are headings. `…, %` is in percent, and `Cost…`, `Value…` or `Revenue…`
    is money.

    `links` has an address in the dashboard for each row, to which its first cell leads.
    """

    title: str
    rows: pd.DataFrame
    caption: str = ""
    links: Sequence[str] = ()


Block = Note | Tiles | Chart | Pair | Table
Blocks = Iterator[Block]
