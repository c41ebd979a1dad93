"""The draft as text: YAML with a comment on every guess."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from dagster_project.drafting import sources
from dagster_project.drafting.sources import Table
from dagster_project.drafting.timing import Timing
from dagster_project.spreadsheet import as_text

_OPENING = (
    '# Drafted by `sunledger init`. Check each line marked "guess", then run `sunledger check`.'
)
_FACTS = {
    "latitude": "required: degrees north",
    "longitude": "required: degrees east",
    "altitude_m": "optional",
    "timezone": "required: such as Europe/Madrid",
    "dc_capacity_kw": "for the performance ratio",
    "ac_capacity_kw": "for limits on power",
    "mount": "such as {type: fixed, tilt_deg: 20} or {type: single_axis, backtrack: true}",
}


def plant_yaml(facts: dict[str, Any], source_texts: list[str]) -> str:
    if kind := facts.get("mount"):
        angles = {key: facts[key] for key in ("tilt_deg", "azimuth_deg") if key in facts}
        facts = facts | {"mount": {"type": kind, **angles}}
    lines = [
        f"{key}: {flow(facts[key])}" if facts.get(key) is not None else f"# {key}:  # {hint}"
        for key, hint in _FACTS.items()
    ]
    if coupling := facts.get("coupling"):
        why = f"the plant's output {'includes' if coupling == 'dc' else 'excludes'} the battery's"
        lines.append(f"battery: {flow({'coupling': coupling})}{_comment(why)}")
    return "\n".join([_OPENING, *lines, "sources:", *source_texts]) + "\n"


def source_yaml(name: str, files: list[str], group: list[Table], timing: Timing) -> str:
    layouts, columns = [table.layout for table in group], sources.columns_of(group)
    seconds, first = timing.interval_s, layouts[0]
    interval = "1d" if first.is_daily else f"{seconds}s" if seconds % 60 else f"{seconds // 60}min"
    time = zip(*(map(one.column_name, one.time) for one in layouts), strict=True)
    lines = [
        f"  - name: {flow(name)}",
        f"    files: {flow(files if files[1:] else files[0])}",
        f"    interval: {interval}",
        "    time:",
        f"      columns: {flow([sources.alternatives([*names]) for names in time])}",
    ]
    for key in ("zone", "label", "date_order"):
        value, guess = getattr(timing, key), timing.guesses.get(key, "")
        if value or guess:
            lines.append(f"      {key}: {flow(value) if value else ''}{_comment(guess)}")
    lines += ["      date_from_name: true"] * first.has_date_in_name
    is_stated = any(one.unit in " ".join(one.stated) for one in sources.measured(columns))
    settings: dict[str, object] = {
        "encoding": first.encoding,
        "sheet": group[0].sheet,
        "units_from_header": is_stated and not any(one.is_unit_overruled for one in columns),
    }
    for key in ("device", "tag", "value", "message"):
        names = [one.column_name(at) for one in layouts if (at := getattr(one, key)) is not None]
        settings[f"{key}_column"] = sources.alternatives(names)
    lines += [f"    {key}: {flow(value)}" for key, value in settings.items() if value]
    if codes := sorted({code for one in columns for code in one.codes}):
        lines.append(
            f"    missing: {flow(codes)}{_comment('these stand far from all other values')}"
        )
    lines.append("    channels:")
    lines += [
        f"      - {flow(one)}{_comment(*guesses)}" for one, guesses in sources.channels(group)
    ]
    return "\n".join(lines)


def write_devices(path: Path, devices: dict[str, dict[str, object]]) -> None:
    names = ["device_id", "kind", "parent_id", "dc_capacity_kw", "string_count", "region"]
    rows = [{"device_id": name} | device for name, device in sorted(devices.items())]
    write_table(path, pd.DataFrame(rows, columns=names, dtype=object).fillna(""))


def write_table(path: Path, table: pd.DataFrame) -> None:
    table.map(as_text).to_csv(path, index=False, encoding="utf-8-sig", lineterminator="\n")


def flow(value: object) -> str:
    # Within a list, PyYAML quotes whatever would be special anywhere in flow style.
    return yaml.safe_dump(
        [value], default_flow_style=True, width=math.inf, allow_unicode=True, sort_keys=False
    ).strip()[1:-1]


def _comment(*guesses: str) -> str:
    return "  # guess: " + " ".join("; ".join(guesses).split()) if any(guesses) else ""
