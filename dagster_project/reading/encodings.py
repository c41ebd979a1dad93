"""Telling a text file's encoding from its bytes."""

import codecs
from collections.abc import Iterable

from dagster_project.errors import UnreadableFileError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\r\n\f\x1a"))
_SAMPLE_BYTES = 4096


def detect_encoding(chunks: Iterable[bytes]) -> str:
    """The encoding by its mark, else UTF-16 by its zero bytes, else UTF-8, else Windows-1252."""
    for position, chunk in enumerate(chunks):
        if position == 0 and (wide := _from_opening(chunk[:_SAMPLE_BYTES])):
            return wide
        if not chunk.isascii():
            # Legacy text almost never forms valid UTF-8, so a few damaged bytes do not decide.
            text = codecs.getincrementaldecoder("utf-8")("replace").decode(chunk)
            damaged = text.count("\ufffd")
            sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
            return "cp1252" if damaged > sound else "utf-8"
    return "utf-8"


def _from_opening(opening: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if opening.startswith(mark):
            return encoding
    even, odd = opening[0::2].count(0), opening[1::2].count(0)
    if max(even, odd) > len(opening) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    controls = len(opening) - len(opening.translate(None, _CONTROL_BYTES))
    if controls > len(opening) / 20:
        raise UnreadableFileError(
            "it is neither text nor a workbook. Export it again as CSV or Excel."
        )
    return None
