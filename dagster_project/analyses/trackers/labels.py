"""Matching tracker_labels.csv to the days that a plant has."""

from collections.abc import Collection

import pandas as pd

from dagster_project.analyses.inputs import tracker_labels
from dagster_project.errors import SunledgerError, first_problems, listed, suggestion
from dagster_project.settings.plant_folder import Plant

FILE = "tracker_labels.csv"
KEY = ["device_id", "local_date"]


class LabelError(SunledgerError):
    """Labels that cannot be right, with their lines."""


def filled_labels(plant: Plant, device_ids: Collection[str]) -> pd.DataFrame:
    """`device_id`, `local_date`, `label` and `line` of each labelled day, by date and device."""
    labels, problems = tracker_labels(plant, device_ids), []
    firsts = labels.groupby(KEY).transform("first")
    for row, first in zip(labels.itertuples(), firsts.itertuples(), strict=True):
        place = f"{plant.shown(FILE)}, line {row.line}"
        if row.device_id not in device_ids:
            problems.append(
                f'{place}: "{row.device_id}" is not a power signal whose trackers are analysed. '
                f"Set device_id. {suggestion(row.device_id, sorted(device_ids))}"
            )
        elif row.label != first.label:
            problems.append(
                f"{place}: {row.local_date:%Y-%m-%d} of {row.device_id} is {row.label}, but "
                f"{first.label} on line {first.line}. Keep one."
            )
    if problems:
        raise LabelError("\n".join(first_problems(problems)))
    return labels.sort_values(["local_date", "device_id"], ignore_index=True)


def left_out(plant: Plant, labels: pd.DataFrame, why: str) -> list[str]:
    """A sentence that names the lines of these labels, if there are any."""
    if labels.empty:
        return []
    lines = f"line{'s' * (len(labels) > 1)} {listed(sorted(labels['line']))}"
    return [f"{plant.shown(FILE)}, {lines}: not used, because {why}."]
