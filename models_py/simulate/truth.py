"""What really happened, day by day."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from models_py.arrays import Flags
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.simulate.condition import TRACKING
from models_py.simulate.production import CAUSES, Output, PlantModel


@dataclass(frozen=True)
class Truth:
    """The plant as it was, whatever its sensors and logs say. Dates are `datetime.date`.

    `days`: `local_date`, `energy_kwh`, `expected_kwh`, `ghi_kwh_m2`, `poa_kwh_m2`,
    `clear_sky_index`, `beam_pct`, `stuck_pct`, `is_curtailed`.
    `losses`: `local_date`, `cause`, `energy_lost_kwh`; they sum to expected minus actual energy.
    `box_days`: `local_date`, `device_id`, `missing_strings`, `energy_lost_kwh`, `down_hours`.
    `tracker_days`: `local_date`, `device_id`, `parent_id`, `is_stuck`, `stuck_hours`,
    `stuck_angle_deg`.
    `soiling`: `local_date`, `soiling_ratio`, `rain_mm`, `cleaned_by`.
    """

    days: pd.DataFrame
    losses: pd.DataFrame
    box_days: pd.DataFrame
    tracker_days: pd.DataFrame
    soiling: pd.DataFrame


class Tally:
    """Sums blocks of output into days."""

    def __init__(self, plant: PlantModel) -> None:
        self._plant = plant
        self._step_h = plant.timeline.step_s / 3600
        self._is_daylight: Flags = plant.weather.station["zenith"].to_numpy() < DAYLIGHT_ZENITH_DEG
        days, ids = plant.scenario.days, plant.devices.ids
        self._energy, self._poa = np.zeros(days), np.zeros(days)
        self._lost = np.zeros((days, len(CAUSES)))
        self._box_lost = np.zeros((days, len(ids["string_box"])))
        self._missing = np.zeros(self._box_lost.shape, dtype=np.int64)
        self._down_steps = np.zeros((days, len(ids["inverter"])))
        self._stuck_steps = np.zeros((days, len(ids["tracker"])))
        self._stuck_by = np.full(self._stuck_steps.shape, TRACKING)

    def add(self, block: slice, output: Output) -> None:
        """Count one block."""
        days = self._plant.timeline.day[block]
        edges = [0, *(np.flatnonzero(np.diff(days)) + 1), len(days)]
        for first, end in pairwise(edges):
            day, rows = days[first], slice(first, end)
            lit = first + np.flatnonzero(self._is_daylight[block][rows])
            self._energy[day] += output.inverter_kw[rows].sum()
            self._poa[day] += output.poa[rows].mean(axis=1).sum()
            self._lost[day] += output.lost_kw[rows].sum(axis=0)
            self._box_lost[day] += output.box_lost_kw[rows].sum(axis=0)
            missing = output.missing_strings[rows].max(axis=0)
            self._missing[day] = np.maximum(self._missing[day], missing)
            self._down_steps[day] += output.is_down[lit].sum(axis=0)
            stuck_by = output.stuck_by[lit]
            self._stuck_steps[day] += (stuck_by != TRACKING).sum(axis=0)
            self._stuck_by[day] = np.vstack([self._stuck_by[day], stuck_by]).max(axis=0)

    def truth(self) -> Truth:
        """The days counted so far."""
        plant, step_h = self._plant, self._step_h
        timeline, devices, condition = plant.timeline, plant.devices, plant.condition
        dates = np.array(timeline.dates, dtype=object)

        def by_day(key: str, names: list[str], **columns: np.ndarray) -> pd.DataFrame:
            day, at = np.divmod(np.arange(len(dates) * len(names)), len(names) or 1)
            keys = {"local_date": dates[day], key: pd.Index(names, dtype="str").take(at)}
            return pd.DataFrame(keys | {name: one.ravel() for name, one in columns.items()})

        ghi, dhi, clear_ghi, rain = (
            pd.Series(timeline.day_sums(plant.weather.station[name].to_numpy()))
            for name in ("ghi", "dhi", "clear_ghi", "rain")
        )
        is_stuck = self._stuck_steps > 0
        tracker_kw = np.repeat(devices.dc_kw, devices.trackers_each)
        angles = np.array([*(fault.angle_deg for fault in condition.stuck_faults), np.nan])
        parents = np.repeat(devices.ids["inverter"], devices.trackers_each)
        return Truth(
            days=pd.DataFrame(
                {
                    "local_date": dates,
                    "energy_kwh": self._energy * step_h,
                    "expected_kwh": (self._energy + self._lost.sum(axis=1)) * step_h,
                    "ghi_kwh_m2": ghi * step_h / 1000,
                    "poa_kwh_m2": self._poa * step_h / 1000,
                    "clear_sky_index": (ghi / clear_ghi).clip(upper=1),
                    "beam_pct": 100 * (1 - dhi / ghi),
                    "stuck_pct": 100 * is_stuck @ (tracker_kw / tracker_kw.sum()),
                    "is_curtailed": self._lost[:, CAUSES.index("curtailment")] > 1e-6,
                }
            ),
            losses=by_day("cause", list(CAUSES), energy_lost_kwh=self._lost * step_h),
            box_days=by_day(
                "device_id",
                devices.ids["string_box"],
                missing_strings=self._missing,
                energy_lost_kwh=self._box_lost * step_h,
                down_hours=self._down_steps[:, devices.box_inverter] * step_h,
            ),
            tracker_days=by_day(
                "device_id",
                devices.ids["tracker"],
                parent_id=np.tile(parents, len(dates)),
                is_stuck=is_stuck,
                stuck_hours=self._stuck_steps * step_h,
                stuck_angle_deg=angles[self._stuck_by],
            ),
            soiling=pd.DataFrame(
                {
                    "local_date": dates,
                    "soiling_ratio": condition.soiling_ratio,
                    "rain_mm": rain,
                    "cleaned_by": pd.array(condition.cleaned_by, dtype="str"),
                }
            ),
        )
