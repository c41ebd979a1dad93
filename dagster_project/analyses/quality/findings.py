"""Keeping what the checks of a whole record find. New days can change what is known of old ones."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import WARNING_COLUMNS
from dagster_project.store.batches import plan_batches
from dagster_project.store.connection import transaction
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group
from dagster_project.store.staleness import mark_days
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Ints
from models_py.quality.warnings import DataWarning

# Rows for a table.
Finding = tuple[Table, pd.DataFrame]
WARNINGS = Table("logger_warnings", WARNING_COLUMNS)


def warning(kind: str, text: str, day_ids: Ints, signal: str | None = None) -> Finding:
    """In the text, `{days}` stands for the number and the dates of these days."""
    days = np.unique(day_ids).tolist()
    first, last = date_of(days[0]), date_of(days[-1])
    text = text.replace("{days}", f"{len(days):,} days from {first} to {last}")
    return WARNINGS, pd.DataFrame([DataWarning(kind, text, first, last, signal)])


def replace_findings(
    group: Group, tables: Sequence[Table], found: list[list[Finding]], effects: str, reach: int
) -> None:
    """Replace each plant's rows in the tables, and rebuild the days on which that has an effect.

    The query `effects` gives each `day_id` with a `digest` of each finding that shapes it.
    """
    query = f"select day_id, sum(digest) from ({effects}) group by day_id"
    none = pd.DataFrame()
    with transaction(group.connection):
        earlier = set(group.execute(query).fetchall())
        for table in tables:
            parts = ([rows for one, rows in own if one == table] for own in found)
            group.replace(table, [stacked(own) if own else none for own in parts])
        changed = earlier ^ set(group.execute(query).fetchall())
        rebuild(group, [day_id for day_id, _ in changed], reach)


def rebuild(group: Group, day_ids: list[int], reach: int) -> None:
    """Add these days, and those within `reach` of them, to the batches of this run."""
    if day_ids:
        mark_days(group.connection, day_ids, reach)
        plan_batches(group.connection, group.bounds)
