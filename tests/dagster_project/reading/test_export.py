"""Exports as people save them, against values written out by hand."""

import datetime as dt
import gzip

import openpyxl
import pandas as pd
import pytest

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import blocks

CLEAN = "time,ghi\n2024-05-25 13:00,7.5\n2024-05-25 13:10,1200\n"
EXPECTED = [("2024-05-25 13:00", 7.5), ("2024-05-25 13:10", 1200)]


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        gzip.compress(CLEAN.encode(), mtime=0),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",\n")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        CLEAN.rstrip(),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'Report of "North"\nFrom:,2024-05-01\n\n' + CLEAN,
        CLEAN.replace("ghi\n", "ghi\n,W/m2\n,Avg\n"),
        CLEAN.replace("7.5\n", "7.5\ntime,ghi\n,\n"),
        "Time;GHI\n25/05/2024 13:00;7,5\n25/05/2024 13:10;1.200,0\n",
        'time,ghi\n"5/25/2024 1:00 PM","7.5"\n"5/25/2024 1:10 PM","1,200"\n',
        'note,ghi,time\n"two\nlines",7.5,2024-05-25 13:00\n5" pipe,1200,2024-05-25 13:10\n',
        'note,ghi,time\n"a,""b""\n",7.5,2024-05-25 13:00\n\nc, "1,200", "2024-05-25 13:10"\n',
        'note,ghi,time\n"two\nlines" ,7.5,2024-05-25 13:00\n,1200,2024-05-25 13:10\n',
        'time,ghi,note\n2024-05-25 13:00,7.5,"open\n"2024-05-25 13:10",1200,"shut"\n',
        CLEAN.replace("ghi", "ghi,Höhe").replace("7.5", "7.5,").replace("1200", "1200,\0\0\0"),
    ],
)
def test_dialects_read_alike(read, content):
    assert read(content) == EXPECTED
    assert (read.account.rows_loaded, read.account.message) == (2, None)


@pytest.mark.parametrize(
    "stamp",
    [
        "2024-05-25T13:00:00Z", "2024-05-25 15:00:00+02:00", "2024/5/25 13:00:00.000",
        "25.05.2024 13:00", "25.05.24 13:00", "25-May-2024 13:00", "May 25, 2024 1:00 p.m.",
        "25 mai. 2024 13h00", "5/25/2024 1.00 PM", "20240525130000", "20240525 1300", "1716642000",
        "1716642000000", "45437.5416667", "13:00 25/05/2024", "Sat, 25 May 2024 13:00:00 GMT",
        "2024-05-25 13:04",
    ],
)  # fmt: skip
def test_spellings_of_one_moment(read, stamp):
    assert read(f"time;ghi\n{stamp};1\n") == [("2024-05-25 13:00", 1)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("y,m,d,h,n", "2024,5,25,13,0"),
        ("y,d,t", "2024,146,1300"),
        ("d,t", "25/05/2024,13"),
        ("d,t", "45437,13:00"),
        ("d,t", "2024/05/25,1300 UTC"),
    ],
)
def test_time_in_several_columns(read, header, cells):
    found = read(f"{header},ghi\n{cells},1\n", interval="1h", time={"columns": header.split(",")})
    assert found == [("2024-05-25 13:00", 1)]


@pytest.mark.parametrize(
    ("label", "stamp", "start"),
    [
        ("start", "13:00", "13:00"),
        ("end", "13:00", "12:00"),
        ("middle", "13:30", "13:00"),
        ("instant", "13:00", "12:30"),
        ("end", "24:00", "23:00"),
    ],
)
def test_labels(read, label, stamp, start):
    found = read(f"time,ghi\n2024-05-25 {stamp},1\n", interval="1h", label=label)
    assert found == [(f"2024-05-25 {start}", 1)]


def test_midnight_written_under_the_day_that_it_ends(read):
    content = "time,ghi\n2024-05-25 23:00,1\n2024-05-25 00:00,2\n2024-05-26 01:00,3\n"
    assert read(content, interval="1h", label="end")[1] == ("2024-05-25 23:00", 2)


@pytest.mark.parametrize(
    "lines",
    [
        ["02:00,1", "02:30,2", "02:00,3", "02:30,4", "03:00,5"],
        ["03:00,5", "02:30,4", "02:00,3", "02:30,2", "02:00,1"],
        ["02:00,1", "02:00,3", "02:30,2", "02:30,4", "03:00,5"],
        ["02:00,3", "02:30,4", "02:00 DST,1", "02:30 DST,2", "03:00,5"],
        ["02:00 CET,3", "02:30 CET,4", "02:00 CEST,1", "02:30 CEST,2", "03:00 CET,5"],
    ],
)
def test_the_autumn_hour_twice(read, lines):
    content = "time,ghi\n" + "".join(f"2024-10-27 {line}\n" for line in lines)
    found = sorted(read(content, interval="30min", zone="Europe/Madrid"))
    times = ["00:00", "00:30", "01:00", "01:30", "02:00"]
    assert found == [(f"2024-10-27 {time}", value) for value, time in enumerate(times, 1)]


