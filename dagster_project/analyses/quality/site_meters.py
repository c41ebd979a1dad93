"""The series of ac_power that are no array's, and the warning that says what would settle it."""

import pandas as pd

from dagster_project.analyses.quality.day_shapes import Series
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.days import date_of
from dagster_project.store.tables import Table
from models_py.arrays import median
from models_py.quality.site_meters import role_of
from models_py.quality.warnings import DataWarning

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


def find_roles(plant: Plant, all_series: list[Series]) -> tuple[pd.DataFrame, list[DataWarning]]:
    kinds = {name: device.kind for name, device in plant.devices.items()} | {PLANT_DEVICE: "meter"}
    metered = [one for one in all_series if one.signal != "dc_power"]
    made = {
        one.device_id: pd.Series(one.days["energy_kwh"], one.days["day_id"])
        for one in reversed(metered)
        if kinds.get(one.device_id, "inverter") == "inverter"
    }
    total = pd.DataFrame(made, dtype=float).sum(axis=1, min_count=1) if made else pd.Series()
    is_lone = len({one.device_id for one in metered}) == 1
    meter_count = len({one.device_id for one in metered} - made.keys())
    # Under a clock that is hours off, all inverters seem to run at night.
    if not any(median(one.days["sun_correlation"]) > 0 for one in metered) and not is_lone:
        return pd.DataFrame(), []
    roles, warnings = [], []
    for one in (one for one in metered if one.signal == "ac_power"):
        is_meter = one.device_id not in made
        # One meter of several has less than the inverters anyway.
        if is_meter and meter_count > 1:
            continue
        others = (pd.Series() if is_lone else total).reindex(one.days["day_id"]).to_numpy(float)
        if role := role_of(one.days, one.size_kw, others, is_meter=is_meter):
            roles.append({"series_id": one.series_id, "role": role})
            kind, text = _WARNINGS[role]
            first, last = (date_of(day) for day in one.days["day_id"][[0, -1]].tolist())
            text = f"ac_power of {one.device_id} {text}"
            warnings.append(DataWarning(kind, text, first, last, one.signal))
    return pd.DataFrame(roles), warnings
