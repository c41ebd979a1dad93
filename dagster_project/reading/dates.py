"""The spellings of a date and of a time of day."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from dagster_project.names import without_accents

DateOrder = Literal["day_first", "month_first"]

_MONTH_OPENINGS = (
    "jan ene", "feb fev", "mar mrz mae", "apr abr", "may mai", "jun", "jul", "aug ago",
    "sep set", "oct out okt", "nov", "dec dez dic",
)  # fmt: skip
_MONTHS = {
    opening: month for month, line in enumerate(_MONTH_OPENINGS, 1) for opening in line.split()
}
_TIME = re.compile(
    r"(?:(?P<hour>\d{1,2})[:.h ]\s*(?P<minute>\d{1,2})"
    r"(?:[:. ]\s*(?P<second>\d{1,2}(?:[.,]\d+)?))?|(?P<digits>\d{1,6})h?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?\s*(?P<word>[a-z]{1,5})?"
    r"\s*(?:(?P<sign>[-+])(?P<hours>\d{1,2})(?::?(?P<minutes>\d\d))?)?",
    re.ASCII,
)


class DateSpelling(NamedTuple):
    """A date under each order; None where that order gives no date."""

    day_first: dt.date | None
    month_first: dt.date | None


class TimeSpelling(NamedTuple):
    seconds: float
    utc_offset_s: int | None
    word: str


NO_DATE = DateSpelling(None, None)


def read_date(text: str) -> DateSpelling:
    """2024-05-03, 20240503, 3/5/2024, 03.05.24, 3 May 2024 or May 3, 2024."""
    parts = re.findall(r"[0-9]+|[a-z]+", without_accents(text).lower())
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return NO_DATE
    first, second, third = parts
    numbers = [int(part) if part.isdigit() else _MONTHS.get(part[:3], 0) for part in parts]
    if len(first) == 4 and first.isdigit():
        date = _date(*numbers)
        return DateSpelling(date, date)
    if len(third) not in (2, 4) or not third.isdigit():
        return NO_DATE
    year = numbers[2] if len(third) == 4 else 1969 + (numbers[2] - 69) % 100
    day_first, month_first = _date(year, numbers[1], numbers[0]), _date(year, *numbers[:2])
    if first.isalpha():
        return DateSpelling(month_first, month_first)
    if second.isalpha():
        return DateSpelling(day_first, day_first)
    return DateSpelling(day_first, month_first)


def may_be_year_first(texts: Iterable[str]) -> bool:
    """Whether dates such as 24-05-03 could as well begin with the year as end with it."""
    found = [re.fullmatch(r"(\d\d)([-/.])(\d\d)[-/.](\d\d)", text) for text in texts]
    short = [match for match in found if match]
    if not short or any(int(match[3]) > 12 for match in short):
        return False
    firsts, lasts = ({match[at] for match in short} for at in (1, 4))
    # A year changes less often than a day. When neither tells, only hyphens leave real doubt.
    return len(lasts) > len(firsts) or (len(lasts) == len(firsts) and short[0][2] == "-")


def read_time(text: str, interval_s: int) -> TimeSpelling | None:
    """14:05, 2.05 PM, 1405 UTC, 14, 24:00 or 14:05:00+02:00; nothing at all is midnight."""
    found = _TIME.fullmatch(" ".join(text.lower().split()))
    if not found:
        return None
    if digits := found["digits"]:
        # A bare number is an hour in hourly data, and otherwise hhmm or hhmmss.
        if len(digits) <= 2 and (found["half"] or (interval_s == 3600 and int(digits) <= 24)):
            digits += "00"
        digits = digits.zfill(4).ljust(6, "0") if len(digits) <= 4 else digits.zfill(6)
        hour, minute, second = int(digits[:2]), int(digits[2:4]), float(digits[4:])
    else:
        hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
        second = float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (found["half"] == "p")
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second >= 61 or seconds > 86400:
        return None
    word = (found["word"] or "").upper()
    if found["sign"]:
        offset = int(found["hours"]) * 3600 + int(found["minutes"] or 0) * 60
        if offset > 14 * 3600:
            return None
        return TimeSpelling(seconds, offset if found["sign"] == "+" else -offset, "")
    if word in ("Z", "UTC"):
        return TimeSpelling(seconds, 0, "")
    return TimeSpelling(seconds, None, "" if word in ("UHR", "H", "HRS") else word)


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None
