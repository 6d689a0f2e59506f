"""The cost of the smallest things: one draw, the import, and the answer to Ctrl-C."""

from __future__ import annotations

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from collections.abc import Iterator

import numpy as np
from harness import Result, median_ratio, rounds_in_turn

import stencillab as sl

FIRST_PICTURE = """
import time, numpy
start = time.perf_counter()
import stencillab as sl
fb = sl.Framebuffer(256, 256)
mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
inside = sl.State(stencil=sl.Stencil(compare="equal", ref=1))
fb.draw(sl.circle(128, 128, 80), mark)
fb.draw(sl.rect(0, 0, 256, 128), inside, color="tomato")
fb.save_png("first.png")
print(time.perf_counter() - start)
"""


def small_draw() -> Result:
    names = {
        "fb": sl.Framebuffer(64, 64),
        "square": sl.rect(8, 8, 8, 8),
        "mark": sl.State(stencil=sl.Stencil(pass_op="replace", ref=1)),
        "np": np,
        "a": np.ones(16),
        "b": np.ones(16),
    }
    calls = 5000
    draw, add = (
        timeit.Timer(statement, globals=names)
        for statement in ("fb.draw(square, mark, color='tomato')", "np.add(a, b)")
    )
    own, peer = rounds_in_turn(lambda: draw.timeit(calls), lambda: add.timeit(calls), rounds=31)
    note = " against ".join(f"{statistics.median(t) / calls * 1e6:.2f} µs" for t in (own, peer))
    return Result(
        "drawing an 8x8 square", median_ratio(own, peer), "x np.add", at_most=3, note=note
    )


def first_picture() -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", FIRST_PICTURE]
        times = [float(subprocess.check_output(command, cwd=folder)) for _ in range(9)]
    name = "import and first PNG, beyond NumPy's import"
    return Result(name, statistics.median(times) * 1e3, "ms", at_most=100)


def ctrl_c() -> Result:
    scene, target = sl.Scene(3840, 2160), sl.Framebuffer(3840, 2160)
    scene.draw(sl.quad(), transform=np.tile(np.eye(4), (100_000, 1, 1)), lighting=sl.Phong())
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delays = []
    for wait in (0.11, 0.23, 0.37, 0.52):
        threading.Timer(wait, os.kill, (os.getpid(), signal.SIGINT)).start()
        sent = time.perf_counter() + wait
        try:
            scene.render(into=target)
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - sent)
    return Result("Ctrl-C in a long render, worst of 4", max(delays) * 1e3, "ms", at_most=1000)


def run() -> Iterator[Result]:
    yield small_draw()
    yield first_picture()
    yield ctrl_c()
