"""The pages as one HTML file that needs no network."""

from dagster_project.report.writing import write_monthly_report, write_report

__all__ = ["write_monthly_report", "write_report"]
