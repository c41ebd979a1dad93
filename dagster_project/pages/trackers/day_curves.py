"""One power signal's day, measured and simulated, from the published readings."""

import json
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.pages.view import View

_READINGS = """
    select signal, ts_utc, interval_s,
        avg(value) filter (quality not in ('interpolated', 'from_sensors')) as value
    from $readings
    where signal in ('ghi', 'dhi', 'dni', 'temp_air')
        or signal in ('ac_power', 'dc_power') and device_id = $device
    group by all order by ts_utc
"""
_SETTINGS = """
    select plants.*, coalesce(
        devices.ac_capacity_kw, if($device = 'plant', plants.ac_capacity_kw, null)
    ) as limit_kw
    from plants left join devices on devices.plant_id = plants.plant_id and device_id = $device
    where plants.plant_id = $plant
"""


def curves_of(view: View, day: dict[str, Any]) -> pd.DataFrame:
    """The curves of a row of `tracker_days`; empty without power."""
    # pvlib takes a second to import, which only this chart should wait for.
    from models_py.physics.mounts import Mount
    from models_py.physics.sun import Site, sun_table
    from models_py.trackers.day_simulation import Stuck, simulated_day

    plant = view.row(_SETTINGS, device=day["device_id"])
    readings = view.readings(
        _READINGS, day["local_date"], day["local_date"], device=day["device_id"]
    )
    measured = set(readings.dropna()["signal"])
    power = next((name for name in ("ac_power", "dc_power") if name in measured), None)
    if power is None:
        return pd.DataFrame()
    samples = _on_one_grid(readings, power)
    times = samples.index
    samples = samples.join(sun_table(Site(plant["latitude"], plant["longitude"]), times))
    samples["is_stuck"] = ~(times < day["stuck_from_utc"]) & ~(times > day["stuck_to_utc"])
    second = 0 if pd.isna(day["second_pct"]) else day["second_pct"]
    positions = [
        Stuck(day["stuck_pct"] - second, day["stuck_angle_deg"], day["stuck_azimuth_deg"]),
        Stuck(second, day["second_angle_deg"], day["second_azimuth_deg"]),
    ]
    stuck = [one for one in positions if one.pct > 0 and pd.notna(one.angle_deg)]
    mount = Mount(**json.loads(plant["mount_geometry"]))
    limit_kw = plant["limit_kw"] if power == "ac_power" else None
    curves = samples.join(simulated_day(samples, mount, stuck, limit_kw))
    curves["local_time"] = times.tz_localize("UTC").tz_convert(plant["timezone"]).tz_localize(None)
    # From a little before sunrise to a little after sunset.
    return curves[curves["zenith"] < 96]


def _on_one_grid(readings: pd.DataFrame, power: str) -> pd.DataFrame:
    """Means over the intervals of power or of irradiance, whichever are longer, by their middle."""
    main = readings[readings["signal"].isin([power, "ghi"])]
    coarsest = main.loc[main["interval_s"].idxmax()]
    step, origin = pd.Timedelta(seconds=int(coarsest["interval_s"])), coarsest["ts_utc"]
    middle = readings["ts_utc"] + pd.to_timedelta(readings["interval_s"] / 2, unit="s")
    slot = origin + step * (np.floor((middle - origin) / step) + 0.5)
    table = readings.groupby([slot, "signal"])["value"].mean().unstack()
    table = table.reindex(columns=[power, "ghi", "dhi", "dni", "temp_air"])
    table["temp_air"] = table["temp_air"].interpolate(limit_direction="both")
    return table.rename(columns={power: "power_kw"})
