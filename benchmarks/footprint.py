"""Memory, and what an idle pool costs. It reads /proc, so it needs Linux."""

from __future__ import annotations

import concurrent.futures
import ctypes
import multiprocessing
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import workloads
from harness import Result

import stencillab as sl


def megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def peak_growth(work: Callable[[], object]) -> float:
    """In megabytes."""
    ctypes.CDLL(None).malloc_trim(0)  # or the work could hide in memory that was freed before it
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = megabytes("VmRSS")
    work()
    return megabytes("VmHWM") - before


def working_memory() -> Result:
    scene, target = workloads.outline(3162, 1581), sl.Framebuffer(*workloads.FULL_HD)
    name = "peak beyond buffers and meshes, 10 million triangles"
    return Result(name, peak_growth(lambda: scene.render(into=target)), "MB", at_most=128)


def growth() -> Result:
    def rounds(count: int) -> float:
        for i in range(count):
            state = sl.State(stencil=sl.Stencil(pass_op="replace", ref=i % 256))
            scene = sl.Scene(32, 32)
            scene.draw(sl.rect(i % 9, 2, 20, 20), state, color=f"#{i:06x}")
            scene.render().draw(scene.steps[0].mesh, state)
        return megabytes("VmRSS")

    warm = rounds(5000)
    return Result(
        "growth over 100,000 create-draw-drop rounds", rounds(100_000) - warm, "MB", at_most=1
    )


def idle() -> Result:
    workloads.outline(64, 32).render()
    time.sleep(0.5)
    start = time.process_time()
    time.sleep(2)
    return Result(
        "processor time in 2 idle seconds", (time.process_time() - start) * 1e3, "ms", at_most=1
    )


def run() -> Iterator[Result]:
    for measure in (working_memory, growth, idle):
        with concurrent.futures.ProcessPoolExecutor(
            1, multiprocessing.get_context("spawn")
        ) as fresh:
            yield fresh.submit(measure).result()
