"""One sheet of a workbook as text cells, with what only a workbook can hide."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import CalamineSheet, CalamineWorkbook

from dagster_project.errors import UnreadableFileError, suggestion
from dagster_project.names import name_key
from dagster_project.reading import limits
from dagster_project.reading.cells import EXACT_MARK, cell_text
from dagster_project.reading.rows import Row, Sheet

_DAYS_FROM_1900_TO_1904 = 1462
_PARTS = re.compile(r"xl/(workbook|worksheets/.*)\.xml")
_XLSX_1904 = re.compile(rb'date1904="(1|true)"')
# The record DATEMODE of an xls file, when it is set.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"
_UNSAVED_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})\d+"(?![^>]*t="str")[^>]*>'
    rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)"
    rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></[\w:]+>)?</(?:\w+:)?c>"
)
# Formulas fill whole columns, so the start of a sheet shows them.
_SCANNED_BYTES = 4 << 20
# A heading may be merged over this many rows. Text that spans more labels its rows.
_MAX_HEADING_ROWS = 3


def open_workbook(
    stream: IO[bytes], wanted: str | None, within: str, archive: zipfile.ZipFile | None
) -> Iterator[Sheet]:
    """The `wanted` sheet, or all. Only an xls file is no `archive`."""
    is_1904, unsaved = _facts(archive) if archive else (_XLS_1904 in stream.read(1 << 13), [])
    limits.refuse_above(stream.seek(0, io.SEEK_END), limits.MAX_WORKBOOK_BYTES, "bytes")
    stream.seek(0)
    workbook = CalamineWorkbook.from_filelike(stream)
    titles = workbook.sheet_names
    chosen = [one for one in titles if wanted is None or name_key(one) == name_key(wanted)]
    if not chosen:
        raise UnreadableFileError(f'it has no sheet "{wanted}". {suggestion(str(wanted), titles)}')
    for title in chosen:
        cells = workbook.get_sheet_by_name(title)
        yield WorkbookSheet(
            cells=cells,
            name=f"{within}/{title}".lstrip("/") if len(titles) > 1 else within,
            title=title,
            unsaved=frozenset(at - _first_column(cells) for at in unsaved),
            counts_from_1904=is_1904,
        )


def _facts(archive: zipfile.ZipFile) -> tuple[bool, list[int]]:
    """Whether its days count from 1904, and its columns of formulas without saved results."""
    is_1904, letters = False, set[bytes]()
    for name in filter(_PARTS.fullmatch, archive.namelist()):
        with archive.open(name) as stream:
            start = stream.read(_SCANNED_BYTES)
        is_1904 |= name == "xl/workbook.xml" and bool(_XLSX_1904.search(start))
        letters.update(_UNSAVED_FORMULA.findall(start))
    return is_1904, [limits.column_number(one) - 1 for one in letters]


@dataclass(frozen=True, kw_only=True)
class WorkbookSheet(Sheet):
    cells: CalamineSheet
    counts_from_1904: bool

    def rows(self, separator: str) -> Iterator[Row]:
        """A date or a label that is merged over several rows stands in each of them."""
        if not self.cells.height:
            return
        merged: dict[int, list[tuple[int, int]]] = {}
        for (top, left), (bottom, _) in self.cells.merged_cell_ranges or []:
            merged.setdefault(top, []).append((left - _first_column(self.cells), bottom))
        repeated: dict[int, tuple[object, int]] = {}
        for number, row in enumerate(self.cells.iter_rows()):
            cells: list[object] = list(row)
            for at, bottom in merged.get(number, ()):
                if 0 <= at < len(cells) and _labels_rows(cells[at], bottom - number + 1):
                    repeated[at] = cells[at], bottom
            for at, (value, bottom) in repeated.items():
                if number <= bottom:
                    cells[at] = value
            yield number + 1, [cell_text(value) for value in cells]

    def with_usual_serials(self, stamps: pa.Array) -> pa.Array:
        """Days that are counted from 1904, as those counted from 1900."""
        if not self.counts_from_1904:
            return stamps
        bare = pc.utf8_trim(stamps, EXACT_MARK)
        is_serial = pc.match_substring_regex(bare, r"^[0-9]{5}(\.[0-9]+)?$")
        days = pc.add(
            pc.cast(pc.if_else(is_serial, bare, None), pa.float64()), _DAYS_FROM_1900_TO_1904
        )
        return pc.coalesce(pc.cast(days, pa.string()), stamps)


def _first_column(cells: CalamineSheet) -> int:
    return (cells.start or (0, 0))[1]


def _labels_rows(value: object, row_count: int) -> bool:
    if isinstance(value, str):
        return row_count > _MAX_HEADING_ROWS or bool(re.match(r"\d+[-/.]\w+[-/.]\d", value))
    return isinstance(value, dt.date)


def unsaved_formulas(name: str) -> str:
    return (
        f'column "{name}" holds formulas without saved results. Open the workbook in a '
        "spreadsheet program and save it, or export its values."
    )
