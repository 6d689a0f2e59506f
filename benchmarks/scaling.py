"""How time grows with threads, triangles, draws and pixels."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator

import numpy as np
import workloads
from harness import Result, median_ratio, rounds_in_turn

import stencillab as sl


def renderer(scene: sl.Scene, threads: int | None = None) -> Callable[[], object]:
    target = sl.Framebuffer(scene.width, scene.height)
    return lambda: (sl.configure(threads=threads), scene.render(into=target))


def ratio(
    name: str, slower: Callable[[], object], faster: Callable[[], object], **target: float
) -> Result:
    long, short = rounds_in_turn(slower, faster, rounds=15)
    note = f"{statistics.median(long) * 1e3:.2f} ms and {statistics.median(short) * 1e3:.2f} ms"
    return Result(name, median_ratio(long, short), "x", note=note, **target)


def run() -> Iterator[Result]:
    threads = sl.configure().threads
    for name, make in (workloads.FLAT | workloads.SHADED).items():
        scene = make(np.random.default_rng(0))
        if (scene.width, scene.height) == workloads.FULL_HD:
            one, two = renderer(scene, 1), renderer(scene, 2)
            yield ratio(f"{name}: one thread over two", one, two, at_least=1.7)
    sl.configure(threads=threads)

    def seeded() -> np.random.Generator:
        return np.random.default_rng(0)

    for name, large, small in [
        (
            "10 million triangles over 1",
            workloads.outline(3162, 1581),
            workloads.outline(1000, 500),
        ),
        (
            "20,000 draws over 2,000",
            workloads.small_draws(seeded(), 10_000),
            workloads.small_draws(seeded()),
        ),
        (
            "20 million pixels over 2",
            workloads.clip(seeded(), (6072, 3415)),
            workloads.clip(seeded()),
        ),
    ]:
        yield ratio(name, renderer(large), renderer(small), at_most=12)
