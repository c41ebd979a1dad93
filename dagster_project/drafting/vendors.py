"""What the rows above a table tell: its site, and the vendor whose layout it has."""

import math
import re
from itertools import pairwise
from pathlib import Path
from typing import Literal, Self

from pydantic import field_validator, model_validator

from dagster_project.drafting.vocabulary import words
from dagster_project.reading.cells import lone_number
from dagster_project.reading.yaml_file import read_yaml
from dagster_project.settings.base import Section
from dagster_project.settings.signals import Signal, conversion
from dagster_project.settings.sources import Label, compiled

_OWN_FOLDER = Path(__file__).parent / "layouts"
_KEYS = {
    "latitude": "lat(itude|itud)?",
    "longitude": "lon(g|gitude|gitud)?",
    "altitude_m": "elevation|altitude|altitud",
}
_RANGES = {"latitude": 90, "longitude": 180, "altitude_m": 9000}


class ColumnRule(Section):
    """`energy` is a counter or each interval's energy. No signal leaves the column out."""

    name: str
    signal: Signal | Literal["energy"] | None = None
    unit: str | None = None

    _compiles = field_validator("name")(compiled)

    @model_validator(mode="after")
    def _fits_signal(self) -> Self:
        if self.signal and self.unit:
            conversion("energy_counter" if self.signal == "energy" else self.signal, self.unit)
        return self


class Vendor(Section):
    """A declaration of what names alone would get wrong."""

    name: str
    recognised_by: str
    label: Label | None = None
    message_column: str | None = None
    columns: list[ColumnRule] = []  # noqa: RUF012

    _compiles = field_validator("recognised_by")(compiled)

    def rule_for(self, column: str) -> ColumnRule | None:
        return next((one for one in self.columns if re.fullmatch(one.name, column, re.I)), None)


def load_vendors(folder: Path) -> list[Vendor]:
    """The user's declarations in the folder, and then Sunledger's own."""
    paths = [*sorted(folder.glob("*.y*ml")), *sorted(_OWN_FOLDER.glob("*.yaml"))]
    return [read_yaml(path, Vendor, f"layouts/{path.name}") for path in paths]


def vendor_of(header: list[list[str]], vendors: list[Vendor]) -> Vendor | None:
    """The first whose pattern is found in the rows above the data, with ; between their cells."""
    text = "\n".join(";".join(cell.strip() for cell in row) for row in header)
    return next((one for one in vendors if re.search(one.recognised_by, text, re.I | re.M)), None)


def site_facts(preamble: list[list[str]]) -> dict[str, float]:
    """From a row of names over a row of values (NSRDB), name and value (INMET), or TMY3's line."""
    found: dict[str, float] = {}
    for cells, below in pairwise([*preamble, []]):
        for at, cell in enumerate(cells):
            for key, pattern in _KEYS.items():
                if re.fullmatch(pattern, words(cell)):
                    values = map(lone_number, (*cells[at + 1 : at + 2], *below[at : at + 1]))
                    found.setdefault(key, next(filter(math.isfinite, values), math.nan))
    if len(preamble) == 2 and words(preamble[1][0]) == "date mm dd yyyy" and len(preamble[0]) >= 7:
        found = dict(zip(_KEYS, map(lone_number, preamble[0][4:7]), strict=True))
    return {key: value for key, value in found.items() if value and abs(value) <= _RANGES[key]}
