"""Trials of the ledger on your own plants: one known change each, and what must follow from it.

A real record has no fault log, but the difference between it and an altered copy is known exactly.
The workspace must have been run. It is only read.
"""

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import yaml

from dagster_project.errors import SunledgerError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import stored_unit
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

DAY = pd.Timedelta(days=1)
# The record as it was corrected, on the interval of its output.
_READINGS = """
    with own as (
        from readings
        where plant_id = $plant and value is not null
            and signal in ('ac_power', 'poa', 'ghi', 'temp_air', 'temp_module', 'rain')
    ),
    grid as (select mode(interval_s) as length_s from own where signal = 'ac_power')
    select time_bucket(to_seconds(length_s), ts_utc) as time, signal, device_id, length_s,
        if(signal = 'rain', sum(value), avg(value)) as value
    from own, grid
    where local_date > (select max(local_date) from own) - $days::integer
    group by 1, 2, 3, 4
"""
_FOUND = """
    select
        (select sum(energy_lost_kwh) from loss_ledger
            where plant_id = $plant and cause != 'unexplained') as booked_kwh,
        (select sum(energy_kwh) from plant_daily where plant_id = $plant) as energy_kwh,
        (select list({'cause': cause, 'opened_on': opened_on, 'is_open': is_open}) from work_orders
            where plant_id = $plant and cause not in ('bad_sensor', 'wash_due')) as orders
"""


class Trial(NamedTuple):
    """A copy of the record. A fault names the `order` that it must open. A nuisance has none."""

    name: str
    readings: pd.DataFrame
    first: pd.Timestamp
    order: str | None = None
    is_cut_short: bool = False


def trials_of(record: pd.DataFrame, random: np.random.Generator) -> Iterator[Trial]:
    """`record` has a column for each signal and device. Spells that do not fit are left out."""
    power = record["ac_power"]
    made = power.sum(axis=1, min_count=1).resample("D").sum(min_count=1)
    sensors = [signal for signal in ("poa", "ghi") if signal in record][:1]

    def start(days: int) -> pd.Timestamp | None:
        """A day in the sunnier half of the year, in the midst of weeks in which the plant ran."""
        has_run = (made > 0.02 * made.median()).rolling(days + 60).mean().shift(-days - 29) > 0.9
        is_sunny = made.rolling(31, center=True, min_periods=1).mean() >= made.median()
        fitting = made.index[has_run & is_sunny & (made.index > made.index[0] + 60 * DAY)]
        return fitting[random.integers(len(fitting))] if len(fitting) else None

    def changed(signal: str, values: pd.DataFrame, first: pd.Timestamp, days: int) -> pd.DataFrame:
        copy, is_within = (
            record.copy(),
            (record.index >= first) & (record.index < first + days * DAY),
        )
        copy.loc[is_within, signal] = values[is_within].to_numpy()
        return copy

    for name, order, days, values in (
        ("capacity", "lost_capacity", 90, power * random.uniform(0.7, 0.85)),
        ("limit", "derating", 45, power.clip(upper=0.55 * power.quantile(0.995), axis=1)),
        ("stop", "plant_down", 4, power * 0),
    ):
        if first := start(days):
            faulty = changed("ac_power", values, first, days)
            yield Trial(name, faulty, first, order)
            morning = faulty[faulty.index < first + min(days - 1, 14) * DAY]
            yield Trial(f"{name}_so_far", morning, first, order, is_cut_short=True)
    nuisances = [("meter_high", "ac_power", random.uniform(1.15, 1.3), 14)]
    for signal in sensors:
        nuisances += [
            ("sensor_covered", signal, random.uniform(0.5, 0.8), 21),
            ("sensor_dead", signal, 0.0, 30),
            ("sensor_swapped", signal, 1.15, len(made)),
        ]
    for name, signal, factor, days in nuisances:
        if first := start(min(days, 60)):
            yield Trial(name, changed(signal, record[signal] * factor, first, days), first)


