"""Work orders as the warehouse has them."""

import datetime as dt
from collections.abc import Sequence

import duckdb
from duckdb import DuckDBPyConnection as Connection
from pydantic import BaseModel

from dagster_project.errors import SunledgerError
from dagster_project.settings.alerts import Priority

UNDONE = ("open", "acknowledged")
LAST_DAY = "select max(local_date) from plant_daily where plant_id = ? and coverage_pct > 0"


class Order(BaseModel):
    plant_id: str
    order_id: str
    device_id: str
    cause: str
    signal: str | None
    opened_on: dt.date
    last_seen_on: dt.date
    closed_on: dt.date | None
    status: str
    note: str | None
    evidence: str
    energy_lost_kwh: float | None
    energy_lost_kwh_per_day: float | None
    revenue_lost: float | None
    revenue_lost_per_day: float | None
    currency: str | None
    # The records of earlier alerts do not have these.
    priority: Priority = "planned"
    payback_days: float | None = None
    ticket: str | None = None
    failed_repair_on: dt.date | None = None

    @property
    def is_due(self) -> bool:
        """Whether it is worth a visit that nobody has made yet."""
        return self.status in UNDONE and self.priority != "watch"

    def is_same_fault(self, other: "Order") -> bool:
        """Late data can move a fault's first day, and with it the id."""
        return self.order_id == other.order_id or (
            (self.device_id, self.cause, self.signal)
            == (other.device_id, other.cause, other.signal)
            and self.opened_on <= other.last_seen_on
            and other.opened_on <= self.last_seen_on
        )


def published_orders(connection: Connection, plant_ids: Sequence[str] = ()) -> list[Order]:
    """Those of the named plants or of all; within each plant, the costliest first."""
    names = list(Order.model_fields)
    try:
        rows = connection.execute(
            f"select {', '.join(names)} from work_orders "
            "where len($plants::varchar[]) = 0 or list_contains($plants::varchar[], plant_id) "
            "order by plant_id, energy_lost_kwh_per_day desc, order_id",
            {"plants": list(plant_ids)},
        ).fetchall()
    except duckdb.BinderException:
        raise SunledgerError(
            "The warehouse is from an earlier release. Bring it up to date with `sunledger run`."
        ) from None
    return [Order(**dict(zip(names, row, strict=True))) for row in rows]
