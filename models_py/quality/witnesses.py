"""Each irradiance sensor's day beside the output, the other sensors and the clear sky."""

import numpy as np
import pandas as pd

from models_py.arrays import (
    Columns,
    Floats,
    Ints,
    divide,
    highest,
    known,
    median,
    only,
    rows_of,
    stretches,
)
from models_py.physics import irradiance
from models_py.physics.mounts import Mount
from models_py.physics.temperature import module_temperature, temperature_factor
from models_py.windows import label_means

COLUMNS = (
    "clearness",
    "output_clearness",
    "over_output",
    "over_others",
    "over_clear_ghi",
    "plane_gain",
)
# The longest day, in hours, with room for a grid that starts between two.
_HOURS = 27
# A lower sun, or less of the day's strongest clear sky, shows mostly the horizon and the model.
MAX_ZENITH_DEG, MIN_SHARE = 78.0, 0.2


def witness_days(
    weather: Columns, hours: Columns, mount: Mount | None, gamma_pct_per_c: float
) -> pd.DataFrame:
    """A row for each sensor and day: `day_id`, `device_id`, `signal` and the ratios in `COLUMNS`.

    `weather` has a row for each daylight interval, in order of `day_id`, with its `hour` since
    1970, `clear_poa`, `clear_ghi`, the temperatures, `poa` and what `measured_sky` needs. `hours`
    has the mean `value` by `day_id` and `hour` of `poa`, `ghi`, and `ac_power` per kW, in order of
    `series`, which numbers each `signal` and `device_id`. GHI is one sensor, as on the modules. The
    clearnesses are the sensor and the output over the clear sky.

    For GHI alone, `over_clear_ghi` is its reading over the clear sky's on the ground, and
    `plane_gain` the clear sky's on the modules over the same.
    """
    day_ids, firsts = np.unique(weather["day_id"], return_index=True)
    first_hour = np.minimum.reduceat(weather["hour"], firsts)

    def cells(rows: Columns) -> Ints:
        day = np.searchsorted(day_ids, rows["day_id"])
        return np.asarray(day * _HOURS + np.clip(rows["hour"] - first_hour[day], 0, _HOURS - 1))

    def laid(values: Floats, places: Ints) -> Floats:
        return label_means(values, places, len(day_ids) * _HOURS).reshape(-1, _HOURS)

    sky = irradiance.measured_sky(weather)
    albedo = known(irradiance.day_albedo(weather), irradiance.ALBEDO)
    from_ghi = irradiance.mount_irradiance(sky, mount, albedo=albedo) if mount else weather["ghi"]
    poa = known(weather["poa"], from_ghi)
    from_air = module_temperature(poa, weather["temp_air"], weather["wind_speed"])
    module = known(weather["temp_module"], from_air)
    heat = known(temperature_factor(module, gamma_pct_per_c / 100), 1)
    if mount:
        # The sensors see only the front, so the output is brought to what that would give.
        heat *= 1 + divide(irradiance.rear_gain(sky, mount, albedo), from_ghi, 0)
    clear, places = only(weather["clear_poa"], weather["zenith"] < MAX_ZENITH_DEG), cells(weather)
    clear, heat, from_ghi, flat, clear_flat = (
        laid(one, places) for one in (clear, heat, from_ghi, weather["ghi"], weather["clear_ghi"])
    )
    clear = only(clear, clear >= MIN_SHARE * highest(clear))

    sensors, meters = {}, [np.full(clear.shape, np.nan)]
    hours = rows_of(hours, np.isin(hours["day_id"], day_ids))
    places = cells(hours)
    for series in stretches(hours["series"]):
        signal, device_id = hours["signal"][series[0]], hours["device_id"][series[0]]
        values = laid(hours["value"][series], places[series])
        if signal == "ac_power":
            meters.append(only(values, values > 0))
        else:
            sensors[signal, device_id] = only(from_ghi, values >= 0) if signal == "ghi" else values
    output = median(np.array(meters), axis=0) / heat

    def ratio(part: Floats, whole: Floats) -> Floats:
        is_paired = ~np.isnan(part + whole + clear)
        found = divide(*(np.where(is_paired, one, 0).sum(axis=1) for one in (part, whole)))
        return only(found, 2 * is_paired.sum(axis=1) > (clear > 0).sum(axis=1)).round(6)

    rows = []
    for (signal, device_id), own in sensors.items():
        others = median(np.array([meters[0], *(v for v in sensors.values() if v is not own)]), 0)
        ground = only(clear_flat, np.asarray(signal == "ghi"))
        pairs = (own, clear), (output, clear), (own, output), (own, others)
        ratios = np.array([ratio(*pair) for pair in (*pairs, (flat, ground), (clear, ground))])
        for at in np.flatnonzero(~np.isnan(ratios[0])):
            rows.append((day_ids[at], device_id, signal, *ratios[:, at]))
    return pd.DataFrame(rows, columns=["day_id", "device_id", "signal", *COLUMNS])