def write_copy(folder: Path, plant: Plant, readings: pd.DataFrame, interval_s: int) -> None:
    names = [f"column {number}" for number in range(readings.shape[1])]
    channels = [
        {"column": name, "signal": signal, "unit": stored_unit(signal), "device": device_id}
        for name, (signal, device_id) in zip(names, readings.columns, strict=True)
    ]
    source = {
        "name": "copy",
        "files": "inbox/*",
        "interval": f"{interval_s}s",
        "time": {"columns": ["time"], "zone": "UTC", "label": "start"},
        "channels": channels,
    }
    settings = plant.settings.model_dump(mode="json", exclude_defaults=True, exclude={"store"})
    (folder / "inbox").mkdir(parents=True)
    (folder / "plant.yaml").write_text(yaml.safe_dump(settings | {"sources": [source]}), "utf-8")
    if (plant.folder / "devices.csv").is_file():
        shutil.copyfile(plant.folder / "devices.csv", folder / "devices.csv")
    readings.set_axis(names, axis=1).to_csv(folder / "inbox" / "copy.csv", float_format="%.6g")


def checks(trial: Trial, found: pd.Series, base: pd.Series) -> Iterator[tuple[str, float, bool]]:
    """What was measured, its value, and whether it holds."""
    orders, before = (
        list(one["orders"]) if one["orders"] is not pd.NA else [] for one in (found, base)
    )
    added_kwh = np.nan_to_num(found["booked_kwh"]) - np.nan_to_num(base["booked_kwh"])
    if trial.order is None:
        yield "orders added", len(orders) - len(before), len(orders) <= len(before)
        change = 100 * added_kwh / base["energy_kwh"]
        yield "loss added, % of energy", change, abs(change) <= 1
        return
    own = [
        one
        for one in orders
        if one["cause"] == trial.order
        and abs(pd.Timestamp(one["opened_on"]) - trial.first) <= 7 * DAY
    ]
    if trial.is_cut_short:
        count = sum(one["is_open"] for one in own)
        yield "open orders", count, count == 1
    else:
        yield "orders", len(own), len(own) == 1
        share = added_kwh / (base["energy_kwh"] - found["energy_kwh"])
        yield "booked over taken out", share, abs(share - 1) <= 0.2


def run_trials(
    given: Workspace, scratch: Workspace, only: list[str], seed: int, days: int
) -> pd.DataFrame:
    """A row for each check, on the last `days` of each plant that logs more than daily totals."""
    random, planned = np.random.default_rng(seed), []
    for plant in load_plants(given, only):
        with open_warehouse(given) as connection:
            rows = connection.execute(_READINGS, {"plant": plant.id, "days": days}).df().dropna()
        if rows.empty:
            continue
        record = (
            rows.pivot(index="time", columns=["signal", "device_id"], values="value")
            .sort_index()
            .sort_index(axis=1)
        )
        for trial in [Trial("as_it_is", record, record.index[0]), *trials_of(record, random)]:
            folder = scratch.plants / f"{plant.id}_{trial.name}"
            write_copy(folder, plant, trial.readings, int(rows["length_s"].iloc[0]))
            planned.append((plant.id, trial))
    if not planned:
        raise SunledgerError(f"No plant of {given.root} has readings of its output within the day.")
    run_pipeline(scratch)
    with open_warehouse(scratch) as connection:

        def found(plant_id: str, name: str) -> pd.Series:
            return connection.execute(_FOUND, {"plant": f"{plant_id}_{name}"}).df().iloc[0]

        results = [
            (plant_id, trial.name, trial.first.date(), *check)
            for plant_id, trial in planned
            if trial.name != "as_it_is"
            for check in checks(trial, found(plant_id, trial.name), found(plant_id, "as_it_is"))
        ]
    return pd.DataFrame(results, columns=["plant", "trial", "from", "check", "found", "holds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("--plant", action="append", default=[], help="only this plant")
    parser.add_argument("--seed", type=int, default=1, help="chooses the days and the sizes")
    parser.add_argument("--days", type=int, default=1461, help="how much of each record to use")
    parser.add_argument("--keep", type=Path, help="build the copies in this new folder")
    chosen = parser.parse_args()
    if chosen.keep and chosen.keep.exists():
        parser.error(f"{chosen.keep} exists. Name a new folder.")
    with tempfile.TemporaryDirectory() as temporary:
        given, scratch = Workspace.at(chosen.workspace), Workspace.at(chosen.keep or temporary)
        try:
            results = run_trials(given, scratch, chosen.plant, chosen.seed, chosen.days)
        except SunledgerError as error:
            parser.exit(2, f"{error}\n")
    print(results.round(2).to_string(index=False))
    print(f"{results['holds'].sum()} of {len(results)} hold")


if __name__ == "__main__":
    main()
