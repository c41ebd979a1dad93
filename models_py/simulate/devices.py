"""The devices of a simulated plant and where they stand."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints
from models_py.simulate.faults import PLANT, require
from models_py.simulate.scenario import Scenario

_METRES_PER_DEGREE = 111_195.0
_COLUMNS = [
    "device_id",
    "kind",
    "parent_id",
    "dc_capacity_kw",
    "ac_capacity_kw",
    "string_count",
    "latitude",
    "longitude",
    "region",
]


class Devices:
    """Stations on a grid, inverters on a grid in each, and boxes in a row at each inverter."""

    def __init__(self, scenario: Scenario) -> None:
        design, site = scenario.design, scenario.location
        inverters = design.stations * design.inverters_per_station
        self.boxes_each = design.boxes_per_inverter
        self.trackers_each = 0 if scenario.mount.type == "fixed" else scenario.mount.tracker_count
        self.box_inverter: Ints = np.repeat(np.arange(inverters), self.boxes_each)
        self.strings: Ints = scenario.random("box sizes").choice(
            design.box_sizes, len(self.box_inverter)
        )
        inverter_strings = self.strings.reshape(inverters, -1).sum(axis=1)
        self.dc_kw: Floats = inverter_strings * design.string_kw
        self.ac_kw: Floats = np.round(self.dc_kw / design.dc_ac_ratio, 3)

        station_m = _grid(design.stations, design.station_spacing_m)
        pitch_m = design.station_spacing_m / math.ceil(math.sqrt(design.inverters_per_station))
        self.inverter_m: Floats = (
            station_m[:, None] + _grid(design.inverters_per_station, pitch_m)
        ).reshape(-1, 2)
        along_row = ((np.arange(self.boxes_each) + 0.5) / self.boxes_each - 0.5) * pitch_m
        box_m = (self.inverter_m[:, None] + along_row[:, None] * [1, 0]).reshape(-1, 2)
        self.sensor_inverter: Ints = (
            np.linspace(0, inverters - 1, design.poa_sensors).round().astype(np.int64)
        )

        self.ids = {
            "station": _numbered("ST", design.stations, 2),
            "inverter": _numbered("INV", inverters, 3),
            "string_box": _numbered("SB", len(self.strings), 4),
            "tracker": _numbered("TR", inverters * self.trackers_each, 4),
            "sensor": _numbered("POA", design.poa_sensors, 1),
        }

        def rows(kind: str, metres: Floats, **columns: object) -> pd.DataFrame:
            east, north = metres.T / _METRES_PER_DEGREE
            return pd.DataFrame({"device_id": self.ids[kind], "kind": kind, **columns}).assign(
                latitude=np.round(site.latitude + north, 6),
                longitude=np.round(site.longitude + east / np.cos(np.radians(site.latitude)), 6),
            )

        parts = [
            rows("station", station_m),
            rows(
                "inverter",
                self.inverter_m,
                parent_id=np.repeat(self.ids["station"], design.inverters_per_station),
                dc_capacity_kw=self.dc_kw,
                ac_capacity_kw=self.ac_kw,
            ),
            rows(
                "string_box",
                box_m,
                parent_id=np.repeat(self.ids["inverter"], self.boxes_each),
                dc_capacity_kw=self.strings * design.string_kw,
                string_count=self.strings,
            ),
            rows(
                "tracker",
                np.repeat(self.inverter_m, self.trackers_each, axis=0),
                parent_id=np.repeat(self.ids["inverter"], self.trackers_each),
                dc_capacity_kw=np.repeat(self.dc_kw, self.trackers_each)
                / max(self.trackers_each, 1),
            ),
            rows("sensor", self.inverter_m[self.sensor_inverter]),
        ]
        self.frame: pd.DataFrame = (
            pd.concat([part for part in parts if len(part)], ignore_index=True)
            .reindex(columns=_COLUMNS)
            .astype({"string_count": "Int64", "region": "str"})
        )

        parents = dict(
            zip(self.frame["device_id"], self.frame["parent_id"].fillna(PLANT), strict=True)
        )
        self._below: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for kind, ids in self.ids.items():
            for number, device_id in enumerate(ids):
                above: str | None = device_id
                while above:
                    self._below[above][kind].append(number)
                    above = parents.get(above)

    def below(self, device_id: str, kind: str, *, may_be_none: bool = False) -> Ints:
        """Places in `ids[kind]` of the device itself and the devices below it."""
        require(device_id in self._below, f"the plant has no device {device_id!r}: see devices_of")
        found = self._below[device_id][kind]
        require(may_be_none or bool(found), f"there is no {kind} at or below {device_id!r}")
        return np.array(found, dtype=np.int64)

    def tracker_cover(self, inverter: int) -> Floats:
        """Trackers by boxes of one inverter: the share of each box's strings on each tracker."""
        strings = self.strings[self.box_inverter == inverter]
        box_edges = np.concatenate([[0], np.cumsum(strings)])
        edges = np.linspace(0, box_edges[-1], self.trackers_each + 1)[:, None]
        shared = np.minimum(edges[1:], box_edges[1:]) - np.maximum(edges[:-1], box_edges[:-1])
        return np.maximum(shared, 0) / strings


def devices_of(scenario: Scenario) -> pd.DataFrame:
    """The scenario's devices in the shape of devices.csv, without simulating it."""
    return Devices(scenario).frame


def _grid(count: int, pitch_m: float) -> Floats:
    north, east = np.divmod(np.arange(count), math.ceil(math.sqrt(count)))
    places = np.column_stack([east, north]) * pitch_m
    return places - places.max(axis=0) / 2


def _numbered(prefix: str, count: int, digits: int) -> list[str]:
    return [f"{prefix}{n:0{digits}d}" for n in range(1, count + 1)]
