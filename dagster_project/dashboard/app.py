"""The script that Streamlit runs at every click."""

from dagster_project.dashboard.frame import show_dashboard
from dagster_project.workspace import Workspace

show_dashboard(Workspace.at())
