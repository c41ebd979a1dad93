"""Rows of text cells, as which every kind of file is read."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

from python_calamine import CalamineError

from dagster_project.errors import UnopenedFileError, UnreadableFileError
from dagster_project.reading import limits

# A row's line number, counted from 1, and its cells.
Row = tuple[int, list[str]]
Opener = Callable[[], IO[bytes]]

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([\t !#-~])"?', re.IGNORECASE)
_HEAD_CHARACTERS = 16 << 20
_WITHIN_QUOTES = r'[^"\n]*(?:""[^"\n]*)*'


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A `table`, unless its kind of file gives the rows one by one. Messages show its `name`."""

    table: Sequence[Row] = ()
    name: str = ""
    encoding: str = ""
    separator: str = ""
    # The file's last line, if it has no line ending.
    unfinished_line: int | None = None
    # Of a workbook: its own name there, and the columns with formulas whose results were not saved.
    title: str | None = None
    unsaved: frozenset[int] = frozenset()

    def heads(self) -> list[tuple[str, list[Row]]]:
        """The first rows under each possible separator, likeliest first."""
        return [(self.separator, list(islice(self.rows(self.separator), limits.HEAD_ROWS)))]

    def rows(self, separator: str) -> Iterator[Row]:
        return iter(self.table)


@dataclass(frozen=True, kw_only=True)
class TextSheet(Sheet):
    """Delimited text."""

    open_bytes: Opener

    @contextmanager
    def text(self) -> Iterator[IO[str]]:
        """With every line ending as a newline. Its readers report a byte that was replaced."""
        with (
            named_failures(),
            io.TextIOWrapper(self.open_bytes(), self.encoding, errors="replace") as stream,
        ):
            yield stream

    def heads(self) -> list[tuple[str, list[Row]]]:
        lines, size = [], 0
        with self.text() as stream:
            for line in islice(limits.lines_of(stream), limits.HEAD_ROWS):
                lines.append(line)
                if (size := size + len(line)) >= _HEAD_CHARACTERS:
                    break
        declared = _SEPARATOR_LINE.fullmatch("".join(lines[:1]).strip("\ufeff\n"))
        separators = self.separator or (declared[1] if declared else _SEPARATORS)
        cuts = {one: sum(one in line for line in lines) for one in separators}
        # Decimal commas can stand on every line too, so a tie goes to any other separator.
        best, *others = sorted(separators, key=lambda one: (-cuts[one], one == ","))
        widest = max((line.count(best) for line in lines), default=0)
        limits.refuse_above(widest + 1, limits.MAX_COLUMNS, "columns")
        possible = best, *filter(cuts.get, others)
        return [(one, list(split_rows("".join(lines), one))) for one in possible]

    def rows(self, separator: str) -> Iterator[Row]:
        with self.text() as stream:
            return split_rows("".join(limits.lines_of(stream)), separator)


def read_columns(text: str, separator: str, width: int, wanted: Sequence[int]) -> dict[int, Any]:
    """Arrow's arrays of text, by their places. Raises ArrowInvalid at a row of another width."""
    # Imported here, since reading settings must not wait for Arrow.
    from pyarrow import BufferReader, csv

    content, names = text.encode(), [str(at) for at in wanted]
    table = csv.read_csv(
        BufferReader(content),
        csv.ReadOptions(
            column_names=[*map(str, range(width))], block_size=max(len(content) // 2 + 1, 1 << 20)
        ),
        csv.ParseOptions(
            delimiter=separator, ignore_empty_lines=False, newlines_in_values='"' in text
        ),
        csv.ConvertOptions(
            include_columns=names,
            column_types=dict.fromkeys(names, "string"),
            null_values=[""],
            strings_can_be_null=True,
            check_utf8=False,
        ),
    )
    return {at: table[str(at)].combine_chunks() for at in wanted}


def split_rows(text: str, separator: str, line: int = 1) -> Iterator[Row]:
    """Rows of any widths, of which the first is on `line`."""
    text = re.sub("(?m)^\ufeff+", "", text).removesuffix("\n")
    if '"' not in text:
        yield from enumerate((one.split(separator) for one in text.split("\n")), line)
        return
    # Arrow takes rows of one width. So each cell becomes a row, with a mark if it ends its own.
    cell_end, row_end = f"{separator}\r", f"{separator}¶\r"
    text = _with_sure_quotes(f"{text}\n", separator)
    text = text.replace(separator, cell_end).replace("\n", row_end)
    cells, marks = read_columns(text, separator, 2, (0, 1)).values()
    row = []
    for cell, mark in zip(cells.fill_null("").to_pylist(), marks.to_pylist(), strict=True):
        row.append(cell.replace(row_end, "\n").replace(cell_end, separator))
        if mark:
            yield line, row
            line, row = line + 1 + "".join(row).count("\n"), []


def _with_sure_quotes(text: str, separator: str) -> str:
    """A quoted cell may follow spaces and span 20 lines. A stray quote spoils only its own line."""
    inside_cell = rf"[^{re.escape(separator)}\n]"
    more_lines = rf'(?:\n{_WITHIN_QUOTES}){{1,19}}(?=" *(?!{inside_cell}))'
    return re.sub(rf'(?<!{inside_cell}) *"({_WITHIN_QUOTES}(?:{more_lines})?)"?', r'"\1"', text)


@contextmanager
def named_failures() -> Iterator[None]:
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
    except UnicodeError as error:
        raise UnreadableFileError(
            f"it is not readable as text ({error}). Check its encoding."
        ) from None
    except OSError as error:
        raise UnopenedFileError(
            f"it cannot be opened ({error.strerror}). Check that this user may read it."
        ) from None
