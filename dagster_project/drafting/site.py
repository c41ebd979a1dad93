"""Site facts that some exports carry above their table."""

import re

from dagster_project.drafting.vocabulary import words
from dagster_project.reading.cells import to_number

_KEYS = {
    "latitude": "lat(itude|itud)?",
    "longitude": "lon(g|gitude|gitud)?",
    "altitude_m": "elevation|altitude|altitud",
}
_RANGES = {"latitude": 90, "longitude": 180, "altitude_m": 9000}


def site_facts(preamble: list[list[str]]) -> dict[str, float]:
    """From a row of names over a row of values (NSRDB), name and value (INMET), or TMY3's line."""
    found: dict[str, float | None] = {}
    for cells, below in zip(preamble, [*preamble[1:], []], strict=True):
        for at, cell in enumerate(cells):
            for key, pattern in _KEYS.items():
                if re.fullmatch(pattern, words(cell)):
                    values = [
                        _number(text) for text in (*cells[at + 1 : at + 2], *below[at : at + 1])
                    ]
                    found.setdefault(key, next((one for one in values if one is not None), None))
    if len(preamble) == 2 and words(preamble[1][0]) == "date mm dd yyyy" and len(preamble[0]) >= 7:
        found = dict(zip(_KEYS, map(_number, preamble[0][4:7]), strict=True))
    return {key: value for key, value in found.items() if value and abs(value) <= _RANGES[key]}


def _number(text: str) -> float | None:
    return to_number(text, "," if "," in text else ".")
