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


def kept_contents(connection: Connection, plant_ids: list[str]) -> set[tuple[str, str]]:
    """As pairs of a plant and a digest."""
    query = "select distinct plant_id, sha256 from raw.originals where list_contains(?, plant_id)"
    return set(connection.execute(query, [plant_ids]).fetchall())


def parts_of(connection: Connection, plant_id: str, sha256: str) -> list[tuple[int, int]]:
    """Each part's number, and its size when unpacked."""
    return connection.execute(
        "select part, byte_count from raw.originals "
        "where plant_id = ? and sha256 = ? and piece = 0 order by part",
        [plant_id, sha256],
    ).fetchall()


def packed_parts(path: Path, sha256: str) -> Iterator[Part]:
    """The file in parts. If it no longer has that content, whoever keeps them must roll back."""
    found = hashlib.sha256()
    with path.open("rb") as stream:
        for content in iter(lambda: stream.read(_PART_BYTES), b""):
            found.update(content)
            yield len(content), _CODEC.compress(content, asbytes=True)
    if found.hexdigest() != sha256:
        raise ChangedWhileReadError


def keep(connection: Connection, contents: Mapping[tuple[str, str], Iterable[Part]]) -> None:
    """Keep the parts of each pair of a plant and a digest."""
    waiting: list[pa.Table] = []

    def insert() -> None:
        connection.from_arrow(pa.concat_tables(waiting)).insert_into("raw.originals")
        waiting.clear()

    for key, parts in contents.items():
        for number, (byte_count, packed) in enumerate(parts):
            pieces = [packed[at : at + _PIECE_BYTES] for at in range(0, len(packed), _PIECE_BYTES)]
            same = [pa.repeat(one, len(pieces)) for one in (*key, number, byte_count)]
            waiting.append(pa.table([*same, np.arange(len(pieces)), pieces], list("abcdef")))
            if byte_count == _PART_BYTES:
                insert()
    if waiting:
        insert()


def restore(connection: Connection, plant_id: str, sha256: str, path: Path) -> None:
    query = (
        "select packed from raw.originals where plant_id = ? and sha256 = ? and part = ? "
        "order by piece"
    )
    with path.open("wb") as stream:
        for number, byte_count in parts_of(connection, plant_id, sha256):
            packed = b"".join(column(connection, query, plant_id, sha256, number))
            stream.write(_CODEC.decompress(packed, byte_count, asbytes=True))
