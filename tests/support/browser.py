"""Headless Chromium that can reach nothing but loopback, and the explorer's page in it."""

import contextlib
import shutil
from typing import NamedTuple

from playwright.sync_api import Page, expect, sync_playwright

PATIENCE = 120  # seconds; a busy machine starts JupyterLab slowly
CHROMIUM_OPTIONS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",  # or, with none, Chromium emulates one, which is far slower than doing without
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

expect.set_options(timeout=1000 * PATIENCE / 4)


class Tab(NamedTuple):
    page: Page
    requests: list  # the address of everything that the page asked for
    errors: list  # what its scripts threw


@contextlib.contextmanager
def open_tab(width=1280, height=1200):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "Chromium is missing; install Debian's chromium package"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_OPTIONS)
        with contextlib.closing(browser):
            context = browser.new_context(
                viewport={"width": width, "height": height},
                permissions=["clipboard-read", "clipboard-write"],
            )
            context.set_default_timeout(1000 * PATIENCE)
            tab = Tab(context.new_page(), [], [])
            context.on("request", lambda request: tab.requests.append(request.url))
            tab.page.on("websocket", lambda connection: tab.requests.append(connection.url))
            tab.page.on("pageerror", lambda error: tab.errors.append(error))
            yield tab


def settle(page):
    """Waits until the explorer has its pixels, its history, its fixes and its findings."""
    page.wait_for_selector(".sx-explorer[aria-busy=false]:not(:has(.sx-stale))")


def canvas(widget, plane):
    return widget.locator(f"canvas[data-plane={plane}]")


def reading(widget, plane):
    return widget.locator(f".sx-reading[data-plane={plane}]")


def spot(widget, x, y, side=16):
    """Where pixel (x, y) is on a panel that shows the whole buffer."""
    scale = canvas(widget, "color").bounding_box()["width"] / side
    return {"x": (x + 0.5) * scale, "y": (y + 0.5) * scale}


def painted(widget, plane, x, y, side=16):
    """The colour on the screen, off the centre of the pixel's cell where its number is."""
    return canvas(widget, plane).evaluate(
        """(canvas, [x, y]) => [...canvas.getContext("2d")
            .getImageData(x * canvas.width, y * canvas.height, 1, 1).data.slice(0, 3)]""",
        [(x + 0.25) / side, (y + 0.25) / side],
    )


def press(widget, name):
    widget.get_by_role("button", name=name, exact=True).click()
