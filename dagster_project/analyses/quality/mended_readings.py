"""Readings that mean something else than they say, and what takes their place.

These are power with a reversed sign, a running total in a column of amounts, and a counter that
repeats itself until it catches up. The stamps are those of the logger's own clock.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.quality.day_shapes import DARK_HEIGHT, SUN_HEIGHT
from dagster_project.analyses.quality.findings import Finding, warning
from dagster_project.analyses.quality.series import Series
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import conversion
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, Floats, Ints, interval_means, last_known, only, rows_of
from models_py.quality.night_draw import find_night_draw
from models_py.quality.running_totals import read_totals, total_spans
from models_py.quality.signs import find_signs
from models_py.quality.stalled_counters import mend_stalls, suspect_spans
from models_py.quality.warnings import named

_READING = """day_id integer, series_id integer, source_name varchar, start_s bigint, logged double,
    value double, quality varchar"""
MENDED = Table("mended_readings", _READING)
REVERSED_DAYS = Table("reversed_days", "day_id integer, series_id integer, is_mixed boolean")
# These may be a whole record, so they are written only for the stale days.
REVERSED = Table("reversed_readings", _READING)
DRAWS = Table(
    "night_draws", "plant_id varchar, series_id integer, negative_kw double, positive_kw double"
)
TABLES = (MENDED, REVERSED_DAYS, DRAWS)
# A smaller draw than this share of the device's size is not worth a warning.
_MIN_NOTED_DRAW = 0.005
_WARNINGS = {
    "reversed": (
        "sign",
        "has its sign reversed on {days}, and is read with the other sign. Check the direction of "
        "the current transformers. If it is always negative, give its channel scale: -1.",
    ),
    "counted": (
        "counter",
        "holds a running counter instead of the energy of each interval on {days}, and is read "
        "that way. If it always does, declare it as energy_counter.",
    ),
    "stalled": (
        "counter",
        "repeats its last value and then catches up on {days}. The energy is spread over that "
        "time by irradiance. Check the logger's link to the device.",
    ),
    "night": (
        "standby",
        "shows a small output at night on {days}, which is taken for the device's own draw and set "
        "to zero. Check whether the meter tells import from export.",
    ),
}
_REVERSE = f"""
    insert into work.reversed_readings
    select day_id, series_id, source_name, start_s, round(avg(value), 10) as logged, 0 - logged,
        'reversed'
    from (select distinct * exclude (load_id) from raw.readings
        semi join work.reversed_days using (day_id, series_id) where $in_days)
    join work.reversed_days using (day_id, series_id)
    join work.logged_shapes using (day_id, series_id)
    join raw.series using (series_id)
    join work.plants using (plant_id)
    where value != 0 and (not is_mixed or value < 0 and {SUN_HEIGHT} > {DARK_HEIGHT})
    group by day_id, series_id, source_name, start_s
"""
_READINGS = """
    select start_s, start_s + jitter_s as stamp_s, day_id, max(value) as value from raw.readings
    where series_id = ? and day_id between ? and ? and abs(value) < 1e15
    group by all order by stamp_s, start_s
"""
# Between two days, the first of some signals that was logged, of one device or of any.
_BEST_SERIES = """
    with best as (
        select series_id, interval_s from raw.series join raw.series_days using (series_id)
        where day_id between $1 and $2 and list_contains($3, signal) and value_count > 0
            and device_id = coalesce($4, device_id) and interval_s < 86400
        order by list_position($3, signal), device_id, interval_s, phase_s limit 1
    )
    select start_s, interval_s, avg(distinct value) from raw.readings join best using (series_id)
    where day_id between $1 and $2 and abs(value) < 1e15 group by all order by start_s
