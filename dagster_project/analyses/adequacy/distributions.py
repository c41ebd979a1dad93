"""Hourly mean GHI of the stale days, and the distributions of each season and hour that changed."""

import hashlib
from dataclasses import fields
from typing import Any

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import apart
from dagster_project.analyses.inputs import has_signal
from dagster_project.settings.adequacy import AdequacySettings
from dagster_project.store.batches import batches
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import DayRange
from dagster_project.store.tables import Table, stacked
from models_py.adequacy import (
    SEASONS,
    FitOptions,
    Sample,
    hourly_means,
    irradiance_tables,
    seasonal_samples,
)

HOURLY = Table("hourly_ghi", "day_id integer, hour integer, ghi double")
MODELS = Table(
    "irradiance_models",
    """plant_id varchar, season varchar, hour integer, distribution varchar, status varchar,
    sample_count integer, year_count integer, zero_pct double, sample_mean_w_m2 double,
    shape double, second_shape double, location_w_m2 double, scale_w_m2 double, mean_w_m2 double,
    std_w_m2 double, entropy_nats double, log_likelihood double, aic double, aic_rank integer,
    is_best boolean, chi_square double, degrees_of_freedom integer, p_value double,
    is_rejected boolean, pooling_p_value double, is_pooling_rejected boolean, holdout_year integer,
    holdout_p_value double, is_holdout_rejected boolean, sample_digest varchar""",
)
HISTOGRAMS = Table(
    "irradiance_histograms",
    """plant_id varchar, season varchar, hour integer, distribution varchar, bin_low_w_m2 double,
    bin_high_w_m2 double, day_count integer, fitted_day_count double, cumulative_pct double,
    fitted_cumulative_pct double""",
)
NO_GHI = lacking("ghi, the global horizontal irradiance")

# Every interval of the grids on which GHI was logged. A value counts on its own grid only.
_INTERVALS = """
    with grids as (
        select distinct day_id, days.grid_id
        from intermediate.int_series_daily as days join staging.stg_series using (series_id)
        where day_id between $first and $last and signal = 'ghi' and peak is not null
    ),
    weather as (
        from intermediate.int_weather
        where day_id between $first and $last
            and not is_ghi_filled and ghi_resolution_s = grid_id // 3600
    )
    select grid_id, start_s, ghi, clear_ghi, is_night
    from grids
    join staging.stg_sun using (day_id, grid_id)
    left join weather using (day_id, grid_id, start_s)
    where day_id between $first and $last
"""


def given(settings: AdequacySettings, options: type) -> dict[str, Any]:
    """The settings that the user gave for the fields of a dataclass."""
    return settings.model_dump(include={one.name for one in fields(options)}, exclude_none=True)


def fit_options(stored: StoredPlant) -> FitOptions:
    return FitOptions(**given(stored.plant.settings.adequacy, FitOptions))


def recorded_hours(connection: Connection, stored: StoredPlant) -> pd.DataFrame:
    return connection.execute(
        "select date '1970-01-01' + (day_id - ?)::integer as local_date, hour, ghi "
        "from work.hourly_ghi where day_id between ? and ? order by day_id, hour",
        [stored.day_zero, *stored.all_days],
    ).df()


def update_hours(connection: Connection, stored: StoredPlant) -> Outcome:
    if not has_signal(connection, stored, "ghi"):
        return NO_GHI
    for days in batches(connection, stored.key):
        HOURLY.replace_days(connection, days, _hours(connection, stored, days))
    return Outcome()


def _hours(connection: Connection, stored: StoredPlant, days: DayRange) -> pd.DataFrame:
    # An interval of the next day may reach across midnight.
    reach = {"first": days.first - 1, "last": days.last + 1}
    intervals = connection.execute(_INTERVALS, reach).df()
    zone, options = stored.plant.settings.timezone, fit_options(stored)
    hours = stacked(
        apart(hourly_means, own, grid_id // 3600, zone, options)
        for grid_id, own in intervals.groupby("grid_id")
    )
    if hours.empty:
        return hours
    hours["day_id"] = stored.day_zero + (hours["local_date"] - pd.Timestamp(0)).dt.days
    # Of two sources the better covered counts, and else the finer, which comes first.
    hours = hours.sort_values("coverage_pct", ascending=False, kind="stable")
    return hours[hours["day_id"].between(*days)].drop_duplicates(["day_id", "hour"])


def update_distributions(connection: Connection, stored: StoredPlant) -> Outcome:
    hours = recorded_hours(connection, stored)
    if hours.empty:
        is_logged = has_signal(connection, stored, "ghi")
        return lacking("ghi that is logged through whole hours") if is_logged else NO_GHI
    plant_id, options = stored.plant.id, fit_options(stored)
    samples = seasonal_samples(hours, stored.plant.settings.latitude)
    digests = {cell: _digest(sample, options) for cell, sample in samples.items()}
    query = (
        "select distinct season, hour, sample_digest from work.irradiance_models where plant_id = ?"
    )
    known = {row[:2]: row[2] for row in connection.execute(query, [plant_id]).fetchall()}
    changed = {cell: one for cell, one in samples.items() if known.get(cell) != digests[cell]}
    if changed:
        models, histograms = apart(irradiance_tables, changed, options)
        cells = zip(models["season"], models["hour"], strict=True)
        models["sample_digest"] = [digests[cell] for cell in cells]
        # The digests go first and come back last, so that a stopped run leaves these to refit.
        for table in (MODELS, HISTOGRAMS):
            connection.execute(
                f"delete from work.{table.name} "
                "where plant_id = ? and list_contains(?, season || hour)",
                [plant_id, [f"{season}{hour}" for season, hour in changed]],
            )
        HISTOGRAMS.append(connection, histograms.assign(plant_id=plant_id))
        MODELS.append(connection, models.assign(plant_id=plant_id))
    has_fit = any(len(sample.ghi) >= options.min_samples for sample in samples.values())
    status = "ok" if has_fit else "missing_input"
    return Outcome(status, shortage(samples, options), keeps_rows=True)


def shortage(samples: dict[tuple[str, int], Sample], options: FitOptions) -> str | None:
    """What to add where seasons or hours have too few days."""
    parts = []
    for season in SEASONS:
        short = [hour for hour in range(24) if len(samples[season, hour].ghi) < options.min_samples]
        if len(short) == 24:
            parts.append(season)
        elif short:
            parts.append(f"{season} at hour {', '.join(map(str, short))}")
    if not parts:
        return None
    return f"Needs ghi on {options.min_samples} days of each season. Too few: {'; '.join(parts)}."


def _digest(sample: Sample, options: FitOptions) -> str:
    content = sample.ghi.tobytes() + sample.years.tobytes() + repr(options).encode()
    return hashlib.sha256(content).hexdigest()


HOURS = Analysis(
    "hourly_irradiance",
    "The mean of measured GHI in each hour of the stale days.",
    reads=("int_weather", "int_series_daily"),
    tables=(HOURLY,),
    update=update_hours,
)
DISTRIBUTIONS = Analysis(
    "irradiance_fit",
    "Six distributions of hourly GHI, fitted and tested for each changed season and hour.",
    reads=("hourly_irradiance",),
    tables=(MODELS, HISTOGRAMS),
    update=update_distributions,
)
