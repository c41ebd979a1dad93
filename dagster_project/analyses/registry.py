"""Every analysis that a run performs."""

from dagster_project.analyses import plane, sun

ANALYSES = (sun.ANALYSIS, plane.ANALYSIS)
