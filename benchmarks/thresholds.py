"""Calibrating on simulated labelled days, beside extracting the same features with libraries.

tsfresh and similaritymeasures are timed on a sample of the days, and scaled up to all of them.
"""

import argparse
import time
import warnings
from datetime import date

import numpy as np
import pandas as pd

from models_py import simulate as sim
from models_py.arrays import Floats
from models_py.physics.mounts import Mount
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, sun_table
from models_py.trackers import Ratings, TrackerOptions
from models_py.trackers import labelled as threshold
from models_py.trackers.labelled.curve_features import GENERAL, tsfresh_features
from models_py.trackers.labelled.features import CURVES, PAIRS, all_features, normalised_curves

MOUNT = Mount("single_axis", backtrack=True, tracker_count=5)
INTERVAL_S = 600


def labelled_plant(days: int, mount: Mount = MOUNT) -> tuple[pd.DataFrame, Ratings, pd.Series]:
    """A simulated plant's samples and true labels; a day under half beam light is undefined."""
    scenario = sim.Scenario(
        climate="greensboro",
        start=date(2020, 3, 1),
        days=days,
        interval_min=INTERVAL_S // 60,
        mount=mount,
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0),
    )
    faults = sim.draw_stuck_trackers(scenario, mean_operating_days=15 * mount.tracker_count)
    plant = sim.simulate(scenario.with_faults(*faults))
    starts = plant.weather.index
    sun = sun_table(scenario.location, starts + pd.Timedelta(seconds=INTERVAL_S / 2))
    samples = pd.concat([plant.weather, sun.set_axis(starts)], axis=1)
    samples["power_kw"], samples["start_s"] = plant.plant["ac_power"], starts.as_unit("s").asi8
    samples["local_date"] = starts.tz_convert(scenario.zone).tz_localize(None).normalize()
    truth = plant.truth.days
    states = np.where(truth["stuck_pct"] > 0, "failure", "working")
    labels = pd.Series(states, pd.to_datetime(truth["local_date"]))
    return (
        samples[samples["zenith"] < DAYLIGHT_ZENITH_DEG],
        Ratings(plant.dc_capacity_kw, plant.ac_capacity_kw),
        labels.mask(truth["beam_pct"].to_numpy() < 50, "undefined"),
    )


def library_seconds(curves: dict[str, Floats], names: list[str] | None) -> tuple[float, float]:
    """Seconds in similaritymeasures, and in tsfresh for the named features or else for all."""
    import similaritymeasures as library

    measures = (
        library.mae,
        library.mse,
        library.area_between_two_curves,
        library.frechet_dist,
        library.pcm,
        library.curve_length_measure,
        library.dtw,
    )
    clock = np.linspace(0, 1, curves["measured"].shape[1])
    # Importing and compiling are not counted.
    tsfresh_features(curves["measured"][:1], names)
    started = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        for first, second in PAIRS:
            for one, other in zip(curves[first], curves[second], strict=True):
                for measure in measures:
                    measure(np.c_[clock, one], np.c_[clock, other])
    between = time.perf_counter()
    tsfresh_features(np.concatenate([curves[name] for name in CURVES]), names)
    return between - started, time.perf_counter() - between


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=1500)
    parser.add_argument("--sample", type=int, default=30, help="days that the libraries are given")
    arguments = parser.parse_args()
    samples, ratings, labels = labelled_plant(arguments.days)
    options = TrackerOptions()

    started = time.perf_counter()
    curves = threshold.day_curves(samples, MOUNT, ratings, INTERVAL_S, options)
    assert curves
    features = all_features(curves)
    found = threshold.calibrate(features, list(labels[curves.local_date]), curves.local_date)
    seconds = time.perf_counter() - started
    print(
        f"Curves, {features.shape[1]} features and calibration, {len(curves)} days: {seconds:.1f} s"
    )
    print(found.scores.round(3).to_string(index=False))

    sample = curves.take(np.linspace(0, len(curves) - 1, arguments.sample).astype(int))
    print(f"The libraries, timed on {len(sample)} days and scaled to {len(curves)}:")
    for title, names in (("the same features", list(GENERAL)), ("tsfresh's full set", None)):
        timed = np.array(library_seconds(normalised_curves(sample), names))
        similarity, general = timed * len(curves) / len(sample)
        print(
            f"  {title:<19} similaritymeasures {similarity:.0f} s, tsfresh {general:.0f} s: "
            f"{(similarity + general) / seconds:.0f} times as long"
        )


if __name__ == "__main__":
    main()
