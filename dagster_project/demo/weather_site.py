"""Writing a simulation's weather as a site that has no plant yet."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from dagster_project.demo.exports import NEVER_STALE, SIMULATED_NOTICE
from models_py.simulate import Simulation


def write_weather_site(folder: Path, simulation: Simulation, settings: Mapping[str, Any]) -> None:
    """Write one file of GHI, stamped in UTC, and a plant.yaml with `settings` but no ratings."""
    scenario = simulation.scenario
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    ghi = simulation.weather["ghi"].round(1).tz_convert(None).rename_axis("timestamp")
    ghi.to_csv(folder / "inbox" / "weather.csv")
    source = {
        "name": "weather",
        "files": "inbox/*.csv",
        "interval": f"{scenario.interval_min}min",
        "time": {"columns": ["timestamp"], "zone": "UTC", "label": "start"},
        "channels": [{"column": "ghi", "signal": "ghi", "unit": "W/m2"}],
    }
    site = {
        **asdict(scenario.location),
        "timezone": scenario.zone,
        **NEVER_STALE,
        **settings,
        "sources": [source],
    }
    text = yaml.safe_dump(site, sort_keys=False, default_flow_style=None, width=100)
    (folder / "plant.yaml").write_text(SIMULATED_NOTICE + text, encoding="utf-8")
