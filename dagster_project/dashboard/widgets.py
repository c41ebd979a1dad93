"""Blocks and choices as Streamlit elements.

Streamlit reads labels as Markdown, so users' text goes only into escaped HTML and the options
of select boxes, which stay text.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, get_args

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dagster_project.errors import SunledgerError
from dagster_project.orders.answers import Answer, answer_order
from dagster_project.orders.appending import MAX_NOTE_LENGTH
from dagster_project.orders.event_log import record_event
from dagster_project.pages.blocks import Block, Chart, Note, Pair, Table
from dagster_project.pages.chart_style import CONFIG
from dagster_project.pages.markup import as_csv, as_html, file_stem, heading
from dagster_project.pages.view import Controls
from dagster_project.settings.economics import Category
from dagster_project.wording import word
from dagster_project.workspace import Workspace

_ANSWERS: dict[str, Answer] = {
    "Acknowledge": "acknowledged",
    "Dismiss": "dismissed",
    "Reopen": "open",
}
_MINUTE_S = 60


def _said(action: Callable[[], str]) -> Note:
    try:
        return Note(action())
    except SunledgerError as error:
        return Note(str(error), is_warning=True)
    except OSError as error:
        return Note(f"{error.filename} cannot be written: {error.strerror}.", is_warning=True)


def _answer(workspace: Workspace, order_id: str, answer: Answer, note_key: str) -> None:
    said = _said(partial(answer_order, workspace, order_id, answer, st.session_state[note_key]))
    st.session_state[f"said/{order_id}"] = said
    # An answered order leaves the head of the list, and the page must stay with it.
    st.query_params["order"] = order_id
    st.session_state.pop("linked/order", None)


class Widgets(Controls):
    """One page of one plant. Choices that follow each other share a row."""

    is_live = True

    def __init__(self, page: str, plant_id: str) -> None:
        self._page, self._plant_id = page, plant_id
        self._row: DeltaGenerator | None = None

    def choose(
        self, label: str, options: Sequence[str], default: str, shown: Callable[[str], str] = str
    ) -> str:
        # The default is part of the key, so that a new publication moves on to its newest day.
        key = self._key(label, default)
        clicked = st.session_state.pop(self._key(label, "clicked"), None)
        kept = clicked or st.session_state.get(key)
        st.session_state[key] = kept if kept in options else default
        return self._place().selectbox(label, options, format_func=shown, key=key, width=340)

    def slide(self, label: str, least: int, most: int, default: int) -> int:
        return self._place().slider(label, least, most, default, key=self._key(label))

    def linked(self, name: str) -> str | None:
        # The address keeps the name when the reader turns to another plant.
        owner = st.session_state.setdefault(f"linked/{name}", self._plant_id)
        return st.query_params.get(name) if owner == self._plant_id else None

    def ask_for_answer(self, workspace: Workspace, order_id: str, status: str) -> None:
        key = self._key(order_id, "note")
        with st.form(self._key(order_id), clear_on_submit=True, enter_to_submit=False):
            row = st.container(horizontal=True, vertical_alignment="bottom")
            row.text_input("Note", key=key, max_chars=MAX_NOTE_LENGTH)
            for label, answer in _ANSWERS.items():
                if answer != status and (status != "closed" or answer == "dismissed"):
                    row.form_submit_button(
                        label, on_click=partial(_answer, workspace, order_id, answer, key)
                    )
        if said := st.session_state.get(f"said/{order_id}"):
            st.html(as_html(said))

    def ask_for_event(
        self,
        workspace: Workspace,
        device_ids: Sequence[str],
        device_id: str,
        start: dt.datetime,
        end: dt.datetime,
    ) -> None:
        with st.form(self._key("event", device_id, str(start)), enter_to_submit=False):
            row = st.container(horizontal=True)
            given: dict[str, Any] = {
                "device_id": row.selectbox("Device", device_ids, device_ids.index(device_id)),
                "start": row.datetime_input("From", start, step=_MINUTE_S, format="YYYY-MM-DD"),
                "end": row.datetime_input("To", end, step=_MINUTE_S, format="YYYY-MM-DD"),
            }
            row = st.container(horizontal=True, vertical_alignment="bottom")
            given |= {
                "category": row.selectbox("Category", get_args(Category), None, word),
                "note": row.text_input("Note", max_chars=MAX_NOTE_LENGTH),
                "recorded_by": row.text_input("Your name", key="name", max_chars=100),
            }
            is_sent = row.form_submit_button("Record")
        if is_sent:
            st.html(as_html(_said(partial(record_event, workspace, self._plant_id, **given))))

    def show(self, block: Block) -> None:
        self._row = None
        if isinstance(block, Pair):
            for column, chart in zip(st.columns(2), (block.left, block.right), strict=True):
                with column:
                    self._chart(chart)
        elif isinstance(block, Chart):
            self._chart(block)
        else:
            st.html(as_html(block))
        if isinstance(block, Table):
            name = f"{file_stem(self._plant_id, block.title)}.csv"
            st.download_button(
                "Download CSV", as_csv(block), name, "text/csv", key=name, on_click="ignore"
            )

    def _chart(self, chart: Chart) -> None:
        st.html(heading(chart))
        key = self._key(chart.title)
        st.plotly_chart(
            chart.figure,
            theme=None,
            config=CONFIG,
            key=key,
            on_select=partial(self._open, key, chart.opens) if chart.opens else "ignore",
            selection_mode="points",
        )

    def _open(self, chart_key: str, label: str) -> None:
        for point in st.session_state[chart_key]["selection"]["points"]:
            st.session_state[self._key(label, "clicked")] = point["customdata"]

    def _key(self, *parts: str) -> str:
        return "/".join([self._page, self._plant_id, *parts])

    def _place(self) -> DeltaGenerator:
        if self._row is None:
            self._row = st.container(horizontal=True, gap="medium")
        return self._row
