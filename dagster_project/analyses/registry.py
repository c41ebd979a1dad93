"""Every analysis that a run performs: each `Analysis` that a subject's modules define."""

import importlib
import pkgutil

from dagster_project import analyses
from dagster_project.analyses.analysis import Analysis


def defined_analyses() -> dict[str, Analysis]:
    modules = pkgutil.walk_packages(analyses.__path__, f"{analyses.__name__}.")
    found = {
        value.name: value
        for module in modules
        if module.name != __name__
        for value in vars(importlib.import_module(module.name)).values()
        if isinstance(value, Analysis)
    }
    return dict(sorted(found.items()))


ANALYSES = defined_analyses()
