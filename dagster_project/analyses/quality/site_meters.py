"""The series of ac_power that are no array's, and the warning that says what would settle it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.analyses.quality.findings import Finding, warning
from dagster_project.analyses.quality.series import Series
from dagster_project.store.days import days_of, number_of
from dagster_project.store.tables import Table
from models_py.arrays import known, median
from models_py.quality.site_meters import Role, role_of

ROLES = Table("series_roles", "plant_id varchar, series_id integer, role varchar")
_UNJUDGED = "It is not searched for stops or losses."
_WARNINGS = {
    "battery": (
        "storage",
        "runs at night and rests in sunshine, as a battery's inverter does, and is left out. "
        "Declare it as battery_discharge or battery_power.",
    ),
    "hybrid": (
        "storage",
        "takes and gives power at night, as with a battery that charges from the grid. Its energy "
        f"is net of that. {_UNJUDGED} Add the signal battery_power, and battery: {{coupling: dc}}.",
    ),
    "grid": (
        "load",
        "draws at night and has less than the inverters, as a meter that is net of a load does, "
        "and is left out. Declare it as grid_power.",
    ),
    "net": (
        "load",
        "looks like the feed-in that a load leaves over, so its energy is less than the array's. "
        f"{_UNJUDGED} Log the inverter's power as ac_power, and declare this as grid_power.",
    ),
}


def find_roles(all_series: list[Series]) -> dict[int, Role]:
    """By `series_id`. The series have the days of `logged_shapes`."""
    metered = [one for one in all_series if one.signal != "dc_power"]
    inverters = {one.device_id: one.days for one in reversed(metered) if one.kind == "inverter"}
    devices, made_kwh = {one.device_id for one in metered}, np.full(days_of(0).last + 1, np.nan)
    if len(devices) > 1:
        # Under a clock that is hours off, all inverters seem to run at night.
        if not any(median(one.days["sun_correlation"]) > 0 for one in metered):
            return {}
        for days in inverters.values():
            dates = number_of(days["day_id"])
            made_kwh[dates] = known(made_kwh[dates], 0) + days["energy_kwh"]
    roles = {}
    for one in metered:
        is_meter = one.kind != "inverter"
        # One meter of several has less than the inverters anyway.
        if one.signal != "ac_power" or (is_meter and len(devices) > len(inverters) + 1):
            continue
        others_kwh = made_kwh[number_of(one.days["day_id"])]
        if role := role_of(one.days, one.size_kw, others_kwh, is_meter=is_meter):
            roles[one.series_id] = role
    return roles


def role_findings(all_series: list[Series], roles: dict[int, Role]) -> Iterator[Finding]:
    for one in all_series:
        if role := roles.get(one.series_id):
            kind, text = _WARNINGS[role]
            text = f"ac_power of {one.device_id} {text}"
            yield ROLES, pd.DataFrame({"series_id": [one.series_id], "role": role})
            yield warning(kind, text, one.days["day_id"], one.signal)
