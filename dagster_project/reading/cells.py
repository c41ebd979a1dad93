"""What a single cell means. Every kind of file is first turned into cells of text."""

import datetime as dt
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

# Marks a number that came typed from a workbook, whose dot is a decimal mark in any locale.
EXACT_MARK = "\x01"
BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", "n/a", "na", "n.a.", "n/d", "nan", "null", "none", "#n/a", "?"}
)

_WIDE_FORMS = {0xFEE0 + code: code for code in range(0x21, 0x7F)} | {ord("−"): ord("-")}
_SPACES_IN_NUMBERS = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}
_DIGITS = re.compile(r"[-+]?(?P<whole>[0-9]{1,30})(?P<mark>[.,]?)(?P<fraction>[0-9]*)")
# So many cells with decimals show that their writer always gives them.
_CELLS_OF_A_HABIT = 8


def cell_text(value: object) -> str:
    """A typed cell of a workbook as text that reads back without loss."""
    match value:
        case None:
            return ""
        case float() if value.is_integer():
            return str(int(value))
        case float():
            return f"{EXACT_MARK}{value!r}" if math.isfinite(value) else ""
        case dt.datetime():
            # Workbooks hold time as a fraction of a day, which can fall a hair short of the second.
            return (value + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def tidy_text(cell: str) -> str:
    """A name without padding, and with every kind of space as one plain space."""
    return " ".join(cell.removeprefix(EXACT_MARK).replace("\0", " ").split())


def is_blank(cell: str) -> bool:
    """Whether the cell is one of the usual ways to say that there is no value."""
    return cell.strip().lower() in BLANKS


def to_number(cell: str, decimal: str) -> float | None:
    """The cell's number under the given decimal mark; None if it is not one."""
    if cell.startswith(EXACT_MARK):
        cell, decimal = cell[1:], "."
    text = cell.strip(" \t\0")
    if not text.isascii():
        text = text.translate(_WIDE_FORMS).strip()
    # Accounting exports write a negative number as (5) or 5-.
    if text.endswith((")", "-")):
        text = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text)
    text = _SPACES_IN_NUMBERS.sub("", text)
    if not _NUMBER[decimal].fullmatch(text):
        return None
    number = float(text.replace("," if decimal == "." else ".", "").replace(",", "."))
    return number if math.isfinite(number) else None


def lone_number(cell: str) -> float:
    """The number of a cell whose writer never groups thousands; NaN if it is not one."""
    number = to_number(cell, "," if "," in cell else ".")
    return math.nan if number is None else number


def decimal_evidence(cells: Iterable[str]) -> str | None:
    """The decimal mark that most cells prove: 0,5 and 1.234,5 prove a comma, 1,234 nothing."""
    votes = Counter(filter(None, map(_proved_mark, cells)))
    return votes.most_common(1)[0][0] if votes else None


@lru_cache(maxsize=1 << 16)
def _proved_mark(cell: str) -> str | None:
    readable = [mark for mark in ".," if to_number(cell, mark) is not None]
    return readable[0] if len(readable) == 1 else None


def looks_cut(cell: str, earlier: Sequence[str]) -> bool:
    """Whether a number at the very end of a file lacks digits, to judge by those before it."""
    found, *others = (_DIGITS.fullmatch(one.strip()) for one in (cell, *earlier))
    before = [one for one in others if one]
    if not found or not before:
        return False
    places = {len(one["fraction"]) for one in before}
    if len(before) >= _CELLS_OF_A_HABIT and min(places) > len(found["fraction"]):
        return len(places) == 1 or not found["fraction"]
    if found["mark"]:
        return not found["fraction"] and min(places) > 0
    # A whole number that has lost a digit is a tenth of what it was.
    return 0 < 5 * int(found["whole"]) < int(before[-1]["whole"])
