"""Opening a file of any supported kind as sheets of text cells."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple, cast

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import limits
from dagster_project.reading.encodings import encoding_of
from dagster_project.reading.records import holds_records, record_table
from dagster_project.reading.rows import Opener, Sheet, TextSheet, named_failures
from dagster_project.reading.unfolding import may_be_folded, unfolding_of
from dagster_project.settings.sources import Dialect, Source

_WEB_PAGE = re.compile(r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|script)", re.I)
_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_MAX_DEPTH = 3
_ARCHIVE_CLUTTER = re.compile(
    r"(^|/)(__MACOSX|[.~])|\.(pdf|png|jpe?g|html?|docx?|db)$", re.IGNORECASE
)
_OPENING_CHARACTERS = 1 << 12


class _Opening(NamedTuple):
    """How a file is opened. `size` is its own, which bounds what may be unpacked from it."""

    size: int
    dialect: Dialect
    code_pages: Sequence[str]


def open_sheets(path: Path, dialect: Dialect, code_pages: Sequence[str] = ()) -> Iterator[Sheet]:
    """The file's sheets, or an archive's. Text that is not Unicode is in one of `code_pages`."""
    for sheet in open_parts(path, dialect, code_pages):
        yield from _tables(sheet, dialect) if isinstance(sheet, TextSheet) else [sheet]


def open_parts(path: Path, dialect: Dialect, code_pages: Sequence[str] = ()) -> Iterator[Sheet]:
    """The same, with all text as it stands. A file's kind is told by its bytes: names often lie."""
    with named_failures():
        size = path.stat().st_size
        limits.refuse_above(size, limits.MAX_FILE_BYTES, "bytes")
        if not size:
            raise UnreadableFileError("it is empty. Export it again, or remove it.")
        opener = cast(Opener, partial(path.open, "rb"))
        yield from _sheets(opener, _Opening(size, dialect, code_pages), "", depth=0)


def _sheets(opener: Opener, how: _Opening, name: str, depth: int) -> Iterator[Sheet]:
    with opener() as stream:
        opening = stream.read(8)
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
        separator = how.dialect.separator or ""
        yield TextSheet(open_bytes=opener, encoding=encoding, separator=separator, name=name)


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
        yield Sheet(table=list(enumerate(record_table(content), 1)), name=sheet.name)
    else:
        yield from _unfolded(sheet, dialect) if may_be_folded(content) else [sheet]


def _unfolded(sheet: Sheet, dialect: Dialect) -> Iterator[Sheet]:
    separator, head = sheet.heads()[0]
    # A source of daily totals wants the total of a row of a day, and not its readings.
    if not (unfold := unfolding_of(head)) or (isinstance(dialect, Source) and dialect.is_daily):
        yield sheet
        return
    plain = Sheet(encoding=sheet.encoding, separator=separator)
    if isinstance(sheet, TextSheet):
        with sheet.text() as text:
            content = text.read(limits.MAX_RECORD_BYTES + 1)
        limits.refuse_above(len(content), limits.MAX_RECORD_BYTES, "characters in blocks or days")
        if not content.endswith("\n"):
            plain = replace(plain, unfinished_line=content.count("\n") + 1)
    for part, table in unfold(list(sheet.rows(separator))).items():
        yield replace(plain, table=table, name=f"{sheet.name} {part}".strip())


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


def _workbook_sheets(
    stream: IO[bytes], dialect: Dialect, within: str, archive: zipfile.ZipFile | None = None
) -> Iterator[Sheet]:
    # Imported here, since reading settings must not wait for Arrow.
    from dagster_project.reading.workbooks import open_workbook

    for sheet in open_workbook(stream, dialect.sheet, within, archive):
        yield from _unfolded(sheet, dialect)
