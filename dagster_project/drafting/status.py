"""Finding the columns of status codes, and drafting status_codes.csv from what they hold."""

import csv
import io
import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.columns import Column
from dagster_project.drafting.layout import FileLayout
from dagster_project.reading.cells import is_blank, tidy_text
from dagster_project.settings.events import tidy_code
from dagster_project.spreadsheet import as_text

_STATUS = re.compile(
    r"\b(status|state|stato|estado|zustand|betriebszustand|etat|statut|operating mode|errors?"
    r"|errore|erro|fehler|fehlercode|(error|fault|alarm|event) ?code)\b"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(charge|soc|batter\w*|bat|count|time|clock|gps|sensor|tracker|relay|fan|door|quality)\b"
)
# A column with more kinds of value than this is a measurement.
_MAX_CODES = 100
_FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*")
# Below this share of its peak, a device is not running, or the sun is too low to tell.
_IDLE, _BRIGHT = 0.005, 0.1


def status_columns(layout: FileLayout, chosen: list[Column]) -> list[Column]:
    """The columns that hold the status of a device whose output is among the `chosen`."""
    made = [one for one in chosen if one.signal in ("ac_power", "energy_counter")]
    devices = {one.device for one in made}
    taken = {*layout.time, layout.device, layout.message, *(one.position for one in chosen)}
    found = []
    for at in (one for one in layout.columns if one not in taken and layout.tag is None):
        name = tidy_text(layout.names[at])
        words, match = vocabulary.words(name), vocabulary.device_in(name)
        if not _STATUS.search(words) or _OF_SOMETHING_ELSE.search(words):
            continue
        cells = pc.unique(layout.columns[at].drop_null()).to_pylist()
        codes = {tidy_code(tidy_text(cell)) for cell in cells if not is_blank(cell)}
        if not 0 < len(codes) <= _MAX_CODES or any(map(_FRACTION.fullmatch, codes)):
            continue
        named = [one for one in devices if one and re.search(rf"{re.escape(one)}(?!\d)", name)]
        device = max(named, key=len, default=match[0] if match else None)
        if device in devices or (len(devices) == 1 and not match):
            column = Column(name, layout.column_name(at), np.ones(1), [], at, signal="status")
            column.device = device if device in devices else next(iter(devices))
            found.append(column)
    return found


def status_codes_csv(codes: pd.DataFrame, power: pd.DataFrame) -> str:
    """`codes` has a `code` and `power` a `kw`, by `device` and `start_s`.

    A code is `ok` if devices mostly run under it, or if it comes only while the plant is dark.
    Whose fault any other is, only the maker's manual can say.
    """
    power = power.assign(load=power["kw"] / power.groupby("device")["kw"].transform("max"))
    # The same time on the day before or after shows daylight while the whole plant is stopped.
    best = power.groupby("start_s")["load"].max()
    around = [best.reindex(power["start_s"] + shift).to_numpy() for shift in (-86400, 0, 86400)]
    power["is_bright"] = np.fmax.reduce(around) > _BRIGHT
    rows = codes.merge(power, how="left", on=["device", "start_s"])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["code", "category", "readings", "in_sun", "running_in_sun_pct", "mean_kw"])
    for code, own in sorted(rows.groupby("code"), key=lambda one: -len(one[1])):
        lit = own[own["is_bright"].eq(True) & own["load"].notna()]
        running = (lit["load"] > _IDLE).mean()
        is_ok = running > 0.5 or len(lit) < _BRIGHT * own["load"].count()
        made = ["" if pd.isna(one) else round(one, 2) for one in (100 * running, own["kw"].mean())]
        writer.writerow([as_text(code), "ok" * bool(is_ok), len(own), len(lit), *made])
    return text.getvalue()
