"""Turning columns of text into clock times. Each distinct date and time is read only once."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.errors import UnreadableFileError
from dagster_project.reading import dates
from dagster_project.reading.cells import EXACT_MARK
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.text_columns import distinct, matching
from dagster_project.settings.sources import Source
from models_py.arrays import Flags, Floats

_EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH_DAYS = (_EPOCH - dates.EXCEL_EPOCH).days
_PART = r"(?:[0-9]{1,4}|\pL{3,}\.?)"
_DATE_AND_TIME = (
    rf"^(?:\pL{{2,}}\.?,\s*|(?i:mon|tue|wed|thu|fri|sat|sun)\pL*\s+)?"
    rf"(?P<date>{_PART}[-/.\s]+{_PART}[-/.,\s]+[0-9]{{1,4}}|(?:19|20)[0-9]{{6}}|[0-9]{{5}} )"
    r"[\sT_,;-]*(?P<time>.*)$"
)
_TIME_THEN_DATE = r"^([0-9]{1,2}:[0-9:]+(?:\s*[AaPp][Mm])?)[\s,]+(.*[-/.].*)$"
_CLOCK = r":[0-9]{2}(?::[0-9]{2})?(?:\s*[AaPp][Mm])?"
# As ENTSO-E writes it, the hour that comes twice has its zone in brackets.
_RANGE = (
    rf"^(?P<start>.*?(?P<hour>[0-9]{{1,2}}){_CLOCK}(?:Z|[-+][0-9]{{2}}:[0-9]{{2}})??)"
    r"(?:\s*\((?P<word>[A-Z]+)\))?\s*(?:[-–/]|to|bis)\s*(?:[0-9]+[-/.][0-9]+[-/.][0-9]+[\sT]+)?"
    rf"(?P<end_hour>[0-9]{{1,2}}){_CLOCK}(?:Z|[-+][0-9]{{2}}:[0-9]{{2}})?(?:\s*\(.*\))?$"
)
_SURE_RANGE = r":.*(?:[0-9][-/.][0-9]+[-/.][0-9]|–|\s(?:-|to|bis)\s|-[0-9]+:[0-9]+:)"
_WORKBOOK_DAY_0 = r"^(1899-12-3[01]|1904-01-01) "
_WORKBOOK_DAY_1 = r"^(1900-01-01|1904-01-02)( 00:00:00)?$"
_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_. ]?(\d\d)[-_. ]?(\d\d)(?!\d)")


@dataclass
class Stamps:
    """Clock times in seconds since 1970 under each date order, NaN where there is none."""

    texts: pa.Array
    day_first: Floats
    month_first: Floats
    utc_offset_s: Floats
    words: np.ndarray
    # Whether the stamp is a range of time, of which these are the start.
    is_range: Flags

    @staticmethod
    def joined(parts: Iterable["Stamps"]) -> "Stamps":
        texts, *fields = zip(*(vars(one).values() for one in parts), strict=True)
        return Stamps(pa.concat_arrays(texts), *map(np.concatenate, fields))

    def filter(self, is_kept: Flags) -> "Stamps":
        texts, *fields = vars(self).values()
        return Stamps(texts.filter(is_kept), *(one[is_kept] for one in fields))

    @property
    def may_be_range(self) -> Flags:
        """Also those such as 10:00-13:00, which are read as a time with an offset."""
        return self.is_range | matching(self.texts, r"\s[0-9]{1,2}:[0-9]{2}\s*[-–]\s*[0-9]")

    def clock_s(self, order: DateOrder | None) -> Floats:
        return self.month_first if order == "month_first" else self.day_first

    def proved_order(self) -> DateOrder | None:
        """The order that alone gives dates, as 25/03 proves day-first."""
        only_day = np.isnan(self.month_first) & ~np.isnan(self.day_first)
        only_month = np.isnan(self.day_first) & ~np.isnan(self.month_first)
        fewer, more = sorted((only_day.sum(), only_month.sum()))
        if fewer > more / 20:
            examples = [self.texts[int(rows.argmax())].as_py() for rows in (only_day, only_month)]
            raise UnreadableFileError(
                f"it mixes day-first dates such as {examples[0]} with month-first ones such as "
                f"{examples[1]}. Export it again without passing it through a spreadsheet."
            )
        if more == 0:
            return None
        return "day_first" if only_day.sum() == more else "month_first"

    def doubtful_example(self) -> str | None:
        """A stamp that means different days under the two orders."""
        differs = np.abs(self.day_first - self.month_first) > 0
        return self.texts[int(differs.argmax())].as_py() if differs.any() else None


def date_in_name(name: str) -> dt.date | None:
    """The last date that a file's name spells from the year on, as in balance_2024_06_30.csv."""
    spelled = (dates.read_date("-".join(one))[0] for one in _DATE_IN_NAME.findall(name)[::-1])
    return next(filter(None, spelled), None)


