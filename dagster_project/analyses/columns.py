"""Reading a group's rows as plain arrays."""

from dagster_project.store.groups import Group
from models_py.arrays import Columns
from models_py.quality.columns import columns_of, rows_of


def read_columns(group: Group, query: str) -> list[Columns]:
    """As `Group.read`, without the cost of a frame for each plant."""
    columns = columns_of(group.execute(query).df())
    day_ids = columns["day_id"]
    return [rows_of(columns, (day_ids >= first) & (day_ids <= last)) for first, last in group.days]
