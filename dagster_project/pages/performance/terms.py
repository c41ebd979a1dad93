"""What a contract counted and left out in a period, so that an owner can check its figures."""

from collections.abc import Mapping

import pandas as pd

from dagster_project.pages.blocks import Blocks, Table
from dagster_project.wording import word

_IN_MONTHS = "plant_id = $plant and local_month between $first and $last"
TERMS = {
    "terms": f"""
        select min_irradiance_w_m2, excused_categories, maintenance_hours,
            months.eligible_hours, months.down_hours, months.no_communication_hours
        from (
            select sum(eligible_hours) as eligible_hours, sum(down_hours) as down_hours,
                sum(no_communication_hours) as no_communication_hours
            from contract_monthly where {_IN_MONTHS} and basis = 'contract'
        ) as months
        join contract_years on plant_id = $plant and $first between first_day and last_day
        where months.eligible_hours is not null""",
    "excused": f"""
        select category, sum(excused_hours) as hours from excused_hours where {_IN_MONTHS}
        group by category order by category""",
    "excluded": """
        select strftime(started_at_local, '%Y-%m-%d %H:%M') as "From",
            strftime(ended_at_local, '%Y-%m-%d %H:%M') as "To", reason as "Reason"
        from exclusions
        where plant_id = $plant and started_at_local::date <= $last and ended_at_local > $first
        order by 1, 2, 3""",
}


def terms(tables: Mapping[str, pd.DataFrame]) -> Blocks:
    """`tables` has those of TERMS that have rows."""
    if "terms" in tables:
        row = tables["terms"].iloc[0]
        excused = dict.fromkeys(filter(None, row["excused_categories"].split(", ")), 0.0)
        if "excused" in tables:
            excused |= dict(tables["excused"][["category", "hours"]].to_numpy())
        hours = {
            "Eligible": row["eligible_hours"],
            "Of these, down": row["down_hours"],
            **{f"Excused: {word(name).lower()}": value for name, value in excused.items()},
            "Without contact, and not counted": row["no_communication_hours"],
        }
        caption = (
            f"Hours count from an irradiance of {row['min_irradiance_w_m2']:g} W/m², and each "
            "inverter's by its share of the plant. Availability is one less the down hours over "
            "the eligible ones. Running under a limit is available."
        )
        if pd.notna(allowed := row["maintenance_hours"]):
            caption += (
                f" Each inverter may have {allowed:g} hours of maintenance in a contract year."
            )
        rows = {"Time": [*hours], "Hours": [f"{one or 0:,.2f}" for one in hours.values()]}
        yield Table("The contract's hours", pd.DataFrame(rows), caption, is_whole=True)
    if "excluded" in tables:
        yield Table("Excluded by agreement", tables["excluded"])
