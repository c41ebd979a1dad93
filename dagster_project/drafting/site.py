"""Site facts that some exports carry above their table."""

import math
import re
from itertools import pairwise

from dagster_project.drafting.vocabulary import words
from dagster_project.reading.cells import lone_number

_KEYS = {
    "latitude": "lat(itude|itud)?",
    "longitude": "lon(g|gitude|gitud)?",
    "altitude_m": "elevation|altitude|altitud",
}
_RANGES = {"latitude": 90, "longitude": 180, "altitude_m": 9000}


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
