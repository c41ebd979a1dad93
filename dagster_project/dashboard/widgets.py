"""Blocks and choices as Streamlit elements.

Streamlit reads labels as Markdown, so users' text goes only into escaped HTML and the options
of select boxes, which stay text.
"""

import datetime as dt
import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, get_args

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dagster_project.dashboard import address
from dagster_project.dashboard.access import Access
from dagster_project.errors import SunledgerError
from dagster_project.orders.answers import Answer, answer_order
from dagster_project.orders.appending import MAX_NOTE_LENGTH
from dagster_project.orders.event_log import described, record_event, take_back
from dagster_project.pages.blocks import Block, Chart, Download, Note, Pair, Table
from dagster_project.pages.charts import CONFIG
from dagster_project.pages.markup import as_csv, as_html, csv_name, file_stem, heading
from dagster_project.pages.view import Controls, Hours
from dagster_project.settings.economics import Category
from dagster_project.settings.events import Event
from dagster_project.wording import word
from dagster_project.workspace import Workspace

_ANSWERS: dict[str, Answer | None] = {
    "Acknowledge": "acknowledged",
    "Done": "done",
    "Dismiss": "dismissed",
    "Reopen": "open",
    "Save the note": None,
}
_MINUTE_S = 60
_CATEGORIES = get_args(Category)
_download = partial(st.download_button, on_click="ignore")


def version_of(workspace: Workspace) -> tuple[int, int] | None:
    """Changes with each publication."""
    try:
        status = workspace.warehouse.stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def _said(action: Callable[..., str], *arguments: Any, **named: Any) -> Note:
    try:
        return Note(action(*arguments, **named))
    except SunledgerError as error:
        return Note(str(error), is_warning=True)
    except OSError as error:
        return Note(f"{error.filename} cannot be written: {error.strerror}.", is_warning=True)


