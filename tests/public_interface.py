"""A description of everything that programs may rely on. Run it to record a release."""

import inspect
import json
import pkgutil
import re
from pathlib import Path

import typer
import yaml

from dagster_project.cli.main import app
from dagster_project.settings.plant import PlantSettings
from dagster_project.store.build_id import dbt_folder
from models_py import simulate

RECORD = Path(__file__).with_suffix(".json")
PYTHON_PAGE = Path(__file__).parents[1] / "docs" / "python.md"
# Methods that the manual's examples call.
METHODS = [
    "dagster_project.workspace.Workspace.at",
    "models_py.simulate.Scenario.with_faults",
    "models_py.strings.Layout.from_frame",
    "models_py.adequacy.Study.lolp",
]


def parameters(thing):
    """Names in order. `*` marks one that must be given by name, and `?` one with a default."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    return " ".join(
        "*" * (one.kind == one.KEYWORD_ONLY) + one.name + "?" * (one.default is not one.empty)
        for one in found
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    )


def signatures():
    """Of the names that the manual lists."""
    listed = re.findall(r"^\| `([\w.]+)` \| (.*)", PYTHON_PAGE.read_text("utf-8"), re.MULTILINE)
    names = [f"{module}.{name}" for module, own in listed for name in re.findall(r"`(\w+)`", own)]
    simulator = PYTHON_PAGE.with_name("simulator.md").read_text("utf-8")
    shown = set(re.findall(r"[`=](\w+)[`(]", simulator)) & set(simulate.__all__)
    names += [*METHODS, *(f"models_py.simulate.{name}" for name in shown)]
    return {name: parameters(pkgutil.resolve_name(name)) for name in names}


def commands():
    return {
        name: " ".join(flag for option in command.params for flag in option.opts)
        for name, command in typer.main.get_command(app).commands.items()
    }


def settings():
    schema = PlantSettings.model_json_schema()
    sections = {"PlantSettings": schema, **schema["$defs"]}
    return {name: " ".join(one.get("properties", [])) for name, one in sections.items()}


def marts():
    files = (dbt_folder() / "models" / "marts").rglob("*.yml")
    return {
        model["name"]: " ".join(f"{one['name']}:{one['data_type']}" for one in model["columns"])
        for path in files
        for model in yaml.safe_load(path.read_text(encoding="utf-8"))["models"]
    }


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (commands, settings, marts, signatures)}
    RECORD.write_text(json.dumps(parts, indent=1, sort_keys=True) + "\n")