def test_blocks_do_not_change_what_is_read(read, monkeypatch):
    starts = pd.date_range("2024-10-01", "2024-10-29", freq="10min", tz="Europe/Madrid")
    lines = (f"{start:%d/%m/%Y %H:%M},{row}\n" for row, start in enumerate(starts))
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 2500)
    found = read("time,ghi\n" + "".join(lines), zone="Europe/Madrid")
    assert found == list(
        zip(starts.tz_convert("UTC").strftime("%F %H:%M"), range(len(starts)), strict=True)
    )


def test_a_decimal_after_a_long_night_of_whole_numbers(read):
    night = "2024-05-25 01:00,0\n" * 30_000
    assert read(f"time,ghi\n{night}2024-05-25 13:00,7.6\n")[-1] == ("2024-05-25 13:00", 7.6)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["850", "2,088"], [850, 2088]),
        (["0,5", "2,088"], [0.5, 2.088]),
        (["(1,5)", "2,5-", "−３"], [-1.5, -2.5, -3]),
        (["1500", "2,088"], [1500, 2.088]),
        (["1 234,5", "-", "N/A", "NAN", "-9999", "-9999,0", "off"], [1234.5]),
    ],
)
def test_numbers(read, cells, values):
    content = "time;ghi\n" + "".join(f"2024-05-25 13:00;{cell}\n" for cell in cells)
    assert [value for _, value in read(content, missing=[-9999, "OFF"])] == values
    assert read.account.message is None


@pytest.mark.parametrize(
    ("signal", "unit", "given", "stored"),
    [
        ("temp_air", "°F", 212, 100),
        ("wind_speed", "mph", 10, 4.4704),
        ("ac_power", "MW", 1.5, 1500),
        ("ac_power", "kWh", 2, 12),
        ("ghi", "kJ/m²", 60, 100),
        ("energy_counter", "Wh", 1500, 1.5),
    ],
)
def test_units(read, signal, unit, given, stored):
    channels = [{"column": "x", "signal": signal, "unit": unit}]
    [(_, value)] = read(f"time,x\n2024-05-25 13:00,{given}\n", channels=channels)
    assert value == pytest.approx(stored)


def test_names_match_whatever_their_case_spacing_and_accents(read):
    channels = [{"column": ["Other", "Radiacao (W/m2)"], "signal": "ghi", "unit": "W/m2"}]
    assert (
        read(CLEAN.replace("ghi", "RADIAÇÃO(W/m²) ").encode("latin-1"), channels=channels)
        == EXPECTED
    )


def test_long_files_join_the_row_device_and_the_column_device(read):
    content = "time,unit,PV1 A,PV2 A\n2024-05-25 13:00,X,1,2\n2024-05-25 13:00,Y,3,4\n"
    channels = [{"column_pattern": r"(?P<device>PV\d) A", "signal": "dc_current", "unit": "A"}]
    found = read(content, channels=channels, device_column="unit", full=True)
    assert [(row[0], row[-1]) for row in found] == [
        ("X/PV1", 1),
        ("X/PV2", 2),
        ("Y/PV1", 3),
        ("Y/PV2", 4),
    ]


def test_one_row_of_time_tag_and_value(read):
    lines = "".join(f"2024-05-25 13:00,{row}\n" for row in ("ghi,800", "rain,2", "door,1"))
    found = read(
        "time,tag,v\n" + lines, ["ghi", "rain"], tag_column="tag", value_column="v", full=True
    )
    assert [(row[1], row[-1]) for row in found] == [("ghi", 800), ("rain", 2)]
    assert read.account.rows_rejected == 1


