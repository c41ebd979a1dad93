"""Missing strings in each box and day."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome, lacking
from dagster_project.analyses.boxes import BoxDay, box_days, plant_boxes
from dagster_project.settings.geometry import mount_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import batches
from dagster_project.store.tables import Table, stacked
from models_py.mounts import Mount
from models_py.string_energy import kwh_per_ah
from models_py.strings import Layout, StringOptions, evaluate_day

BOX_DAYS = Table(
    "string_box_days",
    """day_id integer, device_id varchar, status varchar, region varchar, missing_strings integer,
    missing_estimate double, healthy_current_a double, lost_current_a double, lost_pct double,
    energy_lost_kwh double""",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    settings = stored.plant.settings
    boxes = plant_boxes(connection, stored)
    if boxes.empty:
        return lacking("dc_current of string boxes or single strings")
    options = StringOptions(**settings.strings.model_dump(exclude={"method"}, exclude_none=True))
    layout = Layout.from_frame(boxes, options)
    mount = mount_of(settings) or Mount("fixed")
    for days in batches(connection, stored.key):
        found = [
            _evaluated(day, layout, mount) for day in box_days(connection, days, layout.device_ids)
        ]
        BOX_DAYS.replace_days(connection, days, stacked(found))
    return Outcome()


def _evaluated(day: BoxDay, layout: Layout, mount: Mount) -> pd.DataFrame:
    boxes = evaluate_day(
        layout,
        day.currents,
        day.sun,
        mount,
        interval_s=day.interval_s,
        is_frozen=day.is_frozen,
        clear_sky_index=day.clear_sky_index,
        is_curtailed=day.is_curtailed,
    )
    present = layout.is_listed | day.is_logged
    factor = kwh_per_ah(day.power_kw, day.currents[:, present], layout.string_count[present])
    lost_kwh = (boxes["lost_ah"] * factor).mask(boxes["lost_ah"] == 0, 0.0)
    return boxes.assign(day_id=day.day_id, energy_lost_kwh=lost_kwh)[present]


ANALYSIS = Analysis(
    "missing_strings",
    "How many strings each box is missing on each stale day.",
    reads=(
        "int_measured",
        "int_box_days",
        "int_weather_daily",
        "int_curtailed_days",
        "int_plant_power",
    ),
    tables=(BOX_DAYS,),
    update=update,
)
