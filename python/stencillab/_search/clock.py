"""A search's time limit and its progress line."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable

_SECONDS_BETWEEN_REPORTS = 1.0


class Clock:
    def __init__(self, timeout: float, progress: bool | Callable[[str], object]) -> None:
        self.activity = "starting"
        self._timeout, self._progress = timeout, progress
        self._start = time.monotonic()
        self._pause = math.inf
        self._next_report = _SECONDS_BETWEEN_REPORTS
        self._line_width = 0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def is_up(self) -> bool:
        return self.elapsed >= self._timeout

    def pause_in(self, seconds: float) -> None:
        """Makes `goes_on` false from then, although time is not up."""
        self._pause = self.elapsed + seconds

    def goes_on(self) -> bool:
        now = self.elapsed
        if now >= self._next_report:
            self._next_report = now + _SECONDS_BETWEEN_REPORTS
            self._report(f"solve: {now:.0f} s, {self.activity}")
        return now < min(self._timeout, self._pause)

    def erase_line(self) -> None:
        if self._line_width:
            print(f"\r{'':{self._line_width}}\r", end="", file=sys.stderr, flush=True)

    def _report(self, line: str) -> None:
        if callable(self._progress):
            self._progress(line)
        elif self._progress:
            self._line_width = max(self._line_width, len(line))
            print(f"\r{line:{self._line_width}}", end="", file=sys.stderr, flush=True)
