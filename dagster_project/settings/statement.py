"""A plant's month as the owner is told it. `sunledger close` keeps one in closed_months/."""

import datetime as dt

from pydantic import BaseModel

FOLDER = "closed_months"
Rows = list[dict[str, float | str | None]]


class Statement(BaseModel):
    """`figures` are those of marts.month_figures, and `tables` the other rows that are printed."""

    month: dt.date
    name: str
    currency: str | None = None
    figures: dict[str, float | None]
    tables: dict[str, Rows] = {}
    caveats: list[str] = []
    closed_at_utc: dt.datetime | None = None
    closed_by: str | None = None
