"""A `day_id` packs a plant's key and its local day into one integer. Only this module knows how."""

import datetime as dt
from typing import NamedTuple, TypeVar

import numpy as np

Ids = TypeVar("Ids", int, np.ndarray)
DAYS_PER_PLANT = 100_000
_EPOCH = dt.date(1970, 1, 1)
# The same in SQL, for dbt and for the analyses. Each store has them.
MACROS = f"""
    create macro main.day_id(key, number) as key * {DAYS_PER_PLANT} + number;
    create macro main.plant_key(id) as id // {DAYS_PER_PLANT};
    create macro main.day_number(id) as id % {DAYS_PER_PLANT};
    create macro main.local_date(id) as date '{_EPOCH}' + (id % {DAYS_PER_PLANT})::integer;
"""


class DayRange(NamedTuple):
    first: int
    last: int


def day_id(plant_key: int, date: dt.date) -> int:
    return plant_key * DAYS_PER_PLANT + min(max((date - _EPOCH).days, 0), DAYS_PER_PLANT - 1)


def days_of(plant_key: int) -> DayRange:
    return DayRange(day_id(plant_key, dt.date.min), day_id(plant_key, dt.date.max))


def key_of(day: Ids) -> Ids:
    return day // DAYS_PER_PLANT


def number_of(day: Ids) -> Ids:
    """The days since 1970."""
    return day % DAYS_PER_PLANT


def date_of(day: int) -> dt.date:
    return _EPOCH + dt.timedelta(days=number_of(day))
