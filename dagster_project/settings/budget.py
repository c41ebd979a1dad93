"""budget.csv: what the owner expects of each month."""

import re

from pydantic import NonNegativeFloat, PositiveFloat, field_validator

from dagster_project.errors import SettingsError
from dagster_project.settings.base import Row

_MONTH = re.compile(r"(?:(\d{4})[-/])?(0?[1-9]|1[0-2])(?(1)(?:[-/]0?1(?:[ T][0:]+)?)?)")


class BudgetMonth(Row):
    """`month` is such as 2025-04, or such as 04 for every April without a row of its own."""

    month: str
    energy_kwh: NonNegativeFloat
    poa_kwh_m2: PositiveFloat | None = None
    ghi_kwh_m2: PositiveFloat | None = None

    @field_validator("month")
    @classmethod
    def _is_a_month(cls, text: str) -> str:
        if not (found := _MONTH.fullmatch(text)):
            raise ValueError(f'"{text}" is no month. Write 2025-04, or 4 for April of every year')
        year, month = found.groups()
        return f"{year}-" * bool(year) + month.zfill(2)


def check_budget(rows: dict[int, BudgetMonth], shown_as: str) -> None:
    lines: dict[str, int] = {}
    for line, row in rows.items():
        if (first := lines.setdefault(row.month, line)) != line:
            raise SettingsError(
                f"{shown_as}, line {line}: month {row.month} is also on line {first}. Keep one."
            )
