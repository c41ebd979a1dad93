"""Missing strings in each box and day."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import each
from dagster_project.analyses.strings.boxes import READS, BoxDay, box_days, plant_boxes
from dagster_project.analyses.strings.counts import COUNTS, LEVELS, update_counts
from dagster_project.analyses.strings.sweep import SWEEP, SWEEP_DAYS, update_sweep
from dagster_project.settings.options import mount_of
from dagster_project.store.batches import batches
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.physics.mounts import Mount
from models_py.strings import Layout, StringOptions
from models_py.strings.levels import STATUSES

# The counts summed for each inverter, which spares fits over the whole history the boxes.
INVERTER_COUNTS = Table(
    "inverter_strings",
    "day_id integer, device_id varchar, missing_strings integer, string_count integer",
)
_REMEDIES = {
    "not_in_devices": "add them to {devices} with kind string_box and a string_count",
    "no_string_count": "give their string_count in {devices}",
    "region_too_small": "give at least {least} boxes that face alike the same region in {devices}",
}
_BY_INVERTER = """
    select day_id, parent_id as device_id, sum(missing_strings) as missing_strings,
        sum(levels.string_count) as string_count
    from work.string_counts
    join work.string_levels as levels using (day_id, box)
    join work.devices using (device_id)
    where plant_id = ? and day_id between ? and ? and missing_strings is not null
    group by all
"""


def update(group: Group) -> list[Outcome]:
    logged = group.read("""
        select device_id, min(day_id) as day_id from intermediate.int_box_days where $in_days
        group by plant_key(day_id), device_id order by device_id
    """)
    no_boxes = lacking("dc_current of string boxes or single strings")
    return [
        _update_plant(group.connection, stored, rows["device_id"]) if len(rows) else no_boxes
        for stored, rows in zip(group.plants, logged, strict=True)
    ]


def _update_plant(connection: Connection, stored: StoredPlant, logged: pd.Series) -> Outcome:
    settings, boxes = stored.plant.settings, plant_boxes(stored.plant.devices, logged)
    layout = Layout.from_frame(boxes, StringOptions(**settings.strings.given()))
    mount = mount_of(settings) or Mount("fixed")
    stale = batches(connection, stored.key)
    for days in stale:
        found = level_table(box_days(connection, days, layout), layout, mount)
        LEVELS.replace_days(connection, days, found)
        SWEEP_DAYS.replace_days(connection, days, pd.DataFrame())
    for block in update_counts(connection, stored.all_days, layout, stale):
        sums = connection.execute(_BY_INVERTER, [stored.plant.id, *block]).df()
        INVERTER_COUNTS.replace_days(connection, block, sums)
    notes = _advice(connection, stored, layout)
    notes += update_sweep(connection, stored, boxes, layout, mount)
    return Outcome(message=" ".join(notes) or None)


def _measured(day: BoxDay, layout: Layout, mount: Mount) -> dict[str, np.ndarray]:
    present = np.flatnonzero(layout.is_listed | day.is_logged)
    return {
        "day_id": np.full(len(present), day.day_id),
        "box": present,
        **{name: values[present] for name, values in day.levels(layout, mount)._asdict().items()},
    }


def level_table(samples: Iterable[BoxDay], layout: Layout, mount: Mount) -> pd.DataFrame:
    """The rows of LEVELS for these days."""
    days = each(partial(_measured, layout=layout, mount=mount), samples)
    if not days:
        return pd.DataFrame()
    columns = {name: np.concatenate([day[name] for day in days]) for name in days[0]}
    region_codes, regions = pd.factorize(layout.group_names)
    return pd.DataFrame(columns).assign(
        device_id=pd.Categorical.from_codes(columns["box"], layout.device_ids),
        status=pd.Categorical.from_codes(columns["status"], STATUSES),
        region=pd.Categorical.from_codes(region_codes[columns["group"]], regions),
        string_count=layout.string_count[columns["box"]],
    )


def _advice(connection: Connection, stored: StoredPlant, layout: Layout) -> list[str]:
    """What to add for the boxes that cannot be judged, on the last day on which each could be."""
    wanting = connection.execute(
        """
        select status, count(*), min(device_id)
        from (
            select device_id, arg_max(status, day_id) as status
            from work.string_levels
            where day_id between ? and ? and (level is not null or list_contains(?, status))
            group by device_id
        )
        where status != 'evaluated'
        group by status
        order by status
        """,
        [*stored.all_days, list(_REMEDIES)],
    ).fetchall()
    names = {"devices": stored.plant.shown("devices.csv"), "least": layout.options.min_region_boxes}
    return [
        f'String boxes with the status {status} ({count}, such as "{first}"): '
        f"{_REMEDIES[status].format(**names)}."
        for status, count, first in wanting
    ]


ANALYSIS = Analysis(
    "missing_strings",
    "How many strings each box is missing on each day, and how that compares with inspections.",
    reads=READS,
    tables=(LEVELS, COUNTS, INVERTER_COUNTS, SWEEP_DAYS, SWEEP),
    update=update,
)
