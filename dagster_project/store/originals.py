"""The kept bytes of loaded files, from which an edit of the settings can read them again."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import column

_PART_BYTES = 8 << 20
_CODEC = pa.Codec("zstd", compression_level=1)

# The number of bytes, and those bytes compressed.
Part = tuple[int, bytes]


class ChangedWhileReadError(Exception):
    pass


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def parts_of(connection: Connection, plant_id: str, sha256: str) -> list[int]:
    query = "select rowid from raw.originals where plant_id = ? and sha256 = ? order by part"
    return column(connection, query, plant_id, sha256)


def packed_parts(path: Path, sha256: str) -> Iterator[Part]:
    """The file in parts. If it no longer has that content, whoever keeps them must roll back."""
    found = hashlib.sha256()
    with path.open("rb") as stream:
        for content in iter(lambda: stream.read(_PART_BYTES), b""):
            found.update(content)
            yield len(content), _CODEC.compress(content, asbytes=True)
    if found.hexdigest() != sha256:
        raise ChangedWhileReadError


def keep(connection: Connection, plant_id: str, sha256: str, parts: Iterable[Part]) -> None:
    for number, part in enumerate(parts):
        connection.execute(
            "insert into raw.originals values (?, ?, ?, ?, ?)", [plant_id, sha256, number, *part]
        )


def restore(connection: Connection, plant_id: str, sha256: str, path: Path) -> None:
    with path.open("wb") as stream:
        for row in parts_of(connection, plant_id, sha256):
            query = "select packed, byte_count from raw.originals where rowid = ?"
            [(packed, byte_count)] = connection.execute(query, [row]).fetchall()
            stream.write(_CODEC.decompress(packed, byte_count, asbytes=True))
