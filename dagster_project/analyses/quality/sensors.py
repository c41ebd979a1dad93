"""Judging each irradiance sensor against the output and the clear sky, before anything uses it."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import WARNING_COLUMNS, Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.analyses.quality.findings import Finding, replace_findings
from dagster_project.settings.options import mount_of
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.arrays import Columns, rows_of, stretches
from models_py.quality.sensor_spells import judge_sensor
from models_py.quality.sensor_warnings import sensor_warnings
from models_py.quality.witnesses import COLUMNS, witness_days

WITNESSES = Table(
    "sensor_witnesses",
    "day_id integer, device_id varchar, signal varchar, "
    + ", ".join(f"{name} double" for name in COLUMNS),
)
# A change of scale has the day on which it began as `day_id`, and as `end_day` too.
SPELLS = Table(
    "sensor_spells",
    """day_id integer, end_day integer, device_id varchar, signal varchar, verdict varchar,
    gain double""",
)
UNUSED = Table(
    "unused_sensor_days",
    "day_id integer, device_id varchar, signal varchar, verdict varchar, gain double",
)
WARNINGS = Table("sensor_warnings", WARNING_COLUMNS)
# The output shows as well in a few inverters as in a hundred.
_METER_COUNT = 9

_SERIES = f"""
    with logged as (
        select series_id, day_id, device_id, signal, kind, coalesce(ac_kw, 1) as size_kw,
            bool_or(signal != 'ac_power') over (partition by day_id) as has_sensor,
            bool_or(kind = 'inverter') over (partition by day_id, signal) as has_inverters
        from intermediate.int_series_daily join staging.stg_series using (series_id)
        where $in_days and signal in ('poa', 'ghi', 'ac_power') and daylight_valid_count > 0
    )
    select series_id, day_id, signal, if(signal = 'ac_power', size_kw, 1) as size_kw,
        -- Several horizontal sensors are used as one.
        if(signal = 'ghi', min(device_id) over own, device_id) as device_id
    from logged
    where has_sensor and (signal != 'ac_power' or kind = 'inverter' or has_inverters is not true)
    window own as (partition by day_id, signal)
    qualify signal != 'ac_power' or row_number() over (own order by device_id) <= {_METER_COUNT}
"""
_HOURS = f"""
    select day_id, signal, device_id, start_s // 3600 as hour,
        round(avg(value / size_kw), 7) as value,
        dense_rank() over (order by signal, device_id) as series
    from intermediate.int_measured join ({_SERIES}) using (series_id, day_id)
    where $in_days and value is not null
    group by day_id, signal, device_id, hour order by series
"""
_WEATHER = f"""
    select day_id, start_s // 3600 as hour, zenith, azimuth, dni_extra, poa, ghi, dhi, dni, albedo,
        temp_air, temp_module, wind_speed, clear_ghi,
        -- Under a stow, neither the output nor a tilted sensor can be held to the clear sky.
        if(exists (
            from work.stow_spans as stow
            where stow.day_id = sun.day_id and device_id = 'plant'
                and start_s between from_s - 3600 and to_s + 3600
        ), null, clear_poa) as clear_poa
    from (from staging.stg_sun where $in_days and is_daylight) as sun
    semi join ({_SERIES}) using (day_id)
    left join (from intermediate.int_weather where $in_days) using (day_id, grid_id, start_s)
    order by day_id, grid_id, start_s
"""
_WITNESSES = """
    select *, dense_rank() over (order by device_id, signal) as series
    from work.sensor_witnesses where $in_days order by series, day_id
"""
_UNUSED = (
    "select day_id, hash(device_id, signal) as digest from work.unused_sensor_days where $in_days"
)


def update(group: Group) -> list[Outcome]:
    for batch in group.batches():
        weather, hours = batch.read_columns(_WEATHER), batch.read_columns(_HOURS)
        batch.replace(WITNESSES, each(_witnesses, batch.plants, weather, hours))
    found = each(_judged, group.read_columns(_WITNESSES))
    replace_findings(group, (SPELLS, UNUSED, WARNINGS), found, _UNUSED, reach=1)
    return [Outcome()] * len(group.plants)


def _witnesses(stored: StoredPlant, weather: Columns, hours: Columns) -> pd.DataFrame:
    settings = stored.plant.settings
    if not len(weather["day_id"]):
        return pd.DataFrame()
    return witness_days(weather, hours, mount_of(settings), settings.gamma_pct_per_c)


def _judged(witnesses: Columns) -> list[Finding]:
    found: list[Finding] = []
    for own in (rows_of(witnesses, rows) for rows in stretches(witnesses["series"])):
        first, sensor = int(own["day_id"][0]), (own["device_id"][0], own["signal"][0])
        days = np.full((len(COLUMNS), own["day_id"][-1] + 1 - first), np.nan)
        days[:, own["day_id"] - first] = [own[name] for name in COLUMNS]
        if not (spells := judge_sensor(dict(zip(COLUMNS, days, strict=True)))):
            continue
        spans = [(first + one.first, first + one.end, *sensor, *one[2:]) for one in spells]
        unused = {day: (day, *rest) for start, end, *rest in spans for day in range(start, end)}
        warnings = sensor_warnings(spells, sensor[0], sensor[1], date_of(first))
        found += [
            (SPELLS, pd.DataFrame(spans, columns=SPELLS.column_names).round(4)),
            (UNUSED, pd.DataFrame(unused.values(), columns=UNUSED.column_names).round(4)),
            (WARNINGS, pd.DataFrame(warnings)),
        ]
    return found


ANALYSIS = Analysis(
    "sensor_check",
    "The periods in which the output and the clear sky contradict an irradiance sensor.",
    reads=(
        "stg_series",
        "stg_sun",
        "int_measured",
        "int_series_daily",
        "int_weather",
        "sun_position",
        "tracker_stow",
    ),
    tables=(WITNESSES, SPELLS, UNUSED, WARNINGS),
    update=update,
    is_groundwork=True,
)
