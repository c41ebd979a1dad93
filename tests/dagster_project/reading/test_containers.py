"""Kinds of file, the limits on them, and one table in random dialects."""

import datetime as dt
import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import limits

ROWS = [("2024-05-25 13:00", 1.234), ("2024-05-25 13:10", 850)]
TEXTS = [f"time,ghi\n{stamp},{value}\n" for stamp, value in ROWS]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def old_excel():
    book = xlwt.Workbook()
    sheet, style = book.add_sheet("data"), xlwt.easyxf(num_format_str="D/M/YY h:mm")
    sheet.write(0, 0, "time")
    sheet.write(0, 1, "ghi")
    for row, (stamp, value) in enumerate(ROWS, 1):
        sheet.write(row, 0, dt.datetime.fromisoformat(stamp), style)
        sheet.write(row, 1, value)
    return saved(book)


def parquet(zone=None):
    frame = pd.DataFrame(ROWS, columns=["time", "ghi"]).astype(
        {"time": "datetime64[ns]", "ghi": "float32"}
    )
    if zone:
        frame["time"] = frame["time"].dt.tz_localize("UTC").dt.tz_convert(zone)
    return frame.set_index("time").to_parquet()


@pytest.mark.parametrize(
    "make",
    [
        old_excel,
        parquet,
        lambda: parquet("Asia/Kolkata"),
        lambda: gzip.compress(old_excel()),
        lambda: zipped({"data.parquet": parquet()}),
        lambda: zipped(
            {
                "a.csv": TEXTS[0],
                "b/b.csv.gz": gzip.compress(TEXTS[1].encode()),
                "__MACOSX/._a": "\0",
            }
        ),
    ],
)
def test_every_kind_of_file_reads_alike(read, make):
    assert read(make()) == ROWS
    assert read.account.message is None


def test_totals_at_the_foot_and_a_header_of_several_rows(read):
    content = ",North,South\nWhen,GHI,GHI\n2024-05-25 13:00,1,2\nTotal,1,2\n"
    channels = [{"column": "South GHI", "signal": "ghi", "unit": "kW/m²"}]
    found = read(content, channels=channels, header_rows=[1, 2], time={"columns": ["#1"]})
    assert (found, read.account.rows_rejected) == ([("2024-05-25 13:00", 2000)], 1)


def test_another_code_page_is_suspected_and_can_be_set(read):
    content = "time,unit,ghi\n2024-05-25 13:00,Инвертор,1\n".encode("cp1251")
    read(content, device_column="unit")
    assert "set the source's encoding" in read.account.message
    assert read(content, device_column="unit", encoding="cp1251", full=True)[0][0] == "Инвертор"


def test_a_wrong_offset_can_be_ignored(read):
    content = "time,ghi\n2024-07-01 12:00-07:00,1\n"
    assert read(content, zone="America/Denver")[0][0] == "2024-07-01 19:00"
    assert (
        read(content, zone="America/Denver", time={"ignore_offsets": True})[0][0]
        == "2024-07-01 18:00"
    )


def far_corner():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "time", 1
    return saved(book)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gzip.compress(TEXTS[0].encode() + b"\n" * (8 << 20)), "bytes when unpacked"),
        (lambda: zipped({"a.csv": "\n" * (8 << 20)}), "bytes when unpacked"),
        (lambda: "time,ghi" + "x" * (3 << 20), "characters in one line"),
        (lambda: TEXTS[0] + TEXTS[1][9:] * 400 + "9" * (3 << 20) + "\n", "characters in one line"),
        (lambda: "time,ghi" + "," * 60_000 + "\n", "50,000 columns"),
        (far_corner, "cells up to XFD1048576"),
        (lambda: b"PAR1 cut", "not a readable Parquet file"),
        (
            lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a")))),
            "archives within",
        ),
    ],
)
def test_a_file_beyond_a_limit_is_refused(read, monkeypatch, make, cause):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 1 << 20)
    with pytest.raises(UnreadableFileError, match=cause):
        read(make())


STAMPS = pd.date_range("2024-05-12 23:00", periods=12, freq="10min")
FORMATS = [
    "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p",
    "%d.%m.%Y %H:%M:%S", "%m/%d/%y %I.%M %p", "%d-%b-%Y %H:%M", "%Y%m%d%H%M%S",
]  # fmt: skip


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    cents=st.lists(st.none() | st.integers(-500, 99_999_999), min_size=11, max_size=11),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    separator=st.sampled_from(",;\t"),
    blank=st.sampled_from(["", "-", "N/A", "NAN", "-9999"]),
    spelling=st.sampled_from(FORMATS),
    order=st.permutations(range(3)),
    quirks=st.sets(
        st.sampled_from(
            [
                "comma",
                "groups",
                "sep",
                "title",
                "units",
                "repeat",
                "empty",
                "newest",
                "quoted",
                "gzip",
            ]
        )
    ),
)
def test_one_table_reads_back_equal_in_any_dialect(
    read, cents, encoding, ending, separator, blank, spelling, order, quirks
):
    values = [12.5, *(None if one is None else one / 100 for one in cents)]

    def number(value):
        text = f"{value:,.2f}" if "groups" in quirks else f"{value:.2f}"
        return text.translate(str.maketrans(".,", ",.")) if "comma" in quirks else text

    def line(*cells):
        quoted = (
            f'"{cell}"' if "quoted" in quirks or separator in cell else cell
            for cell in (cells[at] for at in order)
        )
        return separator.join(quoted)

    header = line("Time", "Radiação", "Note")
    body = [
        line(stamp.strftime(spelling), blank if value is None else number(value), "é")
        for stamp, value in zip(STAMPS, values, strict=True)
    ]
    body = body[::-1] if "newest" in quirks else body
    body[5:5] = [header] * ("repeat" in quirks) + ["", line("", "", "")] * ("empty" in quirks)
    above = [f"sep={separator}"] * ("sep" in quirks) + ["Plant 7, May 2024", ""] * (
        "title" in quirks
    )
    content = ending.join(
        [*above, header, *[line("", "W/m²", "")] * ("units" in quirks), *body, ""]
    ).encode(encoding)
    channels = [{"column": "radiacao", "signal": "ghi", "unit": "W/m2"}]
    found = read(
        gzip.compress(content) if "gzip" in quirks else content, channels=channels, missing=[-9999]
    )
    expected = [
        (f"{stamp:%F %H:%M}", value)
        for stamp, value in zip(STAMPS, values, strict=True)
        if value is not None
    ]
    assert (sorted(found), read.account.rows_loaded, read.account.message) == (expected, 12, None)
