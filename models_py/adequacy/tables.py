"""The results of an adequacy study, as tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models_py.adequacy.distribution_tables import chosen_distributions
from models_py.adequacy.distributions import Observed
from models_py.adequacy.household import Household, capacity_states
from models_py.adequacy.household_simulation import failures_per_year, simulate_household
from models_py.adequacy.loss_of_load import Study
from models_py.adequacy.options import AdequacyOptions
from models_py.adequacy.seasons import HOURS, Cell, Sample
from models_py.adequacy.supply import Supply, household_supply

# More would slow every run of a system that fails often, and its estimates are sharp by then.
_MAX_SIMULATED_FAILURES = 2_000_000


class Studies(NamedTuple):
    """One load against the fitted distributions, and against the recorded days themselves."""

    fitted: Study
    observed: Study
    options: AdequacyOptions


class AdequacyTables(NamedTuple):
    hourly: pd.DataFrame
    summary: pd.DataFrame
    states: pd.DataFrame
    transitions: pd.DataFrame


def site_studies(
    models: pd.DataFrame,
    samples: Mapping[Cell, Sample],
    load: pd.DataFrame,
    latitude: float,
    options: AdequacyOptions,
) -> Studies:
    distributions = chosen_distributions(models, samples, options.distribution)
    days = {cell: Observed(samples[cell].ghi) for cell in distributions}
    return Studies(Study(distributions, load, latitude), Study(days, load, latitude), options)


def supply_tables(studies: Studies, supply: Supply) -> AdequacyTables:
    """The hours and their summary for any supply. The tables of hardware states are empty."""
    study, observed, options = studies
    simulated = study.simulated_lolp(supply, options.simulated_days, options.seed)
    hourly = pd.DataFrame(
        {
            "hour": HOURS,
            "status": ["too_few_samples" if study.missing_seasons(h) else "ok" for h in HOURS],
            "distribution": options.distribution,
            "lolp": study.lolp(supply),
            "lolp_no_hardware_faults": study.lolp(supply.without_faults()),
            "lolp_simulated": simulated["lolp"],
            "lolp_simulated_error": simulated["standard_error"],
            "lolp_observed": observed.lolp(supply),
            "demand_kwh_per_year": study.demand_kwh(),
            "energy_not_served_kwh_per_year": study.energy_not_served_kwh(supply),
            "is_target_hour": np.isin(HOURS, options.target_hours),
        }
    )
    summary = pd.DataFrame([_summary(hourly, options)])
    return AdequacyTables(hourly, summary, pd.DataFrame(), pd.DataFrame())


def household_tables(studies: Studies, system: Household, counts: list[int]) -> AdequacyTables:
    """All four tables, with a set of rows for each of the `counts` of panels."""
    sizing, options = _sizing(studies, system), studies.options
    found = []
    for count in sorted(set(counts)):
        sized = replace(system, panel_count=count)
        hourly, summary, _, _ = supply_tables(studies, household_supply(sized))
        states, transitions = capacity_states(sized)
        years = min(options.simulated_years, _MAX_SIMULATED_FAILURES / failures_per_year(sized))
        simulated = simulate_household(sized, years, options.seed)
        tables = (
            hourly,
            summary.assign(**sizing, downtime_pct=states["time_pct"].iloc[0]),
            states.join(simulated.add_prefix("simulated_")),
            transitions,
        )
        found.append(
            [one.assign(panel_count=count, repair_policy=system.repair_policy) for one in tables]
        )
    return AdequacyTables(*(pd.concat(one, ignore_index=True) for one in zip(*found, strict=True)))


def _summary(hourly: pd.DataFrame, options: AdequacyOptions) -> dict[str, Any]:
    """A figure is NaN if any of its hours is."""
    target = hourly[hourly["is_target_hour"]]
    unserved = "energy_not_served_kwh_per_year"
    return {
        "status": "too_few_samples" if hourly["lolp"].isna().any() else "ok",
        "demand_kwh_per_year": hourly["demand_kwh_per_year"].sum(),
        unserved: hourly[unserved].sum(skipna=False),
        "loss_of_load_hours_per_year": 365 * hourly["lolp"].sum(skipna=False),
        "target_lolp": options.target_lolp,
        "target_hours": ", ".join(map(str, target["hour"])),
        "target_mean_lolp": target["lolp"].mean(skipna=False),
        "target_worst_lolp": target["lolp"].max(skipna=False),
        "target_energy_not_served_kwh_per_year": target[unserved].sum(skipna=False),
    }


def _sizing(studies: Studies, system: Household) -> dict[str, Any]:
    study, observed, options = studies
    if any(study.missing_seasons(hour) for hour in options.target_hours):
        return {"sizing_status": "too_few_samples"}
    fewest = study.fewest_panels(system, options)
    return {
        "sizing_status": "ok" if fewest else "out_of_reach",
        "fewest_panels": fewest,
        "fewest_panels_on_average": study.fewest_panels(system, options, on_average=True),
        "fewest_panels_observed": observed.fewest_panels(system, options),
    }
