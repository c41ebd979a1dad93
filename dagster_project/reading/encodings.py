"""Bytes as text, for exports, side files and settings alike."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import IO

from charset_normalizer import from_bytes

from dagster_project.errors import UnreadableFileError

# Left to choose among all code pages, the library takes a Russian export for a Korean one.
_WIDE = ("utf_16", "utf_16_le", "utf_16_be", "utf_32")
WESTERN = "cp1252"
# Other scripts, and UTF-8, give such runs when they are read as Western. Its own languages do not.
_GARBLED = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[ÂÃ][^\x00-\x7f]")
_CHUNK_BYTES = 1 << 16
# The library measures how unlike prose a text is, which a table of numbers always is.
_ANY_MESS = 100


def encoding_of(stream: IO[bytes], code_pages: Sequence[str] = ()) -> str:
    """Unicode, or else one of the `code_pages`, which are Windows-1252 by default."""
    chunks = _chunks(stream)
    first = next(chunks, b"")
    # ASCII is the same in all of them, so the first chunk that has other bytes decides.
    sample = next((one for one in chunks if not one.isascii()), first) if first.isascii() else first
    choices = ["ascii", "utf_8", *_WIDE * (b"\0" in sample), *(code_pages or [WESTERN])]
    found = from_bytes(
        sample,
        cp_isolation=choices,
        threshold=_ANY_MESS,
        preemptive_behaviour=False,
    )
    ranked = ["utf_8" if one.encoding == "ascii" else one.encoding for one in found]
    if not ranked:
        raise UnreadableFileError(
            f"it is neither text nor a workbook, or its text is not in UTF-8 or {choices[-1]}. "
            "Save it as UTF-8, or set the source's encoding, such as cp1251 or shift_jis."
        )
    # Text in a code page is next to never valid UTF-8, however odd that may read.
    return "utf_8" if "utf_8" in ranked and ranked[0] not in _WIDE else ranked[0]


def decoded(content: bytes) -> str:
    return content.decode(encoding_of(io.BytesIO(content))).lstrip("\ufeff")


def garbled(names: Sequence[str], encoding: str) -> str | None:
    """The first name that shows a guess of Windows-1252 to be wrong."""
    return (
        next((name for name in names if _GARBLED.search(name)), None)
        if encoding == WESTERN
        else None
    )


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    """None ends within a character."""
    while chunk := stream.read(_CHUNK_BYTES):
        while chunk[-1] > 0x7F and len(chunk) < 2 * _CHUNK_BYTES and (more := stream.read(4)):
            chunk += more
        yield chunk
