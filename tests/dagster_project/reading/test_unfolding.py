"""Folded tables and columns of units, against values written out by hand."""

import pytest

from dagster_project.errors import UnreadableFileError

STREAM = "100,NEM12,202401010000,A,B\n200,41,B1,1,B1,N1,7,kWh,30,\n"
EXPORT = [{"column": "Export (kWh)", "signal": "ac_power", "unit": "kWh"}]


def day(value, quality="A"):
    return f"300,20240525,{f'{value},' * 48}{quality},,,,\n"


@pytest.fixture
def read_nem12(read):
    return lambda text: read(
        text, time={"columns": "Interval start"}, interval="30min", channels=EXPORT
    )


def test_a_revised_day_replaces_the_first_and_intervals_without_data_are_missing(read_nem12):
    found = read_nem12(STREAM + day(9) + day(1.5, "V") + "400,1,2,A,,\n400,3,47,N,,\n900\n")
    assert found == [(f"2024-05-25 {time}", 3) for time in ("00:00", "00:30", "23:30")]
    assert read_nem12(STREAM + day(0, "N")) == []


def test_a_day_that_is_cut_short_is_named(read_nem12):
    with pytest.raises(UnreadableFileError, match="line 4 does not have 48 values"):
        read_nem12(STREAM + day(1) + day(2)[:80])


def test_a_bad_cell_of_a_column_of_days_is_named_by_its_own_line(read):
    text = "Hour,2024-05-25,2024-05-26\n12,1,2\n13,3,err\nTotal,4,2\n"
    channels = [{"column": "Value", "signal": "ghi", "unit": "W/m2"}]
    found = read(text, time={"columns": ["Date", "Time"]}, interval="1h", channels=channels)
    assert found == [("2024-05-25 12:00", 1), ("2024-05-25 13:00", 3), ("2024-05-26 12:00", 2)]
    assert "line 3" in read.account.message


def test_each_row_has_its_own_unit(read):
    cells = ["500,W", "1.5,kW", "2,", "3,kWh"]
    text = "time,p,u\n" + "".join(f"2024-05-25 13:{at}0,{one}\n" for at, one in enumerate(cells))
    channels = [{"column": "p", "signal": "ac_power", "unit": "kW", "unit_column": "u"}]
    assert [value for _, value in read(text, channels=channels)] == [0.5, 1.5, 2]
    assert 'line 5: "kWh"' in read.account.message
