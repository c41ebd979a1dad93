"""The owner's report of one month."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from dagster_project.orders.restatements import Restatement
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, headed, known
from dagster_project.pages.losses.figures import budget_gap
from dagster_project.pages.markup import file_stem
from dagster_project.pages.money import heading, left_out, total
from dagster_project.pages.performance.production import energy_figure
from dagster_project.pages.performance.statement import restatement_of, statement_of
from dagster_project.pages.performance.terms import terms
from dagster_project.pages.printing import Sheets, on_screen
from dagster_project.pages.view import View
from dagster_project.settings.statement import Statement
from dagster_project.wording import amount, counted, guaranteed, money, percent, share, verdict

_BASES = {
    "basis": "Basis",
    "day_count": "Days",
    "pr_pct": "Performance ratio, %",
    "pr_corrected_pct": "Corrected to 25 °C, %",
    "time_availability_pct": "Availability by time, %",
    "energy_availability_pct": "Availability by energy, %",
    "no_communication_pct": "Without contact, %",
}


def page(view: View) -> Blocks:
    months = view.column(
        """select strftime(local_month, '%Y-%m') as month from plant_monthly
        where plant_id = $plant and energy_kwh is not null
        union select strftime(local_month, '%Y-%m') from closed_months where plant_id = $plant
        order by 1 desc"""
    )
    if not months:
        yield Note("Monthly report: Needs measured AC power or energy.")
        return
    # The latest month that has ended.
    ended = [one for one in months if one < f"{view.last + dt.timedelta(days=1):%Y-%m}"] or months
    month = pd.Period(view.controls.choose("Month", months, ended[0]))
    view = replace(view, first=month.start_time.date(), last=month.end_time.date())
    if statement := statement_of(view):
        sheets = month_sheets(statement, restatement_of(view))
        title, stem = f"Monthly report, {sheets.period}", file_stem(view.plant.id, month)
        yield from on_screen(sheets, (view.first, view.last), title, stem)


def month_sheets(statement: Statement, changed: Restatement | None) -> Sheets:
    standing = "Provisional, since the month is not closed."
    if closed := statement.closed_at_utc:
        standing = f"Issued on {closed:%Y-%m-%d}{', and changed since' * bool(changed)}."
    blocks = list(_report(statement, changed.new_verdict if changed else ""))
    if changed:
        text = f"{changed.text} The figures below are those that were issued."
        blocks.insert(0, Note(text, is_warning=bool(changed.settled)))
        rows = pd.DataFrame([one[1:] for one in changed.changes], None, ["Figure", "Issued", "Now"])
        caption = "Closing the month again accepts these."
        blocks.append(Table("Changed since it was closed", rows, caption))
    return Sheets(statement.name, f"{statement.month:%B %Y}", standing, blocks)


def _report(statement: Statement, new_verdict: str) -> Blocks:
    """Its figures are the statement's, so a closed month is shown as it was issued."""
    tables = {name: pd.DataFrame(rows) for name, rows in statement.tables.items() if rows}
    value = heading("Value", statement.currency)
    yield Tiles(*_tiles(statement, new_verdict))
    if statement.caveats:
        yield Note("\n".join(statement.caveats))
    if "gap" in tables:
        yield budget_gap(tables["gap"].iloc[0], tables.get("losses", pd.DataFrame()))
    guarantee = statement.figures["guaranteed_availability_pct"]
    yield _bases(tables["bases"], guarantee, has_exclusions="excluded" in tables)
    yield from terms(tables)
    days = tables["days"].astype({"start": "datetime64[s]"})
    yield Chart("Energy by day", energy_figure(days, "day", 240))
    if "losses" in tables:
        losses = _with_total(tables["losses"], "total")
        rows = known(headed(losses, cause="Cause", kwh="Energy lost, kWh", value=value))
        caption = "Against a healthy, clean, new plant in the same sunshine. Below zero is a gain."
        yield Table("Losses by cause", rows, caption)
    if "events" in tables:
        headings = {"device": "Device", "category": "Category", "code": "Code", "start": "From"}
        rows = known(headed(tables["events"], **headings, end="To", kwh="Lost, kWh", value=value))
        caption = "In the plant's time. An event that reaches into another month counts whole."
        yield Table("The largest events", rows, caption)
    yield _year(tables["year"], statement)
    fault = {"device": "Device", "cause": "Fault"}
    if (orders := tables.get("orders")) is not None:
        rows = headed(orders, **fault, opened="Opened", closed="Closed", kwh="Lost in all, kWh")
        count = orders["count"][0]
        caption = f"The largest {len(orders)} of {counted(count, 'order')}."
        yield Table("Work orders", known(rows), caption if count > len(orders) else "")
    if (repairs := tables.get("repairs")) is not None:
        earned = amount(repairs["total_kwh"][0], "kWh")
        caption = f"{counted(repairs['count'][0], 'repair')} earned {earned} this month, "
        caption += "against leaving the fault as it was. Each counts for up to a year."
        if repairs["value"].notna().any() and (rest := left_out(repairs["unpriced_kwh"][0])):
            caption += f" The value {rest}."
        rows = known(headed(repairs, **fault, day="Repaired", kwh="Earned, kWh", value=value))
        yield Table("What repairs earned", rows, caption)


