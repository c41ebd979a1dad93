"""Tables in schema `work`, which Python writes for dbt to read."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.days import days_of
from dagster_project.store.plants import StoredPlant


@dataclass(frozen=True)
class Table:
    """A table's name and its columns in SQL. It is keyed by `plant_id` or else by `day_id`."""

    name: str
    columns: str

    @property
    def column_names(self) -> list[str]:
        return re.findall(r"(?:^|,)\s*(\w+)", self.columns)

    def create(self, connection: Connection) -> None:
        connection.execute("create schema if not exists work")
        connection.execute(f"create table if not exists work.{self.name} ({self.columns})")

    def append(self, connection: Connection, frame: pd.DataFrame, schema: str = "work") -> None:
        """Insert the frame's columns that the table has. NaN becomes null."""
        if frame.empty:
            return
        connection.register("incoming", frame[frame.columns.intersection(self.column_names)])
        connection.execute(f"insert into {schema}.{self.name} by name select * from incoming")
        connection.unregister("incoming")

    def replace_all(self, connection: Connection, frame: pd.DataFrame) -> None:
        self.create(connection)
        connection.execute(f"delete from work.{self.name}")
        self.append(connection, frame)

    def replace_days(
        self, connection: Connection, days: tuple[int, int], frame: pd.DataFrame
    ) -> None:
        connection.execute(f"delete from work.{self.name} where day_id between ? and ?", days)
        self.append(connection, frame)

    def replace_plant(
        self, connection: Connection, stored: StoredPlant, frame: pd.DataFrame
    ) -> None:
        self.clear(connection, stored)
        self.append(connection, frame.assign(plant_id=stored.plant.id))

    def clear(self, connection: Connection, *plants: StoredPlant) -> None:
        if "plant_id" in self.column_names:
            ids = [stored.plant.id for stored in plants]
            places = ", ".join("?" * len(ids))
            connection.execute(f"delete from work.{self.name} where plant_id in ({places})", ids)
            return
        keys = [stored.key for stored in plants]
        connection.execute(
            f"delete from work.{self.name} "
            f"where day_id between ? and ? and list_contains(?, plant_key(day_id))",
            [days_of(min(keys)).first, days_of(max(keys)).last, keys],
        )


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The frames' rows as one frame, which is empty if there are none."""
    parts = list(frames)
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
