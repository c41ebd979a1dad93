"""A file that many plants read, which is opened and split into cells once for them all."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from dagster_project.reading.blocks import Block, read_blocks
from dagster_project.reading.header import Header
from dagster_project.reading.parquet import ParquetSheet
from dagster_project.reading.rows import Sheet, TextSheet
from dagster_project.reading.sheets import open_sheets
from dagster_project.settings.sources import Source

# Its cells are held in memory. A larger file is read by each plant for itself, a block at a time.
MAX_SHARED_BYTES = 256 << 20


class SharedFile:
    def __init__(self) -> None:
        self._sheets: dict[Hashable, list[Sheet]] = {}
        self._blocks: dict[Hashable, Block | None] = {}

    def sheets(self, path: Path, source: Source) -> Iterator[Sheet]:
        key = source.encoding, source.separator, source.sheet, source.is_daily
        if key in self._sheets:
            yield from self._sheets[key]
            return
        found = []
        for sheet in open_sheets(path, source):
            found.append(sheet)
            yield sheet
        if not any(map(_is_closed_after, found)):
            self._sheets[key] = found

    def blocks(self, sheet: Sheet, header: Header) -> Iterator[Block]:
        """All rows as one block, whose `memo` all readers share."""
        whole = header
        if header.site is None and not isinstance(sheet, ParquetSheet):
            whole = replace(header, values=list(range(len(header.names))))
        how = sheet.name, sheet.encoding, header.separator, header.line, header.first_data_line
        if (key := (*how, *header.time, tuple(whole.wanted))) not in self._blocks:
            self._blocks[key] = _joined(read_blocks(sheet, whole))
        if block := self._blocks[key]:
            yield replace(block, columns={at: block.columns[at] for at in header.wanted})
        else:
            yield from read_blocks(sheet, header)


def _is_closed_after(sheet: Sheet) -> bool:
    """Whether it reads from a Parquet file or a zip archive that is open only meanwhile."""
    return isinstance(sheet, ParquetSheet) or (isinstance(sheet, TextSheet) and bool(sheet.name))


def _joined(blocks: Iterator[Block]) -> Block | None:
    """None if there are no rows, or if they unpack to too much."""
    kept, size = [], 0
    for block in blocks:
        kept.append(block)
        size += sum(one.nbytes for one in block.columns.values())
        if size > 3 * MAX_SHARED_BYTES:
            return None
    if not kept:
        return None
    return replace(
        kept[-1],
        lines=np.concatenate([one.lines for one in kept]),
        columns={at: pa.concat_arrays([one.columns[at] for one in kept]) for at in block.columns},
        malformed=[row for one in kept for row in one.malformed],
        damaged_line=next(filter(None, (one.damaged_line for one in kept)), None),
    )
