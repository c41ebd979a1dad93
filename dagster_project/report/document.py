"""The report's HTML."""

import datetime as dt
from base64 import b64encode
from html import escape
from importlib.resources import files
from json import dumps
from string import Template

from plotly.offline import get_plotlyjs

from dagster_project.pages.blocks import Block, Chart, Note, Pair, Table
from dagster_project.pages.chart_style import CONFIG
from dagster_project.pages.markup import STYLE, as_csv, as_html, csv_name, heading, tag
from dagster_project.pages.performance import month
from dagster_project.pages.registry import (
    FLEET,
    FLEET_PAGES,
    LOSSES,
    MONTH,
    PLANT_PAGES,
    QUALITY,
    Page,
)
from dagster_project.pages.view import View, published_at, span
from dagster_project.settings.statement import Statement

# Studies of the whole record hardly move from day to day, so shorter reports leave them out.
_STUDIES_FROM_DAYS = 28


def document(whole: View, plants: list[View]) -> str:
    """The fleet if there is one, then each plant."""
    parts = [(view.plant.name, _plant(view)) for view in plants]
    if len(plants) > 1:
        parts.insert(0, ("All plants", _fleet(whole)))
    parts = [(name, tag("h1", name, "sl-page") + body) for name, body in parts]
    title = f"Sunledger report, {span(whole.first, whole.last)}"
    return _filled(title, published_at(whole.connection), parts, "screen")


def monthly_document(statements: list[Statement], absent: list[str]) -> str:
    """The owner's report on sheets of A4: the portfolio if there is one, then each plant."""
    when = f"{statements[0].month:%B %Y}"
    parts = [(one.name, month.standing(one), month.report(one)) for one in statements]
    if len(statements) > 1:
        parts.insert(0, ("All plants", "", month.portfolio(statements, absent)))
    # The head of a table is the one thing that every browser repeats on each sheet.
    sheets = [
        f'<table class="sheets"><thead><tr><td><header>{tag("b", f"{name} · {when}")}'
        f"{tag('span', standing)}</header></td></tr></thead><tbody><tr><td>"
        + "".join(f"<div>{_block(one, None)}</div>" for one in blocks)
        + "</td></tr></tbody></table>"
        for name, standing, blocks in parts
    ]
    names = [name for name, _, _ in parts]
    return _filled(f"Monthly report, {when}", "", list(zip(names, sheets, strict=True)), "sheet")


def _filled(title: str, published: str, parts: list[tuple[str, str]], medium: str) -> str:
    links = (f'<a href="#part{n}">{escape(name)}</a>' for n, (name, _) in enumerate(parts))
    template = Template((files("dagster_project.report") / "template.html").read_text("utf-8"))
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


def _fleet(view: View) -> str:
    has_groups = view.row("from plants where plant_id in $plants and peer_group is not null")
    return "".join(_section(page, view) for page in (FLEET_PAGES if has_groups else [FLEET]))


def _plant(view: View) -> str:
    if note := view.without_data():
        return as_html(note) + _section(QUALITY, view)
    has_studies = view.day_count >= _STUDIES_FROM_DAYS
    return "".join(
        _section(page, view)
        for page in dict.fromkeys((LOSSES, *PLANT_PAGES))
        if page is not MONTH and page.suits(view.plant) and (has_studies or page.covers != "record")
    )


def _section(page: Page, view: View) -> str:
    blocks = list(page.blocks(view))
    owner = "fleet" if page in FLEET_PAGES else view.plant.id
    body = "".join(_block(block, (owner, view.first, view.last)) for block in blocks)
    if all(isinstance(block, Note) for block in blocks):
        return body
    return (
        f"<section>{tag('h2', page.title)}{tag('p', page.days(view), 'sl-subject')}{body}</section>"
    )


def _block(block: Block, owner: tuple[str, dt.date, dt.date] | None) -> str:
    """Tables download under the name and the days of their `owner`, or else are for print."""
    if isinstance(block, Pair):
        return f'<div class="pair">{_block(block.left, owner)}{_block(block.right, owner)}</div>'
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
