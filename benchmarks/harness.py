"""What every benchmark shares: how to time, and how to report."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""

    @property
    def misses_target(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)


def seconds_once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(work: Callable[[], object], repeats: int = 9) -> float:
    """The median wall-clock time, after one run to warm up."""
    work()
    return statistics.median(seconds_once(work) for _ in range(repeats))


def rounds_in_turn(*works: Callable[[], object], rounds: int = 9) -> list[list[float]]:
    """Each work's times, taken in turn so that a busy moment on the machine hits all alike."""
    times = [[seconds_once(work) for work in works] for _ in range(rounds + 1)][1:]
    return [list(column) for column in zip(*times, strict=True)]


def median_ratio(slower: list[float], faster: list[float]) -> float:
    return statistics.median(a / b for a, b in zip(slower, faster, strict=True))
