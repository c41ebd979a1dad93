"""A description of everything that programs may rely on. Run it to record a release."""

import importlib
import inspect
import json
from pathlib import Path

import typer
import yaml

from dagster_project.cli.main import app
from dagster_project.settings.plant import PlantSettings
from dagster_project.store.build_id import dbt_folder

RECORD = Path(__file__).with_suffix(".json")
MODULES = [
    *(f"dagster_project.{name}" for name in ("errors", "report", "run", "what_if", "workspace")),
    *(f"models_py.{name}" for name in ("adequacy", "irradiance", "mounts", "reliability")),
    *(f"models_py.{name}" for name in ("simulate", "soiling", "strings", "sun", "threshold")),
    *(f"models_py.{name}" for name in ("tracker_loss", "trackers")),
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
    found = {}
    for path in MODULES:
        module = importlib.import_module(path)
        own = [n for n, one in vars(module).items() if getattr(one, "__module__", "") == path]
        for name in getattr(module, "__all__", [n for n in own if n[0] != "_"]):
            thing = getattr(module, name)
            found[f"{path}.{name}"] = parameters(thing)
            for member, value in vars(thing).items() if inspect.isclass(thing) else ():
                if member[0] != "_" and (inspect.isroutine(value) or isinstance(value, property)):
                    found[f"{path}.{name}.{member}"] = parameters(getattr(thing, member))
    return found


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
