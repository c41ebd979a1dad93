"""Opening a file of any supported kind as sheets of text cells."""

import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, Protocol, cast

from python_calamine import CalamineError, CalamineWorkbook

from dagster_project.errors import UnopenedFileError, UnreadableFileError, suggestion
from dagster_project.names import name_key
from dagster_project.reading import limits
from dagster_project.reading.encodings import encoding_of
from dagster_project.reading.records import holds_records, record_sheet
from dagster_project.reading.unfolding import UnfoldedSheet, may_be_folded, unfolding_of
from dagster_project.settings.sources import Dialect, Source

# A row's line number, counted from 1, and its cells.
Row = tuple[int, list[str]]
Opener = Callable[[], IO[bytes]]

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|script)", re.I)
_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_MAX_DEPTH = 3
_ARCHIVE_CLUTTER = re.compile(
    r"(^|/)(__MACOSX|[.~])|\.(pdf|png|jpe?g|html?|docx?|db)$", re.IGNORECASE
)
_HEAD_CHARACTERS, _OPENING_CHARACTERS = 16 << 20, 1 << 12


@dataclass(frozen=True)
class TextSheet:
    """Delimited text."""

    open_bytes: Opener
    encoding: str
    separator: str | None
    name: str = ""

    @contextmanager
    def text(self) -> Iterator[IO[str]]:
        """With every line ending as a newline. Its readers report a byte that was replaced."""
        with (
            _named_failures(),
            io.TextIOWrapper(self.open_bytes(), self.encoding, errors="replace") as stream,
        ):
            yield stream

    def heads(self) -> list[tuple[str, list[Row]]]:
        """The first rows under each possible separator, likeliest first."""
        with self.text() as stream:
            lines: list[str] = []
            size = 0
            while (
                len(lines) < limits.HEAD_ROWS
                and size < _HEAD_CHARACTERS
                and (line := limits.read_line(stream))
            ):
                lines.append(line)
                size += len(line)
        declared = _SEPARATOR_LINE.fullmatch(lines[0].strip("\ufeff\n")) if lines else None
        separators = self.separator or (declared[1] if declared else _SEPARATORS)

        def cuts(separator: str) -> int:
            return sum(separator in line for line in lines)

        # Decimal commas can stand on every line too, so a tie goes to any other separator.
        ranked = sorted(separators, key=lambda separator: (-cuts(separator), separator == ","))
        widest = max((line.count(ranked[0]) for line in lines), default=0)
        limits.refuse_above(widest + 1, limits.MAX_COLUMNS, "columns")
        return [
            (separator, list(split_lines(lines, separator)))
            for separator in ranked
            if separator == ranked[0] or cuts(separator)
        ]

    def rows(self, separator: str) -> Iterator[Row]:
        with self.text() as stream:
            yield from split_lines(list(iter(lambda: limits.read_line(stream), "")), separator)


class Sheet(Protocol):
    """Delimited text, one sheet of a workbook, a Parquet file, or records."""

    @property
    def name(self) -> str: ...
    @property
    def encoding(self) -> str: ...
    def heads(self) -> list[tuple[str, list[Row]]]: ...
    def rows(self, separator: str) -> Iterator[Row]: ...


class _Opening(NamedTuple):
    """How a file is opened. `size` is its own, which bounds what may be unpacked from it."""

    size: int
    dialect: Dialect
    code_pages: Sequence[str]


def open_sheets(path: Path, dialect: Dialect, code_pages: Sequence[str] = ()) -> Iterator[Sheet]:
    """The file's sheets, or an archive's. Text that is not Unicode is in one of `code_pages`."""
    with _named_failures():
        for sheet in open_parts(path, dialect, code_pages):
            yield from _tables(sheet, dialect) if isinstance(sheet, TextSheet) else [sheet]


def open_parts(path: Path, dialect: Dialect, code_pages: Sequence[str] = ()) -> Iterator[Sheet]:
    """The same, with all text as it stands. A file's kind is told by its bytes: names often lie."""
    with _named_failures():
        size = path.stat().st_size
        limits.refuse_above(size, limits.MAX_FILE_BYTES, "bytes")
        if not size:
            raise UnreadableFileError("it is empty. Export it again, or remove it.")
        opener = cast(Opener, partial(path.open, "rb"))
        yield from _sheets(opener, _Opening(size, dialect, code_pages), "", depth=0)


def _sheets(opener: Opener, how: _Opening, name: str, depth: int) -> Iterator[Sheet]:
    opening = _opening(opener)
    if depth > _MAX_DEPTH:
        raise UnreadableFileError("it holds archives within archives. Unpack it first.")
    if opening.startswith(_GZIP):
        unpacked = _limited(lambda: cast(IO[bytes], gzip.GzipFile(fileobj=opener())), how.size)
        yield from _sheets(unpacked, how, name, depth + 1)
    elif opening.startswith((_ZIP, _OLD_EXCEL, _PARQUET)):
        with _seekable(opener) as stream:
            if opening.startswith(_PARQUET):
                # Imported here, since reading settings must not wait for Arrow.
                from dagster_project.reading.parquet import ParquetSheet

                yield ParquetSheet.open(stream, name, how.size)
            elif opening.startswith(_ZIP):
                yield from _zip_sheets(stream, how, name, depth)
            else:
                yield from _workbook_sheets(stream, how.dialect, name)
    else:
        with opener() as stream:
            encoding = how.dialect.encoding or encoding_of(stream, how.code_pages)
        yield TextSheet(opener, encoding, how.dialect.separator, name)


