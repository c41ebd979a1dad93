"""The pages, in the order in which they are shown."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import duckdb

from dagster_project.errors import SunledgerError
from dagster_project.pages.adequacy import irradiance
from dagster_project.pages.blocks import Blocks, Table
from dagster_project.pages.events import inverters as failures
from dagster_project.pages.events import listing
from dagster_project.pages.losses import crew, neighbours, order_page, overview
from dagster_project.pages.performance import contract_year, inverters, month, production, site
from dagster_project.pages.quality import signals as quality
from dagster_project.pages.reliability import trackers as reliability
from dagster_project.pages.soiling import washing as soiling
from dagster_project.pages.strings import boxes as strings
from dagster_project.pages.trackers import calendar as trackers
from dagster_project.pages.trackers import loss as tracker_loss
from dagster_project.pages.trackers import model_fit
from dagster_project.pages.view import OUTDATED, Plant, View, record_of, span


@dataclass(frozen=True)
class Page:
    """`covers` the chosen period, the whole record, or the period even if it has no data."""

    path: str
    title: str
    content: Callable[[View], Blocks]
    covers: Literal["period", "record", "any_period"] = "period"
    needs_trackers: bool = False
    needs_flows: bool = False

    def suits(self, plant: Plant) -> bool:
        return plant.has_trackers >= self.needs_trackers and plant.has_flows >= self.needs_flows

    def days(self, view: View) -> str:
        if not any(plant.last_day for plant in view.plants):
            return "No data yet"
        if self.covers == "record":
            return f"The whole record, {span(*record_of(view.plants))}"
        return span(view.first, view.last)

    def blocks(self, view: View) -> Blocks:
        try:
            if self.covers == "period" and (note := view.without_data()):
                yield note
                return
            for block in self.content(view):
                if not (isinstance(block, Table) and block.rows.empty):
                    yield block
        except (duckdb.BinderException, duckdb.CatalogException, duckdb.IOException) as error:
            raise SunledgerError(f"{OUTDATED}\n{str(error).splitlines()[0]}") from None


FLEET = Page("fleet", "Fleet overview", overview.fleet)
FLEET_PAGES = (FLEET, Page("neighbours", "Against neighbours", neighbours.page))
LOSSES = Page("losses", "Losses", overview.plant)
MONTH = Page("month", "Monthly report", month.page, "record")
CONTRACT = Page("contract", "Contract year", contract_year.page, "record")
QUALITY = Page("quality", "Data quality", quality.page, "any_period")
# By the reader's question.
GROUPS = {
    "What to fix": (
        Page("orders", "Work orders", order_page.page, "any_period"),
        Page("crew", "Crew's list", crew.page, "record"),
        Page("inverters", "Inverters", inverters.page),
        Page("strings", "String boxes", strings.page),
        Page("trackers", "Tracker calendar", trackers.page, needs_trackers=True),
        Page("soiling", "Soiling", soiling.page, "record"),
    ),
    "What was made": (
        Page("production", "Production", production.page),
        Page("site", "Load and battery", site.page, needs_flows=True),
        MONTH,
        CONTRACT,
    ),
    "What was lost": (
        LOSSES,
        Page("events", "Events", listing.page, "any_period"),
        Page("inverter-reliability", "Inverter reliability", failures.page, "record"),
        Page("tracker-loss", "Tracker loss", tracker_loss.page, "any_period", needs_trackers=True),
        Page("degradation", "Degradation", inverters.degradation, "record"),
    ),
    "Can the data be trusted": (QUALITY,),
    "Diagnostics": (
        Page("reliability", "Tracker reliability", reliability.page, "record", needs_trackers=True),
        Page("model-fit", "Model fit", model_fit.page, "record", needs_trackers=True),
        Page("irradiance", "Irradiance and adequacy", irradiance.page, "record"),
    ),
}
PLANT_PAGES = tuple(page for pages in GROUPS.values() for page in pages)
# The report of a period begins with the losses. A month and a contract year have their own.
REPORTED_PAGES = (LOSSES, *(one for one in PLANT_PAGES if one not in (LOSSES, MONTH, CONTRACT)))
