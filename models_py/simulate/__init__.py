"""A seeded plant simulator that returns a plant's logs together with the truth behind them."""

from models_py.simulate.climates import CLIMATES, Climate
from models_py.simulate.devices import devices_of
from models_py.simulate.draw import draw_missing_strings, draw_outages, draw_stuck_trackers
from models_py.simulate.faults import (
    BadSensor,
    Curtailment,
    Degradation,
    Derating,
    Fault,
    Ground,
    JitteredStamps,
    LogGap,
    LostCapacity,
    LostCommunication,
    MissingStrings,
    Outage,
    Rain,
    RepeatedRows,
    Shading,
    Snow,
    Soiling,
    Stow,
    StuckTrackers,
)
from models_py.simulate.production import CAUSES
from models_py.simulate.scenario import UNMODELLED_SKY, Design, Scenario, Variation
from models_py.simulate.simulation import Simulation, simulate
from models_py.simulate.truth import Truth

__all__ = [
    "CAUSES",
    "CLIMATES",
    "UNMODELLED_SKY",
    "BadSensor",
    "Climate",
    "Curtailment",
    "Degradation",
    "Derating",
    "Design",
    "Fault",
    "Ground",
    "JitteredStamps",
    "LogGap",
    "LostCapacity",
    "LostCommunication",
    "MissingStrings",
    "Outage",
    "Rain",
    "RepeatedRows",
    "Scenario",
    "Shading",
    "Simulation",
    "Snow",
    "Soiling",
    "Stow",
    "StuckTrackers",
    "Truth",
    "Variation",
    "devices_of",
    "draw_missing_strings",
    "draw_outages",
    "draw_stuck_trackers",
    "simulate",
]
