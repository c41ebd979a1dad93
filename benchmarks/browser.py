"""Driving the dashboard and the report in headless Chromium, for tests and timings."""

import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Browser, Request, WebSocket, sync_playwright

from dagster_project.workspace import Workspace

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DESK: dict[str, Any] = {"viewport": {"width": 1440, "height": 1000}}
PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True, "is_mobile": True}
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_IS_DRAWN = """title => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    if (all("[data-testid=stException]").length) return true;
    return all(".sl-page")[0]?.textContent === title && all(".sl-footer").length
        && all("[data-test-script-state=notRunning]").length
        && !all("[data-stale=true], [data-testid=stSkeleton]").length
        && all("[data-testid=stPlotlyChart]").every((chart) => chart.querySelector(".main-svg"));
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def dashboard(workspace: Workspace, *flags: str) -> Iterator[str]:
    """The address of `sunledger dashboard` on a free port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "dagster_project", "dashboard", "-w", str(workspace.root)]
    server = subprocess.Popen([*command, "--port", str(port), *flags], stdin=subprocess.DEVNULL)
    try:
        deadline = time.monotonic() + 60
        while not _is_listening(port):
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Tab:
    """A browser tab that notes every script error, and every request beyond `address`."""

    def __init__(self, browser: Browser, address: str, **device: Any) -> None:
        self.address = address
        self.faults: list[str] = []
        self.page = browser.new_page(**DESK | device)
        self.main = self.page.get_by_test_id("stMain")
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note)
        self.page.on("websocket", self._note)

    def _note(self, request: Request | WebSocket) -> None:
        own = (self.address, self.address.replace("http", "ws", 1), "data:", "blob:")
        if not request.url.startswith(own):
            self.faults.append(request.url)

    def open(self, path: str, title: str) -> str:
        self.page.goto(f"{self.address}/{path}")
        return self.text(title)

    def follow(self, title: str) -> str:
        self.page.locator(".sl-menu").get_by_text(title, exact=True).click()
        return self.text(title)

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label)
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def text(self, title: str) -> str:
        """The page's text, once it is drawn without an error."""
        self.page.wait_for_function(_IS_DRAWN, arg=title)
        text = self.main.inner_text()
        assert not self.page.get_by_test_id("stException").count(), text
        assert not self.faults
        return text

    def open_report(self) -> str:
        self.page.goto(self.address)
        self.page.wait_for_selector("body.drawn")
        assert not self.faults
        return self.page.inner_text("body")
