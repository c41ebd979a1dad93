"""Every analysis that a run performs."""

from dagster_project.analyses import (
    adequacy,
    angles,
    irradiance_laws,
    loss_equation,
    loss_table,
    plane,
    reliability,
    soiling,
    string_route,
    strings,
    sun,
    thresholds,
    tracker_loss,
    tracker_states,
    trackers,
)
from dagster_project.analyses.losses import ledger, reduction, shortfalls

ANALYSES = (
    sun.ANALYSIS,
    plane.ANALYSIS,
    strings.ANALYSIS,
    string_route.ANALYSIS,
    angles.ANALYSIS,
    loss_table.ANALYSIS,
    trackers.POWER_MODEL,
    trackers.LABEL_FREE,
    thresholds.ANALYSIS,
    tracker_states.ANALYSIS,
    reliability.ANALYSIS,
    loss_equation.ANALYSIS,
    tracker_loss.ANALYSIS,
    reduction.ANALYSIS,
    shortfalls.ANALYSIS,
    soiling.ANALYSIS,
    ledger.ANALYSIS,
    irradiance_laws.HOURS,
    irradiance_laws.LAWS,
    adequacy.ANALYSIS,
)
