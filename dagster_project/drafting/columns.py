"""A file's columns as numbers, with what their headings suggest."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np
import pyarrow as pa

from dagster_project.drafting import evidence, vocabulary
from dagster_project.drafting.layout import FileLayout
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.numbers import NumberReader, in_one_unit
from dagster_project.reading.text_columns import distinct
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import bare_source
from models_py.arrays import Floats, only, quantile

MISSING_CODES = (-99999, -9999, -7999, -6999, -999.9, -999, -99.9, -99, 9999, 99999, 65535)
PRODUCTION = ("ac_power", "energy")
# A longer cell above or below a name is a title, and no unit.
_MAX_UNIT_CHARACTERS = 16


@dataclass(eq=False)
class Column:
    """A column or a tag, and what it is taken for. `signal` is None if it is never wanted."""

    layout: FileLayout
    name: str
    # As settings pick it.
    key: str
    values: Floats
    stated: list[str]
    position: int
    signal: str | None = ""
    rank: int = 0
    unit: str = ""
    scale: int = 1
    device: str | None = None
    guesses: list[str] = field(default_factory=list)
    codes: set[float] = field(default_factory=set)
    # The column that gives each row's unit, as settings pick it.
    unit_key: str | None = None
    # A vendor's declaration says what it is.
    is_declared: bool = False
    # The user chose it over its rival.
    is_preferred: bool = False
    # The file states a unit that the values contradict.
    is_unit_overruled: bool = False
    # Another column that could as well be meant, and what tells the two apart.
    rival: "tuple[Column, str] | None" = None
    # Of a battery's column: `dc` if the plant's output includes it.
    coupling: str | None = None
    # Of a column of output: a `power`, each interval's `amount` of energy, or a `counter`.
    kind: str = "power"
    follows_sun: bool | None = None

    @property
    def peak(self) -> float:
        return float(quantile(self.scale * self.values, 0.999))

    @property
    def rate(self) -> Floats:
        """As a power, in the column's unit or in that unit for each hour."""
        per_hour = 3600 / self.layout.interval_s if self.kind == "amount" else 1
        return self._rises if self.kind == "counter" else self.scale * self.values * per_hour

    @cached_property
    def _rises(self) -> Floats:
        return evidence.counted_rate(self.scale * self.values, self.layout)

    @property
    def kw(self) -> Floats:
        return self.rate * conversion("ac_power", self.unit).factor

    def stated_unit(self, signal: str) -> str | None:
        units = (vocabulary.unit_in(text, signal) for text in self.stated)
        return self.unit or next(filter(None, units), None)

    def note_size(self, stated: str | None = None) -> None:
        """Say that its unit is guessed from its values."""
        cause = f"the file says {stated}, but" if stated else "the file gives no unit, and"
        self.guesses.append(f"{cause} the values reach {self.peak:,.{int(self.peak < 100)}f}")

    @property
    def cannot_be_power(self) -> bool:
        """The file gives it in degrees, percent or volts."""
        is_other = any(map(vocabulary.has_other_unit, self.stated))
        return is_other and not self.is_declared and not self.stated_unit("ac_power")


def named_columns(layout: FileLayout) -> list[Column]:
    columns = list(_numbers(layout))
    for column in columns:
        if rule := layout.vendor and layout.vendor.rule_for(column.name):
            column.signal, column.unit, column.is_declared = rule.signal, rule.unit or "", True
        elif found := vocabulary.meaning(column.name):
            column.signal, column.rank = found
        elif vocabulary.is_unwanted(column.name):
            column.signal = None
    if layout.tag is None:
        if not any(one.signal in PRODUCTION for one in columns):
            _name_from_above(columns, layout)
        _name_repeats(columns, layout)
    return columns


