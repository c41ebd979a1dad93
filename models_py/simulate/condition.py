"""The state of the hardware at each step, from the scenario's faults."""

from collections.abc import Iterator

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.simulate.devices import Devices
from models_py.simulate.faults import (
    Curtailment,
    Degradation,
    Derating,
    Dimming,
    Ground,
    MissingStrings,
    Outage,
    Soiling,
    Stow,
    StuckTrackers,
)
from models_py.simulate.scenario import Scenario
from models_py.simulate.timeline import Timeline

TRACKING = -1


class _Hit:
    """A value that one fault gives to some devices at some steps."""

    def __init__(self, steps: Ints, devices: Ints, value: float) -> None:
        self.steps, self.devices, self.value = steps, devices, value
        self.first, self.last = (int(steps[0]), int(steps[-1])) if len(steps) else (-1, -1)


class Condition:
    """Faults laid out as steps by devices, a block of steps at a time."""

    def __init__(
        self, scenario: Scenario, timeline: Timeline, devices: Devices, rain: Floats
    ) -> None:
        self._devices = devices
        self._strings = [
            _Hit(
                timeline.steps_in(fault), devices.below(fault.device_id, "string_box"), fault.count
            )
            for _, fault in scenario.faults_of(MissingStrings)
        ]
        self._outages = [
            _Hit(timeline.steps_in(fault), devices.below(fault.device_id, "inverter"), 1)
            for _, fault in scenario.faults_of(Outage)
        ]
        self._limits = [
            _Hit(
                timeline.steps_in(fault),
                devices.below(fault.device_id, "inverter"),
                fault.limit_pct,
            )
            for _, fault in scenario.faults_of(Derating)
        ]
        self._dimmings = [
            (
                fault,
                _Hit(
                    timeline.steps_in(fault),
                    devices.below(fault.device_id, "inverter"),
                    fault.share,
                ),
            )
            for _, fault in scenario.faults_of(Dimming)
        ]
        rate_pct = sum(fault.rate_pct_per_year for _, fault in scenario.faults_of(Degradation))
        self.ageing_ratio: Floats = np.maximum(
            1 - rate_pct / 100 * np.arange(scenario.days) / 365.25, 0
        )

        self.stuck_faults: list[StuckTrackers] = []
        self._stuck: list[_Hit] = []
        for number, (_, fault) in enumerate(scenario.faults_of(StuckTrackers)):
            trackers = devices.below(fault.device_id, "tracker")
            count = max(1, round(fault.share * len(trackers)))
            chosen = scenario.random("stuck", number).choice(trackers, count, replace=False)
            self.stuck_faults.append(fault)
            self._stuck.append(_Hit(timeline.steps_in(fault), chosen, number))

        self.setpoint_kw: Floats = np.full(
            len(timeline.day), devices.ac_kw.sum() * scenario.design.export_limit_pct / 100
        )
        for _, order in scenario.faults_of(Curtailment):
            limit_kw = devices.ac_kw.sum() * order.limit_pct / 100
            np.minimum.at(self.setpoint_kw, timeline.steps_in(order), limit_kw)

        self.stow_deg: Floats = np.full(len(timeline.day), np.nan)
        for _, stow in scenario.faults_of(Stow):
            self.stow_deg[timeline.steps_in(stow)] = stow.angle_deg
        self.albedo: Floats = np.full(len(timeline.day), scenario.variation.albedo)
        for _, ground in scenario.faults_of(Ground):
            self.albedo[timeline.steps_in(ground)] = ground.albedo

        self.soiling_ratio: Floats = np.ones(scenario.days)
        self.cleaned_by: list[str | None] = [None] * scenario.days
        for _, soiling in scenario.faults_of(Soiling):
            self._soil(soiling, timeline, timeline.day_sums(rain))

    def missing_strings(self, block: slice) -> Ints:
        """Strings without current, by box."""
        missing = np.zeros((block.stop - block.start, len(self._devices.strings)), dtype=np.int64)
        for cells, count in _within(self._strings, block):
            missing[cells] += int(count)
        return np.minimum(missing, self._devices.strings)

    def is_down(self, block: slice) -> Flags:
        """Outages, by inverter."""
        is_down = np.zeros((block.stop - block.start, len(self._devices.ac_kw)), dtype=bool)
        for cells, _ in _within(self._outages, block):
            is_down[cells] = True
        return is_down

    def limit_kw(self, block: slice) -> Floats:
        """The most that each inverter can give."""
        limit_pct = np.full((block.stop - block.start, len(self._devices.ac_kw)), 100.0)
        for cells, value in _within(self._limits, block):
            limit_pct[cells] = np.minimum(limit_pct[cells], value)
        return limit_pct / 100 * self._devices.ac_kw

    def kept_share(self, kind: type[Dimming], block: slice) -> Floats:
        """By inverter, what the faults of one kind leave."""
        kept = np.ones((block.stop - block.start, len(self._devices.ac_kw)))
        hits = [hit for fault, hit in self._dimmings if isinstance(fault, kind)]
        for cells, share in _within(hits, block):
            kept[cells] *= 1 - share
        return kept

    def stuck_by(self, block: slice) -> Ints:
        """By tracker, the place in `stuck_faults` of the last fault that holds it, or TRACKING."""
        held = np.full((block.stop - block.start, len(self._devices.ids["tracker"])), TRACKING)
        for cells, number in _within(self._stuck, block):
            held[cells] = number
        return held

    def _soil(self, soiling: Soiling, timeline: Timeline, rain_mm: Floats) -> None:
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


def _within(hits: list[_Hit], block: slice) -> Iterator[tuple[tuple[Ints, Ints], float]]:
    for hit in hits:
        if hit.first < block.stop and hit.last >= block.start:
            first, end = hit.steps.searchsorted([block.start, block.stop])
            yield (hit.steps[first:end, None] - block.start, hit.devices), hit.value
