"""The hours of chosen events, as a claim on a grid operator or under a warranty needs them."""

from collections.abc import Sequence
from dataclasses import replace

from dagster_project.pages.blocks import Download, Table
from dagster_project.pages.markup import as_csv, file_stem
from dagster_project.pages.view import View
from dagster_project.store.warehouse import open_warehouse

DERATING = "derating"
_HOURS = f"""
    with chosen as (
        select hours.*, coalesce(events.category, cause) as category
        from (from hourly_losses where plant_id = $plant) as hours
        left join events using (plant_id, event_id)
        where event_id in (select unnest($event_ids::varchar[])) or (
            cause = '{DERATING}' and $derated in ('', hours.device_id)
            and local_date between $first and $last
        )
    ),
    lost as (
        select plant_id, local_date, device_id, hour_utc, sum(energy_lost_kwh) as energy_lost_kwh,
            if(count(revenue_lost) = count(*), sum(revenue_lost), null) as revenue_lost,
            string_agg(distinct category, ' ' order by category) as category,
            string_agg(distinct event_id, ' ' order by event_id) as event_id
        from chosen group by all
    )
    select timezone(timezone, hour_utc at time zone 'UTC') as "From", hour_utc as "From, UTC",
        device_id as "Device", category as "Category", expected_kwh as "Expected, kWh",
        actual_kwh as "Measured, kWh", energy_lost_kwh as "Lost to this category, kWh",
        limit_kw as "Plant's limit, kW", poa_w_m2 as "Irradiance, W/m²",
        price_per_kwh as "Price of a kWh", revenue_lost as "Value lost", currency as "Currency",
        event_id as "Event"
    from lost
    join (from hourly_balance where plant_id = $plant)
        using (plant_id, local_date, device_id, hour_utc)
    join plants using (plant_id)
    order by hour_utc, device_id
"""


def claim(view: View, event_ids: Sequence[str], derated: str | None, *names: str) -> Download:
    """`derated` is the device whose derating in the period is added, or "" for all devices."""

    def content() -> bytes:
        with open_warehouse(view.workspace) as connection:
            later = replace(view, connection=connection)
            hours = later.rows(_HOURS, event_ids=list(event_ids), derated=derated)
        return as_csv(Table("", hours))

    stem = file_stem(view.plant.id, "claim", *filter(None, names), view.first, view.last)
    return Download("Download these hour by hour", f"{stem}.csv", content)
