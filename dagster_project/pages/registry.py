"""The pages, in the order in which they are shown."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import duckdb

from dagster_project.errors import SunledgerError
from dagster_project.pages.adequacy import irradiance
from dagster_project.pages.blocks import Blocks
from dagster_project.pages.losses import overview
from dagster_project.pages.performance import inverters
from dagster_project.pages.quality import signals as quality
from dagster_project.pages.reliability import trackers as reliability
from dagster_project.pages.soiling import washing as soiling
from dagster_project.pages.strings import boxes as strings
from dagster_project.pages.trackers import calendar as trackers
from dagster_project.pages.trackers import loss as tracker_loss
from dagster_project.pages.trackers import model_fit
from dagster_project.pages.view import View, record_of, span


@dataclass(frozen=True)
class Page:
    """`covers` the chosen period, the whole record, or the period even if it has no data."""

    path: str
    title: str
    content: Callable[[View], Blocks]
    covers: Literal["period", "record", "any_period"] = "period"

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
            else:
                yield from self.content(view)
        except (duckdb.CatalogException, duckdb.IOException) as error:
            raise SunledgerError(
                "The warehouse lacks a table or its readings, as after an upgrade or a move. "
                f"Bring it up to date with `sunledger run`.\n{str(error).splitlines()[0]}"
            ) from None


FLEET = Page("fleet", "Fleet overview", overview.fleet)
PLANT_PAGES = (
    Page("losses", "Losses and work orders", overview.plant),
    Page("inverters", "Inverters", inverters.page),
    Page("strings", "String boxes", strings.page),
    Page("trackers", "Tracker calendar", trackers.page),
    Page("tracker-loss", "Tracker loss", tracker_loss.page),
    Page("reliability", "Tracker reliability", reliability.page, "record"),
    Page("model-fit", "Model fit", model_fit.page, "record"),
    Page("soiling", "Soiling", soiling.page, "record"),
    Page("degradation", "Degradation", inverters.degradation, "record"),
    Page("irradiance", "Irradiance and adequacy", irradiance.page, "record"),
    Page("quality", "Data quality", quality.page, "any_period"),
)
