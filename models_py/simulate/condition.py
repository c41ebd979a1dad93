"""The state of the hardware at each step, from the scenario's faults."""

from collections import defaultdict

import numpy as np

from models_py.arrays import Floats, Ints
from models_py.simulate import faults
from models_py.simulate.devices import Devices
from models_py.simulate.scenario import Scenario
from models_py.simulate.timeline import Timeline

TRACKING = -1
# For each fault on devices: their kind, the value of a healthy one, and how two faults combine.
_EFFECTS: dict[type, tuple[str, float, np.ufunc]] = {
    # The strings without current.
    faults.MissingStrings: ("string_box", 0, np.add),
    faults.Outage: ("inverter", False, np.logical_or),
    # The limit, in percent of the rating.
    faults.Derating: ("inverter", 100.0, np.minimum),
    # The share that is left.
    faults.LostCapacity: ("inverter", 1.0, np.multiply),
    faults.Shading: ("inverter", 1.0, np.multiply),
    faults.Snow: ("inverter", 1.0, np.multiply),
    # The place in `stuck_faults` of the last fault that holds the tracker.
    faults.StuckTrackers: ("tracker", TRACKING, np.maximum),
}


class Condition:
    """The faults of the whole plant by step or day, and those of its devices by `laid_out`."""

    def __init__(
        self, scenario: Scenario, timeline: Timeline, devices: Devices, rain: Floats
    ) -> None:
        steps, ac_kw = len(timeline.day), devices.ac_kw.sum()
        self.setpoint_kw: Floats = np.full(steps, ac_kw * scenario.design.export_limit_pct / 100)
        self.stow_deg: Floats = np.full(steps, np.nan)
        self.albedo: Floats = np.full(steps, scenario.variation.albedo)
        self.soiling_ratio: Floats = np.ones(scenario.days)
        self.cleaned_by: list[str | None] = [None] * scenario.days
        self.stuck_faults: list[faults.StuckTrackers] = []
        self._ids = devices.ids
        self._hits: dict[type, list[tuple[Ints, Ints, float]]] = defaultdict(list)

        def hit(fault: faults.Span, places: Ints, value: float) -> None:
            self._hits[type(fault)].append((timeline.steps_in(fault), places, value))

        ageing_pct = 0.0
        for fault in scenario.faults:
            match fault:
                case faults.MissingStrings():
                    hit(fault, devices.below(fault.device_id, "string_box"), fault.count)
                case faults.Outage():
                    hit(fault, devices.below(fault.device_id, "inverter"), True)
                case faults.Derating():
                    hit(fault, devices.below(fault.device_id, "inverter"), fault.limit_pct)
                case faults.Dimming():
                    hit(fault, devices.below(fault.device_id, "inverter"), 1 - fault.share)
                case faults.StuckTrackers():
                    own, number = devices.below(fault.device_id, "tracker"), len(self.stuck_faults)
                    count = max(1, round(fault.share * len(own)))
                    chosen = scenario.random("stuck", number).choice(own, count, replace=False)
                    hit(fault, chosen, number)
                    self.stuck_faults.append(fault)
                case faults.Curtailment():
                    limit_kw = ac_kw * fault.limit_pct / 100
                    np.minimum.at(self.setpoint_kw, timeline.steps_in(fault), limit_kw)
                case faults.Stow():
                    self.stow_deg[timeline.steps_in(fault)] = fault.angle_deg
                case faults.Ground():
                    self.albedo[timeline.steps_in(fault)] = fault.albedo
                case faults.Soiling():
                    self._soil(fault, timeline, timeline.day_sums(rain))
                case faults.Degradation():
                    ageing_pct += fault.rate_pct_per_year
        self.ageing_ratio = np.maximum(1 - ageing_pct / 100 * np.arange(scenario.days) / 365.25, 0)

    def laid_out(self, kind: type, block: slice) -> np.ndarray:
        """What the faults of one kind in `_EFFECTS` do, as steps by devices."""
        device_kind, healthy, combine = _EFFECTS[kind]
        values = np.full((block.stop - block.start, len(self._ids[device_kind])), healthy)
        for steps, places, value in self._hits[kind]:
            if len(steps) and steps[0] < block.stop and steps[-1] >= block.start:
                first, end = steps.searchsorted([block.start, block.stop])
                cells = steps[first:end, None] - block.start, places
                values[cells] = combine(values[cells], value)
        return values

    def _soil(self, soiling: faults.Soiling, timeline: Timeline, rain_mm: Floats) -> None:
        dirty_days = 0
        for day, date in enumerate(timeline.dates):
            if date in soiling.washes:
                self.cleaned_by[day], dirty_days = "wash", 0
            # Rounded, because a day's rain is a sum of many fractions.
            elif day and round(rain_mm[day - 1], 6) >= soiling.cleaning_rain_mm:
                self.cleaned_by[day], dirty_days = "rain", 0
            loss_pct = min(dirty_days * soiling.rate_pct_per_day, soiling.max_loss_pct)
            self.soiling_ratio[day] = 1 - loss_pct / 100
            dirty_days += 1
