"""Gathering what the owner is told of one month, or what was issued if the month is closed."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from dagster_project.errors import listed
from dagster_project.orders.restatements import Restatement, restatements
from dagster_project.pages.losses.ledger import not_assessed
from dagster_project.pages.performance.production import energy_by
from dagster_project.pages.performance.terms import TERMS
from dagster_project.pages.view import IN_PERIOD, View
from dagster_project.settings.statement import Rows, Statement
from dagster_project.wording import amount, counted, percent

_IN_MONTH = "plant_id = $plant and local_month = $first"
_MAX_EVENTS, _MAX_ORDERS = 8, 8
_TABLES = {
    "bases": f"""
        select basis, day_count, pr_pct, pr_corrected_pct, time_availability_pct,
            energy_availability_pct, no_communication_pct
        from contract_monthly where {_IN_MONTH}
        order by basis = 'contract', basis""",
    **TERMS,
    "gap": f"select gap_kwh, weather_kwh, allowance_kwh from budget_monthly where {_IN_MONTH}",
    "losses": f"""
        select cause, sum(energy_lost_kwh) as kwh,
            if(sum(unpriced_kwh) > 0, null, sum(revenue_lost)) as value
        from loss_ledger where {IN_PERIOD}
        group by cause having abs(kwh) >= 0.0005 order by min(cause_order)""",
    # Devices that stopped together, but are not all of a station, share a row.
    "events": f"""
        select if(count(*) > 1, count(*) || ' devices', min(device_id)) as device, category, code,
            strftime(started_at_local, '%Y-%m-%d %H:%M') as start,
            strftime(ended_at_local, '%Y-%m-%d %H:%M') as "end",
            sum(energy_lost_kwh) as kwh, if(sum(unpriced_kwh) > 0, null, sum(revenue_lost)) as value
        from events
        where plant_id = $plant and started_at_local::date <= $last and ended_at_local > $first
        group by started_at_local, ended_at_local, category, code
        having kwh > 0 order by kwh desc, start, device limit {_MAX_EVENTS}""",
    "orders": f"""
        select device_id as device, cause, opened_on::varchar as opened,
            closed_on::varchar as closed, energy_lost_kwh as kwh, count(*) over () as count
        from work_orders
        where plant_id = $plant and opened_on <= $last and (is_open or closed_on > $first)
            and status <> 'dismissed'
        order by energy_lost_kwh desc, order_id limit {_MAX_ORDERS}""",
    "repairs": f"""
        select device_id as device, cause, repaired_on::varchar as day, months.regained_kwh as kwh,
            months.regained_revenue as value, count(*) over () as count,
            sum(kwh) over () as total_kwh, sum(months.unpriced_kwh) over () as unpriced_kwh
        from (from repair_months where {_IN_MONTH}) as months
        join repairs using (order_id, repaired_on)
        order by kwh desc, order_id, repaired_on limit {_MAX_ORDERS}""",
    # An earlier month that is closed counts as it was issued, unless in another currency.
    "year": """
        with figures as (
            select plant_id, local_month, figure, issued as value, 0 as place from restatements
            where local_month < $first
            union all select *, 1 from month_figures
        )
        select strftime(local_month, '%B') as month,
            arg_min_null(value, place) filter (figure = 'energy_kwh') as energy_kwh,
            arg_min_null(value, place) filter (figure = 'covered_budget_kwh') as budget_kwh,
            if(
                bool_or(is_foreign), null, arg_min_null(value, place) filter (figure = 'revenue')
            ) as revenue,
            arg_min_null(value, place) filter (figure = 'coverage_pct') as coverage_pct
        from figures left join (
            select plant_id, local_month, issued.currency <> plants.currency as is_foreign
            from closed_months as issued join plants using (plant_id) where local_month < $first
        ) using (plant_id, local_month)
        where plant_id = $plant and local_month between date_trunc('year', $first) and $first
        group by local_month having energy_kwh is not null order by local_month""",
}
# Days with less of their daylight logged are not whole.
_WHOLE_PCT = 99.5
_DOUBTS = {
    "overwritten": "readings that were replaced by others",
    "lost_data": "files that were not read whole",
    "conflict": "readings that contradict each other",
    "unit": "the unit of some readings",
    "sign": "the sign of some readings",
    "clock": "a logger's clock",
    "sensor": "an irradiance sensor",
    "rating": "the plant's rating",
    "ceiling": "the plant's rating",
    "orientation": "the modules' orientation",
    "counter": "an energy counter",
    "snow": "whether snow or an outage stopped the plant",
    "ground": "the brightness of the ground",
    "price": "the price of some hours",
    "storage": "the effect of a battery",
    "load": "the effect of a load",
    "balance": "the flows of grid, load and battery",
    "export_limit": "the effect of an export limit",
    "unexplained": "the expected energy",
}


def statement_of(view: View) -> Statement | None:
    """Of the view's plant, whose period is one whole month."""
    issued = view.row(f"select statement from closed_months where {_IN_MONTH}")
    return Statement.model_validate_json(issued["statement"]) if issued else draft_statement(view)


