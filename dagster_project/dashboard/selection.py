"""The plant and the period, which are chosen in the sidebar."""

import datetime as dt

import streamlit as st
from duckdb import DuckDBPyConnection as Connection

from dagster_project.dashboard import address
from dagster_project.errors import SettingsError, suggestion
from dagster_project.pages.view import Plant, published_plants, record_of

_DEFAULT, _MONTH, _WHOLE, _DATES = "30", "month", "all", "dates"
_PERIODS = {
    "1": "Last day",
    "7": "Last 7 days",
    _DEFAULT: "Last 30 days",
    _MONTH: "Last month",
    "365": "Last 365 days",
    _WHOLE: "The whole record",
    _DATES: "Chosen dates",
}
_EARLIEST, _LATEST = dt.date(1970, 1, 1), dt.date(2100, 1, 1)


def wanted_plant(plants: list[Plant]) -> str:
    return address.chosen("plant") or plants[0].id


def chosen_plant(connection: Connection, plants: list[Plant]) -> Plant:
    by_id, wanted = {plant.id: plant for plant in plants}, wanted_plant(plants)
    given = address.bound("plant", "plant", wanted if wanted in by_id else None)
    st.sidebar.selectbox("Plant", by_id, format_func=lambda name: by_id[name].name, **given)
    return by_id.get(wanted) or published_plants(connection, [wanted])[0]


def chosen_period(plants: list[Plant]) -> tuple[dt.date, dt.date]:
    """Periods count back from the plants' latest data, which need not be yesterday."""
    start, last = record_of(plants)
    has_dates = address.chosen("from") or address.chosen("to")
    period = _DATES if has_dates else address.chosen("period") or _DEFAULT
    days = int(period if period in _PERIODS and period.isdigit() else _DEFAULT)
    first = start if period == _WHOLE else last - dt.timedelta(days=days - 1)
    if period == _MONTH:
        last = (last + dt.timedelta(days=1)).replace(day=1) - dt.timedelta(days=1)
        first = last.replace(day=1)

    def changes(new: str) -> dict[str, object]:
        values = (None, first, last) if new == _DATES else (new, None, None)
        return dict(zip(("period", "from", "to"), values, strict=True))

    given = address.bound("period", changes, period if period in _PERIODS else None)
    hint = "Counted back from the latest data."
    st.sidebar.selectbox("Period", _PERIODS, format_func=_PERIODS.__getitem__, help=hint, **given)
    if period not in _PERIODS:
        raise SettingsError(f'"{period}" in the address is no period. {suggestion("", _PERIODS)}')
    if period != _DATES:
        return first, last
    until = _linked("to", last)
    since = _linked("from", until)
    # Streamlit's own field would send its date while a click is already changing the page.
    fields = (
        f'<label>{name.capitalize()}<input type="date" class="sl-date" data-name="{name}" '
        f'value="{day}" min="{_EARLIEST}" max="{_LATEST}"></label>'
        for name, day in (("from", since), ("to", until))
    )
    st.sidebar.html(f'<div class="sl-dates">{"".join(fields)}</div>')
    if since > until:
        raise SettingsError(f"The period starts on {since}, after its end on {until}.")
    return since, until


def _linked(name: str, default: dt.date) -> dt.date:
    text = address.chosen(name) or str(default)
    try:
        return min(max(dt.date.fromisoformat(text), _EARLIEST), _LATEST)
    except ValueError:
        raise SettingsError(f'"{text}" in the address is not a date such as 2025-05-31.') from None
