"""One sheet of a workbook as text cells, with what only a workbook can hide."""

import datetime as dt
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import CalamineSheet

from dagster_project.reading import limits
from dagster_project.reading.cells import EXACT_MARK, cell_text

_DAYS_FROM_1900_TO_1904 = 1462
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


class WorkbookFacts(NamedTuple):
    """`unsaved` are the columns, counted from 0, with formulas whose results were not saved."""

    counts_from_1904: bool = False
    unsaved: frozenset[int] = frozenset()


def xlsx_facts(archive: zipfile.ZipFile) -> WorkbookFacts:
    def start(name: str) -> bytes:
        with archive.open(name) as stream:
            return stream.read(_SCANNED_BYTES)

    names = archive.namelist()
    letters = {
        found
        for name in names
        if name.startswith("xl/worksheets/") and name.endswith(".xml")
        for found in _UNSAVED_FORMULA.findall(start(name))
    }
    is_1904 = "xl/workbook.xml" in names and bool(_XLSX_1904.search(start("xl/workbook.xml")))
    return WorkbookFacts(is_1904, frozenset(limits.column_number(one) - 1 for one in letters))


def xls_facts(stream: IO[bytes]) -> WorkbookFacts:
    return WorkbookFacts(_XLS_1904 in stream.read(1 << 13))


@dataclass(frozen=True)
class WorkbookSheet:
    """`title` is its name in the workbook, and `name` is how messages tell it from others."""

    cells: CalamineSheet
    name: str
    title: str
    facts: WorkbookFacts
    encoding: str = ""

    def heads(self) -> list[tuple[str, list[tuple[int, list[str]]]]]:
        return [("", list(islice(self.rows(""), limits.HEAD_ROWS)))]

    def rows(self, separator: str) -> Iterator[tuple[int, list[str]]]:
        """A date or a label that is merged over several rows stands in each of them."""
        if not self.cells.height:
            return
        merged: dict[int, list[tuple[int, int]]] = {}
        for (top, left), (bottom, _) in self.cells.merged_cell_ranges or []:
            merged.setdefault(top, []).append((left - self._first_column, bottom))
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

    def has_unsaved_formulas(self, position: int) -> bool:
        return position + self._first_column in self.facts.unsaved

    def with_usual_serials(self, stamps: pa.Array) -> pa.Array:
        """Days that are counted from 1904, as those counted from 1900."""
        if not self.facts.counts_from_1904:
            return stamps
        bare = pc.utf8_trim(stamps, EXACT_MARK)
        is_serial = pc.match_substring_regex(bare, r"^[0-9]{5}(\.[0-9]+)?$")
        days = pc.add(
            pc.cast(pc.if_else(is_serial, bare, None), pa.float64()), _DAYS_FROM_1900_TO_1904
        )
        return pc.coalesce(pc.cast(days, pa.string()), stamps)

    @property
    def _first_column(self) -> int:
        return (self.cells.start or (0, 0))[1]


def _labels_rows(value: object, row_count: int) -> bool:
    if isinstance(value, str):
        return row_count > _MAX_HEADING_ROWS or bool(re.match(r"\d+[-/.]\w+[-/.]\d", value))
    return isinstance(value, dt.date)


def unsaved_formulas(name: str) -> str:
    return (
        f'column "{name}" holds formulas without saved results. Open the workbook in a '
        "spreadsheet program and save it, or export its values."
    )