def restatement_of(view: View) -> Restatement | None:
    found = restatements(view.connection, [view.plant.id])
    return next((one for one in found if one.month == view.first), None)


def draft_statement(view: View) -> Statement | None:
    """The month as it stands now; None if it has no energy."""
    rows = view.rows(f"select figure, value from month_figures where {_IN_MONTH} order by 1")
    figures: dict[Any, Any] = {one["figure"]: one["value"] for one in _plain(rows)}
    if figures.get("energy_kwh") is None:
        return None
    tables = {name: _plain(view.rows(query)) for name, query in _TABLES.items()}
    days = energy_by(view, "day", view.first)[["start", "made_kwh", "expected", "budget"]]
    tables["days"] = _plain(days.astype({"start": str}))
    return Statement(
        month=view.first,
        name=view.plant.name,
        currency=view.plant.currency,
        figures=figures,
        tables=tables,
        caveats=[*_gaps(figures, view.day_count - len(days)), *_methods(view), *doubts(view)],
    )


def _plain(rows: pd.DataFrame) -> Rows:
    found: Rows = json.loads(rows.to_json(orient="records", double_precision=6))
    return found


def _gaps(figures: dict[str, float | None], missing_days: int) -> Iterator[str]:
    if (coverage := figures["coverage_pct"] or 0) >= _WHOLE_PCT:
        return
    text = f"Readings cover {percent(coverage)} of the month"
    text += f", and {counted(missing_days, 'day has', 'days have')} none" * bool(missing_days)
    text += ". Energy, revenue and losses are those of the time with readings."
    if figures["budget_kwh"]:
        whole, cut = (amount(figures[one], "kWh") for one in ("budget_kwh", "covered_budget_kwh"))
        text += f" The budget was cut to match, from {whole} to {cut}."
    yield text


def _methods(view: View) -> Iterator[str]:
    days = view.row(
        f"""select count(*) filter (poa_kwh_m2 is not null and is_poa_modelled) as modelled,
            count(*) filter (poa_kwh_m2 is null) as unknown
        from plant_daily where {IN_PERIOD} and energy_kwh is not null"""
    )
    if days["modelled"]:
        yield (
            f"On {counted(days['modelled'], 'day')}, the irradiance on the modules was modelled "
            "from that on the ground, and not measured."
        )
    if view.row("from plants where plant_id = $plant and has_remote_irradiance"):
        yield "Irradiance was taken from a satellite or from another site."
    if days["unknown"]:
        yield (
            f"On {counted(days['unknown'], 'day')} no irradiance was measured. These have no "
            "performance ratio, and their losses are estimated from clear days or other inverters."
        )
    entries = view.rows(f"from loss_ledger where {IN_PERIOD} order by cause_order")
    if names := not_assessed(entries):
        yield f"Not assessed, and so within the unexplained loss: {listed(names, 12)}."
    elif entries.empty:
        yield "The losses by cause were not assessed."


def doubts(view: View) -> list[str]:
    kinds = view.column(
        """select kind from data_warnings where plant_id = $plant
            and coalesce(first_day <= $last and last_day >= $first, true) order by gravity_rank"""
    )
    found = dict.fromkeys(_DOUBTS[kind] for kind in kinds if kind in _DOUBTS)
    if view.row("from source_files where plant_id = $plant and status = 'failed'"):
        found["exports that could not be read"] = None
    return [f"Figures may be affected by doubts about {listed(found, 12)}."] * bool(found)
