"""tracker_labels.csv for a simulated plant with one power signal, from the simulator's truth."""

from pathlib import Path

import numpy as np
import pandas as pd

from models_py.simulate import Simulation

# About as many days as a person would label.
_EVERY_DAYS = 9
# With less direct sun than this, a stuck tracker gives the curve of a working one.
_MIN_BEAM_PCT = 15


def write_true_labels(folder: Path, simulation: Simulation) -> None:
    days = simulation.truth.days.iloc[::_EVERY_DAYS]
    state = np.select(
        [days["beam_pct"] < _MIN_BEAM_PCT, days["stuck_pct"] > 0],
        ["undefined", "failure"],
        "working",
    )
    labels = pd.DataFrame({"date": days["local_date"], "state": state})
    labels.to_csv(folder / "tracker_labels.csv", index=False)
