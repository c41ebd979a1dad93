"""Writing a simulation as a plant's folder: plant.yaml, devices.csv and an inbox of exports."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import yaml

from dagster_project.settings.signals import stored_unit
from models_py.simulate import Scenario, Simulation

# No more data will come for a simulated plant.
NEVER_STALE = {"quality": {"stale_after_days": 0}}
SIMULATED_NOTICE = "# A simulated plant: none of its data was measured.\n"
_MOUNT_KEYS = {
    "fixed": ("tilt_deg", "azimuth_deg"),
    "single_axis": (
        "max_angle_deg",
        "backtrack",
        "gcr",
        "step_deg",
        "tracker_count",
        "cross_axis_tilt_deg",
    ),
    "dual_axis": ("max_angle_deg", "max_azimuth_deg", "azimuth_deg", "tracker_count"),
}
# Each log of devices: its signal, their kind, and the source whose files hold it.
_DEVICE_LOGS = {
    "poa": ("poa", "sensor", "plant"),
    "inverter_power": ("ac_power", "inverter", "plant"),
    "tracker_angles": ("tracker_angle", "tracker", "plant"),
    "box_currents": ("dc_current", "string_box", "boxes"),
}
# About as many days as a person would label.
_LABEL_EVERY_DAYS = 9
# With less direct sun than this, a stuck tracker gives the curve of a working one.
_MIN_BEAM_PCT = 15


def write_plant(
    folder: Path,
    simulation: Simulation,
    *,
    without: tuple[str, ...] = (),
    file_per: str = "%Y-%m",
    is_european: bool = False,
    settings: Mapping[str, Any] | None = None,
    more: Mapping[str, pd.DataFrame] | None = None,
) -> None:
    """Write the plant, with stamps on its own clock at the end of each interval.

    `without` names signals or frames of the simulation to leave out. `file_per` is a date format:
    rows for which it reads alike share a file. `is_european` writes semicolons, decimal commas
    and day-first dates. `settings` are added to plant.yaml. `more` has further signals, each
    with a column for each device.
    """
    scenario = simulation.scenario
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    station = pd.concat([simulation.weather, simulation.plant], axis=1)
    station = station.drop(columns=list(without), errors="ignore")
    frames = {"plant": [station]}
    channels = {"plant": [_channel(signal, column=signal) for signal in station]}
    by_device, listed = [], ["station", "inverter"]
    for log, (signal, kind, name) in _DEVICE_LOGS.items():
        if log not in without and not (frame := getattr(simulation, log)).empty:
            by_device.append((name, signal, frame))
            listed.append(kind)
    by_device += [("plant", signal, frame) for signal, frame in (more or {}).items()]
    for name, signal, frame in by_device:
        pattern = f"(?P<device>.+) {signal}"
        frames.setdefault(name, []).append(frame.add_suffix(f" {signal}"))
        channels.setdefault(name, []).append(_channel(signal, column_pattern=pattern))
    for name, parts in frames.items():
        _write_files(folder, name, pd.concat(parts, axis=1), scenario, file_per, is_european)
    devices = simulation.devices
    devices[devices["kind"].isin(listed)].to_csv(folder / "devices.csv", index=False)
    mount = asdict(scenario.mount)
    if "inverter_power" in without:
        mount["tracker_count"] *= int((devices["kind"] == "inverter").sum())
    plant = {
        **asdict(scenario.location),
        "timezone": scenario.zone,
        "dc_capacity_kw": round(simulation.dc_capacity_kw, 3),
        "ac_capacity_kw": round(simulation.ac_capacity_kw, 3),
        "gamma_pct_per_c": scenario.design.gamma_pct_per_c,
        "mount": {key: mount[key] for key in ("type", *_MOUNT_KEYS[scenario.mount.type])},
        **({"bifaciality": mount["bifaciality"]} if mount["bifaciality"] else {}),
        **NEVER_STALE,
        **(settings or {}),
    }
    sources = [
        _source(name, f"inbox/{name}_*.csv", scenario, scenario.zone, "end") | {"channels": own}
        for name, own in channels.items()
    ]
    write_settings(folder, plant | {"sources": sources})


def write_weather_site(folder: Path, simulation: Simulation, settings: Mapping[str, Any]) -> None:
    """Write one file of GHI, stamped in UTC, and a plant.yaml with `settings` but no ratings."""
    scenario = simulation.scenario
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    ghi = simulation.weather["ghi"].round(1).tz_convert(None).rename_axis("timestamp")
    ghi.to_csv(folder / "inbox" / "weather.csv")
    source = _source("weather", "inbox/*.csv", scenario, "UTC", "start")
    source["channels"] = [_channel("ghi", column="ghi")]
    site = {**asdict(scenario.location), "timezone": scenario.zone, **NEVER_STALE, **settings}
    write_settings(folder, site | {"sources": [source]})


def write_true_labels(folder: Path, simulation: Simulation) -> None:
    """Write tracker_labels.csv for a plant with one power signal."""
    days = simulation.truth.days.iloc[::_LABEL_EVERY_DAYS]
    state = np.where(days["stuck_pct"] > 0, "failure", "working")
    state = np.where(days["beam_pct"] < _MIN_BEAM_PCT, "undefined", state)
    labels = pd.DataFrame({"date": days["local_date"], "state": state})
    labels.to_csv(folder / "tracker_labels.csv", index=False)


def write_settings(folder: Path, settings: dict[str, Any]) -> None:
    text = yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, width=100)
    (folder / "plant.yaml").write_text(SIMULATED_NOTICE + text, encoding="utf-8")


def _source(name: str, files: str, scenario: Scenario, zone: str, label: str) -> dict[str, Any]:
    time = {"columns": ["timestamp"], "zone": zone, "label": label}
    return {"name": name, "files": files, "interval": f"{scenario.interval_min}min", "time": time}


def _channel(signal: str, **column: str) -> dict[str, str]:
    return column | {"signal": signal, "unit": stored_unit(signal)}


def _write_files(
    folder: Path, name: str, frame: pd.DataFrame, scenario: Scenario, per: str, is_european: bool
) -> None:
    starts = frame.index.tz_convert(scenario.zone)
    ends = starts + pd.Timedelta(minutes=scenario.interval_min)
    stamps = ends.strftime("%d.%m.%Y %H:%M:%S" if is_european else "%Y-%m-%d %H:%M:%S")
    periods = starts.strftime(per)
    for period in periods.unique():
        rows = periods == period
        part = frame[rows].round(2 if name == "boxes" else 3).set_axis(stamps[rows])
        part, path = part.rename_axis("timestamp"), folder / "inbox" / f"{name}_{period}.csv"
        if is_european:
            part.to_csv(path, sep=";", decimal=",")
        else:
            table = pa.Table.from_pandas(part.reset_index(), preserve_index=False)
            options = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
            pyarrow.csv.write_csv(table, path, options)
