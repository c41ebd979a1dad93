"""Power through the day, from the published readings."""

import datetime as dt

import pandas as pd

from dagster_project.pages.view import View

# Each day by the meters that its energy came from. A sum without one of them is unknown.
_PLANT_POWER = """
    with sums as (
        select ts_utc, local_date, interval_s, sum(value) as power_kw, count(value) as meters
        from $readings
        join (
            select distinct device_id, kind from devices where plant_id = $plant
            union select 'plant', 'plant'
        ) using (device_id)
        semi join (
            select local_date, energy_source as kind from plant_daily where plant_id = $plant
        ) using (local_date, kind)
        where signal = 'ac_power' group by all
    )
    select ts_utc, local_date, interval_s,
        if(meters = max(meters) over (partition by local_date), power_kw, null) as power_kw
    from sums order by 1
"""


def plant_power(view: View, start: dt.date, end: dt.date) -> pd.DataFrame:
    return view.readings(_PLANT_POWER, start, end)


def in_local_time(view: View, samples: pd.DataFrame) -> pd.DataFrame:
    """Adds `local_time`, the middle of each interval on the plant's clock."""
    middle = samples["ts_utc"] + pd.to_timedelta(samples["interval_s"] / 2, unit="s")
    local = middle.dt.tz_localize("UTC").dt.tz_convert(view.plant.timezone).dt.tz_localize(None)
    return samples.assign(local_time=local)
