"""A Parquet file as a sheet of text cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import limits
from dagster_project.reading.rows import Row, Sheet

_Columns = dict[int, pa.Array]
_BATCH_CELLS = 2_000_000
# Well below what would fill memory, and about 70 years of a thousand signals at 10 minutes.
_MAX_CELLS = 4_000_000_000
_MAX_ROW_GROUP_BYTES = 2 << 30


@dataclass(frozen=True, kw_only=True)
class ParquetSheet(Sheet):
    """Its names are line 1, and its rows follow."""

    file: pyarrow.parquet.ParquetFile

    @classmethod
    def open(cls, source: object, name: str, packed_bytes: int) -> "ParquetSheet":
        try:
            file = pyarrow.parquet.ParquetFile(source)
        except (pa.ArrowException, OSError) as error:
            raise _damaged(error) from None
        facts = file.metadata
        limits.refuse_above(facts.num_columns, limits.MAX_COLUMNS, "columns")
        most = min(_MAX_CELLS, limits.most_unpacked(packed_bytes))
        limits.refuse_above(facts.num_rows * facts.num_columns, most, "cells")
        for group in map(facts.row_group, range(facts.num_row_groups)):
            limits.refuse_above(group.total_byte_size, _MAX_ROW_GROUP_BYTES, "bytes in a row group")
        return cls(file=file, name=name)

    def rows(self, separator: str) -> Iterator[Row]:
        names = self.file.schema_arrow.names
        yield 1, ["" if name.startswith("__index_level_") else name for name in names]
        for line, columns in self.columns(range(len(names)), limits.HEAD_ROWS):
            cells = (column.fill_null("").to_pylist() for column in columns.values())
            yield from enumerate(map(list, zip(*cells, strict=True)), line)

    def columns(self, places: Sequence[int], size: int = 0) -> Iterator[tuple[int, _Columns]]:
        """The chosen columns as text, a batch at a time, with its first line."""
        size, line = size or _BATCH_CELLS // self.file.metadata.num_columns + 1, 2
        try:
            for batch in self.file.iter_batches(size):
                yield line, {at: _as_text(batch.column(at)) for at in places}
                line += batch.num_rows
        except (pa.ArrowException, OSError) as error:
            raise _damaged(error) from None

    def is_typed(self, positions: Sequence[int]) -> bool:
        """Whether these columns hold numbers, whose text then has a decimal point."""
        kinds = (self.file.schema_arrow.types[at] for at in positions)
        return any(pa.types.is_floating(kind) or pa.types.is_decimal(kind) for kind in kinds)


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return pa.nulls(len(column), pa.string())
    return pc.cast(column, pa.string())


def _damaged(error: Exception) -> UnreadableFileError:
    return UnreadableFileError(f"it is not a readable Parquet file ({error}). Copy it again.")
