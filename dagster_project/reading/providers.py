"""The files of NSRDB, CAMS, Solcast and PVGIS, as plain tables in UTC and in stored units."""

import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pvlib import iotools

from dagster_project.errors import UnreadableFileError, listed
from dagster_project.names import name_key
from dagster_project.reading.account import Account
from dagster_project.reading.cells import is_blank
from dagster_project.reading.rows import Sheet, TextSheet
from dagster_project.reading.sheets import open_parts
from dagster_project.reading.stamps import read_stamps
from dagster_project.settings.sources import Dialect, Provider, Source, bare_source
from models_py.arrays import Floats

_MARKS: dict[Provider, str] = {
    "nsrdb": r"Source,Location ID,",
    "cams": r"(?m)^# Observation period;",
    "solcast": r"(?i)\A[^\n]*period_?end",
    "pvgis": r'Radiation database:|"radiation_db"',
}
_SOLCAST = {
    "ghi": "ghi", "dhi": "dhi", "dni": "dni", "gti": "poa", "airtemp": "temp_air",
    "windspeed10m": "wind_speed", "precipitationrate": "rain",
    "gtifixedtilt": "poa_fixed", "gtitracking": "poa_tracking",
}  # fmt: skip
_COLUMNS = sorted({*_SOLCAST.values(), "albedo"})
_HOUR_S, _HEAD_BYTES = 3600, 1 << 16
# No real record has this share of gaps, but a typical year's months come from many years.
_MAX_EMPTY_SHARE = 0.75


def provider_of(path: Path) -> Provider | None:
    try:
        head = next(_texts(path, _HEAD_BYTES), "")
    except UnreadableFileError:
        return None
    return next((name for name, mark in _MARKS.items() if re.search(mark, head)), None)


def provided_sheet(path: Path, provider: Provider, source: Source, account: Account) -> Sheet:
    table = _read(path, provider, source.interval_s)
    wanted = {name for one in source.channels for name in one.column or ()}
    tilted = [name for name in table if name.startswith("poa")]
    if tilted and "poa" in wanted and "poa" not in table:
        account.warn(f"It has {listed(tilted)}. Name the plant's as the column of poa.")
    elif tilted and not wanted.intersection(tilted):
        account.note(f"Its tilted irradiance is left out. To take it, give {tilted[0]} a channel.")
    return _as_sheet(table.to_csv(date_format="%Y-%m-%d %H:%M:%S", lineterminator="\n"))


def _as_sheet(text: str) -> Sheet:
    return TextSheet(open_bytes=lambda: io.BytesIO(text.encode()), encoding="utf_8")


