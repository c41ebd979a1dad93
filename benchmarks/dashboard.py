"""Seconds from a click on each page until it is drawn: `python -m benchmarks.dashboard DIR`."""

import sys
import time

from benchmarks.browser import Tab, chromium, dashboard
from dagster_project.pages.registry import FLEET, PLANT_PAGES
from dagster_project.workspace import Workspace


def main(workspace: Workspace) -> None:
    with dashboard(workspace) as address, chromium() as browser:
        tab, started = Tab(browser, address), time.perf_counter()
        tab.open("", FLEET.title)
        print(f"First page after the start: {time.perf_counter() - started:.1f} s")
        tab.follow("Production")
        for period in ("Last 30 days", "Last 365 days"):
            tab.choose("Period", period)
            for page in (*PLANT_PAGES, FLEET):
                started = time.perf_counter()
                tab.follow(page.title)
                print(f"{period}, {page.title}: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    main(Workspace.at(sys.argv[1]))
