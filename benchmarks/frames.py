"""Whole frames beside llvmpipe. Uploads, shader compiles and llvmpipe's read-back are not timed."""

from __future__ import annotations

import functools
import statistics
from collections.abc import Iterator

import numpy as np
import workloads
from harness import Result, median_ratio, rounds_in_turn

import stencillab as sl
from support import llvmpipe


def race(name: str, scene: sl.Scene, at_least: float | None) -> Iterator[tuple[str, Result]]:
    # A fast frame counts only if it is the right one.
    wrong = llvmpipe.differing(scene.render(), llvmpipe.render(scene), color=4).mean()
    if wrong > 0.001:
        raise SystemExit(f"{name}: {wrong:.2%} of samples differ from llvmpipe's")
    ours = functools.partial(scene.render, into=scene.render())
    best, *others = sl.configure().instruction_sets
    with llvmpipe.Llvmpipe(scene, packed=True) as driver:
        for instruction_set in [best, *others[:-1]]:
            sl.configure(instruction_set=instruction_set)
            own, peer = rounds_in_turn(ours, driver.render)
            times = [statistics.median(each) * 1e3 for each in (own, peer)]
            yield (
                instruction_set,
                Result(
                    f"{name}, {instruction_set}",
                    median_ratio(peer, own),
                    "x llvmpipe",
                    at_least=at_least if instruction_set == best else None,
                    note="{:.2f} ms against {:.1f} ms".format(*times),
                ),
            )
    sl.configure(instruction_set=best)


def run() -> Iterator[Result]:
    ratios: dict[str, list[float]] = {}
    for name, make in workloads.FLAT.items():
        for instruction_set, result in race(name, make(np.random.default_rng(0)), at_least=4):
            ratios.setdefault(instruction_set, []).append(result.value)
            yield result
    for instruction_set, values in ratios.items():
        target = 10 if instruction_set == sl.configure().instruction_set else None
        mean = statistics.geometric_mean(values)
        yield Result(f"geometric mean, {instruction_set}", mean, "x llvmpipe", at_least=target)
    for name, make in workloads.SHADED.items():
        yield from (result for _, result in race(name, make(np.random.default_rng(0)), at_least=2))
