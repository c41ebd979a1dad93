"""Replacing a file at one stroke, and telling whether one is as it was written."""

import os
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dagster_project.errors import SunledgerError


def replace_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write. A reader sees the old file or the new, never half of one."""
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        path.parent.mkdir(exist_ok=True)
        try:
            yield draft
            sync(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SunledgerError(
            f"{path} cannot be written: {error.strerror}. Check the free space and permissions."
        ) from None


def sync(path: Path) -> None:
    """Have the file on disk before anything points at it."""
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


def checksum(path: Path) -> str:
    """The file's size and CRC-32, which tell damage and are quick to find."""
    size = crc = 0
    with path.open("rb") as stream:
        while content := stream.read(1 << 22):
            size, crc = size + len(content), zlib.crc32(content, crc)
    return f"{size}-{crc:08x}"
