"""Turning columns of text into numbers, with the decimal mark settled from the cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import BLANKS, decimal_evidence, is_blank, tidy_text, to_number
from dagster_project.reading.text_columns import distinct
from dagster_project.settings.events import code_id, tidy_code
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import Source
from models_py.arrays import Flags, Floats

# Enough distinct cells to prove a decimal mark, and few enough to examine one by one.
_EVIDENCE_CELLS = 300
# Loggers write the largest float for a failed reading. Any sum or product of it would overflow.
_MAX_MAGNITUDE = 1e30
# Rows of nines, and the ends of 16 and 32 bits.
_PRICE_MARKS = [*(10**digits - 1 for digits in range(4, 10)), 32767, 32768, 65535, 2**31 - 1, 2**31]
_MARK_OVER_USUAL = 4
# Not "none" or "-", which say of an error code that there is no error.
_NO_CODES = ("", "nan", "null", "#n/a")
_EITHER_WAY = re.compile(r"\s*[-+]?[1-9]\d{0,2}([.,])\d{3}\s*")


class NumberReader:
    """Reads one sheet's numbers, remembering the decimal mark from block to block."""

    def __init__(self, source: Source, separator: str, other_cells: Iterable[str]) -> None:
        self.decimal: str | None = source.decimal
        self._source, self._separator, self._other_cells = source, separator, other_cells
        codes = [str(code).strip() for code in source.missing]
        self._missing_words = {code.lower() for code in codes}
        numbers = (to_number(code, "," if "," in code else ".") for code in codes)
        self._missing_numbers = [number for number in numbers if number is not None]

    def read(self, columns: Sequence[pa.Array]) -> tuple[Floats, Flags]:
        """A row of numbers for each column (NaN for no value), and which cells were unreadable."""
        cells = pa.concat_arrays(list(columns))
        self.decimal = self.decimal or self._detect_decimal(cells, columns)
        values = self._plain(cells)
        if values is None:
            values, is_unreadable = self._one_by_one(cells)
        else:
            is_unreadable = np.zeros(len(values), dtype=bool)
        is_code = np.isin(values, self._missing_numbers)
        is_unreadable |= (np.abs(values) > _MAX_MAGNITUDE) & ~is_code
        is_absent = is_unreadable | is_code
        shape = len(columns), -1
        return np.where(is_absent, np.nan, values).reshape(shape), is_unreadable.reshape(shape)

    def _plain(self, cells: pa.Array) -> Floats | None:
        """The fast way, when every cell is a bare number or a usual blank."""
        if self.decimal == ",":
            if pc.any(pc.match_substring(cells, ".")).as_py():
                return None
            cells = pc.replace_substring(cells, ",", ".")
        # A failing cast reports each bad cell slowly, so try a few cells before all.
        try:
            pc.cast(cells[:: len(cells) // 1000 + 1], pa.float64())
            return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            pass
        blanks = pa.array(sorted(BLANKS | self._missing_words))
        cells = pc.utf8_trim_whitespace(cells)
        cells = pc.if_else(pc.is_in(pc.utf8_lower(cells), blanks), None, cells)
        is_bare = pc.match_substring_regex(cells, r"^-?[0-9]+\.?[0-9]*$")
        if pc.all(is_bare, min_count=0).as_py():
            return pc.cast(cells, pa.float64()).to_numpy(zero_copy_only=False)
        return None

    def _one_by_one(self, cells: pa.Array) -> tuple[Floats, Flags]:
        texts, codes = distinct(cells)
        values = np.array([to_number(text, self.decimal or ".") for text in texts], dtype=float)
        blanks = BLANKS | self._missing_words
        is_excused = np.array([text.strip().lower() in blanks for text in texts], dtype=bool)
        return values[codes], (np.isnan(values) & ~is_excused)[codes]

    def _detect_decimal(self, cells: pa.Array, columns: Sequence[pa.Array]) -> str | None:
        """The decimal mark, or None while no cell depends on one."""
        some = pc.unique(cells[:: len(cells) // 50_000 + 1].drop_null())
        if proved := decimal_evidence(some[:: len(some) // _EVIDENCE_CELLS + 1].to_pylist()):
            return proved
        texts = pc.unique(cells.drop_null()).to_pylist()
        if proved := decimal_evidence(texts):
            return proved
        doubtful = next((found for text in texts if (found := _EITHER_WAY.fullmatch(text))), None)
        if doubtful is None:
            return None
        if proved := decimal_evidence(self._other_cells):
            return proved
        own = next(one for one in columns if pc.any(pc.equal(one, doubtful[0])).as_py())
        return self._from_whole_numbers(doubtful, pc.unique(own.drop_null()).to_pylist())

    def _from_whole_numbers(self, doubtful: re.Match[str], texts: list[str]) -> str:
        """Settle cells such as 2,088 by the whole numbers in their column."""
        mark = doubtful[1]
        whole = [abs(int(text)) for text in texts if re.fullmatch(r"\s*-?[0-9]{1,15}\s*", text)]
        # Had the writer grouped thousands, it would have grouped these too.
        if any(number >= 1000 for number in whole) or (mark == "." and self._separator != ";"):
            return mark
        # Whole numbers, and marks only from a thousand up: the mark groups thousands.
        if any(number >= 10 for number in whole):
            return "." if mark == "," else ","
        raise UnreadableFileError(
            f'in numbers such as {doubtful[0].strip()} the "{mark}" could be a decimal mark or '
            f'separate thousands. Set decimal to "," or "." for source "{self._source.name}" in '
            "plant.yaml."
        )


def read_codes(cells: pa.Array, missing: Collection[object], seen: dict[int, str]) -> Floats:
    """The `code_id` of each cell's status code, or NaN. The codes are entered in `seen`."""
    blanks = {*_NO_CODES, *(tidy_code(str(one)).lower() for one in missing)}
    texts, places = distinct(cells)
    codes = [tidy_code(tidy_text(text)) for text in texts]
    ids = {code: code_id(code) for code in codes if code.lower() not in blanks}
    seen |= {number: code for code, number in ids.items()}
    return np.array([ids.get(code, np.nan) for code in codes], float)[places]


def price_marks(prices: Floats) -> Flags:
    """Which stand for "no price". No limit holds in all currencies, so the others must show it."""
    size = np.abs(prices)
    is_mark = np.isin(np.floor(size), _PRICE_MARKS) | np.isin(prices, (-999, -999.9))
    usual = size[~is_mark & ~np.isnan(size)]
    typical = np.median(usual) if usual.size else 0
    # For a MWh -99 is a real price, so it is a mark only among those for a kWh.
    is_kwh_mark = np.isin(prices, (-99, -99.9)) & (0 < typical < 1)
    return np.asarray(is_mark & (size > _MARK_OVER_USUAL * typical) | is_kwh_mark)


def in_one_unit(values: Floats, units: pa.Array, signal: str, unit: str) -> tuple[Floats, Flags]:
    """Values whose rows each name their unit, in `unit`; and the rows that name another kind."""
    (texts, codes), own = distinct(units), conversion(signal, unit)
    rules = np.full((len(texts), 2), np.nan)
    for at, text in enumerate(texts):
        with suppress(ValueError):
            rule = own if is_blank(text) else conversion(signal, text.strip(" ()[]"))
            if rule.is_per_interval == own.is_per_interval:
                rules[at] = rule.factor / own.factor, (rule.shift - own.shift) / own.factor
    factor, shift = rules[codes].T
    return np.round(values * factor + shift, 10), np.isnan(factor) & ~np.isnan(values)
