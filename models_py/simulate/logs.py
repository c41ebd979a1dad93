"""What sensors and loggers make of the truth."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints
from models_py.simulate import faults
from models_py.simulate.production import PlantModel

_SPIKE_TIMES_PEAK = 3.0


@dataclass(frozen=True)
class Log:
    """Intervals by columns. Columns are signals of the plant, or devices with one `signal`."""

    values: Floats
    columns: list[str]
    signal: str | None = None
    kind: str | None = None


def spoil_signals(plant: PlantModel, logs: list[Log], level_poa: Floats) -> None:
    """Write bad sensors, then lost communication, into the logs."""
    scenario, timeline = plant.scenario, plant.timeline
    for number, fault in scenario.faults_of(faults.BadSensor):
        values, rows = _signal(logs, fault), timeline.intervals_in(fault)
        if fault.kind == "flat":
            values[rows] = level_poa[rows]
        elif fault.kind == "frozen":
            values[rows] = values[rows[:1]]
        elif fault.kind == "fading":
            values[rows] *= np.linspace(1, fault.gain, len(rows))
        elif fault.kind == "spikes":
            rows = _some(rows, fault.share, scenario.random("spikes", number))
            values[rows] = _SPIKE_TIMES_PEAK * np.abs(values).max()
        else:
            values[rows] *= fault.gain if fault.kind == "low" else 0.0
    for _, loss in scenario.faults_of(faults.LostCommunication):
        rows = timeline.intervals_in(loss)
        for log in logs:
            if loss.device_id == faults.PLANT:
                log.values[rows] = np.nan
            elif log.kind and log.columns:
                columns = plant.devices.below(loss.device_id, log.kind, may_be_none=True)
                log.values[rows[:, None], columns] = np.nan


def logged_rows(plant: PlantModel) -> tuple[Ints | slice, pd.DatetimeIndex]:
    """The intervals that reach the logs, and the stamp each one carries."""
    scenario, timeline = plant.scenario, plant.timeline
    copies = np.ones(len(timeline.starts), dtype=np.int64)
    late_s = np.zeros(len(copies), dtype=np.int64)
    for number, jitter in scenario.faults_of(faults.JitteredStamps):
        rows = timeline.intervals_in(jitter)
        random = scenario.random("jitter", number)
        late_s[rows] = random.integers(-jitter.max_s, jitter.max_s, len(rows), endpoint=True)
    for number, repeat in scenario.faults_of(faults.RepeatedRows):
        rows = timeline.intervals_in(repeat)
        copies[_some(rows, repeat.share, scenario.random("rows", number))] += 1
    for number, gap in scenario.faults_of(faults.LogGap):
        copies[_some(timeline.intervals_in(gap), gap.share, scenario.random("rows", number))] = 0
    stamps = (timeline.starts + pd.to_timedelta(late_s, unit="s")).rename("ts_utc")
    # A slice spares a large plant a copy of every reading.
    kept = slice(None) if (copies == 1).all() else np.repeat(np.arange(len(copies)), copies)
    return kept, stamps[kept]


def _signal(logs: list[Log], fault: faults.BadSensor) -> Floats:
    for log in logs:
        if log.signal == fault.signal and fault.device_id in log.columns:
            return log.values[:, log.columns.index(fault.device_id)]
        if log.signal is None and fault.device_id == faults.PLANT and fault.signal in log.columns:
            return log.values[:, log.columns.index(fault.signal)]
    raise ValueError(f"device {fault.device_id!r} logs no signal {fault.signal!r}")


def _some(rows: Ints, share: float, random: np.random.Generator) -> Ints:
    return rows[random.random(len(rows)) < share]
