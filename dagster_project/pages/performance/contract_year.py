"""The statement of a contract year."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from dagster_project.orders.restatements import restatements
from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles, known
from dagster_project.pages.markup import file_stem
from dagster_project.pages.performance.statement import doubts
from dagster_project.pages.performance.terms import TERMS, terms
from dagster_project.pages.printing import Sheets, on_screen
from dagster_project.pages.view import IN_PERIOD, View, span
from dagster_project.wording import amount, counted, guaranteed, money, percent, verdict

NEEDS = "A contract year needs a section `contract` in plant.yaml, and readings."
_MIN_MODELLED_SHARE = 0.98
_MONTHS = """
    select strftime(local_month, '%Y-%m') as "Month", whole.energy_kwh as "Energy, kWh",
        own.eligible_kw_hours as "Eligible, kW-hours", own.down_kw_hours as "Down, kW-hours",
        own.time_availability_pct as "Availability",
        own.pr_energy_kwh as "Measured for the ratio, kWh",
        own.pr_reference_kwh as "At the rating, kWh", own.temp_module_c as "Modules, °C",
        own.model_kwh as "Model, kWh", closed.closed_at_utc is not null as "Closed"
    from (from contract_monthly where basis = 'all_days') as whole
    left join (from contract_monthly where basis = 'contract') as own using (plant_id, local_month)
    left join closed_months as closed using (plant_id, local_month)
    where plant_id = $plant and local_month between $first and $last order by 1
"""
_DAYS = f"""
    select count(energy_kwh) as logged, min(local_date) as first, max(local_date) as last,
        count(*) - count(poa_kwh_m2) as unmeasured, (
            select sum(epi_energy_kwh) / nullif(sum(energy_kwh), 0) from contract_monthly
            where plant_id = $plant and basis = 'contract' and local_month between $first and $last
        ) as modelled_share
    from plant_daily where {IN_PERIOD} and energy_kwh is not null
"""


def contract_years(view: View) -> dict[int, View]:
    """A view of each year's days, by the year in which it starts."""
    query = "select first_day, last_day from contract_years where plant_id = $plant order by 1"
    years = view.rows(query).itertuples(index=False)
    return {one.year: replace(view, first=one.date(), last=last.date()) for one, last in years}


def page(view: View) -> Blocks:
    if not (years := contract_years(view)):
        yield Note(NEEDS)
        return
    names = [str(one) for one in reversed(years)]
    view = years[int(view.controls.choose("Year", names, names[0]))]
    sheets, stem = year_sheets(view), file_stem(view.plant.id, "contract", view.first.year)
    yield from on_screen(sheets, (view.first, view.last), sheets.period, stem)


def year_sheets(view: View) -> Sheets:
    row = view.row("from contract_years where plant_id = $plant and first_day = $first")
    covered, standing = view.row(_DAYS), "Complete."
    if not row["is_complete"]:
        standing = "Provisional, since the readings do not span it."
    elif missing := view.day_count - covered["logged"]:
        standing = f"Ended, with {counted(missing, 'day')} without readings."
    period, days = f"Contract year {view.first.year}", span(view.first, view.last)
    return Sheets(view.plant.name, period, f"{days}. {standing}", list(_year(view, row, covered)))


def _year(view: View, year: Mapping[str, Any], days: Mapping[str, Any]) -> Blocks:
    for one in restatements(view.connection, [view.plant.id]):
        if view.first <= one.month <= view.last and one.settled:
            yield Note(f"{one.text} The year counts it as it is now.", is_warning=True)
    yield Tiles(*_tiles(view, year))
    caveats = []
    if 0 < days["logged"] < view.day_count:
        logged, ends = counted(days["logged"], "day"), span(days["first"], days["last"])
        caveats.append(f"The figures are those of {logged} with readings, from {ends}.")
    caveats += doubts(view)
    if days["unmeasured"]:
        caveats.append(
            f"On {counted(days['unmeasured'], 'day')} no irradiance was measured. These are "
            "not in the performance ratio, and their hours count while the sun is 10° high."
        )
    if (share := days["modelled_share"] or 1) < _MIN_MODELLED_SHARE:
        caveats.append(f"The model, and so the index, covers only {share:.0%} of the energy.")
    if caveats:
        yield Note("\n".join(caveats))
    months = known(view.rows(_MONTHS))
    if "Availability" in months:
        guarantee = year["guaranteed_availability_pct"]
        months["Availability"] = [guaranteed(one, guarantee) for one in months["Availability"]]
    caption = (
        "The year is made from these sums. The performance ratio is the measured energy over that "
        "at the rating, in the eligible hours without excused curtailment, and is then corrected "
        "from the modules' temperature to the reference."
    )
    yield Table("The months", months, caption, is_whole=True)
    yield from terms({name: rows for name, sql in TERMS.items() if len(rows := view.rows(sql))})
    if year["pr_weather_corrected_pct"] is None:
        has_ratio = "At the rating, kWh" in months
        needs = (
            "temp_module or temp_air" if has_ratio else "irradiance, a DC rating and a temperature"
        )
        yield Note(f"The performance ratio cannot be given or judged. It needs {needs}.")


def _tiles(view: View, year: Mapping[str, Any]) -> Iterator[Tile]:
    so_far = "" if year["is_complete"] else "so far "

    def judged(label: str, name: str, guarantee: float | None, detail: str) -> Iterator[Tile]:
        if year[name] is not None:
            detail += f"; {so_far}{verdict(year[name], guarantee)}" if guarantee else ""
            yield Tile(label, guaranteed(year[name], guarantee), detail)

    yield Tile("Energy produced", amount(year["energy_kwh"], "kWh"), f"{so_far}on all days")
    promised = year["guaranteed_availability_pct"]
    yield from judged("Contractual availability", "time_availability_pct", promised, "by time")
    if (left := year["down_hours_left"]) is not None:
        detail = "of the whole plant, before the guarantee is missed"
        if left < 0:
            detail = f"the guarantee is lost, by {-left:,.1f} hours"
        yield Tile("Down hours left", f"{max(left, 0):,.1f}", detail)
    detail = f"corrected to modules at {year['reference_temp_module_c'] or 0:.1f} °C"
    if gamma := year.get("gamma_pct_per_c"):
        detail += f" by {gamma:g}% per °C"
    promised = year["guaranteed_pr_pct"]
    yield from judged("Performance ratio", "pr_weather_corrected_pct", promised, detail)
    if year["epi_pct"] is not None:
        detail = f"of the model; {percent(year['epi_in_service_pct'])} while in service"
        yield Tile("Energy performance index", percent(year["epi_pct"]), detail)
    if year["damages"] is not None:
        detail = f"{so_far}energy × (guarantee / availability − 1) × {year['damages_per_kwh']:g}"
        if year["damages_cap"] is not None:
            detail += f", up to {money(year['damages_cap'], view.plant.currency)}"
        yield Tile("Damages", money(year["damages"], view.plant.currency), detail)
