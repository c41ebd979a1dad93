"""Finding the columns of status codes, and drafting the rows of status_codes.csv."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.columns import Column
from dagster_project.drafting.layout import FileLayout
from dagster_project.reading.cells import is_blank, tidy_text
from dagster_project.settings.events import tidy_code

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
        name = layout.names[at]
        words, numbered = vocabulary.words(name), vocabulary.device_in(name)
        if not _STATUS.search(words) or _OF_SOMETHING_ELSE.search(words):
            continue
        cells = pc.unique(layout.columns[at].drop_null()).to_pylist()
        codes = {tidy_code(tidy_text(cell)) for cell in cells if not is_blank(cell)}
        if not 0 < len(codes) <= _MAX_CODES or any(map(_FRACTION.fullmatch, codes)):
            continue
        named = [one for one in devices if one and re.search(rf"{re.escape(one)}(?!\d)", name)]
        device = max(named, key=len, default=numbered)
        if device in devices or (len(devices) == 1 and not numbered):
            device = device if device in devices else next(iter(devices))
            key = layout.column_name(at)
            found.append(Column(layout, name, key, np.ones(1), [], at, "status", device=device))
    return found


def status_codes(codes: pd.DataFrame, power: pd.DataFrame) -> pd.DataFrame:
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
    is_in_sun = rows["is_bright"].eq(True) & rows["load"].notna()
    rows["is_running"] = np.where(is_in_sun, rows["load"] > _IDLE, np.nan)
    found = rows.groupby("code").agg(
        readings=("kw", "size"),
        in_sun=("is_running", "count"),
        running_in_sun_pct=("is_running", lambda own: 100 * own.mean()),
        mean_kw=("kw", "mean"),
    )
    is_dark = found["in_sun"] < _BRIGHT * rows.groupby("code")["load"].count()
    found.insert(0, "category", np.where((found["running_in_sun_pct"] > 50) | is_dark, "ok", ""))
    return found.round(2).sort_values("readings", ascending=False, kind="stable").reset_index()