def _tables(sheet: TextSheet, dialect: Dialect) -> Iterator[Sheet]:
    with sheet.text() as text:
        content = text.read(_OPENING_CHARACTERS).lstrip("\ufeff")
        if is_records := holds_records(content):
            content += text.read(limits.MAX_RECORD_BYTES)
            limits.refuse_above(len(content), limits.MAX_RECORD_BYTES, "characters of records")
    if _WEB_PAGE.match(content):
        raise UnreadableFileError(
            "it is a web page, such as a portal's login or error page. Log in there, and download "
            "the export again as CSV or Excel."
        )
    if is_records:
        yield record_sheet(content, sheet.name)
    else:
        yield from _unfolded(sheet, dialect) if may_be_folded(content) else [sheet]


def _unfolded(sheet: Sheet, dialect: Dialect) -> Iterator[Sheet]:
    separator, head = sheet.heads()[0]
    # A source of daily totals wants the total of a row of a day, and not its readings.
    if not (unfold := unfolding_of(head)) or (isinstance(dialect, Source) and dialect.is_daily):
        yield sheet
        return
    unfinished_line = None
    if isinstance(sheet, TextSheet):
        with sheet.text() as text:
            content = text.read(limits.MAX_RECORD_BYTES + 1)
        limits.refuse_above(len(content), limits.MAX_RECORD_BYTES, "characters in blocks or days")
        unfinished_line = None if content.endswith("\n") else content.count("\n") + 1
    for part, table in unfold(list(sheet.rows(separator))).items():
        name = f"{sheet.name} {part}".strip()
        yield UnfoldedSheet(table, name, sheet.encoding, separator, unfinished_line)


def _zip_sheets(stream: IO[bytes], how: _Opening, name: str, depth: int) -> Iterator[Sheet]:
    archive = zipfile.ZipFile(stream)
    names = archive.namelist()
    limits.refuse_above(len(names), limits.MAX_ARCHIVE_MEMBERS, "files in it")
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise UnreadableFileError("it is locked with a password. Unpack it first.")
    if "[Content_Types].xml" in names or "content.xml" in names or "xl/workbook.xml" in names:
        limits.check_workbook(archive)
        yield from _workbook_sheets(stream, how.dialect, name, archive)
        return
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.refuse_above(unpacked, limits.most_unpacked(how.size), "bytes when unpacked")
    members = [
        member
        for member in sorted(archive.infolist(), key=lambda member: member.filename)
        if member.file_size and not _ARCHIVE_CLUTTER.search(member.filename)
    ]
    if not members:
        raise UnreadableFileError("the archive holds no table. Export it again, or remove it.")
    for member in members:
        opener = _limited(partial(archive.open, member), how.size)
        yield from _sheets(opener, how, f"{name}/{member.filename}".lstrip("/"), depth + 1)


def _limited(opener: Opener, size: int) -> Opener:
    return lambda: io.BufferedReader(
        limits.LimitedStream(opener(), limits.most_unpacked(size)), 1 << 20
    )


def _seekable(opener: Opener) -> IO[bytes]:
    stream = opener()
    if stream.seekable():
        return stream
    with stream:
        content = stream.read(limits.MAX_WORKBOOK_BYTES + 1)
    limits.refuse_above(len(content), limits.MAX_WORKBOOK_BYTES, "bytes in one packed file")
    return io.BytesIO(content)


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


def _opening(opener: Opener) -> bytes:
    with opener() as stream:
        return stream.read(8)


def _workbook_sheets(
    stream: IO[bytes], dialect: Dialect, within: str, archive: zipfile.ZipFile | None = None
) -> Iterator[Sheet]:
    # Imported here, since reading settings must not wait for Arrow.
    from dagster_project.reading.workbooks import WorkbookSheet, xls_facts, xlsx_facts

    facts = xlsx_facts(archive) if archive else xls_facts(stream)
    limits.refuse_above(stream.seek(0, io.SEEK_END), limits.MAX_WORKBOOK_BYTES, "bytes")
    stream.seek(0)
    workbook = CalamineWorkbook.from_filelike(stream)
    names, wanted = workbook.sheet_names, dialect.sheet
    chosen = [name for name in names if wanted is None or name_key(name) == name_key(wanted)]
    if not chosen:
        raise UnreadableFileError(f'it has no sheet "{wanted}". {suggestion(str(wanted), names)}')
    for name in chosen:
        shown = f"{within}/{name}".lstrip("/") if len(names) > 1 else within
        sheet = WorkbookSheet(workbook.get_sheet_by_name(name), shown, name, facts)
        yield from _unfolded(sheet, dialect)


@contextmanager
def _named_failures() -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UnreadableFileError(
            f"the gzip archive is damaged or cut short ({error}). Copy it again."
        ) from None
    except (CalamineError, zipfile.BadZipFile, NotImplementedError) as error:
        raise UnreadableFileError(
            f"it is not a readable workbook or zip archive ({error}). Copy it again, or save "
            "it as xlsx or CSV without a password."
        ) from None
    except (csv.Error, UnicodeError) as error:
        raise UnreadableFileError(
            f"it is not readable as a table ({error}). Check its quotes and its encoding."
        ) from None
    except OSError as error:
        raise UnopenedFileError(
            f"it cannot be opened ({error.strerror}). Check that this user may read it."
        ) from None