def portfolio(
    statements: Sequence[Statement], absent: Sequence[str], restated: Sequence[str]
) -> Blocks:
    """`absent` names the plants without data, and `restated` those whose month has changed."""
    if restated:
        text = f"The month has changed since it was issued at {'; '.join(restated)}."
        yield Note(f"{text} Their sheets say how.", is_warning=True)
    rows = pd.DataFrame([one.figures for one in statements], dtype=float)
    purses = pd.Series([one.currency or f"at the tariff of {one.name}" for one in statements])
    budgeted = rows.dropna(subset="covered_budget_kwh")[["energy_kwh", "covered_budget_kwh"]].sum()
    made, lost = (rows[name].sum(min_count=1) for name in ("energy_kwh", "energy_lost_kwh"))

    def tile(label: str, name: str, value: str) -> Tile:
        return Tile(label, value, f"{rows[name].count()} of {counted(len(rows), 'plant')}")

    yield Tiles(
        tile("Energy produced", "energy_kwh", amount(made, "kWh")),
        tile("Budget met", "covered_budget_kwh", share(*budgeted)),
        tile("Revenue", "revenue", total(rows["revenue"], purses)),
        tile("Energy lost", "energy_lost_kwh", amount(lost, "kWh")),
    )
    revenues = pd.Series([money(one.figures["revenue"], one.currency) for one in statements])
    columns = {
        "Plant": [one.name + " (provisional)" * (not one.closed_at_utc) for one in statements],
        "Energy, kWh": rows["energy_kwh"],
        "Of budget, %": _of_budget(rows["energy_kwh"], rows["covered_budget_kwh"]),
        "Performance ratio, %": rows["pr_pct"],
        "Availability, %": rows["time_availability_pct"],
        "Revenue": revenues.where(rows["revenue"].notna()),
        "Readings, %": rows["coverage_pct"],
    }
    caption = "Budgets are cut to the time with readings. Availability is by time, on all days."
    yield Table("The plants", known(pd.DataFrame(columns)), caption)
    if absent:
        yield Note(f"No energy was recorded this month at {'; '.join(absent)}.")


def _of_budget(made_kwh: pd.Series, budget_kwh: pd.Series) -> pd.Series:
    return 100 * made_kwh / budget_kwh.replace(0, float("nan"))


def _tiles(statement: Statement, new_verdict: str) -> Iterator[Tile]:
    month, made = statement.figures, statement.figures["energy_kwh"]
    covered = f"readings cover {percent(month['coverage_pct'])} of the month"
    yield Tile("Energy produced", amount(made, "kWh"), covered)
    if budget_kwh := month["covered_budget_kwh"]:
        detail = f"of {amount(budget_kwh, 'kWh')}"
        if adjusted := month["weather_adjusted_kwh"]:
            detail += f"; {share(made, adjusted)} allowing for weather"
        yield Tile("Budget met", share(made, budget_kwh), detail)
    if month["revenue"] is not None:
        yield Tile("Revenue", money(month["revenue"], statement.currency), "before costs")
    if (savings := month.get("savings")) is not None:
        yield Tile("Savings", money(savings, statement.currency), "on energy not bought")
    if month["pr_pct"] is not None:
        both = month.get("pr_bifacial_pct")
        detail = f"of the front; {percent(both)} of both sides" if both else "all days"
        yield Tile("Performance ratio", percent(month["pr_pct"]), detail)
    if (raw := month["time_availability_pct"]) is not None:
        yield Tile("Availability", percent(raw), "by time; a commanded stop is not down")
    if (contracted := month["contract_time_availability_pct"]) is not None:
        detail = "by time"
        guarantee = month["guaranteed_availability_pct"]
        if new_verdict:
            detail += f", as issued; it now {new_verdict}"
        elif guarantee:
            detail += f"; {verdict(contracted, guarantee)}"
        yield Tile("Contractual availability", guaranteed(contracted, guarantee), detail)
    if (lost := month["ac_loss_pct"]) is not None:
        yield Tile("Lost before the meter", percent(lost), "of the inverters' output")


def _bases(rows: pd.DataFrame, guarantee: float | None, *, has_exclusions: bool) -> Table:
    rows = rows[(rows["basis"] != "without_exclusions") | has_exclusions]
    caption = "Availability counts sunlit hours with contact, and the energy lost to outages."
    if (rows["basis"] == "contract").any():
        caption += (
            " The contract counts hours above its irradiance, less the stops that it excuses."
        )
    shares = rows["time_availability_pct"].astype(float)
    if guarantee and ((shares >= guarantee) != (shares.round(1) >= guarantee)).any():
        rows = rows.assign(time_availability_pct=[guaranteed(one, guarantee) for one in shares])
    return Table("Performance and availability", known(headed(rows, **_BASES)), caption)


def _year(months: pd.DataFrame, statement: Statement) -> Table:
    rows = _with_total(months, "Year to date").assign(coverage_pct=months["coverage_pct"])
    rows["met"] = _of_budget(rows["energy_kwh"], rows["budget_kwh"])
    headings = {"month": "Month", "energy_kwh": "Energy, kWh", "budget_kwh": "Budget, kWh"}
    headings |= {"met": "Of budget, %", "coverage_pct": "Readings, %"}
    rows = known(headed(rows, **headings, revenue=heading("Revenue", statement.currency)))
    caption = "The months with readings. Those that are closed count as they were issued."
    if 0 < months["revenue"].count() < len(months):
        caption += " A month without a price, or issued in another currency, leaves no total."
    return Table(f"The year {statement.month.year} so far", rows, caption)


def _with_total(rows: pd.DataFrame, label: str) -> pd.DataFrame:
    """The first column names the rows. A total with an unknown part is unknown."""
    name, numbers = rows.columns[0], rows.iloc[:, 1:].astype(float)
    numbers.loc[len(rows)] = numbers.sum(skipna=False)
    return numbers.assign(**{name: [*rows[name], label]})
