"""The plant and the period, chosen in the sidebar and kept in the address so that links work."""

import datetime as dt

import streamlit as st
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError
from dagster_project.pages.view import Plant, published_plants, record_of

_DEFAULT, _WHOLE, _DATES = "Last 30 days", "The whole record", "Chosen dates"
_DAYS = {"Last day": 1, "Last 7 days": 7, _DEFAULT: 30, "Last 365 days": 365}
_EARLIEST, _LATEST = dt.date(1970, 1, 1), dt.date(2100, 1, 1)


def wanted_plant(plants: list[Plant]) -> str:
    return str(st.session_state.get("plant") or st.query_params.get("plant", plants[0].id))


def chosen_plant(connection: Connection, plants: list[Plant], *, is_asked: bool) -> Plant:
    by_id, state = {plant.id: plant for plant in plants}, st.session_state
    wanted = wanted_plant(plants)
    if not is_asked:
        state["plant"] = wanted
        return plants[0]
    state["plant"] = wanted if wanted in by_id else None
    st.sidebar.selectbox("Plant", by_id, format_func=lambda name: by_id[name].name, key="plant")
    st.query_params["plant"] = wanted
    return by_id.get(wanted) or published_plants(connection, [wanted])[0]


def chosen_period(plants: list[Plant], *, is_asked: bool) -> tuple[dt.date, dt.date]:
    """Periods count back from the plants' latest data, which need not be yesterday."""
    state, (start, end) = st.session_state, record_of(plants)
    if "period" not in state:
        is_linked = "from" in st.query_params or "to" in st.query_params
        state["period"] = _DATES if is_linked else _DEFAULT
        if is_linked:
            state["to"] = _linked("to", end)
            state["from"] = _linked("from", state["to"])
    # Streamlit forgets the value of a widget that a page leaves out, unless it is set again.
    state.update({key: state[key] for key in ("period", "from", "to") if key in state})
    if not is_asked:
        return start, end
    hint = "Counted back from the latest data."
    period = st.sidebar.selectbox("Period", [*_DAYS, _WHOLE, _DATES], key="period", help=hint)
    if period != _DATES:
        for key in ("from", "to"):
            st.query_params.pop(key, None)
        return start if period == _WHOLE else end - dt.timedelta(days=_DAYS[period] - 1), end
    first, last = _date("from", end - dt.timedelta(days=_DAYS[_DEFAULT] - 1)), _date("to", end)
    if first > last:
        raise SettingsError(f"The period starts on {first}, after its end on {last}.")
    return first, last


def _date(key: str, default: dt.date) -> dt.date:
    st.session_state[key] = st.session_state.get(key) or default
    day = st.sidebar.date_input(
        key.capitalize(), min_value=_EARLIEST, max_value=_LATEST, key=key, format="YYYY-MM-DD"
    )
    st.query_params[key] = str(day)
    return day


def _linked(key: str, default: dt.date) -> dt.date:
    text = st.query_params.get(key, str(default))
    try:
        return min(max(dt.date.fromisoformat(text), _EARLIEST), _LATEST)
    except ValueError:
        raise SettingsError(f'"{text}" in the address is not a date such as 2025-05-31.') from None