def test_a_workbook_with_typed_cells_on_several_sheets(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for minute, value in ((0, 7.5), (10, "1.200,0")):
        sheet = book.create_sheet(f"part {minute}")
        sheet["C3"], sheet["D3"] = "time", "ghi"
        sheet["C4"], sheet["D4"] = dt.datetime(2024, 5, 25, 13, minute), value
    book.save(tmp_path / "export")
    assert read(None) == EXPECTED


def test_every_row_is_loaded_or_rejected_with_its_line(read):
    bad = (
        "soon,1\n1970-01-01 00:00,1\n2099-01-01 00:00,1\n2024-03-31 02:30,1\n2024-05-25 14:00,1,5\n"
    )
    read(CLEAN + bad + "2024-05-25 15:00,err\n2024-05-25 1", zone="Europe/Madrid")
    account = read.account
    assert (account.rows_loaded, account.rows_rejected) == (3, 6)
    for part in (
        'line 4: "soon"',
        "2 rows rejected for a wild date",
        "line 7",
        "line 8",
        "line 10",
    ):
        assert part in account.message
    assert 'line 9, column "ghi": "err"' in account.message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"PK\x03\x04 cut", "not a readable workbook or zip"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "damaged or cut short"),
        (CLEAN.replace("ghi", "gih"), 'no column "ghi"; line 1 has "gih"'),
        (CLEAN.replace("time", "when"), "time.columns"),
        ("time,ghi,GHI\n2024-05-25 13:00,1,2\n", "columns 2 and 3"),
        ("time,ghi\n03/04/2024 13:00,1\n", "day-first or month-first"),
        ("time,ghi\n24-05-03 13:00,1\n", "begin or end with the year"),
        ("time,ghi\n25/04/2024 13:00,1\n04/26/2024 13:00,1\n", "mixes day-first"),
        ("time;ghi\n2024-05-25 13:00;2,088\n", "decimal mark or separate thousands"),
        ("time,ghi\n9999-99-99,1\n", "no row could be read"),
        ("time,ghi\n2024-05-25 13:00,high\n", "holds no numbers"),
        (CLEAN + "ghi,time\n5,2024-05-25 14:00\n", "line 4 starts a second table"),
    ],
)
def test_what_cannot_be_read_says_why(read, content, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read(content)


def test_a_format_settles_ambiguous_dates(read):
    content = "time,ghi\n03/04/2024 13:00,1\n03/04/2024 13:10:00,2\n03/04/2024 24:00,3\n"
    found = read(content, time={"format": "%m/%d/%Y %H:%M"})
    assert [stamp for stamp, _ in found] == [
        "2024-03-04 13:00",
        "2024-03-04 13:10",
        "2024-03-05 00:00",
    ]


@pytest.mark.parametrize(
    ("pattern", "stamp"),
    [
        ("%y%m%d%H%M", "2405251300"),
        ("%y-%m-%d %I.%M %p", "24-05-25 1.00 pm"),
        ("%Y%j %H%M", "2024146 1300"),
        ("%Y-%d-%m %H:%M:%S.%f", "2024-25-05 13:00:00.250"),
        ("%Y年%m月%d日 %H時", "2024年5月25日 13時"),
        ("%a %b %d %H:%M:%S %Z %Y", "Sat May 25 15:00:00 CEST 2024"),
        ("%d/%b/%Y:%H:%M %z", "25/Mai/2024:08:00 -0500"),
        ("%d%m%Y %H:%M UTC", "25052024 13:00 UTC"),
    ],
)
def test_a_format_reads_what_is_not_detected(read, pattern, stamp):
    zone = "Europe/Berlin" if "Z" in pattern or "UTC" in pattern else "UTC"
    found = read(f"time;ghi\n{stamp};1\n", zone=zone, time={"format": pattern})
    assert found == [("2024-05-25 13:00", 1)]


@pytest.mark.parametrize(
    ("earlier", "last", "expected"),
    [
        (["26.1"], "2", None),
        (["26.1"], "26.", None),
        (["2610"], "263", None),
        (["1.10", "1.25"] * 4, "1.3", None),
        (["1.1", "1.25"] * 4, "1", None),
        (["26.1"], '"2', None),
        (["26.1"], '"2"', 2),
        (["26.1"], "2\n", 2),
        (["26.1"], "26.35", 26.35),
        (["1.1", "1.25"] * 4, "1.3", 1.3),
        (["0", "1.25"] * 4, "0", 0),
    ],
)
def test_a_file_that_ends_within_a_number_lacks_that_reading(read, earlier, last, expected):
    lines = [f"2024-05-25 {hour:02}:00,{cell}" for hour, cell in enumerate([*earlier, last])]
    found = [value for _, value in read("time,ghi\n" + "\n".join(lines), interval="1h")]
    assert found[len(earlier) :] == ([] if expected is None else [expected])
    assert ("within a number" in (read.account.message or "")) == (expected is None)


@pytest.mark.parametrize("above", ["", "when,how much\n", "Report of 2024-05-26\nwhen,what\n"])
@pytest.mark.parametrize("ending", ["\n", "\r\r\n"])
def test_columns_by_their_places_lose_no_first_row(read, above, ending):
    channels = [{"column": "#2", "signal": "ghi", "unit": "W/m2"}]
    content = (above + CLEAN.partition("\n")[2]).replace("\n", ending)
    assert read(content, channels=channels, time={"columns": "#1"}) == EXPECTED


@pytest.mark.parametrize(
    "stamps",
    [
        ("13.06.2024 09:00 - 13.06.2024 10:00", "13.06.2024 23:00 - 14.06.2024 00:00"),
        ("13/06/2024 09:00:00 - 13/06/2024 10:00:00", "13/06/2024 23:00:00 - 14/06/2024 00:00:00"),
        ("2024-06-13 09:00-10:00", "2024-06-13 23:00-24:00"),
        ("2024-06-13 09:00 – 10:00", "2024-06-13 23:00 – 00:00"),
        ("2024-06-13T07:00Z/2024-06-13T08:00Z", "2024-06-13T21:00Z/2024-06-13T22:00Z"),
    ],
)
@pytest.mark.parametrize("label", ["start", "end"])
def test_a_range_is_its_own_interval(read, stamps, label):
    content = "time;ghi\n" + "".join(f"{one};1\n" for one in stamps)
    found = read(content, interval="1h", zone="Europe/Berlin", label=label)
    assert found == [("2024-06-13 07:00", 1), ("2024-06-13 21:00", 1)]


def test_an_offset_that_looks_like_an_end_in_one_row_is_an_offset(read):
    found = read("time,ghi\n2024-06-13 09:00-10:00,1\n2024-06-13 12:00-10:00,2\n", interval="1h")
    assert found == [("2024-06-13 19:00", 1), ("2024-06-13 22:00", 2)]


def test_the_ranges_of_the_hour_that_comes_twice(read):
    day, rows = "27.10.2024", [("02:00 (CET)", "03:00", 2), ("02:00 (CEST)", "02:00 (CET)", 1)]
    content = "time,ghi\n" + "".join(f"{day} {a} - {day} {b},{value}\n" for a, b, value in rows)
    found = sorted(read(content, interval="1h", zone="Europe/Berlin"))
    assert found == [("2024-10-27 00:00", 1), ("2024-10-27 01:00", 2)]


@pytest.mark.parametrize(
    ("prices", "kept"),
    [
        ([80, -9999, 99999, 32767, -999, 95], [80, 95]),
        ([80, -500, 4000, 17500, -999.99], [80, -500, 4000, 17500, -999.99]),
        ([120_000, 99_999, 135_000], [120_000, 99_999, 135_000]),
    ],
)
def test_a_mark_for_no_price_is_none_and_a_spike_is_one(read, prices, kept):
    content = "time,p\n" + "".join(f"2024-06-13 1{at}:00,{one}\n" for at, one in enumerate(prices))
    found = read(
        content, channels=[{"column": "p", "signal": "price", "unit": "per_MWh"}], interval="1h"
    )
    assert [1000 * value for _, value in found] == pytest.approx(kept)


def test_a_login_page_is_called_one(read):
    with pytest.raises(UnreadableFileError, match=r"web page.* download"):
        read("\n<!DOCTYPE html>\n<html><body>Please sign in</body></html>")


def test_no_byte_is_replaced_in_silence(read):
    read(CLEAN.encode() + b"2024-05-25 13:20,1\xff\n", encoding="utf-8")
    assert "bytes are not utf-8 (first at line 4)" in read.account.warning


def test_a_late_letter_decides_the_encoding(read):
    content = "time,unit,ghi\n" + "2024-05-25 13:00,A,1\n" * 9000 + "2024-05-25 13:00,Süd,1\n"
    for encoding in ("cp1252", "utf-8"):
        assert read(content.encode(encoding), device_column="unit", full=True)[-1][0] == "Süd"


def test_totals_under_a_table_lose_nothing_but_broken_rows_do(read):
    read(CLEAN + "Sum,1\nMean,2\nLeast,3\nMost,4\n")
    assert read.account.warning is None
    read(CLEAN + "2024-05-25 13:61,1\n" * 3)
    assert "3 rows rejected for an unreadable time" in read.account.warning


@pytest.mark.parametrize("name", ["莱链曹淮莱链曹淮", "\x1b[32mSüd\x1b[0m", "€"])
def test_utf_8_is_never_taken_for_a_code_page(read, name):
    content = f"time,unit,ghi\n2024-05-25 13:00,{name},1\n"
    assert read(content, device_column="unit", full=True)[0][0] == name
