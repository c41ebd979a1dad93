import pytest
from playwright.sync_api import expect

from benchmarks.browser import CHROMIUM, Tab, chromium, dashboard
from tests.publications import publish_answerable

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("chromium is not on PATH")
    with chromium() as found:
        yield found


@pytest.fixture(scope="module")
def address(module_workspace):
    """One server for a file of tests, which is shown one publication after another."""
    with dashboard(module_workspace) as found:
        yield found


@pytest.fixture
def new_tab(browser, address):
    tabs = []

    def opened(at=address, **device):
        tabs.append(Tab(browser, at, **device))
        return tabs[-1]

    yield opened
    for one in tabs:
        one.page.close()


@pytest.fixture
def tab(new_tab):
    return new_tab()


@pytest.fixture
def demo(module_workspace, demo_plants):
    return publish_answerable(demo_plants, module_workspace)
