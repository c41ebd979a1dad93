"""Hourly mean GHI of the stale days, and the distributions of each season and hour that changed."""

import hashlib
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import each
from dagster_project.settings.adequacy import AdequacySettings
from dagster_project.store.connection import transaction
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.adequacy import SEASONS
from models_py.adequacy.distribution_tables import irradiance_tables
from models_py.adequacy.hourly import hourly_means
from models_py.adequacy.options import FitOptions
from models_py.adequacy.seasons import Sample, seasonal_samples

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
NO_GHI = lacking("ghi, the global horizontal irradiance, logged through whole hours")

# Every interval of the grids on which GHI was logged. A value counts on its own grid only.
_INTERVALS = """
    with grids as (
        select distinct day_id, days.grid_id
        from intermediate.int_series_daily as days join staging.stg_series using (series_id)
        where $in_days and signal = 'ghi' and peak is not null
    ),
    weather as (
        from intermediate.int_sound_weather
        where $in_days and not is_ghi_filled and ghi_resolution_s = grid_id // 3600
    )
    select day_id - day_number(day_id) as day_zero, grid_id, start_s, ghi, clear_ghi, is_night
    from grids
    join staging.stg_sun using (day_id, grid_id)
    left join weather using (day_id, grid_id, start_s)
    where $in_days order by day_zero, start_s
"""
# Once a record has a year, a month counts when it is over, so that few mornings fit anything.
RECORDED_HOURS = """
    select day_id, local_date(day_id) as local_date, hour, ghi
    from work.hourly_ghi where $in_days
    window plant as (partition by plant_key(day_id))
    qualify local_date < date_trunc('month', max(local_date) over plant + 1)
        or max(day_id) over plant - min(day_id) over plant < 365
    order by day_id, hour
"""
_WITH_GHI = """
    select min(day_id) as day_id from work.hourly_ghi where $in_days group by plant_key(day_id)
"""
_DIGESTS = """
    select distinct plant_id, season, hour, sample_digest from work.irradiance_models
    where list_contains($plants, plant_id)
"""


def given(settings: AdequacySettings, options: type) -> dict[str, Any]:
    """The settings that the user gave for the fields of a dataclass."""
    return settings.model_dump(include={one.name for one in fields(options)}, exclude_none=True)


def fit_options(stored: StoredPlant) -> FitOptions:
    return FitOptions(**given(stored.plant.settings.adequacy, FitOptions))


def update_hours(group: Group) -> list[Outcome]:
    zones = {one.day_zero: one.plant.settings.timezone for one in group.plants}
    least_pct = {one.day_zero: fit_options(one).min_coverage_pct for one in group.plants}
    for batch in group.batches():
        # An interval of the next day may reach across midnight.
        rows = batch.widened(1).execute(_INTERVALS).df()
        alike = rows.groupby(["grid_id", *map(rows["day_zero"].map, (zones, least_pct))])
        hours = stacked(hourly_means(own, grid // 3600, *rest) for (grid, *rest), own in alike)
        if len(hours):
            day_ids = np.concatenate([np.arange(first, last + 1) for first, last in batch.days])
            # Of two sources the better covered counts, and else the finer, which comes first.
            hours = hours.sort_values("coverage_pct", ascending=False, kind="stable")
            hours = hours[hours["day_id"].isin(day_ids)].drop_duplicates(["day_id", "hour"])
        batch.replace(HOURLY, [hours.sort_index()])
    return [Outcome() if len(rows) else NO_GHI for rows in group.read(_WITH_GHI)]


def update_distributions(group: Group) -> list[Outcome]:
    found = each(_refitted, group.plants, group.read(RECORDED_HOURS), group.read_plants(_DIGESTS))
    outcomes, models, histograms = zip(*found, strict=True)
    cells = [
        (stored.plant.id, *cell)
        for stored, own in zip(group.plants, models, strict=True)
        if len(own)
        for cell in set(zip(own["season"].tolist(), own["hour"].tolist(), strict=True))
    ]
    with transaction(group.connection):
        for table, frames in ((MODELS, models), (HISTOGRAMS, histograms)) if cells else ():
            group.connection.execute(
                f"delete from work.{table.name} "
                "where (plant_id, season, hour) in (select unnest(?), unnest(?), unnest(?))",
                [list(values) for values in zip(*cells, strict=True)],
            )
            group.append(table, frames)
    return list(outcomes)


def _refitted(
    stored: StoredPlant, hours: pd.DataFrame, known: pd.DataFrame
) -> tuple[Outcome, pd.DataFrame, pd.DataFrame]:
    """The models and histograms of the seasons and hours whose digests are not `known`."""
    if hours.empty:
        return NO_GHI, hours, hours
    options, kept = fit_options(stored), set(known.itertuples(index=False, name=None))
    samples = seasonal_samples(hours, stored.plant.settings.latitude)
    digests = {cell: _digest(sample, repr(options)) for cell, sample in samples.items()}
    changed = {cell: one for cell, one in samples.items() if (*cell, digests[cell]) not in kept}
    models, histograms = irradiance_tables(changed, options)
    if changed:
        cells = zip(models["season"].tolist(), models["hour"].tolist(), strict=True)
        models["sample_digest"] = [digests[cell] for cell in cells]
    has_fit = any(len(sample.ghi) >= options.min_samples for sample in samples.values())
    status = "ok" if has_fit else "missing_input"
    return Outcome(status, shortage(samples, options), keeps_rows=True), models, histograms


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


def _digest(sample: Sample, options: str) -> str:
    content = sample.ghi.tobytes() + sample.years.tobytes() + options.encode()
    return hashlib.sha256(content).hexdigest()


HOURS = Analysis(
    "hourly_irradiance",
    "The mean of measured GHI in each hour of the stale days.",
    reads=("stg_series", "stg_sun", "int_sound_weather", "int_series_daily"),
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
