"""The draft as text: YAML with a comment on every guess."""

import csv
import io
import math
from typing import Any

import yaml

from dagster_project.drafting import sources
from dagster_project.drafting.sources import File
from dagster_project.drafting.timing import Timing
from dagster_project.settings.sources import DAY_S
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
        angles = {
            key: facts[key] for key in ("tilt_deg", "azimuth_deg") if facts.get(key) is not None
        }
        facts = facts | {"mount": {"type": kind, **angles}}
    lines = [
        f"{key}: {flow(facts[key])}" if facts.get(key) is not None else f"# {key}:  # {hint}"
        for key, hint in _FACTS.items()
    ]
    if coupling := facts.get("coupling"):
        why = f"the plant's output {'includes' if coupling == 'dc' else 'lacks'} the battery's"
        lines.append(f"battery: {flow({'coupling': coupling})}{_comment([why])}")
    return "\n".join([_OPENING, *lines, "sources:", *source_texts]) + "\n"


def source_yaml(
    name: str, files: list[str], group: list[File], interval_s: int, timing: Timing
) -> str:
    layouts = [table.layout for table, _ in group]
    columns = [one for _, own in group for one in own]
    interval = f"{interval_s // 60}min" if interval_s % 60 == 0 else f"{interval_s}s"
    interval = "1d" if interval_s == DAY_S else interval
    time = [
        sources.alternatives([one.column_name(one.time[at]) for one in layouts])
        for at in range(len(layouts[0].time))
    ]
    lines = [
        f"  - name: {flow(name)}",
        f"    files: {flow(files[0] if len(files) == 1 else files)}",
    ]
    lines += [f"    interval: {interval}", "    time:", f"      columns: {flow(time)}"]
    for key in ("zone", "label", "date_order"):
        value, guess = getattr(timing, key), timing.guesses.get(key)
        if value or guess:
            lines.append(
                f"      {key}: {flow(value) if value else ''}{_comment([guess] if guess else [])}"
            )
    lines += ["      date_from_name: true"] * layouts[0].has_date_in_name
    lines += [f"    encoding: {one}" for one in [layouts[0].encoding] if one]
    lines += [f"    sheet: {flow(sheet)}" for sheet in [group[0][0].sheet] if sheet]
    if any(one.unit in " ".join(one.stated) for one in sources.measured(columns)) and not any(
        one.is_unit_overruled for one in columns
    ):
        lines.append("    units_from_header: true")
    for key in ("device", "tag", "value", "message"):
        if names := [
            one.column_name(at) for one in layouts if (at := getattr(one, key)) is not None
        ]:
            lines.append(f"    {key}_column: {flow(sources.alternatives(names))}")
    if codes := sorted({code for one in columns for code in one.codes}):
        lines.append(
            f"    missing: {flow(codes)}{_comment(['these stand far from all other values'])}"
        )
    lines.append("    channels:")
    lines += [
        f"      - {flow(one.settings)}{_comment(one.guesses)}" for one in sources.channels(group)
    ]
    return "\n".join(lines)


def devices_csv(devices: dict[str, dict[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        ["device_id", "kind", "parent_id", "dc_capacity_kw", "string_count", "region"],
        lineterminator="\n",
    )
    writer.writeheader()
    for name, device in sorted(devices.items()):
        writer.writerow(
            {key: as_text(value) for key, value in ({"device_id": name} | device).items()}
        )
    return text.getvalue()


def flow(value: object) -> str:
    # Within a list, PyYAML quotes whatever would be special anywhere in flow style.
    return yaml.safe_dump(
        [value], default_flow_style=True, width=math.inf, allow_unicode=True, sort_keys=False
    ).strip()[1:-1]


def _comment(guesses: list[str]) -> str:
    return "  # guess: " + " ".join("; ".join(guesses).split()) if guesses else ""
