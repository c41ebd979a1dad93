"""The loss ledger of one plant or of several."""

import pandas as pd

from dagster_project.pages import money
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile
from dagster_project.pages.losses.figures import losses_over_time, waterfall
from dagster_project.pages.view import ALL_IN_PERIOD, View
from dagster_project.wording import UNKNOWN, amount, counted, share, word

_NEEDS = {
    "no_power": "measured AC power",
    "no_irradiance": "a few more days of power",
    "withheld": "settings that agree with the output; see the warnings",
}
# Beyond this, daily bars are too thin to read.
_MAX_DAILY_BARS = 125


class Balance:
    """The period's balance, read once."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._days = view.rows(f"from energy_balance where {ALL_IN_PERIOD}")
        self._balanced = self._days.dropna(subset="expected_kwh")
        self._entries = view.rows(f"from loss_ledger where {ALL_IN_PERIOD} order by cause_order")
        self._expected = self._balanced["expected_kwh"].sum()
        self._day = "day" if len(view.plants) == 1 else "plant-day"

    def tiles(self) -> list[Tile]:
        if self._balanced.empty:
            return [Tile("Lost against expected", UNKNOWN, "not assessed")]
        lost = self._balanced["energy_lost_kwh"].sum()
        days = counted(len(self._balanced), self._day)
        detail = f"{share(abs(lost), self._expected)} of expected, over {days}"
        label = "Lost against expected" if lost >= 0 else "Gained against expected"
        view, entries = self._view, self._entries
        sign = 1 if lost >= 0 else -1
        value = money.total(sign * entries["revenue_lost"], money.purses(view, entries))
        caveat = money.unpriced(view, entries, "revenue_lost")
        return [
            Tile(label, amount(abs(lost), "kWh"), detail),
            Tile("Value of that energy", value, caveat or "at the price of its hours"),
        ]

    def waterfall(self) -> Blocks:
        if self._balanced.empty:
            needs = sorted({_NEEDS.get(s, word(s).lower()) for s in self._days["status"]})
            yield Note(f"Losses by cause: Needs {' and '.join(needs) or 'measured AC power'}.")
            return
        causes = self._entries.groupby("cause", sort=False)["energy_lost_kwh"].sum(min_count=1)
        figure = waterfall(self._expected, self._balanced["actual_kwh"].sum(), causes.reset_index())
        yield Chart("Where the energy went", figure, self._scope())

    def details(self) -> Blocks:
        if self._balanced.empty:
            return
        by_month = self._view.day_count > _MAX_DAILY_BARS
        history = self._view.rows(
            """select date_trunc($grain, local_date) as start, cause,
                sum(energy_lost_kwh) as energy_lost_kwh
            from loss_ledger where plant_id in $plants and local_date between $since and $last
            group by all order by min(cause_order), start""",
            grain="month" if by_month else "day",
        )
        caption = "Below zero, output beat the expectation. Days without a balance add nothing."
        caption += " The first and last month count only the period's days." * by_month
        yield Chart("Losses over time", losses_over_time(history, by_month=by_month), caption)
        caption = "Causes are taken in this order, so that no kWh counts twice."
        yield Table("Losses by cause", self._causes(), caption, is_whole=True)

    def _causes(self) -> pd.DataFrame:
        entries = self._entries
        lost = entries.groupby("cause", sort=False)["energy_lost_kwh"]
        table = pd.DataFrame({"Energy lost, kWh": lost.sum(min_count=1)})
        table["Of expected, %"] = 100 * table["Energy lost, kWh"] / (self._expected or float("nan"))
        for purse, own in entries.groupby(money.purses(self._view, entries)):
            if own["revenue_lost"].notna().any():
                table[f"Value, {purse}"] = own.groupby("cause")["revenue_lost"].sum(min_count=1)
        if entries["revenue_lost"].notna().any():
            table["unpriced_kwh"] = entries.groupby("cause")["unpriced_kwh"].sum()
            table = money.with_unpriced(table, "Energy lost, kWh")
        table.loc["total"] = table.sum(min_count=1)
        table[f"{self._day.capitalize()}s assessed"] = lost.count().reindex(
            table.index, fill_value=len(self._balanced)
        )
        return table.rename(index=word).rename_axis("Cause").reset_index()

    def _scope(self) -> str:
        """What the waterfall covers, and what it does not."""
        days, plant_count = self._balanced, self._balanced["plant_id"].nunique()
        text = "Expected is what a healthy, clean, new plant would have made in this weather. "
        if compared := len(self._view.rows(f"select 1 from neighbour_daily where {ALL_IN_PERIOD}")):
            text += f"On {counted(compared, self._day)} neighbours were a reference. "
        if blind := days["reference"].isin(["peers", "envelope"]).sum():
            text += (
                f"On {counted(blind, self._day)} no irradiance was measured, so a loss that all "
                "inverters share shows only if it is a stop, a limit or a lasting step. "
            )
        if len(self._view.plants) > 1:
            text += f"Covers {plant_count} of {len(self._view.plants)} plants, "
            text += f"on {counted(len(days), self._day)}."
        else:
            text += f"Covers {len(days):,} of {counted(self._view.day_count, 'day')}."
        if partial := (days["status"] == "partial").sum():
            text += f" Readings have gaps on {partial} of them."
        if gaps := not_assessed(self._entries, self._day):
            text += f" Not assessed, so within unexplained: {', '.join(gaps)}."
        return text


def not_assessed(entries: pd.DataFrame, day: str = "day") -> list[str]:
    """The causes that these rows of `loss_ledger` skip, and on how many days unless on all."""
    is_skipped = (entries["status"] == "not_assessed").groupby(entries["cause"], sort=False)
    return [
        word(cause).lower() + f" on {counted(days.sum(), day)}" * (not days.all())
        for cause, days in is_skipped
        if days.any()
    ]
