"""Blocks as one HTML file that needs no network."""

import datetime as dt
from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from json import dumps
from string import Template
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from dagster_project.pages.blocks import Block, Blocks, Chart, Download, Note, Pair, Table
from dagster_project.pages.charts import CONFIG
from dagster_project.pages.markup import STYLE, as_csv, as_html, csv_name, heading, tag


class Sheets(NamedTuple):
    """A part that starts on a new sheet, and what heads each of its sheets."""

    name: str
    period: str
    standing: str
    blocks: Iterable[Block]


def on_a4(title: str, parts: Sequence[Sheets]) -> str:
    # The head of a table is the one thing that every browser repeats on each sheet.
    bodies = [
        (
            name,
            f'<table class="sheets"><thead><tr><td><header>{tag("b", f"{name} · {period}")}'
            f"{tag('span', standing)}</header></td></tr></thead><tbody><tr><td>"
            + "".join(f"<div>{block_html(one, None)}</div>" for one in blocks)
            + "</td></tr></tbody></table>",
        )
        for name, period, standing, blocks in parts
    ]
    return filled(title, "", bodies, "sheet")


def on_screen(sheets: Sheets, days: tuple[dt.date, dt.date], title: str, stem: str) -> Blocks:
    """The sheets of these days as a page, from which they download as a file."""
    yield Note(sheets.standing)
    yield from (one._replace(days=days) if isinstance(one, Table) else one for one in sheets.blocks)
    yield Download("Download the report", f"{stem}.html", lambda: on_a4(title, [sheets]).encode())


def filled(title: str, published: str, parts: list[tuple[str, str]], medium: str) -> str:
    links = (f'<a href="#part{n}">{escape(name)}</a>' for n, (name, _) in enumerate(parts))
    template = Template((files("dagster_project.pages") / "template.html").read_text("utf-8"))
    return template.substitute(
        title=escape(title),
        medium=medium,
        published=published,
        style=STYLE,
        links="".join(links) if len(parts) > 1 else "",
        body="\n".join(
            f'<article id="part{n}">{body}</article>' for n, (_, body) in enumerate(parts)
        ),
        plotly=get_plotlyjs(),
        config=dumps(CONFIG),
    )


def block_html(block: Block, owner: tuple[str, dt.date, dt.date] | None) -> str:
    """Tables download under the name and the days of their `owner`, or else are for print."""
    if isinstance(block, Download):
        return ""
    if isinstance(block, Pair):
        both = block_html(block.left, owner) + block_html(block.right, owner)
        return f'<div class="pair">{both}</div>'
    if isinstance(block, Chart):
        # Without `<`, no text in a figure can close the script element.
        data = block.figure.to_json().replace("<", "\\u003c")
        return (
            f'<figure>{heading(block)}<div style="height:{block.figure.layout.height}px"></div>'
            f'<script type="application/json">{data}</script></figure>'
        )
    if isinstance(block, Table) and owner:
        name, data = csv_name(owner[0], block, *owner[1:]), b64encode(as_csv(block)).decode()
        link = f'<a download="{name}" href="data:text/csv;base64,{data}">Download CSV</a>'
        return as_html(block) + link
    return as_html(block, is_printed=owner is None)
