import pandas as pd
import pytest

from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.logs import Exclusion


@pytest.mark.parametrize(
    ("start", "end", "ends_at"),
    [
        ("2024-06-13 00:00", "2024-06-15 00:00", "2024-06-15"),
        ("2024-06-13", "2024-06-15 00:00", "2024-06-15"),
        ("2024-06-13 10:00", "2024-06-15 00:00", "2024-06-15"),
        ("2024-06-13", "2024-06-15", "2024-06-16"),
        ("2024-06-13 00:00", "2024-06-13 00:00", "2024-06-14"),
    ],
)
def test_an_end_includes_its_day_only_without_a_time(tmp_path, start, end, ends_at):
    (path := tmp_path / "exclusions.csv").write_text(f"date,end_date\n{start},{end}\n")
    [read] = read_side_file(path, Exclusion, path.name).values()
    stored = Exclusion.model_validate_json(read.model_dump_json())
    assert stored.seconds("UTC") == tuple(pd.Timestamp(one).timestamp() for one in (start, ends_at))
