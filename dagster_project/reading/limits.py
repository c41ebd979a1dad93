"""Limits on what is read. They lie far above real exports, and refuse the rest quickly."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from dagster_project.errors import UnreadableFileError

MAX_FILE_BYTES = 8 << 30
MAX_UNPACKED_BYTES = 32 << 30
# Beyond the first figure, a file may unpack to this many times its size. Exports reach about 30.
ALWAYS_UNPACKED_BYTES, MAX_RATIO = 128 << 20, 200
# A workbook is read whole, with a place in memory for every cell of its rectangle.
MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS = 1 << 30, 30_000_000
MAX_COLUMNS = 50_000
MAX_LINE_CHARACTERS = 2 << 20
MAX_ARCHIVE_MEMBERS = 10_000
# JSON and Solar-Log's scripts are read whole.
MAX_RECORD_BYTES, MAX_RECORD_CELLS, MAX_NESTING = 64 << 20, 20_000_000, 32
# The header must lie within these.
HEAD_ROWS = 300

_SPLIT = "Export shorter periods or fewer signals, in several files."
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})')
_ROW = re.compile(rb'<(?:\w+:)?(?:row|c) r="[A-Z]{0,3}([0-9]{1,9})"')


def refuse_above(found: float, most: int, what: str) -> None:
    if found > most:
        raise UnreadableFileError(f"it has over {most:,} {what}, which is the limit. {_SPLIT}")


def most_unpacked(packed_bytes: int) -> int:
    return min(max(ALWAYS_UNPACKED_BYTES, MAX_RATIO * packed_bytes), MAX_UNPACKED_BYTES)


def refuse_long_line(length: int) -> None:
    refuse_above(length, MAX_LINE_CHARACTERS, "characters in one line")


def lines_of(stream: IO[str]) -> Iterator[str]:
    while line := stream.readline(MAX_LINE_CHARACTERS + 1):
        refuse_long_line(len(line))
        yield line


def check_workbook(archive: zipfile.ZipFile) -> None:
    """One stray cell in a far corner would make the reader take gigabytes."""
    unpacked = sum(member.file_size for member in archive.infolist())
    packed = sum(member.compress_size for member in archive.infolist())
    refuse_above(unpacked, min(MAX_WORKBOOK_BYTES, most_unpacked(packed)), "bytes when unpacked")
    for name in archive.namelist():
        if not name.startswith("xl/worksheets/") or not name.endswith(".xml"):
            continue
        letters, rows, tail = {b"A"}, 1, b""
        with archive.open(name) as stream:
            while chunk := stream.read(1 << 22):
                text = tail + chunk
                letters.update(_CELL.findall(text))
                last_row = text[max(text.rfind(b"row r=") - 8, 0) :]
                rows, tail = max([rows, *map(int, _ROW.findall(last_row))]), text[-40:]
        widest = max(letters, key=lambda name: (len(name), name))
        refuse_above(
            rows * column_number(widest), MAX_WORKBOOK_CELLS, f"cells up to {widest.decode()}{rows}"
        )


def column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))


class LimitedStream(io.RawIOBase):
    """Unpacked bytes, whose declared size cannot be trusted."""

    def __init__(self, stream: IO[bytes], most: int) -> None:
        self._stream, self._most, self._count = stream, most, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = self._stream.read(len(buffer))
        self._count += len(content)
        refuse_above(self._count, self._most, "bytes when unpacked")
        buffer[: len(content)] = content
        return len(content)

    def close(self) -> None:
        self._stream.close()
        super().close()
