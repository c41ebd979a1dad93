"""Plotly figures from data frames, shared by the dashboard and the report."""
