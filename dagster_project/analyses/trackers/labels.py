"""Matching tracker_labels.csv to the days that a plant has."""

from collections.abc import Collection

import pandas as pd

from dagster_project.errors import SunledgerError, listed, suggestion
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.spreadsheet import as_text

FILE = "tracker_labels.csv"
KEY = ["device_id", "local_date"]
_MAX_PROBLEMS_SHOWN = 10


class LabelError(SunledgerError):
    """Labels that cannot be right, with their lines."""


def filled_labels(plant: Plant, device_ids: Collection[str]) -> pd.DataFrame:
    """`device_id`, `local_date`, `label` and `line` of each labelled day, by date and device."""
    # `sunledger label` writes ids that a spreadsheet would run with a leading apostrophe.
    known = {as_text(name): name for name in device_ids} | {name: name for name in device_ids}
    if len(device_ids) == 1:
        known[PLANT_DEVICE] = next(iter(device_ids))
    found: dict[tuple[str, pd.Timestamp], tuple[str, int]] = {}
    problems = []
    for line, row in sorted((plant.logs.tracker_labels or {}).items()):
        if row.state is None:
            continue
        place = f"{plant.shown(FILE)}, line {line}"
        if row.device_id not in known:
            problems.append(
                f'{place}: "{row.device_id}" is not a power signal whose trackers are analysed. '
                f"Set device_id. {suggestion(row.device_id, sorted(device_ids))}"
            )
            continue
        key = known[row.device_id], pd.Timestamp(row.date)
        state, first_line = found.setdefault(key, (row.state, line))
        if state != row.state:
            problems.append(
                f"{place}: {row.date} of {key[0]} is {row.state}, but {state} on line "
                f"{first_line}. Keep one."
            )
    if problems:
        more = len(problems) - _MAX_PROBLEMS_SHOWN
        shown = problems[:_MAX_PROBLEMS_SHOWN] + [f"... and {more} more."] * (more > 0)
        raise LabelError("\n".join(shown))
    labels = pd.DataFrame([(*k, *v) for k, v in found.items()], columns=[*KEY, "label", "line"])
    labels = labels.astype({"device_id": str, "local_date": "datetime64[us]"})
    return labels.sort_values(["local_date", "device_id"], ignore_index=True)


def left_out(plant: Plant, labels: pd.DataFrame, why: str) -> list[str]:
    """A sentence that names the lines of these labels, if there are any."""
    if labels.empty:
        return []
    lines = f"line{'s' * (len(labels) > 1)} {listed(sorted(labels['line']), _MAX_PROBLEMS_SHOWN)}"
    return [f"{plant.shown(FILE)}, {lines}: not used, because {why}."]
