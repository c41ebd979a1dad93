"""What surrounds every page: the navigation, the title, and the watch for a new publication."""

from functools import partial

import streamlit as st

from dagster_project.dashboard.selection import chosen_period, chosen_plant, wanted_plant
from dagster_project.dashboard.widgets import Widgets
from dagster_project.errors import SunledgerError
from dagster_project.pages.blocks import Note
from dagster_project.pages.markup import STYLE, as_html, tag
from dagster_project.pages.registry import FLEET, GROUPS, Page
from dagster_project.pages.view import Plant, View, published_at, published_plants
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

_WATCH_S = 2
_LAYOUT = """<style>
[data-testid=stMainBlockContainer] { padding: 2.5rem 2.5rem 4rem }
[data-testid=stMain] [data-testid=stVerticalBlock] { gap: .5rem }
[data-testid=stSidebarHeader] { height: 2rem; margin: 0 }
[data-testid=stSidebarNavLink] { margin-block: 0; line-height: 1.7 }
</style>"""


def show_dashboard(workspace: Workspace) -> None:
    st.set_page_config(layout="wide")
    plant = _plant_in_sight(workspace)
    pages = {
        group: [
            st.Page(
                partial(_show, workspace, page),
                title=page.title,
                url_path=page.path,
                # A link to a hidden page still opens, and says what the plant lacks.
                visibility="hidden" if plant and not page.suits(plant) else "visible",
            )
            for page in members
        ]
        for group, members in {"": (FLEET,), **GROUPS}.items()
    }
    st.navigation(pages, expanded=True).run()


def _plant_in_sight(workspace: Workspace) -> Plant | None:
    try:
        with open_warehouse(workspace) as connection:
            plants = published_plants(connection)
    except SunledgerError:
        return None
    return next((one for one in plants if one.id == wanted_plant(plants)), None)


def _show(workspace: Workspace, page: Page) -> None:
    st.html(STYLE + _LAYOUT)
    st.html(tag("h1", page.title, "sl-page"))
    version = _version(workspace)
    try:
        # Opened for this one page, so that nothing is held between clicks.
        with open_warehouse(workspace) as connection:
            plants = published_plants(connection)
            plant = chosen_plant(connection, plants, is_asked=page is not FLEET)
            plants = plants if page is FLEET else [plant]
            first, last = chosen_period(plants, is_asked=page.covers != "record")
            widgets = Widgets(page.path, "fleet" if page is FLEET else plant.id)
            view = View(workspace, connection, plants, first, last, widgets)
            subject = "All plants" if page is FLEET else plant.name
            st.html(tag("p", f"{subject} · {page.days(view)}", "sl-subject"))
            for block in page.blocks(view):
                widgets.show(block)
            footer = published_at(connection)
    except SunledgerError as error:
        st.html(as_html(Note(str(error), is_warning=True)))
        footer = "This page follows each new publication."
    st.html(tag("p", footer, "sl-caption sl-footer"))
    _watch(workspace, version)


@st.fragment(run_every=_WATCH_S)
def _watch(workspace: Workspace, shown: tuple[int, int] | None) -> None:
    if _version(workspace) != shown:
        st.rerun()


def _version(workspace: Workspace) -> tuple[int, int] | None:
    try:
        status = workspace.warehouse.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns
