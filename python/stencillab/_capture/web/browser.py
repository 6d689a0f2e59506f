"""Opens a page in Chromium with the hook in it, and saves the frame that the hook records."""

from __future__ import annotations

import contextlib
import functools
import http.server
import json
import re
import shutil
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from stencillab._atomic import atomic_write
from stencillab._capture.progress import Progress
from stencillab._capture.web.script import hook_script
from stencillab._extras import require
from stencillab._wording import counted

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# SwiftShader draws the same on every machine, and needs no GPU.
_OPTIONS = ("--use-angle=swiftshader", "--enable-unsafe-swiftshader")
_POLL_MILLISECONDS = 100
_LEAST_SECONDS_FOR_BROWSER = 30
_STATUS = """() => {
  const { hasContext, frames, failure, file } = globalThis.stencillabCapture ?? {};
  return { hasContext, frames: frames ?? 0, failure, isReady: Boolean(file) };
}"""


def capture_page(page: str, output: Path, *, frame: int | None, timeout: float) -> None:
    """`page` is a file or a URL. It has `timeout` seconds to draw, and to go on drawing."""
    api = require("playwright.sync_api", extra="capture", purpose="Capturing a web page")
    with _address_of(page) as address, api.sync_playwright() as playwright:
        executable = next(filter(None, map(shutil.which, _BROWSERS)), None)
        try:
            browser = playwright.chromium.launch(executable_path=executable, args=list(_OPTIONS))
        except api.Error as error:
            raise OSError(
                f"Chromium did not start ({_first_line(error)}). Install it: "
                "`sudo apt-get install chromium`, or `python -m playwright install chromium`"
            ) from None
        with contextlib.closing(browser):
            tab = browser.new_page(viewport={"width": 1280, "height": 720})
            tab.set_default_timeout(1000 * max(timeout, _LEAST_SECONDS_FOR_BROWSER))
            tab.add_init_script(
                f"globalThis.stencillabCapture = {json.dumps({'frame': frame})};\n{hook_script()}"
            )
            errors: list[str] = []
            tab.on("pageerror", lambda error: errors.append(_first_line(error)))
            tab.on("response", lambda reply: errors.extend(_refusal(reply)))
            try:
                tab.goto(address, wait_until="commit")
                _download(tab, _wait_for_frame(tab, frame, timeout, errors), output)
            except api.Error as error:
                raise OSError(f"cannot capture {page!r}: {_first_line(error)}") from None


def _first_line(error: object) -> str:
    return str(error).partition("\n")[0][:200]


def _refusal(reply: Any) -> list[str]:
    is_missed = reply.status >= 400 and not reply.url.endswith("/favicon.ico")
    return [f"{reply.url} gave status {reply.status}"] * is_missed


class _QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, format: str, *values: Any) -> None:
        pass


def _is_program(file: Path) -> bool:
    with open(file, "rb") as opened:
        return opened.read(4).startswith((b"\x7fELF", b"#!", b"MZ"))


@contextlib.contextmanager
def _address_of(page: str) -> Iterator[str]:
    """A file is served, since pages opened as files may load neither modules nor textures."""
    if re.match("https?://", page):
        yield page
        return
    file = Path(page).resolve()
    if not file.is_file() or _is_program(file):
        raise FileNotFoundError(
            f"{page!r} is not a web page. To capture a program, put -- before its command"
        )
    root = Path.cwd().resolve() if file.is_relative_to(Path.cwd().resolve()) else file.parent
    handler = functools.partial(_QuietHandler, directory=str(root))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{quote(file.relative_to(root).as_posix())}"
        finally:
            server.shutdown()


def _statuses(tab: Any) -> Iterator[tuple[Any, dict[str, Any]]]:
    """A document that is being replaced, as in a redirect, has none for now."""
    from playwright.sync_api import Error

    for document in tab.frames:
        with contextlib.suppress(Error):
            yield document, document.evaluate(_STATUS)


def _wait_for_frame(tab: Any, wanted: int | None, timeout: float, errors: list[str]) -> Any:
    """The page, or the iframe in it, whose hook has a file."""
    frames, deadline = 0, time.monotonic() + timeout
    with Progress() as progress:
        while True:
            statuses = list(_statuses(tab))
            for document, status in statuses:
                if status["failure"]:
                    raise OSError(f"stencillab's hook failed in the page: {status['failure']}")
                if status["isReady"]:
                    return document
            if (drawn := max((status["frames"] for _, status in statuses), default=0)) > frames:
                frames, deadline = drawn, time.monotonic() + timeout
            elif time.monotonic() > deadline:
                has_context = any(status["hasContext"] for _, status in statuses)
                raise TimeoutError(_why_no_frame(has_context, frames, wanted, timeout, errors))
            progress.show(f"The page has drawn {counted(frames, 'frame')}")
            tab.wait_for_timeout(_POLL_MILLISECONDS)


def _why_no_frame(
    has_context: bool, frames: int, wanted: int | None, timeout: float, errors: list[str]
) -> str:
    said = f" The page reported: {errors[0]}" if errors else ""
    if frames:
        return (
            f"the page stopped after {counted(frames, 'frame')}; leave out --frame {wanted}, "
            f"or name an earlier one.{said}"
        )
    what = "drew nothing" if has_context else "made no WebGL context"
    return (
        f"the page {what} in {timeout:g} s. WebGPU and workers are not captured. If it is slow, "
        f"raise --timeout; if it waits for a click, add the script that --write-script makes.{said}"
    )


def _download(tab: Any, document: Any, output: Path) -> None:
    with tab.expect_download() as download:
        document.locator("#stencillab-capture a").evaluate("link => link.click()")
    with open(download.value.path(), "rb") as source, atomic_write(output) as file:
        shutil.copyfileobj(source, file)
