"""Blocks as HTML and CSV. This is the one place where their text is escaped."""

import calendar
import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files
from typing import Any

import pandas as pd

from dagster_project.names import without_accents
from dagster_project.pages.blocks import Calendar, Card, Chart, Note, Table, Tiles
from dagster_project.spreadsheet import as_text
from dagster_project.wording import UNKNOWN, number, percent, price, word

STYLE = f"<style>{(files('dagster_project.pages') / 'style.css').read_text('utf-8')}</style>"
_MAX_ROWS = 100
# A longer table may scroll, so it says how long it is.
_ROWS_IN_SIGHT, _CARDS_IN_SIGHT = 7, 4
# Shorter text, such as a date or an id, is kept on one line.
_WRAPPED_FROM = 28


def tag(name: str, text: object, css_class: str = "") -> str:
    return f'<{name} class="{css_class}">{escape(str(text))}</{name}>'


def heading(block: Calendar | Chart | Table) -> str:
    caption = tag("p", block.caption, "sl-caption") if block.caption else ""
    return tag("h3", block.title, "sl-title") + caption


def as_html(block: Note | Tiles | Calendar | Table, *, is_printed: bool = False) -> str:
    """A table that `is_printed` has all its rows, and does not count them."""
    if isinstance(block, Note):
        return tag("p", block.text, "sl-note" + " sl-warning" * block.is_warning)
    if isinstance(block, Tiles):
        tiles = (
            f"<div>{tag('span', one.label)}{tag('b', one.value)}{tag('small', one.detail)}</div>"
            for one in block.tiles
        )
        return f'<div class="sl-tiles">{"".join(tiles)}</div>'
    if isinstance(block, Calendar):
        return heading(block) + _calendar(block)
    if block.cards:
        return heading(block) + _cards(block.cards, block.links, is_whole=block.is_whole)
    return heading(block) + _table(block.rows, block.links, is_whole=is_printed or block.is_whole)


def as_csv(table: Table) -> bytes:
    """Every row, unrounded. The mark at the start tells a spreadsheet that it is UTF-8."""
    rows = table.rows.copy()
    for name in rows.select_dtypes(exclude=["number", "datetime", "bool"]):
        rows[name] = rows[name].map(as_text)
    return rows.rename(columns=as_text).to_csv(index=False).encode("utf-8-sig")


def csv_name(owner: str, table: Table, first: dt.date, last: dt.date) -> str:
    return f"{file_stem(owner, table.title, *dict.fromkeys(table.days or (first, last)))}.csv"


def file_stem(*parts: object) -> str:
    """A name that every file system takes."""
    words = (re.sub(r"[^\w-]+", "_", without_accents(str(part))).strip("_") for part in parts)
    return "_".join(words).lower()


def _linked(html: str, link: str) -> str:
    return f'<a class="sl-link" href="{escape(link)}">{html}</a>' if link else html


def _cards(cards: Sequence[Card], links: Sequence[str], *, is_whole: bool) -> str:
    items = [
        '<li class="sl-card">'
        + f"<div>{_linked(tag('b', card.title), link)}{tag('b', card.figure)}</div>"
        + "".join(tag("p", line) for line in card.lines)
        + tag("p", card.note, "sl-clamped") * bool(card.note)
        + "</li>"
        for card, link in zip(cards, links, strict=True)
    ]
    if is_whole:
        return f'<ol class="sl-cards">{"".join(items)}</ol>'
    first, rest = (
        f'<ol class="sl-cards">{"".join(one)}</ol>'
        for one in (items[:_CARDS_IN_SIGHT], items[_CARDS_IN_SIGHT:_MAX_ROWS])
    )
    more = len(items) - _CARDS_IN_SIGHT
    rest += tag("p", "The CSV file has the others.", "sl-caption") * (len(items) > _MAX_ROWS)
    return first + f"<details><summary>{more} more</summary>{rest}</details>" * (more > 0)


def _calendar(block: Calendar) -> str:
    """Weeks begin on Monday."""

    def cell(date: dt.date, month: int) -> str:
        if date.month != month or not (state := block.states.get(date)):
            return tag("span", date.day if date.month == month else "", "sl-blank")
        classes = f"sl-{state}" + " sl-chosen" * (date == block.chosen)
        text = f'<span class="{classes}" title="{date}: {escape(word(state))}">{date.day}</span>'
        return _linked(text, block.link(date))

    months = (
        f"<div>{tag('b', f'{dt.date(year, month, 1):%B %Y}')}"
        + "".join(cell(date, month) for date in calendar.Calendar().itermonthdates(year, month))
        + "</div>"
        for year, month in sorted({(date.year, date.month) for date in block.states})
    )
    counts = Counter(block.states.values())
    key = (tag("span", f"{word(state)} ({n})", f"sl-{state}") for state, n in counts.items())
    return (
        f'<div class="sl-calendar"><div>{"".join(months)}</div></div>'
        f'<p class="sl-key">{" ".join(key)}</p>'
    )


def _table(rows: pd.DataFrame, links: Sequence[str], *, is_whole: bool) -> str:
    shown, head = rows if is_whole else rows.head(_MAX_ROWS), []
    columns: list[list[str]] = []
    for name, values in shown.items():
        form, css_class = _form(str(name), values)
        texts = [UNKNOWN if pd.isna(value) else form(value) for value in values]
        if max(map(len, texts), default=0) >= _WRAPPED_FROM:
            css_class = "sl-long"
        head.append(tag("th", str(name).removesuffix(", %"), css_class))
        cells = [escape(text) for text in texts]
        if links and not columns:
            cells = list(map(_linked, cells, links))
        columns.append([f'<td class="{css_class}">{cell}</td>' for cell in cells])
    body = "".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    more = f"{len(rows):,} rows."
    if len(rows) > len(shown):
        more += f" The first {len(shown)} are shown, and the CSV file has them all."
    return (
        f'<div class="sl-table{" sl-whole" * is_whole}" tabindex="0">'
        f"<table><thead><tr>{''.join(head)}</tr></thead>"
        f"<tbody>{body}</tbody></table></div>"
    ) + tag("p", more, "sl-caption") * (len(rows) > _ROWS_IN_SIGHT and not is_whole)


def _form(name: str, values: pd.Series) -> tuple[Callable[[Any], str], str]:
    if pd.api.types.is_bool_dtype(values):
        return lambda flag: "Yes" if flag else "No", ""
    if pd.api.types.is_datetime64_any_dtype(values):
        return lambda day: f"{day:%Y-%m-%d}", ""
    if not pd.api.types.is_numeric_dtype(values):
        return str, ""
    if name.startswith(("Cost", "Value", "Revenue")):
        return price, "sl-number"
    return percent if name.endswith(", %") else number, "sl-number"
