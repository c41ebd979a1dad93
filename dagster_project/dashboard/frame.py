"""What surrounds every page: the navigation, the title, and the watch for a new publication."""

from functools import partial
from html import escape
from importlib.resources import files

import streamlit as st

from dagster_project.dashboard import address
from dagster_project.dashboard.selection import chosen_period, chosen_plant, wanted_plant
from dagster_project.dashboard.widgets import Widgets, version_of
from dagster_project.errors import SunledgerError
from dagster_project.pages.blocks import Note
from dagster_project.pages.markup import STYLE, as_html, tag
from dagster_project.pages.registry import FLEET, FLEET_PAGES, GROUPS, PLANT_PAGES, Page
from dagster_project.pages.view import Plant, View, published_at, published_plants, record_of
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

_WATCH_S = 2
_OWN = files("dagster_project.dashboard")
_LAYOUT = f"<style>{(_OWN / 'layout.css').read_text('utf-8')}</style>"
_SCRIPT = f"<script>{(_OWN / 'browser.js').read_text('utf-8')}</script>"


def show_dashboard(workspace: Workspace) -> None:
    st.set_page_config(layout="wide")
    pages = [
        st.Page(partial(_show, workspace, page), title=page.title, url_path=page.path)
        for page in (*FLEET_PAGES, *PLANT_PAGES)
    ]
    # Streamlit's own menu would drop the choices from the address.
    st.navigation(pages, position="hidden").run()


def _show(workspace: Workspace, page: Page) -> None:
    address.take_choices()
    st.html(STYLE + _LAYOUT)
    st.html(tag("h1", page.title, "sl-page"))
    version, plants, is_fleet = version_of(workspace), [], page in FLEET_PAGES
    try:
        # Opened for this one page, so that nothing is held between clicks.
        with open_warehouse(workspace) as connection:
            plants = published_plants(connection)
            shown = plants if is_fleet else [chosen_plant(connection, plants)]
            days = record_of(shown) if page.covers == "record" else chosen_period(shown)
            widgets = Widgets(workspace, _path(page), "fleet" if is_fleet else shown[0].id, days)
            view = View(workspace, connection, shown, *days, widgets)
            subject = "All plants" if is_fleet else shown[0].name
            st.html(tag("p", f"{subject} · {page.days(view)}", "sl-subject"))
            for block in page.blocks(view):
                widgets.show(block)
            footer = published_at(connection)
    except SunledgerError as error:
        st.html(as_html(Note(str(error), is_warning=True)))
        footer = "This page follows each new publication."
    st.sidebar.html(_menu(page, plants))
    st.html(_SCRIPT, unsafe_allow_javascript=True)
    st.html(tag("p", footer, "sl-caption sl-footer"))
    _watch(workspace, version)


def _path(page: Page) -> str:
    return "" if page is FLEET else page.path


def _menu(present: Page, plants: list[Plant]) -> str:
    """A link to a page that the menu leaves out still opens, and says what the plant needs."""
    plant, lines = next((one for one in plants if one.id == wanted_plant(plants)), None), []
    for group, pages in {"": FLEET_PAGES, **GROUPS}.items():
        lines.append(tag("b", group))
        for page in (one for one in pages if not plant or one.suits(plant)):
            link = escape(address.link(_path(page), {}))
            mark = ' aria-current="page"' * (page is present)
            lines.append(f'<a class="sl-link" href="{link}"{mark}>{page.title}</a>')
    return f'<nav class="sl-menu">{"".join(lines)}</nav>'


@st.fragment(run_every=_WATCH_S)
def _watch(workspace: Workspace, shown: tuple[int, int] | None) -> None:
    if version_of(workspace) != shown:
        st.rerun()
