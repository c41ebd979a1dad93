"""Whether a household system, or the plant itself, meets a load."""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.adequacy import distributions, inputs
from dagster_project.analyses.adequacy.distributions import NO_GHI, fit_options, given, shortage
from dagster_project.analyses.analysis import Analysis, Outcome, lacking, plant_by_plant
from dagster_project.settings.options import mount_of, site_of
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.adequacy import tables
from models_py.adequacy.options import AdequacyOptions
from models_py.adequacy.seasons import seasonal_samples
from models_py.adequacy.utility import TrackerFaults, UtilityPlant, utility_supply

HOURLY = Table(
    "adequacy_hourly",
    """plant_id varchar, panel_count integer, hour integer, status varchar, distribution varchar,
    lolp double, lolp_no_hardware_faults double, lolp_simulated double, lolp_simulated_error double,
    lolp_observed double, demand_kwh_per_year double, energy_not_served_kwh_per_year double,
    is_target_hour boolean""",
)
SUMMARY = Table(
    "adequacy_summary",
    """plant_id varchar, panel_count integer, status varchar, repair_policy varchar,
    downtime_pct double, tracker_availability_pct double, demand_kwh_per_year double,
    energy_not_served_kwh_per_year double, loss_of_load_hours_per_year double, target_lolp double,
    target_hours varchar, target_mean_lolp double, target_worst_lolp double,
    target_energy_not_served_kwh_per_year double, sizing_status varchar, fewest_panels integer,
    fewest_panels_on_average integer, fewest_panels_observed integer""",
)
STATES = Table(
    "hardware_states",
    """plant_id varchar, panel_count integer, working_groups integer, repair_policy varchar,
    capacity_pct double, time_pct double, visits_per_year double, mean_duration_hours double,
    simulated_time_pct double, simulated_time_error_pct double, simulated_visits_per_year double,
    simulated_mean_duration_hours double""",
)
TRANSITIONS = Table(
    "hardware_transitions",
    """plant_id varchar, panel_count integer, from_groups integer, to_groups integer,
    repair_policy varchar, rate_per_year double, probability double""",
)
_TABLES = (HOURLY, SUMMARY, STATES, TRANSITIONS)
_WITH_FAULTS = "^lolp$|^lolp_(simulated|observed)|not_served|^loss_of_load|^target_(mean|worst)"
_NOT_EXACT = (
    "With one_visit repair, the closed form takes Weibull times as exponential ones of the "
    "same mean. Compare time_pct with simulated_time_pct in hardware_states."
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    plant, settings = stored.plant, stored.plant.settings
    if (load := inputs.load_of(connection, plant)) is None:
        return lacking("a load: adequacy.peak_load_kw in plant.yaml, or load_profile.csv")
    is_utility = settings.adequacy.system == "plant"
    if is_utility and not (settings.dc_capacity_kw and settings.mount):
        return lacking("dc_capacity_kw and mount in plant.yaml, for adequacy.system: plant")
    query = "from work.irradiance_models where plant_id = ? order by season, hour, distribution"
    models = connection.execute(query, [plant.id]).df()
    if models.empty:
        return NO_GHI

    [hours] = Group.whole(connection, [stored]).read(distributions.RECORDED_HOURS)
    samples = seasonal_samples(hours, settings.latitude)
    options = AdequacyOptions(**given(settings.adequacy, AdequacyOptions))
    studies = tables.site_studies(models, samples, load, settings.latitude, options)
    if is_utility:
        found, note = _utility(connection, plant, studies, hours)
    else:
        system = inputs.household_of(settings.adequacy)
        counts = settings.adequacy.panel_counts or [system.panel_count]
        found = tables.household_tables(studies, system, counts)
        note = None if system.has_exact_states else _NOT_EXACT
    for table, frame in zip(_TABLES, found, strict=True):
        table.replace_plant(connection, stored, frame)
    notes = (shortage(samples, fit_options(stored)), note, _unused_load_note(plant))
    return Outcome(message=" ".join(filter(None, notes)) or None)


def _utility(
    connection: Connection, plant: Plant, studies: tables.Studies, hours: pd.DataFrame
) -> tuple[tables.AdequacyTables, str | None]:
    settings, mount = plant.settings, mount_of(plant.settings)
    assert mount and settings.dc_capacity_kw
    faults = TrackerFaults() if mount.type == "fixed" else inputs.tracker_faults(connection, plant)
    system = UtilityPlant(
        site=site_of(settings),
        timezone=settings.timezone,
        mount=mount,
        dc_capacity_kw=settings.dc_capacity_kw,
        ac_capacity_kw=settings.ac_capacity_kw,
        trackers=faults or TrackerFaults(),
        **given(settings.adequacy, UtilityPlant),
    )
    found = tables.supply_tables(studies, utility_supply(system, hours))
    if faults is None:
        for frame in (found.hourly, found.summary):
            frame[frame.filter(regex=_WITH_FAULTS).columns] = np.nan
            frame["status"] = frame["status"].replace("ok", "no_tracker_reliability")
        return found, "Needs tracker days for the figures with faults: see tracker_failures."
    if mount.type != "fixed":
        found.summary["tracker_availability_pct"] = 100 * faults.availability
    return found, None


def _unused_load_note(plant: Plant) -> str | None:
    keys = ("peak_load_kw", "load_shift_weeks", "load_profile_pct")
    unused = [f"adequacy.{key}" for key in keys if getattr(plant.settings.adequacy, key)]
    if plant.logs.load_profile and unused:
        return f"The load is {plant.shown('load_profile.csv')}, in place of {', '.join(unused)}."
    return None


ANALYSIS = Analysis(
    "supply_adequacy",
    "Loss-of-load probability by hour, energy not served, the fewest panels, and hardware states.",
    reads=(
        "irradiance_fit",
        "hourly_irradiance",
        "reliability_fit",
        "tracker_failures",
        "int_site_days",
        "int_site_intervals",
    ),
    tables=_TABLES,
    update=plant_by_plant(update),
)
