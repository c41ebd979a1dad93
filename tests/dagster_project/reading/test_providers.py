"""Small files in each provider's layout. Their values are made up."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest

from dagster_project.errors import UnreadableFileError
from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.reading.providers import provider_of
from dagster_project.settings.sources import Source

NSRDB = """Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone
NSRDB,1,40,-105,-7,1600,-7
Year,Month,Day,Hour,Minute,GHI,Temperature
2023,6,1,3,30,100,20
2023,6,1,4,30,200,21
2023,6,1,5,30,400,22
"""
CAMS = """# Latitude (positive North, ISO 19115): 40.0
# Time reference: Universal time (UT)
# Summarization (integration) period: 0 year 0 month 0 day 0 h 15 min 0 s
# Observation period;TOA;GHI;Reliability
""" + "".join(
    f"{start:%Y-%m-%dT%H:%M:%S}.0/{start + pd.Timedelta('15min'):%Y-%m-%dT%H:%M:%S}.0;300;{wh};1\n"
    for start, wh in zip(
        pd.date_range("2023-06-01 10:00", periods=12, freq="15min"),
        [10, 20, 30, 40, *[50] * 4, *[100] * 4],
        strict=True,
    )
)
SOLCAST = """air_temp,ghi,period_end,period
20,100,2023-06-01T13:00:00+02:00,PT60M
21,200,2023-06-01T14:00:00+02:00,PT60M
22,400,2023-06-01T15:00:00+02:00,PT60M
"""
OLD_SOLCAST = "PeriodEnd,PeriodStart,Period,Ghi\n" + "".join(
    f"2023-06-01T{hour + 1}:00:00Z,2023-06-01T{hour}:00:00Z,PT60M,{ghi}\n"
    for hour, ghi in ((10, 100), (11, 200), (12, 400))
)
# At ten past each hour. A third of the way to the next gives the value at half past.
HOURS = {"0910": 0, "1010": 60, "1110": 180, "1210": 240, "1310": 720}
PVGIS = (
    "Latitude (decimal degrees):\t40.0\nLongitude (decimal degrees):\t0.0\nElevation (m):\t0\n"
    "Radiation database:\tPVGIS-SARAH3\n\n\nSlope: 0 deg. \nAzimuth: 0 deg. \ntime,G(i),T2m,Int\n"
    + "".join(f"20230601:{at},{ghi},20,0.0\n" for at, ghi in HOURS.items())
    + "\nG(i): Irradiance\n"
)
PVGIS_JSON = json.dumps(
    {
        "inputs": {
            "meteo_data": {"radiation_db": "PVGIS-SARAH3"},
            "mounting_system": {"fixed": {"slope": {"value": 0, "optimal": False}}},
        },
        "outputs": {
            "hourly": [{"time": f"20230601:{at}", "G(i)": g, "Int": 0} for at, g in HOURS.items()]
        },
        "meta": {"inputs": {}},
    }
)


def ghi_of(path, provider):
    source, account = Source(name="sky", files="*", provider=provider), Account()
    [batch] = read_export(path, source, account)
    assert account.message is None
    ghi = batch.values[batch.series.index(("plant", "ghi"))]
    return pd.Series(ghi, pd.to_datetime(batch.start_s, unit="s"))


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("provider", "text"),
    [
        ("nsrdb", NSRDB),
        ("cams", CAMS),
        ("solcast", SOLCAST),
        ("solcast", OLD_SOLCAST),
        ("pvgis", PVGIS),
        ("pvgis", PVGIS_JSON),
    ],
    ids=range(6),
)
def test_each_gives_the_means_of_the_same_hours_in_utc(tmp_path, provider, text, ending):
    (path := tmp_path / "download").write_text(text, newline=ending)
    assert provider_of(path) == provider
    np.testing.assert_allclose(ghi_of(path, provider)["2023-06-01 10:00":][:3], [100, 200, 400])


@pytest.mark.parametrize(
    ("provider", "text", "words"),
    [
        ("cams", NSRDB, "not a time series as cams gives it"),
        ("cams", CAMS.replace("Universal time (UT)", "True solar time (TST)"), "universal time"),
        ("pvgis", PVGIS.replace("Slope: 0", "Slope: 30"), "slope of 0"),
        ("nsrdb", NSRDB + "2009,7,1,0,30,0,9\n", "typical year"),
        ("nsrdb", NSRDB.replace("200", "cloudy"), "cannot be read"),
        ("solcast", SOLCAST.replace("+02:00", ""), "no offset"),
    ],
    ids=range(6),
)
def test_what_would_be_misread_is_refused(tmp_path, provider, text, words):
    (path := tmp_path / "download").write_text(text)
    with pytest.raises(UnreadableFileError, match=words):
        ghi_of(path, provider)


def test_a_last_line_that_is_cut_is_left_out(tmp_path):
    (path := tmp_path / "download").write_text(NSRDB[:-6])
    assert list(ghi_of(path, "nsrdb")) == [100, 200]


def provided(path, provider, **more):
    account, found = Account(), {}
    for batch in read_export(
        path, Source(name="sky", files="*", provider=provider, **more), account
    ):
        starts = pd.to_datetime(batch.start_s, unit="s").strftime("%Y %H:%M")
        for (_, signal), values in zip(batch.series, batch.values, strict=True):
            found[signal] = dict(zip(starts, values, strict=True))
    return found, account


def test_nsrdb_in_a_zip_and_in_a_zone_of_half_hours(tmp_path):
    india = NSRDB.replace(",-7,1600,-7", ",5.5,1600,5.5")
    with zipfile.ZipFile(path := tmp_path / "download.zip", "w") as archive:
        archive.writestr("order/2023.csv", india)
    assert provider_of(path) == "nsrdb"
    # The values stand for 22:00, 23:00 and 00:00 in UTC.
    found = provided(path, "nsrdb")[0]["ghi"]
    assert (found["2023 22:00"], found["2023 23:00"]) == (150, 300)


@pytest.mark.parametrize("name", ["GtiFixedTilt", "GtiTracking", "gti"])
def test_solcasts_tilted_irradiance_is_taken_or_named(tmp_path, name):
    (path := tmp_path / "solcast.csv").write_text(SOLCAST.replace("air_temp", name))
    assert "tilted irradiance is left out" in provided(path, "solcast")[1].message
    channels = [{"column": "poa", "signal": "poa", "unit": "W/m2"}]
    assert list(provided(path, "solcast", channels=channels)[0]["poa"].values()) == [20, 21, 22]
