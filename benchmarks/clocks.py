"""Clock errors beside pvanalytics, on real records whose shifts NREL labelled."""

import argparse
import os
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.options import site_of
from dagster_project.settings.plant import PlantSettings
from dagster_project.workspace import Workspace
from models_py.quality.clock_shifts import clock_shifts
from models_py.quality.daylight_edges import daylight_edges


def ours(power: pd.Series, settings: PlantSettings, dates: pd.DatetimeIndex) -> pd.Series:
    interval_s, start_s = settings.sources[0].interval_s, power.index.as_unit("s").asi8
    edges = daylight_edges(start_s, power.to_numpy(), interval_s, site_of(settings))
    noon = pd.to_datetime(edges.index, unit="s", utc=True).tz_convert(settings.timezone)
    edges.index = noon.tz_localize(None).normalize()
    return pd.Series(clock_shifts(edges, dates, interval_s, settings.timezone), dates)


def theirs(power: pd.Series, settings: PlantSettings, dates: pd.DatetimeIndex) -> pd.Series:
    """The midday of pvanalytics' daylight mask against the sun's, as in its own example."""
    from pvanalytics.features import daytime
    from pvanalytics.quality.time import shifts_ruptures

    # pvanalytics 0.2 uses a name that pandas has since respelled.
    vars(pd.core.window).setdefault("RollingGroupby", type(power.groupby(power).rolling(1)))
    power = power.asfreq(f"{settings.sources[0].interval_s}s")
    is_day = daytime.power_or_irradiance(power, low_value_threshold=0.005)
    rise, fall = (
        edge(is_day).resample("D").first() for edge in (daytime.get_sunrise, daytime.get_sunset)
    )
    sun = pvlib.solarposition.sun_rise_set_transit_spa(
        rise.index, settings.latitude, settings.longitude
    )
    seen, true = (
        (noon - noon.index.to_series()).dt.total_seconds() / 60
        for noon in (rise + (fall - rise) / 2, sun["transit"])
    )
    shifts = shifts_ruptures(seen.dropna(), true[seen.notna()], period_min=15, shift_min=15)[1]
    return -shifts.tz_localize(None).reindex(dates).ffill().bfill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(os.environ.get("SUNLEDGER_SHARED", "../shared")) / "field"
    parser.add_argument("folder", nargs="?", type=Path, default=default)
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore")
    truth = pd.read_csv(
        folder / "truth/clocks.csv", parse_dates=["local_date"], index_col="local_date"
    )
    rows = {}
    for plant in load_plants(Workspace.at(folder), list(truth["plant_id"].unique())):
        [path] = (plant.folder / "inbox").iterdir()
        power = pd.read_csv(path, index_col=0, parse_dates=True)["power"]
        true = truth.loc[truth["plant_id"] == plant.id, "shift_minutes"].asfreq("D")
        for name, method in (("sunledger", ours), ("pvanalytics", theirs)):
            started = time.perf_counter()
            found = method(power.tz_localize(plant.settings.timezone), plant.settings, true.index)
            error = np.abs(found.fillna(0) - true).mean()
            rows[name, plant.id] = {
                "error_minutes": error,
                "seconds": time.perf_counter() - started,
            }
    print(pd.DataFrame(rows).T.unstack(0).round(2).to_string())


if __name__ == "__main__":
    main()
