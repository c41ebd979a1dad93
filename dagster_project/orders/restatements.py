"""What has changed in a closed month, in words."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.wording import UNKNOWN, counted, guaranteed, money, percent, verdict, word

_CONTRACTED = "contract_time_availability_pct"
# What is paid by. The others follow the ledger's estimates, which move as the record grows.
_SETTLED = {
    _CONTRACTED: "Contractual availability",
    "guaranteed_availability_pct": "The guarantee",
    "energy_kwh": "Energy produced",
    "revenue": "Revenue",
    "savings": "The saving",
    "time_availability_pct": "Availability by time",
    "pr_pct": "The performance ratio",
}
_LABELS = _SETTLED | {
    "contract_energy_availability_pct": "Contractual availability by energy",
    "energy_availability_pct": "Availability by energy",
    "no_communication_pct": "Time without contact",
    "pr_corrected_pct": "Performance ratio at 25 °C",
    "pr_bifacial_pct": "Performance ratio of both sides",
    "ac_loss_pct": "Lost before the meter",
    "coverage_pct": "Time with readings",
    "ghi_kwh_m2": "Horizontal insolation",
    "poa_kwh_m2": "Insolation on the modules",
    "budget_kwh": "Budget",
    "covered_budget_kwh": "Budget of the time with readings",
    "weather_adjusted_kwh": "Budget allowing for weather",
    "energy_lost_kwh": "Energy lost",
    "revenue_lost": "Value lost",
}
_CHANGES = f"""
    select plant_id, local_month, closed_at_utc, closed.currency, plants.currency,
        (statement ->> '$.figures.guaranteed_availability_pct')::double, guarantee.value,
        changed.figure, issued, "current"
    from restatements as changed
    join closed_months as closed using (plant_id, local_month)
    join plants using (plant_id)
    left join (from month_figures where figure = 'guaranteed_availability_pct') as guarantee
        using (plant_id, local_month)
    where list_contains(?, plant_id)
    order by plant_id, local_month, list_position({list(_LABELS)}, changed.figure), changed.figure
"""


class Change(NamedTuple):
    figure: str
    label: str
    issued: str
    now: str


class Restatement(NamedTuple):
    plant_id: str
    month: dt.date
    closed_at_utc: dt.datetime | None
    changes: list[Change]
    # Such as "misses the guarantee of 99%", if the issued month said otherwise.
    new_verdict: str

    @property
    def settled(self) -> list[str]:
        """A sentence on each change to a figure that is paid by."""
        return [
            f"{one.label} was {one.issued} and is now {one.now}".replace(UNKNOWN, "unknown")
            + f", which {self.new_verdict}" * bool(self.new_verdict and one.figure == _CONTRACTED)
            + "."
            for one in self.changes
            if one.figure in _SETTLED
        ]

    @property
    def text(self) -> str:
        others = len(self.changes) - len(self.settled)
        rest = f"{counted(others, 'lesser figure')} changed." * bool(others)
        if not self.settled:
            rest = f"Energy, revenue and availability by time stand, and {rest}"
        start = f"{self.month:%B %Y} has changed since it was issued."
        return " ".join(filter(None, [start, *self.settled, rest]))


def restatements(connection: Connection, plant_ids: Sequence[str]) -> list[Restatement]:
    """A change that is too small to print is none."""
    found = []
    rows = connection.execute(_CHANGES, [list(plant_ids)]).fetchall()
    for (plant_id, month, closed_at, *terms), own in groupby(rows, lambda row: row[:7]):
        old_currency, currency, old_guarantee, guarantee = terms
        changes, new_verdict = [], ""
        for *_, figure, issued, current in own:
            before = _printed(figure, issued, old_currency, old_guarantee)
            if before != (now := _printed(figure, current, currency, guarantee)):
                label = _LABELS.get(figure, f"Loss: {word(figure.removesuffix('_kwh')).lower()}")
                changes.append(Change(figure, label, before, now))
            if figure == _CONTRACTED and guarantee and current is not None:
                had_met = None if None in (issued, old_guarantee) else issued >= old_guarantee
                new_verdict = verdict(current, guarantee) * (had_met != (current >= guarantee))
        if changes:
            found.append(Restatement(plant_id, month, closed_at, changes, new_verdict))
    return found


def _printed(
    figure: str, value: float | None, currency: str | None, guarantee: float | None
) -> str:
    if figure in (_CONTRACTED, "guaranteed_availability_pct"):
        return guaranteed(value, guarantee)
    if figure.endswith("_pct"):
        return percent(value)
    if figure.startswith(("revenue", "savings")):
        return money(value, currency)
    if value is None:
        return UNKNOWN
    return f"{value:,.1f} kWh/m²" if figure.endswith("_m2") else f"{round(value):,} kWh"
