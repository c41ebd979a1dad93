"""Bytes as text, for exports, side files and settings alike."""

import re
from collections.abc import Iterable, Sequence
from typing import IO

from charset_normalizer import from_bytes

from dagster_project.errors import UnreadableFileError

# Left to choose among all code pages, the library takes a Russian export for a Korean one.
_WIDE = ("utf_16", "utf_16_le", "utf_16_be", "utf_32")
# Nearly any bytes are valid UTF-16, so it is offered only where letters and zeros take turns.
_WIDE_LETTERS = re.compile(rb"\0(?:[^\0]\0{1,3}){3}")
WESTERN = "cp1252"
# Other scripts, and UTF-8, give such runs when they are read as Western. Its own languages do not.
_GARBLED = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[ÂÃ][^\x00-\x7f]")
_CHUNK_BYTES = 1 << 16
# The library measures how unlike prose a text is, which a table of numbers always is.
_ANY_MESS = 100


def encoding_of(stream: IO[bytes], code_pages: Sequence[str] = ()) -> str:
    """Unicode, or else one of the `code_pages`, which are Windows-1252 by default."""
    sample = _sample(stream)
    choices = ["utf_8", *_WIDE * bool(_WIDE_LETTERS.search(sample)), *(code_pages or [WESTERN])]
    best = from_bytes(
        sample,
        cp_isolation=choices,
        threshold=_ANY_MESS,
        preemptive_behaviour=False,
        # Text in a code page is next to never valid UTF-8. Between these two, validity alone must
        # decide, so the library gets no words to judge.
        chunk_size=512 if choices[2:] else 1,
    ).best()
    if best is None:
        raise UnreadableFileError(
            f"it is neither text nor a workbook, or its text is not in UTF-8 or {choices[-1]}. "
            "Save it as UTF-8, or set the source's encoding, such as cp1251 or shift_jis."
        )
    return best.encoding


def garbled(names: Iterable[str], encoding: str) -> str | None:
    """The first name that shows a guess of Windows-1252 to be wrong."""
    return next(filter(_GARBLED.search, names), None) if encoding == WESTERN else None


def _sample(stream: IO[bytes]) -> bytes:
    """The first chunk that is more than ASCII, or else the first. It ends on a whole character."""
    first = chunk = stream.read(_CHUNK_BYTES)
    while chunk and chunk.isascii():
        chunk = stream.read(_CHUNK_BYTES)
    while chunk[-1:] > b"\x7f" and len(chunk) < 2 * _CHUNK_BYTES and (more := stream.read(4)):
        chunk += more
    return chunk or first
