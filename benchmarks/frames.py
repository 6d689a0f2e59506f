"""Whole frames beside llvmpipe and SwiftShader. A ratio is to whichever of them is faster.

Uploads, shader compiles and their read-back are not timed.
"""

from __future__ import annotations

import functools
import statistics
from collections.abc import Iterator, Mapping

import numpy as np
import workloads
from harness import Result, median_ratio, rounds_in_turn
from swiftshader import SwiftShader

import stencillab as sl
from support import llvmpipe

ROUNDS = 9
# Of the flat frames, by instruction set: the geometric mean, and the least.
TARGETS = {"avx2": (13, 8), "avx512": (16, 10)}
SHADED_TARGETS = {"phong": 3, "textured and blended": 3, "phong-1m": 5}


def _is_right(name: str, peer: str, wrong: np.ndarray) -> None:
    """A fast frame counts only if it is the right one."""
    if wrong.mean() > 0.001:
        raise SystemExit(f"{name}: {wrong.mean():.2%} of samples differ from {peer}'s")


def race(
    name: str, scene: sl.Scene, targets: Mapping[str, float | None]
) -> Iterator[tuple[str, Result]]:
    drawn, swiftshader = scene.render(), SwiftShader(scene)
    _is_right(name, "llvmpipe", llvmpipe.differing(drawn, llvmpipe.render(scene), color=4))
    error = np.abs(swiftshader.picture().astype(int) - drawn.resolve().color).max(axis=-1)
    _is_right(name, "SwiftShader", error > 4)
    ours = functools.partial(scene.render, into=drawn)
    best, *others = sl.configure().instruction_sets
    with llvmpipe.Llvmpipe(scene, packed=True) as driver:
        for instruction_set in [best, *others[:-1]]:
            sl.configure(instruction_set=instruction_set)
            for _ in range(ROUNDS + 1):
                swiftshader.record()
            own, *peers = rounds_in_turn(ours, driver.render, swiftshader.render, rounds=ROUNDS)
            times = [statistics.median(each) * 1e3 for each in (own, *peers)]
            result = Result(
                f"{name}, {instruction_set}",
                min(median_ratio(peer, own) for peer in peers),
                "x",
                at_least=targets.get(instruction_set),
                note="{:.2f} ms; llvmpipe {:.1f} ms, SwiftShader {:.1f} ms".format(*times),
            )
            yield instruction_set, result
    sl.configure(instruction_set=best)


def run() -> Iterator[Result]:
    ratios: dict[str, list[float]] = {}
    least = {instruction_set: least for instruction_set, (_, least) in TARGETS.items()}
    for name, make in workloads.FLAT.items():
        for instruction_set, result in race(name, make(np.random.default_rng(0)), least):
            ratios.setdefault(instruction_set, []).append(result.value)
            yield result
    for instruction_set, values in ratios.items():
        target, _ = TARGETS.get(instruction_set, (None, None))
        mean = statistics.geometric_mean(values)
        yield Result(f"geometric mean, {instruction_set}", mean, "x", at_least=target)
    for name, make in workloads.SHADED.items():
        targets = dict.fromkeys(TARGETS, SHADED_TARGETS[name])
        yield from (result for _, result in race(name, make(np.random.default_rng(0)), targets))