def _read(path: Path, provider: Provider, interval_s: int) -> pd.DataFrame:
    """The mean of each interval that the file covers, by its start. Rain is its sum."""
    texts = [one for one in _texts(path) if re.search(_MARKS[provider], one[:_HEAD_BYTES])]
    if not texts:
        raise UnreadableFileError(
            f"it is not a time series as {provider} gives it. Download it again as CSV, and do not "
            "edit it, or correct the source's provider in plant.yaml."
        )
    try:
        tables = [_READERS[provider](text).tz_convert("UTC") for text in texts]
        tables = [one[one.columns.intersection(_COLUMNS)].astype(float) for one in tables]
    except (ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
        raise UnreadableFileError(
            f"it cannot be read as a file of {provider} ({str(error).strip()[:120]}). Download it "
            "again, and do not edit it."
        ) from None
    table = pd.concat(one[one.index.notna() & ~one.index.duplicated()] for one in tables)
    if table.index.duplicated().any():
        raise UnreadableFileError(
            "it holds several files for the same times, as of several places. Unpack the plant's."
        )
    return _resampled(table, interval_s)


def _texts(path: Path, most: int = -1) -> Iterator[str]:
    """The file's text, or that of each file in an archive."""
    for part in open_parts(path, Dialect()):
        if isinstance(part, TextSheet):
            with part.text() as stream:
                text = stream.read(most).lstrip("\ufeff")
            # A last line without an ending may be cut within a number.
            yield text if text.lstrip().startswith("{") else text[: text.rfind("\n") + 1]


def _nsrdb(text: str) -> pd.DataFrame:
    """pvlib takes only zones of whole hours, so it is told that the file is in UTC."""
    names, facts, rows = text.split("\n", 2)
    given = dict(zip(names.split(","), facts.split(","), strict=False))
    hours = float(given["Time Zone"])
    facts = ",".join("0" if name.endswith("Time Zone") else one for name, one in given.items())
    table = iotools.read_nsrdb_psm4(io.StringIO(f"{','.join(given)}\n{facts}\n{rows}"))[0]
    return table.set_axis(table.index - pd.Timedelta(hours=hours))


def _cams(text: str) -> pd.DataFrame:
    table, facts = iotools.read_cams(io.StringIO(text))
    if "universal" not in facts.get("Time reference", "").lower():
        raise ValueError("its time reference is not universal time")
    if facts["time_step"] in ("1d", "1M"):
        raise ValueError("its time step is longer than an hour")
    return table.set_axis(table.index + pd.Timedelta(facts["time_step"]) / 2)


def _solcast(text: str) -> pd.DataFrame:
    sheet = _as_sheet(text)
    names, *rows = (cells for _, cells in sheet.rows(sheet.heads()[0][0]))
    table = pd.DataFrame(rows, columns=[name_key(one).replace("_", "") for one in names])
    table = table.apply(lambda cells: cells.str.strip())
    table = table.mask(table.fillna("").map(is_blank)).dropna(how="all")
    stamps = read_stamps([pa.array(table["periodend"], pa.string())], bare_source())
    if np.isnan(ends_s := stamps.day_first - stamps.utc_offset_s).any():
        raise ValueError("its stamps have no offset from UTC")
    ends = pd.to_datetime(ends_s, unit="s", utc=True)
    period = pd.Timedelta(table["period"].iloc[0]) if "period" in table else abs(ends.diff()).min()
    table = table.rename(columns=_SOLCAST).set_axis(ends - period / 2)
    tilted = [name for name in table if name.startswith("poa")]
    return table if tilted[1:] else table.rename(columns=dict.fromkeys(tilted, "poa"))


def _pvgis(text: str) -> pd.DataFrame:
    kind = "json" if text.lstrip().startswith("{") else "csv"
    table, facts = iotools.read_pvgis_hourly(io.StringIO(text), kind)
    if not re.search(
        r"Slope': '0 deg|'fixed': \{'slope': \{'value': 0(\.0)?,", str(facts["inputs"])
    ):
        raise ValueError("it is not for a fixed plane with a slope of 0")
    if "poa_global" in table:
        return table.assign(ghi=table["poa_global"])
    return table.assign(
        ghi=table["poa_direct"] + table["poa_sky_diffuse"], dhi=table["poa_sky_diffuse"]
    )


# Each gives its values at the instants that they stand for.
_READERS: dict[Provider, Callable[[str], pd.DataFrame]] = {
    "nsrdb": _nsrdb,
    "cams": _cams,
    "solcast": _solcast,
    "pvgis": _pvgis,
}


def _resampled(table: pd.DataFrame, interval_s: int) -> pd.DataFrame:
    table = table.sort_index()
    at_s = table.index.as_unit("s").asi8
    if len(at_s) < 2 or table.columns.empty:
        raise UnreadableFileError("it holds no weather. Download it again with GHI.")
    own_s = int(np.median(np.diff(at_s)))
    if own_s > _HOUR_S or len(at_s) * own_s < (1 - _MAX_EMPTY_SHARE) * np.ptp(at_s):
        raise UnreadableFileError(
            "its rows do not follow each other by an hour or less, as in a typical year. Download "
            "the weather of the real dates."
        )
    step_s = int(np.gcd(own_s, interval_s))
    starts = np.arange(at_s[0] // interval_s * interval_s, at_s[-1] + own_s / 2, interval_s)
    middles = starts[:, None] + np.arange(step_s / 2, interval_s, step_s)
    near = np.searchsorted((at_s[1:] + at_s[:-1]) / 2, middles)
    is_covered = (np.abs(at_s[near] - middles) <= own_s / 2).all(axis=1)

    def means(values: pd.Series) -> Floats:
        return np.asarray(np.interp(middles[is_covered], at_s, values).mean(axis=1))

    found = pd.DataFrame(
        {name: means(values) for name, values in table.items()},
        pd.to_datetime(starts[is_covered], unit="s").rename("time"),
    )
    if "rain" in found:
        found["rain"] *= interval_s / _HOUR_S
    return found.round(3)
