"""One spelling for each device, whatever the letter case in which each file names it."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TypeVar

from pydantic import BaseModel

from dagster_project.names import case_key

Row = TypeVar("Row", bound=BaseModel)


def spellings(*names: Iterable[str]) -> dict[str, str]:
    """The first spelling of each name, by its key."""
    return {case_key(name): name for name in reversed(list(chain(*names)))}


def respelled(row: Row, known: Mapping[str, str]) -> Row:
    names = {field: getattr(row, field, None) for field in ("device_id", "parent_id")}
    changes = {
        field: spelled
        for field, name in names.items()
        if name and (spelled := known.get(case_key(name), name)) != name
    }
    return row.model_copy(update=changes) if changes else row
