"""Numbers in the place of devices' names, which take long to fetch for millions of rows."""

import numpy as np
import pandas as pd

from dagster_project.store.days import number_of
from dagster_project.store.groups import Group
from models_py.arrays import Ints

_NUMBERED = """
    select * exclude (device_id) from ({query})
    join (select unnest($ids::varchar[]) as device_id, unnest(range(len($ids))) as device)
        using (device_id)
"""


def read_numbered(
    group: Group, days_query: str, details_query: str
) -> tuple[list[pd.DataFrame], list[pd.DataFrame]]:
    """Each plant's rows of two queries, with a `device` that rises as their `device_id` does.

    The details have that number alone, and only the devices that have days.
    """
    days = group.read(days_query)
    ids = pd.Index(sorted({one for own in days for one in own["device_id"].unique()}))
    details = group.read(_NUMBERED.format(query=details_query), {"ids": list(ids)})
    return [own.assign(device=ids.get_indexer(own["device_id"])) for own in days], details


def device_days(rows: pd.DataFrame) -> Ints:
    """One number for each device and day of a plant."""
    dates = number_of(rows["day_id"].to_numpy())
    return np.asarray(rows["device"].to_numpy(np.int64) << 32 | dates)
