"""Adding up money, which is done only within one currency."""

import pandas as pd

from dagster_project.pages.view import View
from dagster_project.wording import UNKNOWN, money


def purses(view: View, rows: pd.DataFrame) -> pd.Series:
    """Each row's currency. A plant that names none is kept apart, since it could be any."""
    unnamed = {plant.id: f"at the tariff of {plant.name}" for plant in view.plants}
    return rows["currency"].astype(object).fillna(rows["plant_id"].map(unnamed))


def total(view: View, rows: pd.DataFrame, column: str) -> str:
    """A line for each currency."""
    sums = rows[column].groupby(purses(view, rows)).sum(min_count=1).dropna()
    return "\n".join(money(value, purse) for purse, value in sums.items()) or UNKNOWN


def unpriced(view: View, rows: pd.DataFrame, column: str) -> str:
    """Says whose money a total leaves out, if anyone's."""
    count = int((rows.groupby("plant_id")[column].count() == 0).sum())
    if not count:
        return ""
    if len(view.plants) == 1:
        return "needs a tariff under economics"
    return f"leaves out {count} of the plants, for lack of a tariff"