class Widgets(Controls):
    """One page of one plant. Choices that follow each other share a row."""

    is_live = True

    def __init__(
        self, workspace: Workspace, page: str, plant_id: str, days: tuple[dt.date, dt.date]
    ) -> None:
        self._workspace, self._page, self._plant_id, self._days = workspace, page, plant_id, days
        self._row: DeltaGenerator | None = None
        access = Access.from_environment()
        self._user = access.user(st.context.headers)
        self.may_write = access.may_write(self._user)

    def choose(
        self, label: str, options: Sequence[str], default: str, shown: Callable[[str], str] = str
    ) -> str:
        wanted = self.linked(name := file_stem(label))
        given = address.bound(self._key(name), name, wanted if wanted in options else default)
        return self._place().selectbox(label, options, format_func=shown, width=340, **given)

    def slide(self, name: str, label: str, least: int, most: int, default: int) -> int:
        values = {str(one): one for one in range(least, most + 1)}
        given = address.bound(self._key(name), name, values.get(self.linked(name) or "", default))
        return self._place().slider(label, least, most, **given)

    def linked(self, name: str) -> str | None:
        wanted = address.chosen(name)
        return st.session_state.get(self._key(name, "pinned")) if wanted is None else wanted

    def pin(self, name: str, value: str) -> None:
        st.session_state[self._key(name, "pinned")] = value
        # Streamlit would make a step in the history of it.
        link = json.dumps(self.link(None, **{name: value}))
        script = f"<script>history.replaceState(history.state, '', {link})</script>"
        st.html(script, unsafe_allow_javascript=True)

    def link(self, page: str | None, **choices: str) -> str:
        return address.link(self._page if page is None else page, choices)

    def ask_for_answer(self, order_id: str, status: str) -> None:
        if not self.may_write:
            return
        key = partial(self._key, order_id)
        note_key, ticket_key, said_key = key("note"), key("ticket"), key("said")

        def answer(given: Answer | None) -> None:
            note, ticket = st.session_state[note_key], st.session_state[ticket_key]
            said = _said(answer_order, self._workspace, order_id, given, note, self._user, ticket)
            st.session_state[said_key] = said, version_of(self._workspace)
            if not said.is_warning:
                st.session_state[note_key] = st.session_state[ticket_key] = ""

        with st.form(key(), enter_to_submit=False):
            row = st.container(horizontal=True)
            row.text_input("Note", key=note_key, max_chars=MAX_NOTE_LENGTH)
            row.text_input("Ticket", key=ticket_key, max_chars=MAX_NOTE_LENGTH, width=130)
            row = st.container(horizontal=True)
            # Every button keeps its place, so that a second tap cannot land on another.
            for label, given in _ANSWERS.items():
                is_moot = status == "closed" and given not in ("dismissed", None)
                is_idle = given == status or is_moot
                row.form_submit_button(label, on_click=partial(answer, given), disabled=is_idle)
        # After the next publication it may no longer be true.
        said, version = st.session_state.get(said_key, (None, None))
        if said and version == version_of(self._workspace):
            st.html(as_html(said))

    def ask_for_event(self, device_ids: Sequence[str], offered: Hours, choice: str) -> None:
        device_id, start, end = offered
        key = partial(self._key, "event", choice)
        times: dict[str, Any] = {"step": _MINUTE_S, "format": "YYYY-MM-DD"}
        with st.form(key(), enter_to_submit=False):
            row = st.container(horizontal=True)
            at = device_ids.index(device_id)
            given: dict[str, Any] = {
                "device_id": row.selectbox("For device", device_ids, at, key=key("device")),
                "start": row.datetime_input("From", start, key=key("start"), **times),
                "end": row.datetime_input("To", end, key=key("end"), **times),
            }
            row = st.container(horizontal=True, vertical_alignment="bottom")
            given |= {
                "category": row.selectbox("New category", _CATEGORIES, None, word, key("category")),
                "note": row.text_input("Note", max_chars=MAX_NOTE_LENGTH, key=key("note")),
                "recorded_by": self._user or row.text_input("Your name", key="name", max_chars=100),
            }
            is_sent = row.form_submit_button("Record")
        if is_sent:
            st.html(as_html(_said(record_event, self._workspace, self._plant_id, **given)))

    def ask_to_take_back(self, events: Sequence[Event]) -> None:
        by_name = {described(one): one for one in reversed(events)}
        key, said_key = self._key("correction"), self._key("taken back")

        def remove() -> None:
            # Nothing is chosen afterwards, so a second tap takes no other line.
            if event := by_name.get(st.session_state[key]):
                said = _said(take_back, self._workspace, self._plant_id, event)
                st.session_state[said_key] = said
            st.session_state[key] = None

        if events:
            with st.form(self._key("take back"), enter_to_submit=False):
                row = st.container(horizontal=True, vertical_alignment="bottom")
                row.selectbox("Correction", [*reversed(by_name)], None, key=key)
                row.form_submit_button("Take back", on_click=remove)
        if said := st.session_state.pop(said_key, None):
            st.html(as_html(said))

    def show(self, block: Block) -> None:
        self._row = None
        if isinstance(block, Pair):
            for column, chart in zip(st.columns(2), (block.left, block.right), strict=True):
                with column:
                    self.show(chart)
        elif isinstance(block, Chart):
            st.html(heading(block))
            if block.opens:
                # For browser.js.
                block.figure.update_layout(meta={"opens": file_stem(block.opens)})
            key = self._key(block.title, "chart")
            st.plotly_chart(block.figure, theme=None, config=CONFIG, key=key)
        elif isinstance(block, Download):
            _download(block.label, block.content, block.name, key=block.name)
        else:
            st.html(as_html(block))
        if isinstance(block, Table):
            name = csv_name(self._plant_id, block, *self._days)
            _download("Download CSV", as_csv(block), name, "text/csv", key=name)

    def _key(self, *parts: str) -> str:
        return "/".join([self._page, self._plant_id, *parts])

    def _place(self) -> DeltaGenerator:
        if self._row is None:
            self._row = st.container(horizontal=True, gap="medium")
        return self._row