"""


def find_mends(connection: Connection, plant: Plant, all_series: list[Series]) -> Iterator[Finding]:
    """The series have the days of `logged_shapes`."""
    noted: dict[tuple[str, str], dict[str, Ints]] = defaultdict(dict)
    for series in all_series:
        series_id, signal, device_id, *_, days = series
        day_ids, is_counter = days["day_id"], signal == "energy_counter"
        is_plain = np.ones(len(day_ids), dtype=bool)
        mended = _stalls(connection, series) if is_counter else _totals(connection, plant, series)
        if parts := list(mended):
            rows = stacked(parts).drop_duplicates("start_s")
            sources = days["source_name"][np.searchsorted(day_ids, rows["day_id"])]
            yield MENDED, rows.assign(series_id=series_id, source_name=sources)
            is_plain = ~np.isin(day_ids, rows["day_id"])
            if len(changed := rows["day_id"][rows["value"] != rows["logged"]].to_numpy()):
                noted[rows["quality"].iloc[0], signal][device_id] = changed
        if is_counter:
            continue
        size_kw = series.size_kw
        is_reversed, is_mixed = find_signs(days, size_kw)
        if (is_reversed := is_reversed & is_plain).any():
            rows = pd.DataFrame({"day_id": day_ids, "series_id": series_id, "is_mixed": is_mixed})
            yield REVERSED_DAYS, rows[is_reversed]
            noted["reversed", signal][device_id] = day_ids[is_reversed]
        draw = find_night_draw(_nights(days, is_reversed, is_plain & ~is_mixed), size_kw)
        if draw.negative_kw > 0 or draw.positive_kw > 0:
            yield DRAWS, pd.DataFrame([(series_id, *draw[:2])], columns=DRAWS.column_names[1:])
        if draw.positive_kw > _MIN_NOTED_DRAW * size_kw:
            noted["night", signal][device_id] = day_ids[draw.is_positive]
    for (quality, signal), by_device in noted.items():
        kind, text = _WARNINGS[quality]
        text = f"{signal} of {named(list(by_device))} {text}"
        yield warning(kind, text, np.concatenate(list(by_device.values())), signal)


def reverse_stale_days(group: Group) -> None:
    for batch in group.batches():
        batch.replace(REVERSED, [])
        if batch.execute("from work.reversed_days where $in_days limit 1").fetchall():
            batch.execute(_REVERSE)


def _nights(days: Columns, is_reversed: np.ndarray, is_used: np.ndarray) -> Columns:
    """The nights as they are once the sign is right."""
    names = "night_low", "night_median", "night_high"
    nights = np.array([days[name] for name in names])
    nights = only(np.where(is_reversed, -nights[::-1], nights), is_used)
    return days | dict(zip(names, nights, strict=True))


def _totals(connection: Connection, plant: Plant, series: Series) -> Iterator[pd.DataFrame]:
    has_amounts = [
        source.name
        for source in plant.settings.sources
        for one in source.channels
        if one.signal == series.signal and conversion(one.signal, one.unit).is_per_interval
    ]
    if not has_amounts:
        return
    days = rows_of(series.days, np.isin(series.days["source_name"], has_amounts))
    for span in total_spans(days, series.rating_kw):
        first, last = days["day_id"][list(span)].tolist()
        rows = connection.execute(_READINGS, [series.series_id, first - 1, last + 1]).df()
        stamps_s, values, day_ids = rows[["stamp_s", "value", "day_id"]].to_numpy(float).T
        part, amounts = read_totals(stamps_s, values, day_ids, first, last)
        rows = rows.iloc[part].assign(logged=values[part], value=amounts)
        means = rows.groupby(["day_id", "start_s"], as_index=False)[["logged", "value"]].mean()
        yield means.round(9).assign(quality="counted")


def _stalls(connection: Connection, series: Series) -> Iterator[pd.DataFrame]:
    for span in suspect_spans(series.days, series.interval_s):
        days = series.days["day_id"][list(span)].tolist()
        rows = connection.execute(_READINGS, [series.series_id, *days]).df()
        rows = rows.groupby("start_s")[["day_id", "value"]].max()
        start_s = np.arange(rows.index[0], rows.index[-1] + 1, series.interval_s)
        day_ids, totals = rows.reindex(start_s).to_numpy(float).T
        irradiance, power_kw = (
            _means(connection, [*days, signals, device_id], start_s, series.interval_s)
            for signals, device_id in ((["poa", "ghi"], None), (["ac_power"], series.device_id))
        )
        mended, is_mended = mend_stalls(
            totals, last_known(day_ids), series.interval_s, irradiance, power_kw
        )
        if is_mended.any():
            columns = {"day_id": day_ids, "start_s": start_s, "logged": totals, "value": mended}
            rows = pd.DataFrame(columns)[is_mended].astype({"day_id": int})
            yield rows.round({"value": 6}).assign(quality="stalled")


def _means(connection: Connection, wanted: list[object], start_s: Floats, length_s: int) -> Floats:
    """The series that `_BEST_SERIES` finds for what is `wanted`, in these intervals."""
    first_s, lengths_s, values = connection.execute(_BEST_SERIES, wanted).df().to_numpy(float).T
    return interval_means(first_s, lengths_s, values, start_s, length_s).round(3)
