"""Each query of docs/queries.md finds what the demo's scenarios put there."""

import re
from pathlib import Path

import pandas as pd
import pytest

from tests.workspaces import query

TEXT = (Path(__file__).parents[1] / "docs" / "queries.md").read_text("utf-8")
QUERIES = re.findall(r"```sql\n(.*?)```", TEXT, re.DOTALL)
CAUSES = [
    "curtailment", "outage", "snow", "derating", "clipping", "strings", "trackers", "capacity",
    "shading", "stow", "soiling", "degradation", "unexplained",
]  # fmt: skip
# For each query, what to read from its rows and what that must be.
ANSWERS = [
    (lambda r: list(r.query("plant_id == 'demo_field'").cause), CAUSES),
    (lambda r: r.loc[0, ["device_id", "cause"]].tolist(), ["INV004", "lost_capacity"]),
    (lambda r: list(r.query("cause == 'stow' and revenue_lost > 0").month.dt.month), [3]),
    (lambda r: list(r.query("availability_pct < 100").device_id), ["INV007"]),
    (lambda r: (r.device_id[0], r.local_month[0].month), ("INV007", 2)),
    (lambda r: (list(r.device_id), r.evidence[0][:7]), (["SB0038"], "2 of 18")),
    (lambda r: r.groupby("device_id").stuck_pct.max().to_dict(), {"INV003": 100, "INV006": 50}),
    (lambda r: (r.plant_id[0], round(r.soiling_rate_pct_per_day[0], 1)), ("demo_roof", 0.2)),
    (lambda r: (r.device_id[0], r.local_month[0].month), ("SB0011", 3)),
    (lambda r: list(r.local_time), list(pd.date_range("2025-03-08 06:00", periods=13, freq="h"))),
    (lambda r: (r.timestamp[0].day, r.notna().mean().min() > 0.9), (10, True)),
]  # fmt: skip


@pytest.mark.parametrize(
    ("sql", "answer"), list(zip(QUERIES, ANSWERS, strict=True)), ids=range(1, 12)
)
def test_a_documented_query(demo_plants, sql, answer):
    read, expected = answer
    assert read(query(demo_plants, sql)) == expected
