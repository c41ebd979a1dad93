"""Every analysis that a run performs."""

from dagster_project.analyses import plane, reliability, strings, sun, trackers

ANALYSES = (
    sun.ANALYSIS,
    plane.ANALYSIS,
    strings.ANALYSIS,
    trackers.POWER_MODEL,
    trackers.FAILURE_DAYS,
    reliability.ANALYSIS,
)
