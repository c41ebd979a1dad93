"""The label-free classifier on simulated plants: its accuracy, and its memory on 14 years."""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import pandas as pd

from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, sun_table
from models_py.reliability import reliability_tables
from models_py.trackers import Ratings, classify_days, fit_power_models

STEPPED = Mount("single_axis", max_angle_deg=45, step_deg=15, tracker_count=5)
SMOOTH = Mount("single_axis", backtrack=True, tracker_count=5)
DUAL = Mount("dual_axis", max_angle_deg=90, tracker_count=5)
CASES: list[tuple[sim.Climate, Mount, int, bool]] = [
    ("greensboro", STEPPED, 5, True),
    ("sand_point", STEPPED, 10, True),
    ("miami", SMOOTH, 15, True),
    ("greensboro", SMOOTH, 60, True),
    ("greensboro", SMOOTH, 10, False),
    ("miami", SMOOTH, 15, False),
    ("sand_point", SMOOTH, 15, False),
    ("greensboro", DUAL, 15, True),
]


def record(
    climate: sim.Climate, mount: Mount, interval_min: int, days: int
) -> tuple[pd.DataFrame, Ratings, pd.DataFrame]:
    """Five trackers behind one meter, each stuck for about 8 days in every 130."""
    design = sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0)
    scenario = sim.Scenario(
        climate=climate,
        mount=mount,
        interval_min=interval_min,
        days=days,
        design=design,
        variation=sim.UNMODELLED_SKY,
        seed=100,
    )
    faults = sim.draw_stuck_trackers(scenario, mean_operating_days=120, mean_repair_days=8)
    plant = sim.simulate(scenario.with_faults(*faults))
    starts = plant.weather.index
    sun = sun_table(scenario.location, starts + pd.Timedelta(minutes=interval_min / 2))
    samples = (
        plant.weather.drop(columns="dni")
        .join(sun.set_axis(starts))
        .assign(
            power_kw=plant.plant["ac_power"],
            local_date=starts.tz_convert(scenario.zone).tz_localize(None).normalize(),
            start_s=starts.as_unit("s").asi8,
        )
    )
    ratings = Ratings(plant.dc_capacity_kw, plant.ac_capacity_kw)
    return samples[samples["zenith"] < DAYLIGHT_ZENITH_DEG], ratings, plant.truth.days


def accuracy() -> None:
    for climate, mount, interval_min, has_dhi in CASES:
        samples, ratings, truth = record(climate, mount, interval_min, 730)
        samples = samples if has_dhi else samples.drop(columns="dhi")
        days = classify_days(samples, mount, ratings, interval_s=60 * interval_min)
        stuck, sunny, flagged = (
            truth["stuck_pct"] > 0,
            truth["beam_pct"] >= 50,
            days["state"] == "failure",
        )
        f1 = 2 * (stuck & flagged & sunny).sum() / ((stuck & sunny).sum() + (flagged & sunny).sum())
        is_decided = days["state"].isin(["working", "failure"])
        availability = (
            reliability_tables(days.assign(device_id="plant")).summary["availability_pct"].iloc[0]
        )
        print(
            f"{climate:<11} {mount.type:<12} {interval_min:>2} min "
            f"{'DHI' if has_dhi else 'no DHI':<7}"
            f"F1 {f1:.3f}  false alarms {flagged[~stuck].mean():.1%}  "
            f"undecided {1 - is_decided.mean():.0%}, "
            f"of sunny days {1 - is_decided[sunny].mean():.0%}  "
            f"availability {availability:.1f}% against {(~stuck).mean():.1%}"
        )


def write_long_record(path: Path) -> None:
    pd.to_pickle(record("greensboro", STEPPED, 5, 14 * 365)[:2], path)


def memory() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # In another process, so that the simulator's memory does not count.
        writer = multiprocessing.Process(target=write_long_record, args=(Path(scratch) / "record",))
        writer.start()
        writer.join()
        samples, ratings = pd.read_pickle(Path(scratch) / "record")
    started = time.perf_counter()
    model = fit_power_models(samples, STEPPED, ratings, interval_s=300).best
    classify_days(samples, STEPPED, ratings, interval_s=300, model=model)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"14 years at 5 minutes: {time.perf_counter() - started:.1f} s, {peak_gb:.2f} GB")


if __name__ == "__main__":
    memory()
    accuracy()
