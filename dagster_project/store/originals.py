"""The kept bytes of loaded files, from which an edit of the settings can read them again."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import column

_PART_BYTES = 8 << 20
# DuckDB writes its last row group anew at each checkpoint. With few large rows, that would be
# every file ever kept.
_PIECE_BYTES = 400
_CODEC = pa.Codec("zstd", compression_level=1)

# The number of bytes, and those bytes compressed.
Part = tuple[int, bytes]


class ChangedWhileReadError(Exception):
    pass


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def kept_contents(connection: Connection) -> set[str]:
    return set(column(connection, "select sha256 from raw.originals where part = 0 and piece = 0"))


def drop_orphans(connection: Connection) -> None:
    """Delete the contents that no file of any plant has or has had."""
    connection.execute(
        """
        delete from raw.originals where not exists (
            from (
                select unnest([sha256, readable_sha256]) as held from raw.files
                union all
                select versions.sha256 from raw.versions semi join raw.files using (plant_id, path)
            )
            where held = originals.sha256
        )
        """
    )


def packed_parts(path: Path, sha256: str) -> Iterator[Part]:
    """The file in parts. If it no longer has that content, whoever keeps them must roll back."""
    found = hashlib.sha256()
    with path.open("rb") as stream:
        for content in iter(lambda: stream.read(_PART_BYTES), b""):
            found.update(content)
            yield len(content), _CODEC.compress(content, asbytes=True)
    if found.hexdigest() != sha256:
        raise ChangedWhileReadError


def keep(connection: Connection, contents: Mapping[str, Iterable[Part]]) -> None:
    """Keep the parts of each digest."""
    waiting: list[pa.Table] = []

    def insert() -> None:
        connection.from_arrow(pa.concat_tables(waiting)).insert_into("raw.originals")
        waiting.clear()

    for sha256, parts in contents.items():
        for number, (byte_count, packed) in enumerate(parts):
            pieces = [packed[at : at + _PIECE_BYTES] for at in range(0, len(packed), _PIECE_BYTES)]
            same = [pa.repeat(one, len(pieces)) for one in (sha256, number, byte_count)]
            waiting.append(pa.table([*same, np.arange(len(pieces)), pieces], list("abcde")))
            if byte_count == _PART_BYTES:
                insert()
    if waiting:
        insert()


def restore(connection: Connection, sha256: str, path: Path) -> None:
    parts = "select part, byte_count from raw.originals where sha256 = ? and piece = 0 order by 1"
    pieces = "select packed from raw.originals where sha256 = ? and part = ? order by piece"
    with path.open("wb") as stream:
        for number, byte_count in connection.execute(parts, [sha256]).fetchall():
            packed = b"".join(column(connection, pieces, sha256, number))
            stream.write(_CODEC.decompress(packed, byte_count, asbytes=True))
