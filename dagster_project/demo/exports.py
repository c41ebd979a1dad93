"""Writing a simulation as a plant's folder: plant.yaml, devices.csv and an inbox of exports."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import yaml

from dagster_project.settings.signals import stored_unit
from models_py.simulate import Simulation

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
    sources = []
    for name, (frame, channels) in _sources(simulation, without, more or {}).items():
        _write_files(folder / "inbox", name, frame, simulation, file_per, is_european)
        sources.append(
            {
                "name": name,
                "files": f"inbox/{name}_*.csv",
                "interval": f"{scenario.interval_min}min",
                "time": {"columns": ["timestamp"], "zone": scenario.zone, "label": "end"},
                "channels": channels,
            }
        )
    kinds = {"string_box": "box_currents", "tracker": "tracker_angles", "sensor": "poa"}
    absent = [
        kind for kind, log in kinds.items() if log in without or getattr(simulation, log).empty
    ]
    devices = simulation.devices[~simulation.devices["kind"].isin(absent)]
    devices.to_csv(folder / "devices.csv", index=False)
    mount = asdict(scenario.mount)
    if "inverter_power" in without:
        mount["tracker_count"] *= int((simulation.devices["kind"] == "inverter").sum())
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
        "sources": sources,
    }
    text = yaml.safe_dump(plant, sort_keys=False, default_flow_style=None, width=100)
    (folder / "plant.yaml").write_text(SIMULATED_NOTICE + text, encoding="utf-8")


def _sources(
    simulation: Simulation, without: tuple[str, ...], more: Mapping[str, pd.DataFrame]
) -> dict[str, tuple[pd.DataFrame, list[dict[str, str]]]]:
    station = pd.concat([simulation.weather, simulation.plant], axis=1)
    station = station.drop(columns=list(without), errors="ignore")
    frames = {"plant": [station], "boxes": []}
    channels: dict[str, list[dict[str, str]]] = {
        "plant": [{"column": name, "signal": name, "unit": stored_unit(name)} for name in station],
        "boxes": [],
    }
    for log, signal, source in (
        ("poa", "poa", "plant"),
        ("inverter_power", "ac_power", "plant"),
        ("tracker_angles", "tracker_angle", "plant"),
        ("box_currents", "dc_current", "boxes"),
        *((signal, signal, "plant") for signal in more),
    ):
        frame = more[log] if log in more else getattr(simulation, log)
        if log not in without and not frame.empty:
            frames[source].append(frame.add_suffix(f" {signal}"))
            channels[source].append(
                {
                    "column_pattern": f"(?P<device>.+) {signal}",
                    "signal": signal,
                    "unit": stored_unit(signal),
                }
            )
    return {
        name: (pd.concat(parts, axis=1), channels[name]) for name, parts in frames.items() if parts
    }


def _write_files(
    inbox: Path,
    name: str,
    frame: pd.DataFrame,
    simulation: Simulation,
    file_per: str,
    is_european: bool,
) -> None:
    starts = frame.index.tz_convert(simulation.scenario.zone)
    ends = starts + pd.Timedelta(minutes=simulation.scenario.interval_min)
    stamps = ends.strftime("%d.%m.%Y %H:%M:%S" if is_european else "%Y-%m-%d %H:%M:%S")
    periods = starts.strftime(file_per)
    for period in periods.unique():
        rows = periods == period
        part = frame[rows].round(2 if name == "boxes" else 3).set_axis(stamps[rows])
        part, path = part.rename_axis("timestamp"), inbox / f"{name}_{period}.csv"
        if is_european:
            part.to_csv(path, sep=";", decimal=",")
        else:
            table = pa.Table.from_pandas(part.reset_index(), preserve_index=False)
            options = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
            pyarrow.csv.write_csv(table, path, options)
