"""A file's columns as numbers, with what their headings suggest."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.layout import FileLayout
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.numbers import NumberReader, in_one_unit
from dagster_project.settings.sources import bare_source
from models_py.arrays import Floats

MISSING_CODES = (-99999, -9999, -7999, -6999, -999.9, -999, -99.9, -99, 9999, 99999, 65535)
PRODUCTION = ("ac_power", "energy")
# A longer cell above or below a name is a title, and no unit.
_MAX_UNIT_CHARACTERS = 16


@dataclass(eq=False)
class Column:
    """A column or a tag, and what it is taken for. `signal` is None if it is never wanted."""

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
    # The file states a unit that the values contradict.
    is_unit_overruled: bool = False
    # Another column that could as well be meant, and what tells the two apart.
    rival: "tuple[Column, str] | None" = None
    # Of a battery's column: `dc` if the plant's output includes it.
    coupling: str | None = None

    @property
    def peak(self) -> float:
        known = self.scale * self.values[np.isfinite(self.values)]
        return float(np.quantile(known, 0.999)) if known.size else np.nan

    def stated_unit(self, signal: str) -> str | None:
        units = (vocabulary.unit_in(text, signal) for text in self.stated)
        return self.unit or next(filter(None, units), None)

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
        above = [row[column.position] for row in notes if _is_wordy(row[column.position])]
        if column.signal == "" and (
            found := next(filter(None, map(vocabulary.meaning, above)), None)
        ):
            column.signal, column.rank = found
            column.stated += above


def _is_wordy(cell: str) -> bool:
    return len(cell.strip("[()] ")) > 4


def _filled_notes(layout: FileLayout) -> list[list[str]]:
    """The rows around the names, where a heading over several columns stands in each."""
    filled = []
    for row in layout.notes:
        cells, last = [], ""
        for at in range(len(layout.names)):
            last = (tidy_text(row[at]) if at < len(row) and at not in layout.time else "") or last
            cells.append(last)
        filled.append(cells)
    return filled


def _name_repeats(columns: list[Column], layout: FileLayout) -> None:
    """Where headings repeat, a row above names the devices, or else they are numbered."""
    repeats = [
        one for one in columns if one.signal in PRODUCTION and layout.is_repeated(one.position)
    ]
    if not repeats:
        return
    same = [one.position for one in repeats if one.name == repeats[0].name]
    rows = [
        row for row in _filled_notes(layout) if len({row[at] for at in same} - {""}) == len(same)
    ]
    # A serial number outlasts a name.
    labels = max(rows, key=lambda row: row[same[0]].isdigit(), default=None)
    for column in columns:
        if labels and column.signal in (*PRODUCTION, "dc_power"):
            column.device = labels[column.position] or None
        elif column in repeats:
            column.device = f"INV{column.key.rpartition('#')[2]}"


def _numbers(layout: FileLayout) -> Iterator[Column]:
    reader = NumberReader(bare_source(), layout.separator, ())
    taken = (*layout.time, layout.device, layout.tag, layout.message, *layout.units.values())
    positions = [at for at in layout.columns if at not in taken]
    if layout.value is not None:
        positions = [layout.value]
    table: Iterable[Floats]
    try:
        table = reader.read([layout.columns[at] for at in positions])[0] if positions else []
    except UnreadableFileError:
        # Only sizes matter here, and `run` will ask for the decimal mark.
        reader.decimal = ","
        table = reader.read([layout.columns[at] for at in positions])[0]
    for at, values in zip(positions, table, strict=True):
        # A code is a value that stands far from all the others.
        others = values[np.isfinite(values) & ~np.isin(values, MISSING_CODES)]
        codes = {
            c
            for c in MISSING_CODES
            if (values == c).any() and abs(c) > 3 * np.abs(others[others * c > 0]).max(initial=0)
        }
        values = np.where(np.isin(values, list(codes)), np.nan, values)
        if layout.tag is None:
            notes = [row[at] for row in layout.notes if at < len(row)]
            name = tidy_text(layout.names[at])
            stated = [*(one for one in notes if len(one) < _MAX_UNIT_CHARACTERS), name]
            column = Column(name, layout.column_name(at), values, stated, at, codes=codes)
            if at in layout.units:
                column.unit_key = layout.column_name(layout.units[at])
                _take_units(column, layout.columns[layout.units[at]])
            yield column
            continue
        tags = pc.dictionary_encode(layout.columns[layout.tag].fill_null(""))
        for number, tag in enumerate(map(tidy_text, tags.dictionary.to_pylist())):
            own = np.where(tags.indices.to_numpy() == number, values, np.nan)
            column = Column(tag, tag, own, [tag], at, codes=codes)
            if at in layout.units:
                _take_units(column, layout.columns[layout.units[at]])
            yield column


def _take_units(column: Column, units: pa.Array) -> None:
    """State the commonest unit of the column's rows. A portal may change it from row to row."""
    used = Counter(filter(None, units.filter(np.isfinite(column.values)).to_pylist()))
    for text, _ in used.most_common(1):
        column.stated.insert(0, text.strip())
        if unit := vocabulary.unit_in(text, "ac_power"):
            column.values = in_one_unit(column.values, units, "ac_power", unit)[0]
