"""load_profile.csv: the user's own load, for a typical day, for each month or as metered."""

import datetime as dt
from itertools import product

from pydantic import BaseModel, ConfigDict, Field

from dagster_project.errors import SettingsError


class LoadHour(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    hour: int = Field(ge=0, le=23)
    load_kw: float = Field(ge=0)
    month: int | None = Field(None, ge=1, le=12)
    date: dt.date | None = None


def check_load_profile(rows: dict[int, LoadHour], shown_as: str) -> None:
    """Raise SettingsError unless the rows, by line, give every hour of the day all year round."""
    if not any(row.load_kw for row in rows.values()):
        raise SettingsError(f"{shown_as}: no row has a load above 0. Add rows, or remove the file.")
    period = next(
        (name for name in ("date", "month") if any(getattr(row, name) for row in rows.values())), ""
    )
    lines: dict[tuple[object, int], int] = {}
    for line, row in rows.items():
        when = getattr(row, period, None)
        if period and when is None:
            raise SettingsError(
                f"{shown_as}, line {line}: {period}: is missing. Give it on every line, or on none."
            )
        if (first := lines.setdefault((when, row.hour), line)) != line:
            raise SettingsError(
                f"{shown_as}, line {line}: hour {row.hour} is already on line {first}. Keep one, "
                "or tell them apart by a column date or month."
            )
    given = {(row.date.month if row.date else row.month, row.hour) for row in rows.values()}
    for month, hour in product(range(1, 13) if period else [None], range(24)):
        if (month, hour) not in given:
            place, need = (f" in month {month}", " of every month") if month else ("", "")
            raise SettingsError(
                f"{shown_as}: no line has hour {hour}{place}. Give the hours 0 to 23{need}."
            )
