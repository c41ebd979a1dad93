"""Keeping each plant's lessons in the store from one run to the next."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import pandas as pd

from dagster_project.analyses.cores import Result, each
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table
from models_py.lessons import with_lessons


def lessons_table(name: str) -> Table:
    return Table(f"{name}_lessons", "plant_id varchar, digest varchar, lesson blob")


def each_plant(
    group: Group, table: Table, function: Callable[..., Result], *arguments: Iterable[Any]
) -> list[Result]:
    """As `each`, once for each plant. What `function` has `learned` is kept in the `table`."""
    query = f"from work.{table.name} where list_contains($plants, plant_id)"
    rows = group.connection.execute(query, {"plants": [one.plant.id for one in group.plants]})
    known: dict[str, dict[str, bytes]] = {one.plant.id: {} for one in group.plants}
    for plant_id, digest, lesson in rows.fetchall():
        known[plant_id][digest] = lesson
    results, used = zip(
        *each(partial(with_lessons, function), known.values(), *arguments), strict=True
    )
    if list(used) != list(known.values()):
        columns = table.column_names[1:]
        group.replace(table, [pd.DataFrame(one.items(), columns=columns) for one in used])
    return list(results)
