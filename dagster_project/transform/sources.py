"""The analyses as dbt sees them. `make sources` writes this into dbt/models/analyses.yml."""

import yaml

from dagster_project.analyses.analysis import STATUS
from dagster_project.analyses.registry import ANALYSES
from dagster_project.store.build_id import dbt_folder
from dagster_project.store.steps import LOAD_STEP
from dagster_project.store.tables import Table

# The source of the table to which every analysis writes.
ALL_ANALYSES = "analyses"
SOURCES_FILE = dbt_folder() / "models" / "analyses.yml"


def sources_text() -> str:
    """A source for the tables that each analysis writes, and an exposure for what it reads."""
    sources = [_source(ALL_ANALYSES, "Whether each analysis ran.", (STATUS,))]
    sources += [_source(one.name, one.description, one.tables) for one in ANALYSES.values()]
    exposures = [
        {
            "name": one.name,
            "type": "ml",
            "description": f"Python, which writes the source {one.name}. {one.description}",
            "owner": {"name": "Sunledger"},
            "depends_on": [reference for name in one.reads for reference in _references(name)],
        }
        for one in ANALYSES.values()
    ]
    lines = ["# Written by `make sources` from each Analysis and Table in Python. Do not edit it."]
    for title, entries in (("sources", sources), ("exposures", exposures)):
        rows = (
            yaml.safe_dump(one, default_flow_style=True, width=1 << 20, sort_keys=False)
            for one in entries
        )
        lines += [f"{title}:", *(f"  - {row.strip()}" for row in rows)]
    return "\n".join(lines) + "\n"


def _source(name: str, description: str, tables: tuple[Table, ...]) -> dict[str, object]:
    listed = [
        {"name": one.name, "columns": [{"name": column} for column in one.column_names]}
        for one in tables
    ]
    return {"name": name, "schema": "work", "description": description, "tables": listed}


def _references(asset: str) -> list[str]:
    if asset in ANALYSES:
        return [f"source('{asset}', '{table.name}')" for table in ANALYSES[asset].tables]
    return ["source('raw', 'readings')" if asset == LOAD_STEP else f"ref('{asset}')"]


if __name__ == "__main__":
    SOURCES_FILE.write_text(sources_text(), encoding="utf-8")
