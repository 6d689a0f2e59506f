"""How checking and sweeping grow with the number of draws."""

from __future__ import annotations

import concurrent.futures
import functools
import multiprocessing
from collections.abc import Callable, Iterator

import long_frames
from footprint import peak_growth
from harness import Result, seconds

import stencillab as sl

_MOST_GROWTH = 12  # for ten times the draws
_OTHER_FRAMES: dict[str, Callable[[int], sl.Scene]] = {
    "nested clips": long_frames.nested_clips,
    "shadow volumes": functools.partial(long_frames.shadow_volumes, per_light=20),
    "paths": long_frames.paths,
}


def _checks() -> Iterator[Result]:
    for name, make in [*long_frames.outlines(), *_OTHER_FRAMES.items()]:
        few, many = (seconds(make(draws).check, repeats=3) for draws in (200, 2000))
        yield Result(f"check 2,000 draws: {name}", many, "s", at_most=2)
        yield Result("that, over 200 draws", many / few, "x", at_most=_MOST_GROWTH)


def _sweep(draws: int) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    scene = long_frames.depth_layers(draws)
    sweep = functools.partial(sl.sweep, scene, 1, compare=sl.Compare, pass_op=sl.Op)
    peak = peak_growth(sweep)
    return seconds(sweep, repeats=3), peak


def _sweeps() -> Iterator[Result]:
    fewer = None
    for draws in 200, 2000, 20_000:
        context = multiprocessing.get_context("spawn")
        with concurrent.futures.ProcessPoolExecutor(1, context) as fresh:
            time, peak = measured = fresh.submit(_sweep, draws).result()
        name = f"sweep 64 masks under {draws:,} depth-tested draws"
        yield Result(name, time, "s", note=f"{peak:.0f} MB at the peak")
        for what, now, before in zip(("time", "memory"), measured, fewer or (), strict=False):
            yield Result(f"its {what}, over a tenth's", now / before, "x", at_most=_MOST_GROWTH)
        fewer = measured


def run() -> Iterator[Result]:
    yield from _checks()
    yield from _sweeps()
