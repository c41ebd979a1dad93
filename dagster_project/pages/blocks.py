"""The parts of a page. All their text is plain: whoever shows it escapes it."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from dagster_project.wording import word


class Note(NamedTuple):
    """A sentence that stands out, such as advice or what an analysis needs."""

    text: str
    is_warning: bool = False


class Tile(NamedTuple):
    label: str
    value: str
    detail: str = ""


class Tiles:
    def __init__(self, *tiles: Tile) -> None:
        self.tiles = tiles


class Chart(NamedTuple):
    """`opens` is the label of the choice that a tap sets to the nearest bar's `customdata`."""

    title: str
    figure: go.Figure
    caption: str = ""
    opens: str | None = None


class Pair(NamedTuple):
    """Two charts side by side."""

    left: Chart
    right: Chart


class Card(NamedTuple):
    """A row that reads at any width. Only the beginning of a long `note` shows."""

    title: str
    figure: str
    lines: list[str]
    note: str = ""


class Calendar(NamedTuple):
    """Each day's state is a class in style.css. `link` gives the address that opens a day."""

    title: str
    states: dict[dt.date, str]
    chosen: dt.date
    link: Callable[[dt.date], str]
    caption: str = ""


class Table(NamedTuple):
    """Column names are headings. `…, %` is in percent, and `Cost…`, `Value…` or `Revenue…`
    is money. A page leaves out a table without rows.

    `links` has an address in the dashboard for each row, to which its first cell leads. With
    `cards`, one for each row, the rows are only for the download. `days` are its first and last,
    if they are not the page's. One that `is_whole` shows all its rows at once.
    """

    title: str
    rows: pd.DataFrame
    caption: str = ""
    links: Sequence[str] = ()
    cards: Sequence[Card] = ()
    days: tuple[dt.date, dt.date] | None = None
    is_whole: bool = False


class Download(NamedTuple):
    """A file that is made when the reader asks for it, after the page's connection has closed."""

    label: str
    name: str
    content: Callable[[], bytes]


Block = Note | Tiles | Chart | Pair | Calendar | Table | Download
Blocks = Iterator[Block]


def worded(rows: pd.DataFrame, *names: str) -> pd.DataFrame:
    """With words for the codes in these columns."""
    return rows.assign(**{name: rows[name].map(word) for name in names})


def headed(rows: pd.DataFrame, **headings: str) -> pd.DataFrame:
    """Only these columns, under these headings, with words for causes, categories and bases."""
    codes = headings.keys() & {"cause", "category", "basis"}
    return worded(rows, *codes)[list(headings)].rename(columns=headings)


def known(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that have no value at all."""
    return rows.dropna(axis="columns", how="all")
