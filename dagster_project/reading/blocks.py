"""A sheet's data rows as blocks of text columns, so that memory does not grow with the file."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.reading import limits
from dagster_project.reading.header import Header, closest
from dagster_project.reading.parquet import ParquetSheet
from dagster_project.reading.rows import Row, Sheet, TextSheet, read_columns, split_rows
from dagster_project.reading.text_columns import distinct
from dagster_project.reading.workbooks import WorkbookSheet
from dagster_project.settings.sources import Source
from models_py.arrays import Ints

BLOCK_CHARACTERS = 16 << 20
_BLOCK_CELLS = 2_000_000


@dataclass
class Block:
    """The wanted columns of some rows, and the rows that could not be split into columns."""

    lines: Ints
    columns: dict[int, pa.Array]
    malformed: list[tuple[int, str]] = field(default_factory=list)
    # The last row has no line ending, so its writer may not have finished it.
    is_unfinished: bool = False
    # The place of that row's last cell, unless a quote closes it.
    open_cell: int | None = None
    # The first line with a byte that the encoding does not have.
    damaged_line: int | None = None
    # What has been worked out from these rows, for the other plants that read them.
    memo: dict[Hashable, Any] = field(default_factory=dict)


def read_blocks(sheet: Sheet, header: Header) -> Iterator[Block]:
    if isinstance(sheet, TextSheet):
        yield from _text_blocks(sheet, header)
        return
    if isinstance(sheet, ParquetSheet):
        for line, columns in sheet.columns(header.wanted):
            yield Block(line + np.arange(len(columns[header.time[0]])), columns)
        return
    rows = (row for row in sheet.rows("") if row[0] >= header.first_data_line)
    while batch := list(islice(rows, _BLOCK_CELLS // len(header.names) + 1)):
        block = _from_rows(batch, header)
        if isinstance(sheet, WorkbookSheet):
            block.columns[header.time[0]] = sheet.with_usual_serials(block.columns[header.time[0]])
        if sheet.unfinished_line in block.lines[-1:].tolist() and batch[-1] is sheet.table[-1]:
            block.is_unfinished, block.open_cell = True, len(batch[-1][1]) - 1
        yield block


def rows_of_site(block: Block, header: Header, source: Source) -> Block:
    """The rows that have the site's name, or one of its earlier names."""
    at, times = int(header.site or 0), block.columns[header.time[0]]
    if at not in block.memo:
        cells, codes = distinct(block.columns[at])
        places = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        block.memo[at] = dict(zip(cells, places, strict=False))
    names = [one for one in block.memo[at] if not source.rivals.own_name(one)]
    own = none = np.empty(0, dtype=np.int64)
    for site in (str(source.site), *source.former_sites):
        named = np.concatenate(
            [none, *(block.memo[at][names[one]] for one in closest(names, site))]
        )
        # Two names that report at the same times are two sites.
        if not pc.any(pc.is_in(times.take(named), times.take(own))).as_py():
            own = np.union1d(own, named)
    columns = {place: column.take(own) for place, column in block.columns.items()}
    kept = Block(block.lines[own], columns, block.malformed, damaged_line=block.damaged_line)
    if len(block.lines) - 1 in own[-1:]:
        kept.is_unfinished, kept.open_cell = block.is_unfinished, block.open_cell
    return kept


def _text_blocks(sheet: TextSheet, header: Header) -> Iterator[Block]:
    with sheet.text() as stream:
        for _ in islice(stream, header.first_data_line - 1):
            pass
        line = header.first_data_line
        # Short lines cost more memory for each character, so they come in smaller blocks.
        size = min(BLOCK_CHARACTERS, len(header.names) << 19)
        while text := stream.read(size):
            text += next(limits.lines_of(stream), "")
            *lengths, rest = map(len, text.split("\n"))
            limits.refuse_long_line(max([*lengths, rest]))
            count = len(lengths) + (rest > 0)
            block = _regular(text, line, count, header)
            block = block or _from_rows(split_rows(text, header.separator, line), header)
            if (at := text.find("\ufffd")) >= 0:
                block.damaged_line = line + text.count("\n", 0, at)
            line += count
            if rest and line - 1 in block.lines[-1:]:
                [(_, cells)] = split_rows(last := text[-rest:], header.separator)
                is_closed = last.endswith('"') and last.count('"') % 2 == 0
                block.is_unfinished, block.open_cell = True, None if is_closed else len(cells) - 1
            yield block


def _regular(text: str, line: int, count: int, header: Header) -> Block | None:
    """The fast way, when each line is one row as wide as the header."""
    try:
        columns = read_columns(text, header.separator, len(header.names), header.wanted)
    except pa.ArrowInvalid:
        return None
    if len(columns[header.time[0]]) != count or f'{header.separator} "' in text:
        return None
    return Block(np.arange(line, line + count), columns)


def _from_rows(rows: Iterable[Row], header: Header) -> Block:
    wanted = header.wanted
    # Rows may be wider than the header throughout, with an unnamed column at the end.
    widths = [len(cells) for _, cells in header.sample] or [0]
    usual = max(set(widths), key=widths.count)
    widest = max(len(header.names), usual if header.separator != "," else 0)
    # Some writers leave out empty cells at the end of a row; from others a short row was cut.
    named = max((at for at, name in enumerate(header.names) if name.strip()), default=0) + 1
    is_trimmed = sum(width < named for width in widths) > max(len(widths) / 20, 2)
    lines, kept, malformed = [], [], []
    for line, cells in rows:
        if not any(cell.strip(" \t\x1a") for cell in cells):
            continue
        if any(cell.strip() for cell in cells[widest:]):
            malformed.append((line, "more cells than the header"))
        elif len(cells) < named and not is_trimmed:
            malformed.append((line, "fewer cells than the header"))
        else:
            lines.append(line)
            kept.append([cells[at] or None if at < len(cells) else None for at in wanted])
    columns = zip(*kept, strict=True) if kept else [()] * len(wanted)
    return Block(
        np.array(lines, dtype=np.int64),
        {at: pa.array(cells, pa.string()) for at, cells in zip(wanted, columns, strict=True)},
        malformed,
    )