def read_stamps(columns: Sequence[pa.Array], source: Source, date: dt.date | None = None) -> Stamps:
    """Join the time columns and read them. With a `date`, they hold only the time of day."""
    # Some portals write ="00:15", so that a spreadsheet leaves it alone.
    parts = [pc.utf8_trim_whitespace(pc.utf8_trim(one, f'{EXACT_MARK}="')) for one in columns]
    if date:
        parts.insert(0, pa.repeat(str(date), len(parts[0])))
    if len(parts) == 2:
        # A workbook may give a date column a time of midnight.
        parts[0] = pc.replace_substring_regex(parts[0], r"[ T]0?0:00(:00)?$", "")
        # It holds 24:00 as its day 1, and may give any time its day 0.
        parts[1] = pc.replace_substring_regex(parts[1], _WORKBOOK_DAY_1, "24:00")
        parts[1] = pc.replace_substring_regex(parts[1], _WORKBOOK_DAY_0, "")
    # An empty time cell beside a date is a missing stamp, not midnight.
    texts = pc.binary_join_element_wise(*parts, " ").fill_null("")
    encoded = pc.dictionary_encode(texts)
    starts, codes = _range_starts(encoded.dictionary), encoded.indices.to_numpy()
    is_range = pc.not_equal(starts, encoded.dictionary).to_numpy(False)
    pattern = source.time.format
    starts = _by_format(starts, pattern) if pattern else starts
    day_first, month_first, *zone = _read(starts, source)
    if pattern:
        is_month_first = 0 <= pattern.find("%m") < pattern.find("%d")
        day_first = month_first = month_first if is_month_first else day_first
    return Stamps(texts, *(field[codes] for field in (day_first, month_first, *zone, is_range)))


def _by_format(texts: pa.Array, pattern: str) -> pa.Array:
    """Rows that differ from the format in detail are still read, unless the year is in doubt."""
    expression, found = dates.format_expression(pattern), []
    for text in texts.to_pylist():
        fit = expression.fullmatch(text)
        found.append(dates.year_first(fit) if fit else "" if "%y" in pattern else text)
    return pa.array(found, pa.string())


def _range_starts(texts: pa.Array) -> pa.Array:
    """Of "13.06.2024 00:00 - 13.06.2024 01:00" or "13.06.2024 09:00-10:00", the first moment."""
    found = pc.extract_regex(texts, _RANGE)
    if found.null_count == len(texts):
        return texts
    # "09:00-10:00" is also a time with an offset. An offset stays, while an end follows its start.
    hour, end_hour = (
        pc.cast(pc.struct_field(found, name), pa.int8()).to_numpy(False).astype(float)
        for name in ("hour", "end_hour")
    )
    is_sure = matching(texts, _SURE_RANGE) & ~np.isnan(hour)
    is_iso = matching(texts, r"[0-9]T[0-9]|:[0-9]+:[0-9.]+-[0-9]+:[0-9]+$")
    is_offset = ((end_hour - hour) % 24 > 1) | is_iso & ~np.isnan(hour)
    is_range = is_sure if (is_offset & ~is_sure).any() else ~np.isnan(hour)
    start, word = (pc.struct_field(found, name) for name in ("start", "word"))
    joined = pc.utf8_rtrim_whitespace(pc.binary_join_element_wise(start, word, " "))
    return pc.if_else(is_range, joined, texts)


def _read(texts: pa.Array, source: Source) -> tuple[Floats, Floats, Floats, np.ndarray]:
    texts = pc.replace_substring_regex(texts, _TIME_THEN_DATE, r"\2 \1")
    if len(source.time.columns) == 3:
        texts = pa.array([_without_day_of_year(text) for text in texts.to_pylist()], pa.string())
    # Compiling the class of all letters takes longer than reading a small file.
    letter = "[A-Za-z]" if pc.all(pc.string_is_ascii(texts)).as_py() else r"\pL"
    split = pc.extract_regex(texts, _DATE_AND_TIME.replace(r"\pL", letter))
    date_texts, date_codes = distinct(pc.struct_field(split, "date"))
    time_texts, time_codes = distinct(pc.struct_field(split, "time"))
    if dates.may_be_year_first(date_texts):
        raise UnreadableFileError(
            f"dates such as {max(date_texts)} could begin or end with the year. Set time.format "
            f'for source "{source.name}" in plant.yaml, for example "%y-%m-%d %H:%M".'
        )
    days = np.array(
        [[date and (date - _EPOCH).days for date in dates.read_date(text)] for text in date_texts],
        dtype=float,
    ).reshape(-1, 2)[date_codes]
    spelled = [dates.read_time(text, source.interval_s) or (None, None, "") for text in time_texts]
    seconds, offset = (np.array([one[at] for one in spelled], float)[time_codes] for at in (0, 1))
    clock = days * 86400 + seconds[:, None]
    counted, is_epoch = _counted_times(texts)
    clock = np.where(np.isnan(counted)[:, None], clock, counted[:, None])
    words = np.array([one[2] for one in spelled], dtype="U5")[time_codes]
    return clock[:, 0], clock[:, 1], np.where(is_epoch, 0.0, offset), words


def _counted_times(texts: pa.Array) -> tuple[Floats, np.ndarray]:
    """Stamps that are one number: Excel's days, or seconds or milliseconds since 1970 in UTC."""
    is_number = pc.match_substring_regex(texts, r"^([0-9]{5}|[0-9]{9,10}|[0-9]{13})([.,][0-9]+)?$")
    digits = pc.replace_substring(pc.if_else(is_number, texts, None), ",", ".")
    number = pc.cast(digits, pa.float64()).to_numpy(zero_copy_only=False)
    seconds = np.where(number > 1e11, number / 1000, number)
    is_epoch = number > 1e5
    return np.where(is_epoch, seconds, np.round((number - _EXCEL_EPOCH_DAYS) * 86400)), is_epoch


def _without_day_of_year(text: str) -> str:
    found = re.fullmatch(r"([12][0-9]{3}) ([0-9]{1,3}) ([0-9:]+)", text)
    return f"{dates.day_of_year(int(found[1]), int(found[2]))} {found[3]}" if found else text
