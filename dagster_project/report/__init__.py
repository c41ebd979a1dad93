"""The pages as one HTML file that needs no network, and closing a month."""

from dagster_project.report.closing import close_month
from dagster_project.report.writing import write_contract_report, write_monthly_report, write_report

__all__ = ["close_month", "write_contract_report", "write_monthly_report", "write_report"]
