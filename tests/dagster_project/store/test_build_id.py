"""Only code that can change a result makes a store compute its history again."""

import shutil
from pathlib import Path

import pytest

from dagster_project.store import build_id

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    root = tmp_path_factory.mktemp("code")
    for name in ("dagster_project", "models_py", "dbt"):
        shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build_id, "_root", lambda: root)
        yield root, build_id.results_id.__wrapped__()


@pytest.mark.parametrize(
    ("name", "addition", "matters"),
    [
        ("models_py/simulate/weather.py", "MORE = 1", False),
        ("dagster_project/cli/summary.py", "MORE = 1", False),
        ("models_py/steps.py", "# A comment.", False),
        ("dbt/models/marts/performance/plant_daily.sql", "-- A comment.", False),
        ("models_py/steps.py", "MORE = 1", True),
        ("dbt/models/marts/performance/plant_daily.sql", "limit 1", True),
    ],
)
def test_an_edit(copy, name, addition, matters):
    root, before = copy
    (root / name).write_text(f"{(ROOT / name).read_text('utf-8')}\n{addition}\n", "utf-8")
    after = build_id.results_id.__wrapped__()
    shutil.copy(ROOT / name, root / name)
    assert (after != before) == matters
