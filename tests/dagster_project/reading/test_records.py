"""JSON, Solar-Log's scripts and workbooks: their limits, and what damage does to them."""

import random

import pytest

from dagster_project.drafting.draft import draft_plant, read_tables
from dagster_project.errors import UnreadableFileError
from dagster_project.reading import limits
from dagster_project.reading.sheets import open_sheets
from dagster_project.settings.sources import Dialect
from tests.dagster_project.drafting.exports import CASES, FACTS, write


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[" * 100_000, "levels of nesting"),
        ('{"a": 1}', "without a list of readings"),
        ('[{"time": "2024-06-01", "a": 1},', r"not valid JSON .*line 1 column 33"),
        ('{"a": "' + 2000 * "b" + '"}', "characters of records"),
        ("[" + ",".join(f'{{"t": "2024-06-01", "a{n}": 1}}' for n in range(20)) + "]", "cells"),
    ],
    ids=["deep", "no_series", "cut", "large", "sparse"],
)
def test_what_is_beyond_a_limit_is_refused(tmp_path, monkeypatch, text, message):
    monkeypatch.setattr(limits, "MAX_RECORD_CELLS", 100)
    if "characters" in message:
        monkeypatch.setattr(limits, "MAX_RECORD_BYTES", 1000)
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(UnreadableFileError, match=message):
        list(open_sheets(tmp_path / "a.json", Dialect()))


@pytest.mark.parametrize(
    "case",
    ["meters_json", "json_lines", "json_mapping", "solar_log_script", "fronius", "excel_merged"],
)
def test_a_damaged_file_gives_a_draft_or_a_clear_error(tmp_path, case):
    [path] = write(tmp_path / "in", CASES[case][0])
    whole, chance = path.read_bytes(), random.Random(case)
    pieces = [
        b"",
        b"[",
        b"]",
        b"{}",
        b'"',
        b"null",
        b"1e999",
        b"\xff",
        b"|",
        b";",
        b"\n",
        b"\\ud800",
    ]
    for _ in range(12):
        at = chance.choice([chance.randrange(200), chance.randrange(len(whole))])
        rest = whole[at + chance.choice([0, 1, 30, len(whole)]) :]
        path.write_bytes(whole[:at] + chance.choice(pieces) + rest)
        tables, failures = read_tables([path], [])
        draft = draft_plant(tables, [path.name], FACTS)
        assert draft.text or (failures | draft.failures)[path.name].endswith(".")
