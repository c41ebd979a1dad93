"""What a page is asked to show: which plants, which days, and the reader's choices."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import duckdb
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, SunledgerError, suggestion
from dagster_project.pages.blocks import Note
from dagster_project.settings.events import Event
from dagster_project.store.connection import scalar
from dagster_project.store.reading_files import as_pattern
from dagster_project.workspace import Workspace

# Charts over time reach at least this far back, so that one day is seen among others.
_CONTEXT = dt.timedelta(weeks=6)
IN_PERIOD = "plant_id = $plant and local_date between $first and $last"
ALL_IN_PERIOD = "plant_id in $plants and local_date between $first and $last"
_HAS_DATA = "coalesce(energy_kwh, ghi_kwh_m2, poa_kwh_m2) is not null"
# A device, a start and an end.
Hours = tuple[str, dt.datetime, dt.datetime]
OUTDATED = (
    "A table or the readings are missing, as after an upgrade or a move. "
    "Bring it up to date with `sunledger run`."
)
_PLANTS = f"""
    select plant_id,
        if(count(*) over (partition by name) > 1, name || ' (' || plant_id || ')', name),
        currency, timezone, first_day, last_day, coalesce(mount_type <> 'fixed', false),
        plant_id in (select plant_id from site_daily)
    from plants left join (
        select plant_id, min(local_date) as first_day, max(local_date) as last_day
        from plant_daily where {_HAS_DATA} group by plant_id
    ) using (plant_id)
    order by plant_id
"""


@dataclass(frozen=True)
class Plant:
    """A published plant, and the ends of its record if it has one."""

    id: str
    name: str
    currency: str | None
    timezone: str
    first_day: dt.date | None
    last_day: dt.date | None
    has_trackers: bool
    has_flows: bool


def published_plants(connection: Connection, plant_ids: Sequence[str] = ()) -> list[Plant]:
    """The named plants, or all. Raises SettingsError if one is unknown or there are none."""
    try:
        plants = {row[0]: Plant(*row) for row in connection.execute(_PLANTS).fetchall()}
    except duckdb.CatalogException:
        raise SunledgerError(OUTDATED) from None
    for name in plant_ids:
        if name not in plants:
            raise SettingsError(f'The warehouse has no plant "{name}". {suggestion(name, plants)}')
    if not plants:
        raise SettingsError("The warehouse has no plants. Add one with `sunledger init`.")
    return [plant for plant in plants.values() if plant.id in plant_ids or not plant_ids]


def published_at(connection: Connection) -> str:
    stamp = scalar(connection, "select published_at_utc from sunledger.publication")
    return f"From the warehouse published on {stamp:%Y-%m-%d at %H:%M} UTC."


def record_of(plants: Sequence[Plant]) -> tuple[dt.date, dt.date]:
    """The first and last day with data of any of the plants; today, if they have none."""
    days = [day for plant in plants for day in (plant.first_day, plant.last_day) if day]
    return (min(days), max(days)) if days else (dt.date.today(),) * 2


def span(first: dt.date, last: dt.date) -> str:
    return f"{first:%Y-%m-%d}" + f" to {last:%Y-%m-%d}" * (first != last)


def records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """With None for null."""
    return [
        {k: None if pd.isna(v) else v for k, v in row.items()} for row in rows.to_dict("records")
    ]


class Controls:
    """Gives every choice its default, as a report does. The dashboard asks the reader instead."""

    is_live = may_write = False

    def choose(
        self, label: str, options: Sequence[str], default: str, shown: Callable[[str], str] = str
    ) -> str:
        return default

    def slide(self, name: str, label: str, least: int, most: int, default: int) -> int:
        return default

    def linked(self, name: str) -> str | None:
        """What the reader has chosen under this name."""
        return None

    def pin(self, name: str, value: str) -> None:
        """Makes a default the reader's choice, so that no new publication changes it."""

    def link(self, page: str | None, **choices: str) -> str:
        """The address of a page, or of this one, with the reader's choices and these."""
        return ""

    def ask_for_answer(self, order_id: str, status: str) -> None:
        """Lets the reader answer a work order."""

    def ask_for_event(self, device_ids: Sequence[str], offered: Hours, choice: str) -> None:
        """Lets the reader give hours a category. What they type stays while `choice` does."""

    def ask_to_take_back(self, events: Sequence[Event]) -> None:
        """Lets the reader remove one of these lines of events.csv."""


@dataclass(frozen=True)
class View:
    workspace: Workspace
    connection: Connection
    plants: list[Plant]
    first: dt.date
    last: dt.date
    controls: Controls = field(default_factory=Controls)

    @property
    def plant(self) -> Plant:
        [plant] = self.plants
        return plant

    @property
    def day_count(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def since(self) -> dt.date:
        """The first day of a chart over time."""
        return min(self.first, max(self.last, dt.date.min + _CONTEXT) - _CONTEXT)

    def rows(self, query: str, **more: object) -> pd.DataFrame:
        """A query may use $plant, $plants, $first, $last, and $since for a chart's first day."""
        known = {
            "plant": self.plants[0].id,
            "plants": [plant.id for plant in self.plants],
            "first": self.first,
            "last": self.last,
            "since": self.since,
        } | more
        used = {name: known[name] for name in re.findall(r"\$(\w+)", query)}
        return self.connection.execute(query, used).df()

    def row(self, query: str, **more: object) -> dict[str, Any]:
        """The first row, with None for null; empty if there is none."""
        return next(iter(records(self.rows(query, **more).head(1))), {})

    def column(self, query: str, **more: object) -> list[Any]:
        return list(self.rows(query, **more).iloc[:, 0])

    def readings(self, query: str, start: dt.date, end: dt.date, **more: object) -> pd.DataFrame:
        """The rows of a query in which $readings are the plant's, from `start` to `end`.

        From its `ts_utc` and `interval_s` comes `local_time`, the middle on the plant's clock.
        """
        # The mart would open the files of every plant and month.
        folder = self.workspace.readings / self.plant.id
        paths = (folder / f"{month}.parquet" for month in pd.period_range(start, end, freq="M"))
        files = [as_pattern(path) for path in paths if path.exists()]
        source = "read_parquet($files, hive_partitioning = false)" if files else "readings"
        days = "plant_id = $plant and local_date between $start::date and $end::date"
        query = query.replace("$readings", f"(from {source} where {days})")
        rows = self.rows(query, files=files, start=start, end=end, **more)
        middle = rows["ts_utc"] + pd.to_timedelta(rows["interval_s"] / 2, unit="s")
        local = middle.dt.tz_localize("UTC").dt.tz_convert(self.plant.timezone)
        return rows.assign(local_time=local.dt.tz_localize(None))

    def lacks(self, analysis: str, subject: str) -> Note:
        """Why an analysis has nothing to show, in its own words."""
        query = "from analysis_status where plant_id = $plant and analysis = $analysis"
        found = self.row(query, analysis=analysis)
        message = found.get("message") or "There is no result for these days."
        return Note(f"{subject}: {message}", is_warning=found.get("status") == "error")

    def without_data(self) -> Note | None:
        """Says so if none of the plants has data in the period."""
        if self.row(f"select 1 from plant_daily where {ALL_IN_PERIOD} and {_HAS_DATA}"):
            return None
        hint = "No readings have been loaded."
        if any(plant.last_day for plant in self.plants):
            hint = f"The record covers {span(*record_of(self.plants))}."
        return Note(f"There is no data for {span(self.first, self.last)}. {hint}", is_warning=True)