def _name_from_above(columns: list[Column], layout: FileLayout) -> None:
    """Where the names are the devices', a heading above them says what is measured."""
    notes = _filled_notes(layout)
    for column in columns:
        # A short cell is a unit.
        above = [one for row in notes if len((one := row[column.position]).strip("[()] ")) > 4]
        found = next(filter(None, map(vocabulary.meaning, above)), None)
        if column.signal == "" and found:
            column.signal, column.rank = found
            column.stated += above


def _filled_notes(layout: FileLayout) -> list[list[str]]:
    """The rows around the names, where a heading over several columns stands in each."""
    places = range(len(layout.names))
    rows = (
        [tidy_text(row[at]) if at < len(row) and at not in layout.time else "" for at in places]
        for row in layout.notes
    )
    return [
        list(accumulate(cells, lambda last, cell: cell or last, initial=""))[1:] for cells in rows
    ]


def _name_repeats(columns: list[Column], layout: FileLayout) -> None:
    """Where headings repeat, a row above names the devices, or else they are numbered."""
    made = (one for one in columns if one.signal in PRODUCTION)
    repeats = [one for one in made if layout.is_repeated(one.position)]
    if not repeats:
        return
    same = [one.position for one in repeats if one.name == repeats[0].name]
    notes = _filled_notes(layout)
    rows = [row for row in notes if len({row[at] for at in same} - {""}) == len(same)]
    # A serial number outlasts a name.
    labels = max(rows, key=lambda row: row[same[0]].isdigit(), default=None)
    for column in columns:
        if labels and column.signal in (*PRODUCTION, "dc_power"):
            column.device = labels[column.position] or None
        elif column in repeats:
            column.device = f"INV{column.key.rpartition('#')[2]}"


def _numbers(layout: FileLayout) -> Iterator[Column]:
    taken = (*layout.time, layout.device, layout.tag, layout.message, *layout.units.values())
    positions = [at for at in layout.columns if at not in taken and layout.value in (None, at)]
    if not positions:
        return
    reader = NumberReader(bare_source(), layout.separator, ())
    texts = [layout.columns[at] for at in positions]
    try:
        table = reader.read(texts)[0]
    except UnreadableFileError:
        # Only sizes matter here, and `run` will ask for the decimal mark.
        reader.decimal = ","
        table = reader.read(texts)[0]
    for at, values in zip(positions, table, strict=True):
        codes = _missing_codes(values)
        for column in _columns_at(layout, at, only(values, ~np.isin(values, list(codes)))):
            column.codes = codes
            if at in layout.units:
                _take_units(column, layout.columns[layout.units[at]])
            yield column


def _missing_codes(values: Floats) -> set[float]:
    """A code is a value that stands far from all the others."""
    others = values[~np.isin(values, MISSING_CODES)]
    low, high = np.nanmin(others, initial=0), np.nanmax(others, initial=0)
    return {one for one in MISSING_CODES if one in values and not 3 * low <= one <= 3 * high}


def _columns_at(layout: FileLayout, at: int, values: Floats) -> Iterator[Column]:
    if layout.tag is not None:
        tags, places = distinct(layout.columns[layout.tag])
        for number, tag in enumerate(map(tidy_text, tags)):
            yield Column(layout, tag, tag, only(values, places == number), [tag], at)
        return
    name, key = layout.names[at], layout.column_name(at)
    unit_key = layout.column_name(layout.units[at]) if at in layout.units else None
    notes = [row[at] for row in layout.notes if row[at:] and len(row[at]) < _MAX_UNIT_CHARACTERS]
    yield Column(layout, name, key, values, [*notes, name], at, unit_key=unit_key)


def _take_units(column: Column, units: pa.Array) -> None:
    """State the commonest unit of the column's rows. A portal may change it from row to row."""
    used = Counter(filter(None, units.filter(np.isfinite(column.values)).to_pylist()))
    for text, _ in used.most_common(1):
        column.stated.insert(0, text.strip())
        if unit := vocabulary.unit_in(text, "ac_power"):
            column.values = in_one_unit(column.values, units, "ac_power", unit)[0]
