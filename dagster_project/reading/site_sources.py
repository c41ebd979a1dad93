"""A source of fleet.yaml, as one site's own plant.yaml would give it."""

import glob
import posixpath
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from dagster_project.names import name_key
from dagster_project.workspace import SHARED

PLACEHOLDER = "{site}"


def site_source(source: Any, fleet: str, names: Sequence[str], others: Sequence[str]) -> Any:
    """`names` are the site's in the exports, the present one first. `others` are other sites'."""
    if not isinstance(source, dict):
        return source
    own = _filled(source, "", fleet, names)
    if source.get("site_column") or PLACEHOLDER in str(source.get("channels")):
        own |= {"site": names[0], "former_sites": names[1:]}
    # "Mill_East_1.csv" fits the pattern of "Mill", and "Müller" passes for "Muller".
    keys = [name_key(name) for name in names]
    rivals = [name for name in others if any(key in name_key(name) for key in keys)]
    files = [one for one in _listed(source.get("files")) if PLACEHOLDER in one]
    channels = [one for one in _items(source.get("channels")) if isinstance(one, dict)]
    headings = [
        re.escape(" ".join(name.split())) for one in channels for name in _listed(one.get("column"))
    ]
    headings = [one.replace(re.escape(PLACEHOLDER), PLACEHOLDER) for one in headings]
    headings += [str(one.get("column_pattern")) for one in channels]
    headings = [one for one in (*headings, PLACEHOLDER) if PLACEHOLDER in one]
    taken = {
        "files": _filled(files, "files", fleet, rivals),
        "names": [
            unicodedata.normalize("NFC", one.replace(PLACEHOLDER, re.escape(name)))
            for one in headings
            for name in rivals
        ],
    }
    return own | {"rivals": taken} if rivals else own


def _filled(value: Any, key: str, fleet: str, names: Sequence[str]) -> Any:
    if isinstance(value, dict):
        return {name: _filled(one, name, fleet, names) for name, one in value.items()}
    if key == "files":
        patterns = [_shared(one, fleet) for one in _listed(value)]
        return _each(patterns, [glob.escape(name) for name in names])
    if key == "column" and value:
        return _each(_listed(value), names)
    if isinstance(value, list):
        return [_filled(one, key, fleet, names) for one in value]
    if not isinstance(value, str):
        return value
    either = f"(?:{'|'.join(map(re.escape, names))})" if names[1:] else re.escape(names[0])
    return value.replace(PLACEHOLDER, either if key == "column_pattern" else names[0])


def _shared(pattern: str, fleet: str) -> str:
    return pattern if pattern.startswith("/") else SHARED + posixpath.normpath(f"{fleet}/{pattern}")


def _each(texts: list[str], names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(one.replace(PLACEHOLDER, name) for name in names for one in texts))


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _listed(value: Any) -> list[str]:
    return [str(one) for one in _items(value)]
