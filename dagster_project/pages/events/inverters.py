"""Which inverters and which codes cost the most, and how often the inverters fail."""

import pandas as pd

from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles, known, worded
from dagster_project.pages.money import heading, value_tile, with_unpriced
from dagster_project.pages.view import View
from dagster_project.wording import amount

_DEVICES = """
    select device_id as "Device", revenue_lost as cost, energy_lost_kwh as "kWh lost",
        failure_count as "Failures", mtbf_hours as "MTBF, h", mttr_hours as "MTTR, h",
        operating_shape as "Weibull shape",
        case
            when operating_status <> 'fitted' then 'Too few to tell'
            when operating_shape_high < 1 then 'In bursts'
            when operating_shape_low > 1 then 'At regular intervals'
            else 'At random, as far as is known'
        end as "Failures come"
    from device_reliability where plant_id = $plant
    order by coalesce(revenue_lost, 0) desc, energy_lost_kwh desc, device_id
"""
_CODES = """
    select coalesce(code, 'No code') as "Code", category as "Category", sum(revenue_lost) as cost,
        sum(unpriced_kwh) as unpriced_kwh, sum(energy_lost_kwh) as "kWh lost",
        count(*) as "Events", count(distinct device_id) as "Devices",
        sum(stopped_hours) as "Sunlit hours stopped"
    from events where plant_id = $plant and category <> 'no_data'
    group by code, category order by cost desc, "kWh lost" desc, 1, 2
"""
_UNPRICED = "select sum(unpriced_kwh) from events where plant_id = $plant and category = 'fault'"


def page(view: View) -> Blocks:
    devices = view.rows(_DEVICES)
    if devices.empty:
        yield view.lacks("failure_fit", "Inverter reliability")
        return
    if devices["Failures"].any():
        [unpriced] = view.column(_UNPRICED)
        failing = f"on {(devices['Failures'] > 0).sum()} of {len(devices)} devices"
        yield Tiles(
            Tile("Failures", f"{devices['Failures'].sum():,}", failing),
            Tile("Energy lost to faults", amount(devices["kWh lost"].sum(min_count=1), "kWh")),
            value_tile(view, devices["cost"].sum(min_count=1), unpriced),
        )
        caption = (
            "Costliest first. MTBF and MTTR are the mean calendar hours between faults and to the "
            "end of one. Stops of the grid, services and limits do not count."
        )
        yield Table("Inverters by what their faults cost", _priced(view, devices), caption)
    else:
        yield Note("No inverter has had a fault in the whole record.")
    codes = with_unpriced(worded(view.rows(_CODES), "Category"), "cost")
    caption = "All stops and limits. A cost below zero is money saved at negative prices."
    yield Table("Codes by what they cost", _priced(view, codes), caption)


def _priced(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    return known(rows.rename(columns={"cost": heading("Cost", view.plant.currency)}))
