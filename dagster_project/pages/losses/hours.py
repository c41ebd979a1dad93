"""One day of the ledger, hour by hour."""

import datetime as dt

import pandas as pd

from dagster_project.pages import money
from dagster_project.pages.blocks import Blocks, Chart, Table, known
from dagster_project.pages.losses.figures import day_balance
from dagster_project.pages.view import View
from dagster_project.wording import amount, device, word

# A smaller share of the day is rounding.
_LEAST_TOLD = 0.0005
_DAY = "plant_id = $plant and local_date = $day"
_OWN = f"{_DAY} and $device in ('plant', device_id)"
_DEVICES = f"select distinct device_id from device_balance where {_DAY} order by 1"
_BALANCE = f"""
    select hour_utc, sum(expected_kwh) as expected_kwh, sum(actual_kwh) as actual_kwh,
        avg(poa_w_m2) as poa_w_m2, min(limit_kw) as limit_kw, avg(price_per_kwh) as price
    from hourly_balance where {_OWN} group by all order by 1
"""
_LOSSES = f"""
    select hour_utc, cause, sum(energy_lost_kwh) as kwh, sum(revenue_lost) as value,
        sum(if(revenue_lost is null, abs(energy_lost_kwh), 0)) as unpriced_kwh
    from (from hourly_losses where {_OWN})
    join (select cause, cause_order from loss_ledger where {_DAY}) using (cause)
    group by hour_utc, cause, cause_order order by cause_order
"""


def day_by_hour(view: View, day: dt.date) -> Blocks:
    """Expected and measured power of the plant or of one inverter, with each hour's causes."""
    devices = list(dict.fromkeys(["plant", *view.column(_DEVICES, day=day)]))
    chosen = view.controls.choose("Device", devices, "plant", device) if devices[1:] else "plant"
    balance, losses = (view.rows(one, day=day, device=chosen) for one in (_BALANCE, _LOSSES))
    hours = balance.dropna(subset="hour_utc").set_index("hour_utc")
    if hours.empty:
        return
    causes = losses.pivot(index="hour_utc", columns="cause", values="kwh")
    causes = causes.reindex(hours.index, columns=losses["cause"].unique()).fillna(0)
    clock = hours.index.tz_localize("UTC").tz_convert(view.plant.timezone).strftime("%H:%M")
    caption = "Means of each hour. The causes fill the gap between measured and expected power."
    rest = balance.loc[balance["hour_utc"].isna(), "actual_kwh"].sum()
    if abs(rest) > _LEAST_TOLD * hours["actual_kwh"].sum():
        caption += (
            f" The plant's energy has {amount(abs(rest), 'kWh')} {'more' if rest > 0 else 'less'} "
            "than these hours, as from the way to its meter, the night or a silent inverter."
        )
    title = f"{device(chosen)} on {day}"
    figure = day_balance(hours.set_axis(clock), causes.set_axis(clock))
    yield Chart(f"{title}: expected and measured power", figure, caption)

    value = money.heading("Value lost", view.plant.currency)
    sums = losses.groupby("hour_utc")[["value", "unpriced_kwh"]].sum(min_count=1)
    columns = {
        "From": clock,
        "Expected, kWh": hours["expected_kwh"],
        "Measured, kWh": hours["actual_kwh"],
        **{f"{word(cause)}, kWh": causes[cause] for cause in causes},
        value: sums["value"],
        "unpriced_kwh": sums["unpriced_kwh"],
        "Irradiance, W/m²": hours["poa_w_m2"],
        "Plant's limit, kW": hours["limit_kw"],
        "Price of a kWh": hours["price"],
        "From, UTC": hours.index.strftime("%Y-%m-%d %H:%M"),
    }
    rows = known(money.with_unpriced(pd.DataFrame(columns, hours.index), value))
    caption = "In the plant's time. A cause's column has the energy that it took."
    yield Table(f"{title}, by the hour", rows.reset_index(drop=True), caption, days=(day, day))
