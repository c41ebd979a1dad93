"""The address holds all of the reader's choices, so a link, a reload and Back keep the place.

Only a choice writes it, since each write is a step in the browser's history.
"""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode

import streamlit as st

# What still means something on another plant.
_OF_ANY_PLANT = ("period", "from", "to", "month", "energy_by")
_SHOWN = "shown choices"
Changes = Callable[[Any], Mapping[str, object]]


def chosen(name: str) -> str | None:
    return st.query_params.get(name)


def link(page: str, changes: Mapping[str, object]) -> str:
    """The address of a page with the present choices, and these."""
    base = "".join(f"/{part}" for part in st.get_option("server.baseUrlPath").split("/") if part)
    query = urlencode(_changed(changes))
    return f"{base}/{page}" + f"?{query}" * bool(query)


def bound(key: str, name: str | Changes, value: object) -> dict[str, Any]:
    """The arguments of a widget that shows this value, and whose new one goes into the address.

    `name` is its name there, or gives the changes that a new value makes.
    """
    st.session_state[key] = value
    st.session_state.setdefault(_SHOWN, {})[key] = name, value
    return {"key": key}


def take_choices() -> None:
    """Write into the address what the reader has changed since it was drawn.

    A widget's `on_change` would be used up by a look for new data that comes just before it.
    """
    shown = st.session_state.get(_SHOWN, {})
    for key, (name, value) in shown.items():
        if (new := st.session_state.get(key, value)) != value:
            st.query_params.from_dict(_changed(name(new) if callable(name) else {name: new}))
            shown[key] = name, new


def _changed(changes: Mapping[str, object]) -> dict[str, str]:
    now: dict[str, object] = dict(st.query_params.to_dict())
    if changes.get("plant", now.get("plant")) != now.get("plant"):
        now = {name: value for name, value in now.items() if name in _OF_ANY_PLANT}
    if changes.keys() & {"period", "from", "to"}:
        now.pop("day", None)
    return {name: str(value) for name, value in (now | dict(changes)).items() if value is not None}
