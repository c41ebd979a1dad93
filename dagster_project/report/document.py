"""Which pages the report of a period has."""

from dagster_project.pages.blocks import Download, Note
from dagster_project.pages.markup import as_html, tag
from dagster_project.pages.printing import block_html, filled
from dagster_project.pages.registry import FLEET, FLEET_PAGES, QUALITY, REPORTED_PAGES, Page
from dagster_project.pages.view import View, published_at, span

# Studies of the whole record hardly move from day to day, so shorter reports leave them out.
_STUDIES_FROM_DAYS = 28


def document(whole: View, plants: list[View]) -> str:
    """The fleet if there is one, then each plant."""
    parts = [(view.plant.name, _plant(view)) for view in plants]
    if len(plants) > 1:
        parts.insert(0, ("All plants", _fleet(whole)))
    parts = [(name, tag("h1", name, "sl-page") + body) for name, body in parts]
    title = f"Sunledger report, {span(whole.first, whole.last)}"
    return filled(title, published_at(whole.connection), parts, "screen")


def _fleet(view: View) -> str:
    has_groups = view.row("from plants where plant_id in $plants and peer_group is not null")
    return "".join(_section(page, view) for page in (FLEET_PAGES if has_groups else [FLEET]))


def _plant(view: View) -> str:
    if note := view.without_data():
        return as_html(note) + _section(QUALITY, view)
    has_studies = view.day_count >= _STUDIES_FROM_DAYS
    return "".join(
        _section(page, view)
        for page in REPORTED_PAGES
        if page.suits(view.plant) and (has_studies or page.covers != "record")
    )


def _section(page: Page, view: View) -> str:
    blocks = list(page.blocks(view))
    owner = "fleet" if page in FLEET_PAGES else view.plant.id
    body = "".join(block_html(block, (owner, view.first, view.last)) for block in blocks)
    if all(isinstance(block, Note | Download) for block in blocks):
        return body
    return (
        f"<section>{tag('h2', page.title)}{tag('p', page.days(view), 'sl-subject')}{body}</section>"
    )
