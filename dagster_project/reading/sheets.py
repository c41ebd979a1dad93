"""Opening a file of any supported kind as sheets of text cells."""

import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, cast

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from dagster_project.errors import UnreadableFileError, suggestion
from dagster_project.names import name_key
from dagster_project.reading.cells import cell_text
from dagster_project.reading.encodings import detect_encoding
from dagster_project.settings.sources import Dialect

# A row's line number, counted from 1, and its cells.
Row = tuple[int, list[str]]

HEAD_ROWS = 300
_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class TextSheet:
    """Delimited text."""

    open_bytes: Callable[[], IO[bytes]]
    encoding: str
    separator: str | None
    name: str = ""

    @contextmanager
    def text(self) -> Iterator[IO[str]]:
        """The decoded text, with every kind of line ending as a newline."""
        with (
            _named_failures(),
            io.TextIOWrapper(self.open_bytes(), self.encoding, errors="replace") as stream,
        ):
            yield stream

    def heads(self) -> list[tuple[str, list[Row]]]:
        """The first rows under each possible separator, likeliest first."""
        with self.text() as stream:
            lines = list(islice(stream, HEAD_ROWS))
        declared = _SEPARATOR_LINE.fullmatch(lines[0].strip("\ufeff\n")) if lines else None
        separators = self.separator or (declared[1] if declared else _SEPARATORS)

        def cuts(separator: str) -> int:
            return sum(separator in line for line in lines)

        # Decimal commas can stand on every line too, so a tie goes to any other separator.
        ranked = sorted(separators, key=lambda separator: (-cuts(separator), separator == ","))
        return [
            (separator, list(split_lines(lines, separator)))
            for separator in ranked
            if separator == ranked[0] or cuts(separator)
        ]

    def rows(self, separator: str) -> Iterator[Row]:
        with self.text() as stream:
            yield from split_lines(stream.readlines(), separator)


@dataclass(frozen=True)
class WorkbookSheet:
    """One sheet of a workbook."""

    cells: CalamineSheet
    name: str
    encoding: str = ""

    def heads(self) -> list[tuple[str, list[Row]]]:
        return [("", list(islice(self.rows(""), HEAD_ROWS)))]

    def rows(self, separator: str) -> Iterator[Row]:
        if self.cells.height:
            for line, row in enumerate(self.cells.iter_rows(), 1):
                yield line, [cell_text(value) for value in row]


Sheet = TextSheet | WorkbookSheet


def open_sheets(path: Path, dialect: Dialect) -> Iterator[Sheet]:
    """The file's sheets. Its kind is told by its bytes, since names often lie."""
    with _named_failures():
        opener = cast(Callable[[], IO[bytes]], partial(path.open, "rb"))
        if _opening(opener).startswith(_GZIP):
            opener = cast(Callable[[], IO[bytes]], partial(gzip.open, path))
        opening = _opening(opener)
        if not opening:
            raise UnreadableFileError("it is empty. Export it again, or remove it.")
        if opening.startswith((_ZIP, _OLD_EXCEL)):
            yield from _workbook_sheets(opener, dialect.sheet)
            return
        with opener() as stream:
            encoding = dialect.encoding or detect_encoding(iter(lambda: stream.read(1 << 22), b""))
    yield TextSheet(opener, encoding, dialect.separator)


def split_lines(lines: list[str], separator: str, first_line: int = 1) -> Iterator[Row]:
    """Rows of cells. A quoted cell may span lines, but a stray quote spoils only its own."""
    at = 0
    while at < len(lines):
        text = lines[at].lstrip("\ufeff")
        taken = 1
        if '"' not in text:
            cells = text.rstrip("\n").split(separator)
        else:
            taken = _quoted_span(lines, at, separator)
            text += "".join(lines[at + 1 : at + taken])
            reader = csv.reader([text.rstrip("\n")], delimiter=separator, skipinitialspace=True)
            cells = next(reader, [])
        yield first_line + at, cells
        at += taken


def _quoted_span(lines: list[str], at: int, separator: str, most: int = 20) -> int:
    """How many lines the row at `at` takes."""
    if lines[at].count('"') % 2 == 0:
        return 1
    reader = csv.reader(lines[at : at + most], delimiter=separator, strict=True)
    try:
        next(reader)
    except csv.Error:
        return 1
    return reader.line_num


def _opening(opener: Callable[[], IO[bytes]]) -> bytes:
    with opener() as stream:
        return stream.read(8)


def _workbook_sheets(opener: Callable[[], IO[bytes]], wanted: str | None) -> Iterator[Sheet]:
    with opener() as stream:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(stream.read()))
    names = workbook.sheet_names
    chosen = [name for name in names if wanted is None or name_key(name) == name_key(wanted)]
    if not chosen:
        raise UnreadableFileError(f'it has no sheet "{wanted}". {suggestion(str(wanted), names)}')
    for name in chosen:
        yield WorkbookSheet(workbook.get_sheet_by_name(name), name if len(names) > 1 else "")


@contextmanager
def _named_failures() -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UnreadableFileError(
            f"the gzip archive is damaged or cut short ({error}). Copy it again."
        ) from None
    except (CalamineError, zipfile.BadZipFile) as error:
        raise UnreadableFileError(
            f"it is not a readable workbook ({error}). Copy it again, or save it as xlsx or CSV "
            "without a password."
        ) from None
    except (csv.Error, UnicodeError) as error:
        raise UnreadableFileError(
            f"it is not readable as a table ({error}). Check its quotes and its encoding."
        ) from None
    except OSError as error:
        raise UnreadableFileError(
            f"it cannot be opened ({error.strerror}). Check that this user may read it."
        ) from None
