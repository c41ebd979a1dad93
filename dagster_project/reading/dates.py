"""The spellings of a date and of a time of day."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Literal

import numpy as np

from dagster_project.names import without_accents

DateOrder = Literal["day_first", "month_first"]

EXCEL_EPOCH = dt.date(1899, 12, 30)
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
# What each directive of a `time.format` matches. The others are words.
_DIRECTIVES = {
    "Y": r"\d{4}", "y": r"\d\d", "m": r"1[0-2]|0?[1-9]", "d": r"3[01]|[12]\d|[0 ]?[1-9]",
    "j": r"\d{1,3}", "H": r"2[0-4]|[01]?\d", "I": r"1[0-2]|0?[1-9]", "M": r"[0-5]?\d",
    "S": r"6[01]|[0-5]?\d", "f": r"\d+", "p": r"[ap]\.?m\.?", "z": r"\s*(?:Z|[-+][\d:]+)?",
    "Z": r"\s*[a-z]*",
}  # fmt: skip
_WORD = r"[^\W\d]+\.?"


def read_date(text: str) -> tuple[dt.date | None, dt.date | None]:
    """The date with the day first, and with the month first; None where that order gives none.

    It reads 2024-05-03, 20240503, 3/5/2024, 03.05.24, 3 May 2024, May 3, 2024 and Excel's 45415.
    """
    parts = re.findall(r"[0-9]+|[a-z]+", without_accents(text).lower())
    if len(parts) == 1 and len(parts[0]) == 5 and parts[0].isdigit():
        return (EXCEL_EPOCH + dt.timedelta(int(parts[0])),) * 2
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return None, None
    first, second, third = parts
    numbers = [int(part) if part.isdigit() else _MONTHS.get(part[:3], 0) for part in parts]
    if len(first) == 4 and first.isdigit():
        return (_date(*numbers),) * 2
    if len(third) not in (2, 4) or not third.isdigit():
        return None, None
    year = numbers[2] if len(third) == 4 else _full_year(numbers[2])
    day_first, month_first = _date(year, numbers[1], numbers[0]), _date(year, *numbers[:2])
    if first.isalpha():
        return month_first, month_first
    if second.isalpha():
        return day_first, day_first
    return day_first, month_first


def may_be_year_first(texts: Iterable[str]) -> bool:
    """Whether dates such as 24-05-03 could as well begin with the year as end with it."""
    found = [re.fullmatch(r"(\d\d)([-/.])(\d\d)[-/.](\d\d)", text) for text in texts]
    short = [match for match in found if match]
    if not short or any(int(match[3]) > 12 for match in short):
        return False
    firsts, lasts = ({match[at] for match in short} for at in (1, 4))
    # A year changes less often than a day. When neither tells, only hyphens leave real doubt.
    return len(lasts) > len(firsts) or (len(lasts) == len(firsts) and short[0][2] == "-")


def read_time(text: str, interval_s: int) -> tuple[float, int | None, str] | None:
    """The seconds into the day, the seconds of any UTC offset, and any word such as CEST.

    It reads 14:05, 2.05 PM, 1405 UTC, 14, 24:00 and 14:05:00+02:00. Nothing at all is midnight.
    """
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
        return seconds, offset if found["sign"] == "+" else -offset, ""
    if word in ("Z", "UTC"):
        return seconds, 0, ""
    return seconds, None, "" if word in ("UHR", "H", "HRS") else word


def format_expression(pattern: str) -> re.Pattern[str]:
    """A format such as %d/%m/%Y %H:%M, with a group for each directive. A zone may follow."""

    def part(found: re.Match[str]) -> str:
        if (letter := found[1]) and letter != "%":
            return f"(?P<{letter}>{_DIRECTIVES.get(letter, _WORD)})"
        return r"\s+" if found[0].isspace() else re.escape(found[0][0])

    pattern = re.sub(r"\s+(?=%[zZ])| [A-Za-z]{3,5}$", "", pattern)
    return re.compile(re.sub(r"%(.)|\s+|.", part, pattern) + r"(?P<word> [a-z]{3,5})?", re.I)


def year_first(found: re.Match[str]) -> str:
    """A stamp that fits a `format_expression`, spelled so that it needs none."""
    part = {"H": "0", "M": "0", "S": "0", "f": "0", "d": "1"} | found.groupdict("")
    year = part.get("Y") or _full_year(int(part.get("y", 70)))
    month = part.get("m") or part.get("b") or part.get("B") or 1
    date = day_of_year(int(year), int(part["j"])) if "j" in part else f"{year}-{month}-{part['d']}"
    hour, half = (part["I"], part.get("p", "")) if "I" in part else (part["H"], "")
    zone = " ".join(part.get(key, "") for key in ("word", "Z", "z"))
    return f"{date} {hour}:{part['M']}:{part['S']}.{part['f']} {half} {zone}"


def day_of_year(year: int, day: int) -> str:
    """The date as text; none if the year has no such day."""
    date = np.datetime64(f"{year:04}-01-01") + (day - 1)
    return str(date) if str(date).startswith(str(year)) else ""


def _full_year(short: int) -> int:
    return 1969 + (short - 69) % 100


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None
