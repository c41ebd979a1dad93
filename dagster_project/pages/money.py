"""Adding up money, which is done only within one currency."""

import pandas as pd

from dagster_project.pages.blocks import Tile
from dagster_project.pages.view import IN_PERIOD, View
from dagster_project.wording import UNKNOWN, amount, joined, money

# Less is the rounding of a dawn's few watts.
_LEAST_KWH = 0.05


def purses(view: View, rows: pd.DataFrame) -> pd.Series:
    """Each row's currency. A plant that names none is kept apart, since it could be any."""
    unnamed = {plant.id: f"at the tariff of {plant.name}" for plant in view.plants}
    return rows["currency"].astype(object).fillna(rows["plant_id"].map(unnamed))


def heading(name: str, currency: str | None) -> str:
    return f"{name}, {currency or 'at the tariff'}"


def total(values: pd.Series, currencies: pd.Series, separator: str = "\n") -> str:
    sums = values.groupby(currencies).sum(min_count=1).dropna()
    return separator.join(money(value, purse) for purse, value in sums.items()) or UNKNOWN


def unpriced(view: View, rows: pd.DataFrame, column: str) -> str:
    """Says whose money and which hours a total leaves out, if any. `rows` has `unpriced_kwh`."""
    is_priced = rows.groupby("plant_id")[column].transform("count") > 0
    count = rows.loc[~is_priced, "plant_id"].nunique()
    if count and len(view.plants) == 1:
        return "needs a tariff under economics"
    plants = f"leaves out {count} of the plants, as no tariff is set" * bool(count)
    return joined("; ", plants, left_out(rows.loc[is_priced, "unpriced_kwh"].sum()))


def left_out(unpriced_kwh: float | None) -> str:
    """What to say beside a sum of money whose hours do not all have a price."""
    if not unpriced_kwh or not unpriced_kwh > _LEAST_KWH:
        return ""
    return f"leaves out {amount(unpriced_kwh, 'kWh')} in hours without a price"


def value_tile(view: View, value: float | None, unpriced_kwh: float | None) -> Tile:
    detail = left_out(unpriced_kwh) if pd.notna(value) else ""
    return Tile("Value of that energy", money(value, view.plant.currency), detail)


def unpriced_in_period(view: View, cause: str) -> float:
    query = f"select sum(unpriced_kwh) from loss_ledger where {IN_PERIOD} and cause = $cause"
    return float(view.column(query, cause=cause)[0])


def with_unpriced(rows: pd.DataFrame, value: str) -> pd.DataFrame:
    """A table whose `unpriced_kwh` is a column only if the money in `value` leaves it out."""
    is_partial = rows[value].notna().any() and (rows["unpriced_kwh"] > _LEAST_KWH).any()
    if is_partial:
        return rows.rename(columns={"unpriced_kwh": "Without a price, kWh"})
    return rows.drop(columns="unpriced_kwh")
