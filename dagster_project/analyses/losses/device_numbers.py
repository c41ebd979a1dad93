"""Numbers in the place of devices' names, which take long to fetch for millions of rows."""

import numpy as np
import pandas as pd

from dagster_project.store.groups import Group
from models_py.arrays import Ints

_NUMBERED = """
    select * exclude (device_id) from ({query})
    join (select unnest($ids::varchar[]) as device_id, unnest(range(len($ids))) as device)
        using (device_id)
"""


def read_numbered(group: Group, days_query: str, details_query: str) -> list[pd.DataFrame]:
    """The rows of two queries, with a `device` that rises as their `device_id` does.

    The details have that number alone, and only the devices that have days.
    """
    days = group.execute(days_query).df()
    days["device"], ids = pd.factorize(days["device_id"], sort=True)
    return [days, group.execute(_NUMBERED.format(query=details_query), {"ids": list(ids)}).df()]


def places(rows: pd.DataFrame, among: pd.DataFrame, name: str) -> Ints:
    """For each row, the one `among` others that has its `day_id` and its `name`, or -1."""
    own, others = (
        one["day_id"].to_numpy(np.int64) << 32 | one[name].to_numpy() for one in (rows, among)
    )
    return np.asarray(pd.Index(others).get_indexer(own))
