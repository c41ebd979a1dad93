import re
from pathlib import Path

import yaml

from dagster_project.store.connection import open_store

ROOT = Path(__file__).parents[2]
# dbt/models/intermediate/columns.md describes these once.
KEYS = {
    "plant_id", "plant_key", "device_id", "signal", "local_date", "series_id", "day_id", "start_s",
    "interval_s", "grid_id",
}  # fmt: skip


def test_each_intermediate_column_that_a_later_step_names_is_described(demo_plants):
    paths = [*ROOT.glob("dbt/models/**/*.sql"), *ROOT.glob("dagster_project/**/*.py")]
    texts = [path.read_text("utf-8") for path in paths]
    with open_store(demo_plants, "main") as connection:
        tables = connection.execute(
            """select table_name, list(column_name) from duckdb_columns()
            where schema_name in ('staging', 'intermediate') group by table_name"""
        ).fetchall()
    assert len(tables) > 50
    for name, columns in tables:
        [path] = ROOT.glob(f"dbt/models/**/{name}.yml")
        [model] = yaml.safe_load(path.read_text("utf-8"))["models"]
        described = {one["name"] for one in model.get("columns", [])}
        reads = re.compile(rf"(ref\('|intermediate\.|staging\.){name}\b")
        named = set(re.findall(r"\w+", " ".join(filter(reads.search, texts))))
        assert not named.intersection(columns) - described - KEYS, name
        assert described <= set(columns), name
